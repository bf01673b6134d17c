//! The scenarios of a sweep, from a file or from a list.

use netcod_input::Result;
use netcod_sim::sweep::{Point, Sweep};

/// Points that can be made on demand, so that a large sweep need not hold them all.
pub trait Points {
    fn count(&self) -> usize;
    fn get(&self, index: usize) -> Result<Point>;
    /// Whether a user listed them, and so may have listed one twice.
    fn may_repeat(&self) -> bool {
        false
    }
}

impl Points for Vec<Point> {
    fn count(&self) -> usize {
        self.len()
    }

    fn get(&self, index: usize) -> Result<Point> {
        Ok(self[index].clone())
    }
}

impl Points for Sweep {
    fn count(&self) -> usize {
        self.runs()
    }

    fn get(&self, index: usize) -> Result<Point> {
        self.point(index)
    }

    fn may_repeat(&self) -> bool {
        true
    }
}
