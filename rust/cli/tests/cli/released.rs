//! A program written against release 0.1. It must keep compiling and passing: never edit it.

#![allow(deprecated)]

use std::collections::VecDeque;
use std::rc::Rc;

use netcod::core::apps::{Adaptation, Job, Player, Report, Video};
use netcod::core::wire::Codec;
use netcod::core::{
    Content, Data, FaceId, Generation, GenerationId, Interest, Node, Packet, PolicyFault, Protocol,
    StoreManager, Time,
};
use netcod::policies::{Description, Registry, Role, Settings, Site};
use netcod::policy::{Outcome, Policy, Router, Victim};
use netcod::sim::{Action, Experiment, Run, Scenario, engine};

#[derive(Default)]
struct Oldest(VecDeque<GenerationId>);

impl Policy for Oldest {
    fn choose_victim(&mut self, _: GenerationId, router: &Router) -> Option<Victim> {
        Some(Victim::whole(self.0.pop_front()?, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        self.0.extend((rank == 1).then_some(generation.id));
    }
}

fn registry() -> Registry {
    let mut registry = Registry::builtin();
    registry.add(Description::new("oldest", Role::Eviction, "", |_| {
        Oldest::default()
    }));
    registry
}

fn experiment(policy: &str) -> Experiment {
    let mut scenario = Scenario::open("ccp").unwrap();
    for (key, value) in [("policy", policy), ("duration", "3"), ("capacity", "20")] {
        scenario.set(key, value).unwrap();
    }
    Experiment::new(&scenario, &registry()).unwrap()
}

#[test]
fn its_own_policy_runs_in_the_engine() {
    let [own, fifo] = ["lce-oldest", "lce-fifo"].map(|policy| {
        let run = Run::new(&experiment(policy), None).unwrap();
        engine::run(run, |_| ()).unwrap().summary
    });
    assert!(own.hit_rate > 0.0);
    assert_eq!((own.hit_rate, own.stalls), (fifo.hit_rate, fifo.stalls));
}

/// These matches have no wildcard, and these structs no `..`.
#[test]
fn its_own_host_knows_every_action_and_packet() {
    let mut run = Run::new(&experiment("lce-lru"), None).unwrap();
    let mut wakes = Vec::new();
    let mut sent = 0;
    while sent == 0 {
        match run.poll() {
            Some(Action::Wake { timer, at }) => wakes.push((at, timer.0)),
            Some(Action::Send { node, face, packet }) => {
                let generation = match packet {
                    Packet::Interest(Interest {
                        generation,
                        id: _,
                        marks: _,
                    }) => generation,
                    Packet::Data(Data {
                        generation,
                        id: _,
                        marks: _,
                        coded: _,
                    }) => generation,
                };
                assert_eq!((generation.size, face), (1, FaceId(0)));
                sent = run.node(node).counters().interests_sent;
            }
            None => {
                wakes.sort_unstable();
                let (at, timer) = wakes.remove(0);
                run.handle_timer(at, netcod::sim::Timer(timer));
            }
        }
    }
    let is_miss = |outcome| match outcome {
        Outcome::Hit => false,
        Outcome::Aggregated | Outcome::Forwarded => true,
    };
    assert!(is_miss(Outcome::Forwarded));
}

#[test]
fn it_drives_two_nodes_by_hand() {
    let content = Content::new(Protocol::default());
    let codec = Codec::new(*content.protocol(), Codec::DEFAULT_PREFIX);
    let choice = registry().choose("lce-oldest").unwrap();
    let store: Result<StoreManager, PolicyFault> =
        choice.build(&Settings::new(), Site::new(500, 1, 0));
    let mut nodes = [(store.unwrap(), 0), (StoreManager::none(), 1)]
        .map(|(store, number)| Node::new(content.clone(), store, 1, number));
    let [face, _] = nodes.each_mut().map(Node::add_face);
    nodes[0].set_next_hops(&[face]);
    nodes[0].rank_next_hops();
    nodes[1].start_source(None);

    let mut player = Player::default();
    player.adaptation = Adaptation::RateAndBuffer;
    let ladder = Video::default().representations().to_vec();
    let video = Rc::new(Video::new(ladder, 1, Time::from_secs(2)).unwrap());
    let job = Job::watch(3, video, player).with_window(4).with_tag(9);
    nodes[0].start_job(Time::ZERO, job).unwrap();
    let mut bytes = Vec::new();
    for turn in 1..400 {
        let now = Time::from_millis(turn as u64);
        while let Some((_, packet)) = nodes[turn % 2].poll_transmit() {
            codec.encode(&packet, &mut bytes);
            match codec.decode(&bytes).unwrap() {
                Packet::Interest(interest) => nodes[1].handle_interest(now, face, interest),
                Packet::Data(data) => nodes[0].handle_data(now, face, data),
            }
        }
    }
    let Some(Report::Delivered(segment)) = nodes[0].poll_report() else {
        panic!("nothing was delivered");
    };
    assert_eq!(
        (segment.tag, segment.bits, segment.verified),
        (9, 3_590_000, Some(true))
    );
    assert_eq!(nodes[0].manager().store().occupancy(), 359);
    assert_eq!(nodes[0].overhead(face).fill, 0);
}
