//! A part gets what it declares that it needs, whatever its name.

use std::sync::{Arc, Mutex};

use netcod_core::InterestMarks;
use netcod_core::policy::{Policy, Request, Router};
use netcod_core::registry::{Description, NextUse, Registry, Role, Settings, Site};
use netcod_core::strategy::{Dispatch, Strategy};
use netcod_input::Result;
use netcod_sim::results::Results;
use netcod_sim::{Experiment, Run, engine};

use crate::{SMALL, Scratch, experiment, scenario};

struct Plain;

impl Policy for Plain {}

impl Strategy for Plain {
    fn forward(&mut self, _: &mut Dispatch) {}
}

fn plain(name: &str, role: Role) -> Description {
    Description::new(name, role, "", |_| Plain)
}

fn with(policy: Description, text: &str, settings: &[(&str, &str)]) -> Result<Experiment> {
    let (mut registry, mut scenario) = (Registry::builtin(), scenario(text, settings));
    let name = match policy.role() {
        Role::Placement => format!("{}-lru", policy.name()),
        _ => policy.name().to_owned(),
    };
    scenario.set("policy", &name)?;
    registry.add(policy);
    Experiment::new(&scenario, &registry)
}

fn run(experiment: &Experiment) -> Result<Results> {
    engine::run(Run::new(experiment, None)?, |_| ())
}

type Places = Arc<Mutex<Vec<Option<u32>>>>;

/// Notes the next use of each request's object.
struct Seer(NextUse, Places);

impl Policy for Seer {
    fn on_interest(&mut self, _: &Request, _: &mut InterestMarks, _: &Router) {
        self.1.lock().unwrap().push(self.0.place());
    }
}

fn seer(places: &Places) -> Description {
    let places = places.clone();
    Description::new("seer", Role::Placement, "", move |context| {
        Seer(context.next_use(), places.clone())
    })
}

#[test]
fn a_users_policy_can_know_the_future() {
    let (places, trace) = (Places::default(), Scratch::new("7\n8\n7\n9\n8\n7\n"));
    let settings = [("workload.trace", trace.path()), ("capacity", "2")];
    run(&with(seer(&places).needing_future(), "replay", &settings).unwrap()).unwrap();
    assert_eq!(
        *places.lock().unwrap(),
        [Some(2), Some(4), Some(5), None, None, None]
    );

    let unasked = run(&with(seer(&places), "replay", &settings).unwrap());
    assert!(unasked.unwrap_err().message().contains("needing_future"));
}

#[test]
fn a_policy_that_needs_the_future_is_refused_where_none_is_known() {
    let seer = seer(&Places::default()).needing_future();
    let error = with(seer.clone(), SMALL, &[]).err().unwrap();
    assert!(error.message().contains("seer-lru must know"), "{error}");

    let mut registry = Registry::builtin();
    registry.add(seer);
    let built = registry
        .choose("seer-lru")
        .unwrap()
        .build(&Settings::new(), Site::new(1, 1, 0));
    assert!(built.err().unwrap().to_string().contains("future requests"));
}

#[test]
fn a_users_policy_under_one_of_our_names_is_not_taken_for_ours() {
    // Ours would be refused: nccm beside another policy and on a medium, and belady without a trace.
    let mixed = [
        ("duration", "2"),
        ("stores", "[{ nodes = 'core', policy = 'lce-lru' }]"),
    ];
    for name in ["nccm", "belady"] {
        let results = run(&with(plain(name, Role::Whole), SMALL, &mixed).unwrap()).unwrap();
        assert_eq!(results.summary.plans, None);
        with(plain(name, Role::Whole), "medium", &[]).unwrap();
    }

    let gaps = ("stores", "[{ nodes = 'core', capacity = 0 }]");
    let warns = |experiment: Experiment| {
        let mut warnings = experiment.warnings().iter();
        warnings.any(|warning| warning.message().contains("no store"))
    };
    let ours = |counting| {
        let counting = ("policies.probcache.counting", counting);
        experiment(SMALL, &[gaps, ("policy", "probcache-lru"), counting])
    };
    assert!(warns(ours("routers")) && !warns(ours("stores")));
    assert!(!warns(
        with(plain("probcache", Role::Placement), SMALL, &[gaps]).unwrap()
    ));
}

#[test]
fn a_controller_takes_no_users_policy_for_a_router_without_a_store() {
    let mut registry = Registry::builtin();
    let settings = [
        ("policy", "nccm"),
        ("stores", "[{ nodes = 'core', policy = 'no-cache' }]"),
    ];
    Experiment::new(&scenario(SMALL, &settings), &registry).unwrap();
    registry.add(plain("no-cache", Role::Whole));
    let error = Experiment::new(&scenario(SMALL, &settings), &registry)
        .err()
        .unwrap();
    assert!(error.message().contains("beside another"), "{error}");
}

#[test]
fn the_memory_estimate_counts_the_interests_that_a_policy_says_it_remembers() {
    let with_tau = |name| plain(name, Role::Whole).time("tau", 10.0, [0.0, 60.0], "");
    let estimate = |policy| with(policy, SMALL, &[]).unwrap().memory_estimate();
    let ours = experiment(SMALL, &[("policy", "popnetcod")]).memory_estimate();
    assert_eq!(
        estimate(with_tau("mine").remembering_interests_for("tau")),
        ours
    );
    assert!(estimate(with_tau("popnetcod")) < ours);

    let misspelt = with(
        with_tau("mine").remembering_interests_for("tua"),
        SMALL,
        &[],
    );
    assert!(misspelt.err().unwrap().message().contains("\"tua\""));
}

#[test]
fn a_strategy_gets_ranked_routes_if_it_asks_for_them() {
    // The client's first face leads the longer way.
    let text = "strategy = 'cheapest'\nnodes = { sources = 'Src', clients = 'User' }\n\
                topology.text = '''\nrouter\nUser\nFar\nSrc\nlink\n\
                User Far 1Mbps 1 1ms\nFar Src 1Mbps 1 1ms\nUser Src 1Mbps 1 1ms'''";
    let faces = |strategy| {
        let mut registry = Registry::builtin();
        registry.add_strategy(strategy);
        let experiment = Experiment::new(&scenario(text, &[]), &registry).unwrap();
        Vec::from_iter(experiment.next_hops(0).iter().map(|face| face.0))
    };
    let mine = Description::strategy("cheapest", "", |_| Plain);
    assert_eq!(faces(mine.clone()), [0, 1]);
    assert_eq!(faces(mine.needing_ranked_routes()), [1, 0]);
}

#[test]
fn a_users_part_may_share_state_unless_it_says_otherwise() {
    let mine = plain("mine", Role::Whole);
    let silent = with(mine.clone(), SMALL, &[]).unwrap();
    assert_eq!(silent.part_that_may_share_state(), Some(("policy", "mine")));
    let declared = with(mine.sharing_no_state(), SMALL, &[]).unwrap();
    assert_eq!(declared.part_that_may_share_state(), None);
    assert_eq!(declared.users_part(), Some(("policy", "mine")));
}
