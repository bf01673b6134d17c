//! Values that the results of an earlier release do not hold.

use std::ops::Deref;

use serde::{Deserialize, Serialize};

/// A value that was added to format 1 after its first release. It is `None` in results from before
/// then, and in a run that has no such figure.
///
/// Under `==`, a missing value equals any other, so that a stored run still equals its repeat. So `==`
/// cannot see that a figure was lost. To see that, compare the `Option`s: `*a == *b`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Added<T>(pub(crate) Option<T>);

impl<T> Added<T> {
    pub(crate) fn is_missing(&self) -> bool {
        self.0.is_none()
    }
}

impl<T> Default for Added<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> From<T> for Added<T> {
    fn from(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> Deref for Added<T> {
    type Target = Option<T>;

    fn deref(&self) -> &Option<T> {
        &self.0
    }
}

impl<T: PartialEq> PartialEq for Added<T> {
    fn eq(&self, other: &Self) -> bool {
        self.is_missing() || other.is_missing() || self.0 == other.0
    }
}
