//! The key `strategy`, and `costs.routes`, which is another way to ask for `cheapest`.

use netcod_core::registry::{Part, Registry};
use netcod_core::strategy::Strategy;
use netcod_input::Result;

use super::{Costs, Section, parts};

const CHEAPEST: &str = "cheapest";
const DEFAULT: &str = "least-outstanding";
const ROUTES: &str = "costs.routes";

/// Where the two keys disagree, one that was set on top of the file wins, and else `strategy`. A
/// profile's strategy wins only over the default of `costs.routes`.
pub(super) fn read(
    root: &mut Section,
    registry: &Registry,
    costs: Option<Costs>,
) -> Result<Part<dyn Strategy>> {
    let known = registry.strategies();
    let mut chosen = parts::choose(root, "strategy", known, DEFAULT)?;
    if let Some(costs) = costs {
        if costs.cheapest_routes != (chosen.name() == CHEAPEST) {
            let [strategy_on_top, routes_on_top] =
                ["strategy", ROUTES].map(|key| root.has(key) && root.is_set_on_top(key));
            let is_named = root.has("strategy") || (chosen.name() != DEFAULT && !root.has(ROUTES));
            if !is_named || (routes_on_top && !strategy_on_top) {
                let name = if costs.cheapest_routes {
                    CHEAPEST
                } else {
                    DEFAULT
                };
                chosen = parts::find(known, name)?;
            } else if root.has(ROUTES) && routes_on_top == strategy_on_top {
                root.warn_unused(ROUTES, &format!("strategy is \"{}\"", chosen.name()));
            }
        }
        root.record("strategy", chosen.name());
        let routes = if chosen.name() == CHEAPEST {
            CHEAPEST
        } else {
            "multipath"
        };
        root.record_in("costs", "routes", routes);
    }
    parts::configure(root, "strategies", known, chosen)
}
