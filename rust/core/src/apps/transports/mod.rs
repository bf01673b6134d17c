//! The clients' transports.
//!
//! To add one, write a file that has a `description()`, and list it in [`builtin`].

pub(crate) mod fixed;

use crate::registry::Description;
use crate::transport::Transport;

pub(crate) fn builtin() -> Vec<Description<dyn Transport>> {
    vec![fixed::description()]
}
