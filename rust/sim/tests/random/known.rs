//! Faults that netcod still has.

use crate::trial::Trial;

pub fn excuses(_rule: &str, _trial: &Trial) -> bool {
    false
}
