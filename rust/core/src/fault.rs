//! Keeps a policy, strategy, transport or adaptation that goes wrong from spoiling a run unnoticed.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::Time;

/// A policy, strategy, transport or adaptation panicked, or gave an answer that cannot be carried out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    kind: &'static str,
    name: Arc<str>,
    cause: String,
}

impl Fault {
    pub(crate) fn new(kind: &'static str, name: &str, cause: String) -> Self {
        Self {
            kind,
            name: name.into(),
            cause,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} \"{}\" {}", self.kind, self.name, self.cause)
    }
}

impl std::error::Error for Fault {}

/// Runs a user's code. If it panics, gives the cause for a [`Fault`].
#[inline]
pub(crate) fn catch<T>(code: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(code)).map_err(cause_of)
}

#[cold]
fn cause_of(panic: Box<dyn Any + Send>) -> String {
    let text = panic.downcast_ref::<&str>().copied();
    let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
    format!("panicked: {}", text.unwrap_or("no message"))
}

/// A part that is dropped at its first fault, so that its broken state is never seen.
pub(crate) struct Supervised<P: ?Sized> {
    part: Option<Box<P>>,
    fault: Option<Box<Fault>>,
    kind: &'static str,
    name: Arc<str>,
}

impl<P: ?Sized> Supervised<P> {
    /// With no `part`, every question goes unanswered.
    pub fn new(kind: &'static str, name: Arc<str>, part: Option<Box<P>>) -> Self {
        Self {
            part,
            fault: None,
            kind,
            name,
        }
    }

    /// Puts a question to the part. `None` if there is none, or it panicked.
    #[inline]
    pub fn ask<T>(&mut self, question: impl FnOnce(&mut P) -> T) -> Option<T> {
        let part = self.part.as_deref_mut()?;
        let answer = catch(|| question(part));
        answer.map_err(|cause| self.fail(cause)).ok()
    }

    /// Runs `handle` if the time that `poll` gives has come. The part must then want a later time.
    pub fn run_timer(
        &mut self,
        now: Time,
        poll: fn(&P) -> Option<Time>,
        handle: impl FnOnce(&mut P),
    ) {
        let is_due = |this: &mut Self| {
            this.ask(|part| poll(part))
                .flatten()
                .is_some_and(|at| at <= now)
        };
        if is_due(self) {
            self.ask(handle);
            if is_due(self) {
                self.fail("asked again for a timeout that has passed".to_owned());
            }
        }
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        self.get().into_iter().for_each(crate::coding::prefetch);
    }

    #[inline]
    pub fn get(&self) -> Option<&P> {
        self.part.as_deref()
    }

    /// Puts what `wrap` makes of the part in its place, under the same name.
    pub fn wrap(&mut self, wrap: impl FnOnce(Box<P>) -> Box<P>) {
        self.part = self.part.take().map(wrap);
    }

    #[cold]
    pub fn fail(&mut self, cause: String) {
        self.part = None;
        let fault = || Box::new(Fault::new(self.kind, &self.name, cause));
        self.fault.get_or_insert_with(fault);
    }

    #[inline]
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_deref()
    }
}
