//! The keys of a network that has costs: `[costs]`, and the Waxman generator's. See docs/nccm.md.

use std::time::Duration;

use netcod_input::Result;
use netcod_plan::{Waxman, limits};

use super::{Config, Section};

/// A link's metric is then the cost of one Data packet on it.
#[derive(Clone, Copy)]
pub(crate) struct Costs {
    /// The cost of holding one packet for one `period`.
    pub cache: f64,
    pub period: Duration,
    /// What `routes` asks for. The strategy may be another.
    pub cheapest_routes: bool,
}

impl Costs {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let periods = Duration::from_millis(1)..=Config::LONGEST;
        let routes = [("cheapest", true), ("multipath", false)];
        Ok(Self {
            cache: section.number("cache", 0.0, 0.0..=limits::COST)?,
            period: section.time("period", Duration::from_secs(2), periods)?,
            cheapest_routes: section.choice("routes", &routes)?.1,
        })
    }
}

pub(crate) struct WaxmanShape {
    /// Its sizes and cache costs are still to be set, from the scenario's other keys.
    pub generator: Waxman,
    /// All who want a content ask for it together, once in each period of the costs.
    pub rounds: bool,
}

impl WaxmanShape {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let mut generator = Waxman::default();
        generator.intensity = section.number("intensity", generator.intensity, 1e-6..=10.0)?;
        generator.routers = section
            .optional_count("routers", 2..=limits::ROUTERS as u64)?
            .map(|routers| routers as usize);
        generator.alpha = section.number("alpha", generator.alpha, 1e-6..=1e6)?;
        generator.mu = section.number("mu", generator.mu, 1e-6..=1e6)?;
        let most = limits::CONTENTS as u64;
        generator.requests =
            section.count("requests", generator.requests as u64, 1..=most)? as usize;
        Ok(Self {
            generator,
            rounds: section.flag("rounds", true)?,
        })
    }
}
