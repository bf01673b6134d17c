//! The stores that an Interest has passed, counted in its hint. A router with no store has no
//! policy, so it leaves the count as it is.

use crate::InterestMarks;

/// A path has no more links than this. A greater hint is another placement's, and is left alone.
const MOST: u16 = u8::MAX as u16;

pub(super) fn count_this_one(marks: &mut InterestMarks) {
    if marks.hint < MOST {
        marks.hint += 1;
    }
}

/// The count in a hint, if that is what it holds.
pub(super) fn counted(hint: u16) -> Option<u16> {
    (hint <= MOST).then_some(hint)
}
