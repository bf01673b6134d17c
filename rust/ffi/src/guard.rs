//! Keeps errors and panics on this side of the bridge.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cxx::CxxString;
use netcod_input::{Error, Result};

/// A value, or the first failure of anything done with it. After a failure the value is dropped,
/// so a state that a panic has left broken is never seen.
pub(crate) struct Guarded<T>(Result<T>);

impl<T> Guarded<T> {
    pub fn new(make: impl FnOnce() -> Result<T>) -> Self {
        Self(catch(make))
    }

    /// Runs `action` unless there has been a failure. Gives `None` if there is one now.
    #[inline]
    pub fn with<R>(&mut self, action: impl FnOnce(&mut T) -> Result<R>) -> Option<R> {
        let value = self.0.as_mut().ok()?;
        catch(|| action(value)).map_err(|e| self.fail(e)).ok()
    }

    /// As [`Self::with`], for an `action` that has no error to give. After a failure, the default.
    #[inline]
    pub fn change<R: Default>(&mut self, action: impl FnOnce(&mut T) -> R) -> R {
        self.with(|value| Ok(action(value))).unwrap_or_default()
    }

    /// The same for reading, which must not panic.
    pub fn read<R: Default>(&self, read: impl FnOnce(&T) -> R) -> R {
        self.0.as_ref().map(read).unwrap_or_default()
    }

    /// Gives the value to a last `action`.
    pub fn finish<R>(&mut self, action: impl FnOnce(T) -> Result<R>) -> Result<R> {
        let value = std::mem::replace(&mut self.0, Err(Error::failure("the run has finished")))?;
        catch(|| action(value))
    }

    pub fn failure(&self) -> Option<&Error> {
        self.0.as_ref().err()
    }

    #[cold]
    fn fail(&mut self, error: Error) {
        let broken = std::mem::replace(&mut self.0, Err(error));
        // A second panic, from the broken value's destructor, would say nothing new.
        let _ = catch_unwind(AssertUnwindSafe(|| drop(broken)));
    }
}

#[inline]
pub(crate) fn catch<R>(action: impl FnOnce() -> Result<R>) -> Result<R> {
    catch_unwind(AssertUnwindSafe(action)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<&str>().copied();
        let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
        let cause = text.unwrap_or("no message");
        Err(Error::failure(format!("netcod has a bug: {cause}")))
    })
}

/// C++ text, which need not be UTF-8.
pub(crate) fn text(given: &CxxString) -> Result<&str> {
    given
        .to_str()
        .map_err(|_| Error::new(format!("\"{given}\" is not UTF-8")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_the_failure_and_nothing_runs_after_it() {
        let mut guarded = Guarded::new(|| Ok(1));
        assert_eq!(guarded.with(|value| Ok(*value + 1)), Some(2));
        assert_eq!(guarded.with::<()>(|_| panic!("broken")), None);
        assert_eq!(guarded.with::<()>(|_| Err(Error::new("later"))), None);
        let failure = guarded.failure().unwrap();
        assert_eq!(failure.message(), "netcod has a bug: broken");
        assert_eq!(failure.exit_code(), 1);
    }
}
