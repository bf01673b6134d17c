//! Fields of a policy's own, in memory and on the wire.

use netcod_core::policy::{Policy, Request, Router};
use netcod_core::registry::{Description, Registry, Role, Settings, Site};
use netcod_core::wire::Codec;
use netcod_core::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::bench::{A, Bench, UP, generation};

const IS_URGENT: Field<bool> = Field::new("is urgent");
const STORES: Field<u16> = Field::new("stores").echoed();
const SHARE: Field<f32> = Field::new("share");
const SINCE: Field<Time> = Field::new("since").echoed();

/// Counts the stores that an Interest passes, and marks it as urgent.
struct Counting;

impl Policy for Counting {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        marks.set(STORES, marks.get(STORES).unwrap_or(0) + 1);
        marks.set(IS_URGENT, true);
    }

    fn before_reply(&mut self, marks: &mut DataMarks) {
        marks.set(SHARE, 0.25);
    }
}

fn counting() -> Description {
    Description::new("counting", Role::Whole, "", |_| Counting)
}

fn build(policy: Description) -> Result<StoreManager, String> {
    let mut registry = Registry::builtin();
    registry.add(policy);
    let choice = registry.choose("counting").unwrap();
    let built = choice.build(&Settings::new(), Site::new(10, 1, 0));
    built.map_err(|error| error.to_string())
}

#[test]
fn a_field_goes_upstream_and_only_an_echoed_one_comes_back() {
    let policy = counting().field(STORES).field(IS_URGENT).field(SHARE);
    let (mut router, wanted) = (Bench::around(build(policy).unwrap()), generation(1, 1));
    let mark = |marks: &mut InterestMarks| {
        marks.set(STORES, 2);
        marks.set(IS_URGENT, false);
    };
    let (_, onward) = router.ask_marked(A, wanted, mark).forwarded();
    assert_eq!(onward.marks.get(STORES), Some(3));
    assert_eq!(onward.marks.get(IS_URGENT), Some(true));

    let mut source = Bench::new("no-cache", 0);
    source.node.start_source(None);
    source.node.handle_interest(Time::ZERO, A, onward);
    let (_, from_source) = source.drain().data.remove(0);
    let passed_on = router.deliver(UP, from_source).data[0].1.marks;
    let fields = |marks: DataMarks| (marks.get(STORES), marks.get(IS_URGENT), marks.get(SHARE));
    assert_eq!(fields(passed_on), (Some(3), None, None));

    let hit = router.ask_marked(A, wanted, mark).data[0].1.marks;
    assert_eq!(fields(hit), (Some(2), None, Some(0.25)));
}

#[test]
fn an_interest_that_is_sent_again_keeps_its_fields() {
    let mut router = Bench::around(build(counting().field(STORES)).unwrap());
    let wanted = generation(1, 2);
    let (_, first) = router.ask(A, wanted).forwarded();
    let data = router.data_for(first);
    router.deliver(UP, data.clone());
    let (_, second) = (router.ask_marked(A, wanted, |marks| marks.set(STORES, 6))).forwarded();
    // The store has this packet already, so the router must ask once more.
    let id = second.id;
    let (_, third) = router.deliver(UP, Data { id, ..data }).forwarded();
    assert_eq!(third.marks.get(STORES), Some(7));
}

#[test]
fn fields_that_cannot_share_a_packet_are_refused() {
    let refusal = |policy| build(policy).err().unwrap();
    let wide = |name| Field::<u64>::new(name);
    let two = counting().field(wide("a")).field(wide("b"));
    assert!(build(two.clone().field(wide("a")).field(STORES)).is_ok());
    assert!(refusal(two.field(wide("c"))).contains("no room for the field \"c\""));

    let retyped = counting().field(STORES).field(wide("stores"));
    assert!(refusal(retyped).contains("\"stores\" is declared in two ways"));

    // There are fewer codes than these names, so two of the first few hundred share one.
    let names = Vec::from_iter((0..500).map(|number| &*format!("field {number}").leak()));
    let pairs = (1..names.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    let is_confused = |&[earlier, later]: &[usize; 2]| {
        let mut marks = InterestMarks::default();
        marks.set(wide(names[earlier]), 1);
        marks.get(wide(names[later])).is_some()
    };
    let [a, b] = pairs
        .into_iter()
        .find(is_confused)
        .unwrap()
        .map(|place| names[place]);
    let said = refusal(counting().field(wide(a)).field(wide(b)));
    assert!(said.contains(&format!("\"{a}\" and \"{b}\"")), "{said}");
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn fields_read_back_from_the_wire_and_lengthen_the_frame(
        is_urgent: Option<bool>,
        stores: Option<u16>,
        share in proptest::option::of(-1e9..1e9f32),
        since in proptest::option::of(any::<u64>().prop_map(Time::from_nanos)),
    ) {
        macro_rules! fill {
            ($marks:expr) => {{
                is_urgent.inspect(|&value| $marks.set(IS_URGENT, value));
                stores.inspect(|_| $marks.set(STORES, 0xABCD));
                share.inspect(|&value| $marks.set(SHARE, value));
                since.inspect(|&value| $marks.set(SINCE, value));
                stores.inspect(|&value| $marks.set(STORES, value));
            }};
        }
        macro_rules! read {
            ($marks:expr) => {
                ($marks.get(IS_URGENT), $marks.get(STORES), $marks.get(SHARE), $marks.get(SINCE))
            };
        }
        let value_bytes = [is_urgent.map(|_| 1), stores.map(|_| 2), share.map(|_| 4), since.map(|_| 8)];
        let added: u32 = value_bytes.iter().flatten().map(|bytes| bytes + 4).sum();
        let added = if added > 0 { added + 2 } else { 0 };

        let protocol = Protocol::default();
        let codec = Codec::new(protocol, Codec::DEFAULT_PREFIX).with_framing(9, 13);
        let interest = Interest { generation: generation(7, 100), id: 5, marks: InterestMarks::default() };
        let data = Bench::new("no-cache", 0).data_for(interest);
        for (mut packet, framing) in [(Packet::Interest(interest), 9), (Packet::Data(data), 13)] {
            let plain_size = protocol.wire_size(&packet);
            match &mut packet {
                Packet::Interest(interest) => fill!(interest.marks),
                Packet::Data(data) => fill!(data.marks),
            };
            let mut bytes = Vec::new();
            codec.encode(&packet, &mut bytes);
            prop_assert_eq!(protocol.wire_size(&packet), plain_size + added);
            prop_assert_eq!(bytes.len() as u32 + framing, plain_size + added);
            let arrived = match codec.decode(&bytes).unwrap() {
                Packet::Interest(interest) => read!(interest.marks),
                Packet::Data(data) => read!(data.marks),
            };
            prop_assert_eq!(arrived, (is_urgent, stores, share, since));
        }
    }
}
