//! The clients' transports.
//!
//! To add one, write a file that has a `description()`, and list it in [`builtin`].

mod adaptive;
mod aimd;
mod cubic;
pub(crate) mod fixed;
mod loss_based;

use crate::registry::Description;
use crate::transport::Transport;

pub(crate) fn builtin() -> Vec<Description<dyn Transport>> {
    vec![
        fixed::description(),
        aimd::description(),
        cubic::description(),
        adaptive::description(),
    ]
}
