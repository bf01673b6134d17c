//! ProbCache (Psaras, Chai and Pavlou, "Probabilistic in-network caching for information-centric
//! networks", ICN 2012). The x-th of the c routers that Data crosses caches it with probability
//!
//! ```text
//! capacity from here to the client ÷ (window × own capacity) × x / c
//! ```
//!
//! The authors' version of 2014 raises x / c to the power of c.

mod path;

use rand::Rng as _;

use self::path::{CAPACITY, STORES};
use crate::part::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};
use crate::random::Rng;
use crate::{DataMarks, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "ProbCache: cache by chance, weighing the room and the place on the path";
    Description::new("probcache", Role::Placement, summary, |context| ProbCache {
        capacity: context.capacity as f64,
        window: context.number("window"),
        extended: context.flag("extended"),
        counting: match context.text("counting") {
            "icarus" => Counting::Icarus,
            "stores" => Counting::Stores,
            _ => Counting::Routers,
        },
        rng: context.rng.clone(),
    })
    .field(CAPACITY)
    .field(STORES)
    .number("window", 10.0, [0.001, 1e6], "The target time window, T_tw")
    .flag(
        "extended",
        false,
        "Raise x / c to the power of c, as the paper of 2014 does",
    )
    .choice(
        "counting",
        &["routers", "stores", "icarus"],
        "What x and c count; icarus is as stores, with the store that answered and the room one hop up",
    )
    .flag_alias("stores_only", "counting", "stores")
    .flag_alias("icarus", "counting", "icarus")
    .needing_stores_everywhere(
        "counting",
        "routers",
        "set policies.probcache.counting = \"stores\", which is the same as stores_only = true",
    )
}

/// What x and c count.
#[derive(Clone, Copy, PartialEq)]
enum Counting {
    /// The routers below the node that answered.
    Routers,
    /// Those of them that have a store.
    Stores,
    /// As in Icarus, c also has the store that answered, and the capacity that of the node just upstream.
    Icarus,
}

struct ProbCache {
    capacity: f64,
    window: f64,
    extended: bool,
    counting: Counting,
    rng: Rng,
}

/// The terms of the formula.
struct Position {
    /// x
    place: f64,
    /// c
    length: f64,
    capacity: f64,
}

fn among_routers(arrival: &Arrival) -> Position {
    let place = f64::from(arrival.marks.hops.max(1));
    Position {
        place,
        length: place + f64::from(arrival.asked.hops.saturating_sub(1)),
        capacity: arrival.asked.get(CAPACITY).unwrap_or_default().packets(),
    }
}

impl ProbCache {
    fn among_stores(&self, arrival: &Arrival) -> Position {
        let below = arrival.asked.get(STORES).unwrap_or_default();
        let whole = arrival.marks.get(STORES).unwrap_or_default();
        let answering = u16::from(whole.ends_in_store);
        let routers_between = u16::from(arrival.marks.hops.saturating_sub(1));
        // After aggregation, the Data tells of another Interest's path.
        let between = (whole.count.saturating_sub(below.count + answering)).min(routers_between);
        let mut position = Position {
            place: f64::from(between + 1),
            length: f64::from(between + below.count.max(1)),
            capacity: below.capacity(self.capacity),
        };
        if self.counting == Counting::Icarus && between + answering > 0 {
            position.length += f64::from(answering);
            // The field does not tell the routers upstream apart, so their mean stands for the nearest.
            let above = (whole.capacity(self.capacity) - below.capacity(self.capacity)).max(0.0);
            position.capacity += above / f64::from(routers_between + answering);
        }
        position
    }
}

impl Policy for ProbCache {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        if self.counting == Counting::Routers {
            let capacity = marks.get(CAPACITY).unwrap_or_default();
            marks.set(CAPACITY, capacity.plus(self.capacity));
        } else {
            let stores = marks.get(STORES).unwrap_or_default();
            marks.set(STORES, stores.plus(self.capacity, false));
        }
    }

    fn before_reply(&mut self, marks: &mut DataMarks) {
        if self.counting == Counting::Icarus {
            let stores = marks.get(STORES).unwrap_or_default();
            marks.set(STORES, stores.plus(self.capacity, true));
        }
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        let at = match self.counting {
            Counting::Routers => among_routers(arrival),
            Counting::Stores | Counting::Icarus => self.among_stores(arrival),
        };
        let times_in = at.capacity / (self.window * self.capacity);
        let power = if self.extended { at.length } else { 1.0 };
        self.rng.random::<f64>() < times_in * libm::pow(at.place / at.length, power)
    }
}
