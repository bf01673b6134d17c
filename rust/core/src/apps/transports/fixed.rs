//! A constant window, with no timer but the Interests' lifetime, as in the PopNetCod paper.

use crate::part::Description;
use crate::transport::Transport;

pub(crate) fn description() -> Description<dyn Transport> {
    let summary = "workload.window Interests in flight; a lost one costs its whole lifetime";
    Description::transport("fixed", summary, |context| Fixed(context.window))
}

struct Fixed(u32);

impl Transport for Fixed {
    fn window(&self) -> u32 {
        self.0
    }
}
