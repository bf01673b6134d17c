//! Choice, text and file parameters, as the author of a part meets them.

use std::sync::{Arc, Mutex};

use netcod_core::policy::Policy;
use netcod_core::registry::{Description, Registry, Role, Settings, Site, Value};
use netcod_core::transport::Transport;
use netcod_input::{Result, limits};
use netcod_sim::standalone::Keys;
use netcod_sim::{Experiment, Run, Scenario};

use crate::{SMALL, Scratch, experiment, refusal, run, scenario};

const MINE: &str = "policy = 'mine'\ntopology = { generator = 'line' }\n";
/// No encoding of text would leave these as they are.
const BINARY: &[u8] = b"\xef\xbb\xbf\0\xff\r\n\xc3";

struct Idle;

impl Policy for Idle {}

impl Transport for Idle {
    fn window(&self) -> u32 {
        1
    }
}

/// A policy's `mode`, `label` and `model`.
type Given = (String, String, Option<Vec<u8>>);

/// Has the policy `mine`, which notes what it is given, and a transport that takes a file.
fn registry() -> (Registry, Arc<Mutex<Given>>) {
    let (mut registry, given) = (Registry::builtin(), Arc::<Mutex<Given>>::default());
    let noted = given.clone();
    let mine = Description::new("mine", Role::Whole, "", move |context| {
        let [mode, label] = ["mode", "label"].map(|name| context.text(name).to_owned());
        *noted.lock().unwrap() = (mode, label, context.file("model").map(|file| file.to_vec()));
        Idle
    });
    let mine = mine.choice("mode", &["slow", "fast", "wild"], "");
    registry.add(mine.text("label", "none", "").file("model", ""));
    registry.add_transport(Description::transport("tabled", "", |_| Idle).file("table", ""));
    (registry, given)
}

fn given_by(scenario: &Scenario) -> Result<Given> {
    let (registry, given) = registry();
    Run::new(&Experiment::new(scenario, &registry)?, None)?;
    Ok(given.lock().unwrap().clone())
}

#[test]
fn a_part_gets_the_defaults_unless_they_are_set() {
    let given = given_by(&scenario(MINE, &[])).unwrap();
    assert_eq!(given, ("slow".into(), "none".into(), None));
}

#[test]
fn a_part_gets_text_and_bytes_unchanged_also_from_the_stored_scenario() {
    let [model, table] = [BINARY, b"other"].map(Scratch::new);
    let label = "Cafe\u{301} \"1.10\"";
    let original = scenario(
        MINE,
        &[
            ("policies.mine.mode", "FAST"),
            ("policies.mine.label", label),
            ("policies.mine.model", model.path()),
            // A part that is not in use is stored too, so its file must be.
            ("transports.tabled.table", table.path()),
        ],
    );
    let expected = ("fast".into(), label.into(), Some(BINARY.into()));
    assert_eq!(given_by(&original).unwrap(), expected);

    let inputs = Experiment::new(&original, &registry().0).unwrap().inputs();
    assert!(!String::from_utf8_lossy(&inputs[0].1).contains(model.path()));
    drop((model, table));
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in &inputs {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let stored = Scenario::open(folder.path().join("scenario.toml")).unwrap();
    assert_eq!(given_by(&stored).unwrap(), expected);
}

#[test]
fn ns3_attributes_set_them_too() {
    let ((registry, given), model) = (registry(), Scratch::new(BINARY));
    let mut keys = Keys::new([]).unwrap();
    for (key, text) in [
        ("policy", "mine"),
        ("policies.mine.mode", "wild"),
        ("policies.mine.label", "007"),
        ("policies.mine.model", model.path()),
    ] {
        keys.set(key, text, "PolicyParameters").unwrap();
    }
    let read = keys.read(&registry).unwrap();
    let (policy, settings) = read.policy();
    policy.build(settings, Site::new(1, 1, 0)).unwrap();
    let expected = ("wild".into(), "007".into(), Some(BINARY.into()));
    assert_eq!(*given.lock().unwrap(), expected);
}

#[test]
fn a_bad_value_is_refused_with_its_key_and_the_cause() {
    let huge = Scratch::new("");
    huge.0
        .as_file()
        .set_len(limits::FILE_BYTES as u64 + 1)
        .unwrap();
    for (key, value, cause) in [
        ("mode", "'fest'".into(), "one of slow, fast, wild"),
        ("label", "1.10".into(), "quotation marks"),
        ("model", "'absent.bin'".into(), "cannot read absent.bin"),
        ("model", format!("'{}'", huge.path()), "over the limit"),
    ] {
        let key = format!("policies.mine.{key}");
        let error = given_by(&scenario(&format!("{MINE}{key} = {value}"), &[])).unwrap_err();
        let text = error.to_string();
        assert!(text.contains(&key) && text.contains(cause), "{text}");
        assert_eq!(error.exit_code(), 2);
    }
}

#[test]
fn a_program_that_gives_a_wrong_option_is_told_the_right_ones() {
    let mode = ("mode".to_owned(), Value::Text("fest".into()));
    let settings = Settings::from([("mine".into(), [mode].into())]);
    let policy = registry().0.choose("mine").unwrap();
    let fault = policy.build(&settings, Site::new(1, 1, 0)).err().unwrap();
    assert!(fault.to_string().contains("one of slow, fast, wild"));
}

#[test]
fn probcaches_flags_select_an_option_of_counting() {
    let line = "policy = 'probcache-lru'\nduration = 20\ncapacity = 20\nforwarding = 'uncoded'\n\
                payload = 'coefficients'\nstores = [{ nodes = 'B', capacity = 0 }]\n\
                workload = { kind = 'files', files = 200, file_packets = 1, arrivals = 'poisson', rate = 100 }\n\
                topology.text = '''\nrouter\nSrc\nA\nB\nC\nUser\nlink\nSrc A 1Gbps 1 1ms\n\
                A B 1Gbps 1 1ms\nB C 1Gbps 1 1ms\nC User 1Gbps 1 1ms'''";
    let hits = |parameters| {
        run(line, &[("policies.probcache", parameters)])
            .summary
            .store_hit_rate
    };
    let [routers, stores, icarus] = [
        "{ counting = 'routers' }",
        "{ counting = 'stores' }",
        "{ counting = 'icarus' }",
    ]
    .map(hits);
    assert!(routers != stores && stores != icarus && icarus != routers);
    assert_eq!(hits("{}"), routers);
    assert_eq!(hits("{ stores_only = true }"), stores);
    assert_eq!(hits("{ stores_only = true, icarus = true }"), icarus);
    assert_eq!(
        hits("{ stores_only = false, icarus = false, counting = 'stores' }"),
        stores
    );
}

#[test]
fn a_stored_scenario_keeps_the_spelling_of_counting_that_was_used() {
    let stored = |parameters| {
        let settings = [
            ("policy", "probcache-lru"),
            ("policies.probcache", parameters),
        ];
        experiment(SMALL, &settings)
            .setting("policies.probcache")
            .unwrap()
    };
    assert_eq!(
        stored("{ icarus = true }"),
        "{ window = 10.0, extended = false, stores_only = false, icarus = true }"
    );
    assert_eq!(
        stored("{ counting = 'icarus' }"),
        "{ window = 10.0, extended = false, counting = \"icarus\" }"
    );
}

#[test]
fn a_flag_that_contradicts_counting_is_refused() {
    let both = (
        "policies.probcache",
        "{ icarus = true, counting = 'routers' }",
    );
    let error = refusal(SMALL, &[("policy", "probcache-lru"), both]);
    assert!(error.contains("set icarus = false"), "{error}");
}
