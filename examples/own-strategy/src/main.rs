//! `netcod` with one more forwarding strategy, `round-robin`.

use std::process::ExitCode;

use netcod::registry::{Description, Registry};
use netcod::strategy::{Dispatch, Strategy};

/// Gives each next hop `burst` Interests in turn, however fast it is.
struct RoundRobin {
    burst: usize,
    sent: usize,
}

impl Strategy for RoundRobin {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        let all = dispatch.next_hops();
        // A silent next hop has probably failed. It is tried again once it owes nothing.
        let usable = all
            .clone()
            .filter(|hop| !hop.silent || hop.outstanding == 0);
        let mut hops: Vec<_> = usable.collect();
        if hops.is_empty() {
            hops = all.collect();
        }
        if hops.is_empty() {
            return;
        }
        let turn = self.sent / self.burst % hops.len();
        dispatch.send(hops[turn].face);
        self.sent += 1;
    }
}

fn main() -> ExitCode {
    let summary = "Each next hop in turn";
    let round_robin = Description::strategy("round-robin", summary, |context| RoundRobin {
        burst: context.number("burst") as usize,
        sent: 0,
    })
    .number("burst", 1.0, [1.0, 1e6], "Interests in one turn")
    .sharing_no_state();

    let mut registry = Registry::builtin();
    registry.add_strategy(round_robin);
    netcod::main(registry)
}
