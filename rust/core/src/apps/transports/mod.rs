//! The clients' transports.
//!
//! To add one, write a file that has a `description()`, and list it in [`builtin`].

mod adaptive;
mod aimd;
mod cubic;
pub(crate) mod fixed;
mod loss_based;

use crate::part::{Context, Description};
use crate::transport::Transport;

impl Description<dyn Transport> {
    /// A transport that `make` builds once for each job.
    pub fn transport<T: Transport + 'static>(
        name: &str,
        summary: &str,
        make: impl Fn(&Context) -> T + Send + Sync + 'static,
    ) -> Self {
        Self::of("transport", name, summary, move |c| Box::new(make(c)))
    }

    /// Says that its window follows the queues, so that a run does not recommend one that does.
    fn following_queues(mut self) -> Self {
        self.needs.follows_queues = true;
        self
    }
}

pub(crate) fn builtin() -> Vec<Description<dyn Transport>> {
    vec![
        fixed::description(),
        aimd::description(),
        cubic::description(),
        adaptive::description(),
    ]
}
