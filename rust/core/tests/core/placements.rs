//! Where each placement leaves copies, on a line of routers.

use netcod_core::policies::{Site, Value};
use netcod_core::*;

use crate::bench::*;
use crate::evictions::router;

/// The first router is next to the client, and the last next to the source.
struct Line(Vec<Bench>);

impl Line {
    /// Each router has a capacity and a centrality.
    fn new(placement: &str, values: &[(&str, Value)], routers: &[(usize, f64)]) -> Self {
        let build = |(number, &(capacity, centrality))| {
            let mut site = Site::new(capacity, 1, number);
            site.centrality = centrality;
            router(&format!("{placement}-lru"), placement, values, site)
        };
        Self((0..).zip(routers).map(build).collect())
    }

    fn pass(routers: &mut [Bench], mut interest: Interest) -> Data {
        let (first, rest) = routers.split_first_mut().unwrap();
        first.node.handle_interest(Time::ZERO, A, interest);
        let mut sent = first.drain();
        if !sent.is_hit() {
            (_, interest) = sent.forwarded();
            let data = if rest.is_empty() {
                let mut data = first.data_for(interest);
                (data.marks.hops, data.marks.hint) = (1, interest.marks.hint);
                data
            } else {
                Self::pass(rest, interest)
            };
            sent = first.deliver(UP, data);
        }
        sent.data.remove(0).1
    }

    /// Fetches a one-packet file, and gives each router's packets of it afterwards.
    fn fetch(&mut self, title: u32) -> Vec<u16> {
        let (generation, mut marks) = (generation(title, 1), InterestMarks::default());
        marks.hops = 1;
        Self::pass(
            &mut self.0,
            Interest {
                generation,
                id: 0,
                marks,
            },
        );
        self.0
            .iter()
            .map(|router| router.store().rank(generation.id))
            .collect()
    }

    #[track_caller]
    fn assert_shares(mut self, expected: [f64; 3]) {
        let copies: Vec<_> = (0..10_000).map(|title| self.fetch(title)).collect();
        for (place, expected) in expected.into_iter().enumerate() {
            let share = copies
                .iter()
                .map(|held| f64::from(held[place]))
                .sum::<f64>()
                / 1e4;
            assert!(
                (share - expected).abs() < 0.015,
                "router {place}: {share} against {expected}"
            );
        }
    }
}

const EQUAL: &[(usize, f64)] = &[(100, 0.5); 3];

#[test]
fn lce_copies_everywhere_and_edge_next_to_the_client() {
    assert_eq!(Line::new("lce", &[], EQUAL).fetch(0), [1, 1, 1]);
    assert_eq!(Line::new("edge", &[], EQUAL).fetch(0), [1, 0, 0]);
}

#[test]
fn lcd_moves_a_copy_down_with_each_request() {
    let mut line = Line::new("lcd", &[], EQUAL);
    assert_eq!(
        [0; 3].map(|title| line.fetch(title)),
        [[0, 0, 1], [0, 1, 1], [1, 1, 1]]
    );
}

#[test]
fn cl4m_copies_at_the_most_central_router_below_the_hit() {
    let mut line = Line::new("cl4m", &[], &[(9, 0.3), (9, 0.2), (9, 1.0), (9, 0.9)]);
    assert_eq!(
        [0; 2].map(|title| line.fetch(title)),
        [[0, 0, 1, 0], [1, 0, 1, 0]]
    );
}

#[test]
fn cl4m_breaks_a_tie_towards_the_client() {
    assert_eq!(Line::new("cl4m", &[], &[(9, 0.0); 3]).fetch(0), [1, 0, 0]);
    assert_eq!(
        Line::new("cl4m", &[], &[(9, 0.1), (9, 0.6), (9, 0.6)]).fetch(0),
        [0, 1, 0]
    );
}

#[test]
fn bernoulli_copies_with_its_probability() {
    Line::new("bernoulli", &[], EQUAL).assert_shares([0.2; 3]);
    Line::new("bernoulli", &[("probability", Value::Number(0.7))], EQUAL).assert_shares([0.7; 3]);
}

#[test]
fn probcache_follows_its_formula() {
    // TimesIn is 1, 2 and 3 tenths from the client upwards, and x / c is 3, 2 and 1 thirds.
    Line::new("probcache", &[], EQUAL).assert_shares([0.1, 0.2 * 2.0 / 3.0, 0.1]);
    let extended = [
        ("extended", Value::Flag(true)),
        ("window", Value::Number(2.0)),
    ];
    Line::new("probcache", &extended, EQUAL).assert_shares([0.5, 8.0 / 27.0, 1.5 / 27.0]);
    let unequal = [(400, 0.0), (100, 0.0), (50, 0.0)];
    Line::new("probcache", &[], &unequal).assert_shares([0.1, 0.5 * 2.0 / 3.0, 1.1 / 3.0]);
}

/// Three stores, with routers that have none before, between and after them.
const GAPPED: &[(usize, f64)] = &[
    (0, 0.9),
    (100, 0.2),
    (0, 1.0),
    (0, 1.0),
    (100, 0.5),
    (100, 0.3),
    (0, 0.9),
];

#[test]
fn lcd_edge_and_cl4m_pass_over_routers_with_no_store() {
    let thrice = |placement| {
        let mut line = Line::new(placement, &[], GAPPED);
        [0; 3]
            .map(|title| line.fetch(title))
            .map(|held| [held[1], held[4], held[5]])
    };
    assert_eq!(thrice("lcd"), [[0, 0, 1], [0, 1, 1], [1, 1, 1]]);
    assert_eq!(thrice("edge"), [[1, 0, 0]; 3]);
    assert_eq!(thrice("cl4m"), [[0, 1, 0], [1, 1, 0], [1, 1, 0]]);
}

#[test]
fn lcd_counts_a_store_that_has_no_room_or_another_policy() {
    let mut line = Line(vec![Bench::new("lcd-fifo", 9), Bench::new("lcd-fifo", 1)]);
    let (generation, mut marks) = (generation(0, 50), InterestMarks::default());
    marks.hops = 1;
    for id in 0..3 {
        Line::pass(
            &mut line.0,
            Interest {
                generation,
                id,
                marks,
            },
        );
    }
    let ranks = [0, 1].map(|place| line.0[place].store().rank(generation.id));
    assert_eq!(ranks, [0, 1]);

    let mut mixed = Line(vec![Bench::new("lcd-lru", 9), Bench::new("lce-lru", 9)]);
    assert_eq!(mixed.fetch(0), [0, 1]);
}

/// The share of 10,000 files that each router caches, when the one at `holder` has them or else the source.
fn shares(mut line: Line, holder: Option<usize>) -> Vec<f64> {
    let mut shares = vec![0.0; line.0.len()];
    for title in 0..10_000 {
        let file = generation(title, 1);
        if let Some(holder) = holder {
            while line.0[holder].store().rank(file.id) == 0 {
                line.0[holder].fetch(B, file, 1);
            }
        }
        for (share, held) in shares.iter_mut().zip(line.fetch(title)) {
            *share += f64::from(held) / 1e4;
        }
    }
    shares
}

#[track_caller]
fn assert_probcache(flag: &str, routers: &[(usize, f64)], holder: Option<usize>, expected: &[f64]) {
    let values = [(flag, Value::Flag(true)), ("window", Value::Number(4.0))];
    let shares = shares(Line::new("probcache", &values, routers), holder);
    let is_near = |(share, expected): (&f64, &f64)| (share - expected).abs() < 0.015;
    assert!(
        shares.iter().zip(expected).all(is_near),
        "{shares:?} against {expected:?}"
    );
}

#[test]
fn probcache_can_count_stores_alone() {
    // TimesIn is 1, 2 and 3 quarters from the client upwards, and x / c is 3, 2 and 1 thirds.
    let from_source = [0.0, 0.25, 0.0, 0.0, 0.5 * 2.0 / 3.0, 0.25, 0.0];
    assert_probcache("stores_only", GAPPED, None, &from_source);
    let from_store = [0.0, 0.25, 0.0, 0.0, 0.5 / 2.0, 1.0, 0.0];
    assert_probcache("stores_only", GAPPED, Some(5), &from_store);
    let unequal = [(300, 0.0), (0, 0.0), (100, 0.0)];
    assert_probcache("stores_only", &unequal, None, &[0.25, 0.0, 0.5]);
}

#[test]
fn probcache_can_count_as_icarus_does() {
    // Each router adds the room of the one above it. The source has none, and is not in c.
    assert_probcache("icarus", EQUAL, None, &[0.5, 0.75 * 2.0 / 3.0, 0.25]);
    assert_probcache("icarus", EQUAL, Some(2), &[0.5 * 2.0 / 3.0, 0.25, 1.0]);
}

#[test]
fn under_first_only_another_clients_edge_does_not_answer() {
    for first_only in [false, true] {
        let mut line = Line::new(
            "edge",
            &[("first_only", Value::Flag(first_only))],
            &[(5, 0.0), (5, 0.0)],
        );
        let mut own = Line(vec![line.0.remove(1)]);
        assert_eq!(own.fetch(1), [1]);
        line.0.append(&mut own.0);
        assert_eq!(line.fetch(1), [1, 1]);
        assert_eq!(line.0[1].node.counters().store_hits, u64::from(!first_only));
    }
}
