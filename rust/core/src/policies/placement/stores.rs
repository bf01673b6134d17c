//! The stores that an Interest has passed, as `lcd` and `edge` count them. A router with no store has
//! no policy, so it leaves the count as it is.

use crate::{Field, InterestMarks};

pub(super) const STORES_PASSED: Field<u8> = Field::in_hint("stores passed", 1);

pub(super) fn passed(marks: &InterestMarks) -> u8 {
    marks.get(STORES_PASSED).unwrap_or(0)
}

pub(super) fn count_this_one(marks: &mut InterestMarks) {
    marks.set(STORES_PASSED, passed(marks).saturating_add(1));
}
