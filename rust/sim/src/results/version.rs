//! The version of netcod that made a result.

use serde::{Deserialize, Serialize};

/// It is `None` in results from before 0.2.0.
///
/// It is no figure, so all versions are equal: a stored run must equal its repeat by a later netcod.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Version(pub Option<String>);

impl Version {
    pub fn current() -> Self {
        Self(Some(env!("CARGO_PKG_VERSION").to_owned()))
    }

    pub fn is_missing(&self) -> bool {
        self.0.is_none()
    }
}

impl PartialEq for Version {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
