//! A user's strategies, transports and adaptations, and the keys that choose them.

use netcod_core::adaptation::{Adaptation, PlayerState};
use netcod_core::registry::{Description, Registry};
use netcod_core::strategy::{Dispatch, Strategy};
use netcod_core::transport::Transport;
use netcod_core::{FaceId, Time};
use netcod_input::Result;
use netcod_sim::results::Results;
use netcod_sim::{Experiment, Run, engine};

use crate::{SMALL, experiment, scenario};

/// One download of 1000 plain packets, over a link that carries 9,000 a second.
const DOWNLOAD: &str = r#"
    duration = 100
    forwarding = "uncoded"
    topology.text = "router\nSrc\nUser\nlink\nSrc User 100Mbps 1 1ms"
    workload = { kind = "files", files = 1, file_packets = 1000, start_window = 0 }
"#;

/// Sends one Interest each `gap`, and waits `timeout` for it.
struct Paced {
    window: u32,
    gap: Time,
    timeout: Time,
    next: Time,
}

impl Transport for Paced {
    fn window(&self) -> u32 {
        self.window
    }

    fn next_send(&self) -> Time {
        self.next
    }

    fn timeout(&self) -> Option<Time> {
        Some(self.timeout)
    }

    fn on_sent(&mut self, now: Time, _: u32) {
        self.next = now + self.gap;
    }
}

struct Always(usize);

impl Adaptation for Always {
    fn choose(&mut self, _: &PlayerState) -> usize {
        self.0
    }
}

/// Sends on a face that no node has.
struct Astray;

impl Strategy for Astray {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        dispatch.send(FaceId(77));
    }
}

fn run(text: &str, settings: &[(&str, &str)]) -> Result<Results> {
    let mut registry = Registry::builtin();
    let paced = Description::transport("paced", "", |context| Paced {
        window: context.number("window") as u32,
        gap: context.time("gap"),
        timeout: context.time("timeout"),
        next: Time::ZERO,
    });
    let paced = paced.number("window", 1.0, [0.0, 99.0], "");
    let paced = paced.time("gap", 0.0, [0.0, 1.0], "");
    registry.add_transport(paced.time("timeout", 1.0, [0.0, 1.0], ""));
    let always = Description::adaptation("always", "", |c| Always(c.number("level") as usize));
    registry.add_adaptation(always.number("level", 0.0, [0.0, 9.0], ""));
    registry.add_strategy(Description::strategy("astray", "", |_| Astray));
    let unmade = |_: &_| -> Astray { panic!("on purpose") };
    registry.add_strategy(Description::strategy("unmade", "", unmade));
    let experiment = Experiment::new(&scenario(text, settings), &registry)?;
    engine::run(Run::new(&experiment, None)?, |_| ())
}

#[test]
fn a_transport_paces_its_interests() {
    let settings = [("transport", "paced"), ("transports.paced.gap", "10ms")];
    let seconds = run(DOWNLOAD, &settings)
        .unwrap()
        .summary
        .download_mean_seconds;
    // 999 gaps, and the last round trip.
    assert!((9.992..9.993).contains(&seconds), "{seconds}");
}

#[test]
fn a_loss_costs_the_transports_timeout() {
    let settings = [
        ("transport", "paced"),
        ("transports.paced.timeout", "50ms"),
        ("links.loss", "0.1"),
    ];
    let summary = run(DOWNLOAD, &settings).unwrap().summary;
    let waited = summary.download_mean_seconds - 1000.0 * 0.002_115;
    let each = waited / summary.interests_expired as f64;
    // The PIT is searched at most every 10 ms.
    assert!(
        summary.interests_expired > 150 && (0.05..0.06).contains(&each),
        "{each}"
    );
}

#[test]
fn an_adaptation_picks_the_representations() {
    let settings = [
        ("player.adaptation", "always"),
        ("adaptations.always.level", "1"),
    ];
    let shares = run(SMALL, &settings).unwrap().summary.representation_share;
    assert_eq!(shares[1], ("mid".to_owned(), 1.0));
}

#[test]
fn a_part_that_panics_or_answers_nonsense_ends_the_run_with_its_name() {
    let (paced, always) = (("transport", "paced"), ("player.adaptation", "always"));
    for (settings, message) in [
        (
            &[("strategy", "astray")][..],
            "strategy \"astray\" panicked: face 77 is not a next hop",
        ),
        (
            &[("strategy", "unmade")],
            "strategy \"unmade\" panicked: on purpose",
        ),
        (
            &[paced, ("transports.paced.window", "0")],
            "transport \"paced\" gave a window of 0",
        ),
        (
            &[paced, ("transports.paced.timeout", "0")],
            "transport \"paced\" gave a timeout of 0",
        ),
        (
            &[always, ("adaptations.always.level", "3")],
            "adaptation \"always\" chose representation 3",
        ),
    ] {
        let error = run(SMALL, settings).unwrap_err();
        assert!(
            error.exit_code() == 1 && error.message().starts_with(message),
            "{error}"
        );
    }
}

#[test]
fn an_unknown_part_or_parameter_is_refused_with_the_nearest() {
    for (key, value, nearest) in [
        ("strategy", "least-outstandin", "least-outstanding"),
        ("transport", "fixd", "fixed"),
        ("profile", "papr", "paper"),
        ("transports.paced.gaps", "1", "gap"),
    ] {
        let error = run(SMALL, &[(key, value)]).unwrap_err();
        let text = error.to_string();
        assert!(
            error.exit_code() == 2 && text.contains(&format!("\"{nearest}\"")),
            "{text}"
        );
    }
}

#[test]
fn costs_routes_and_strategy_are_two_names_for_one_choice() {
    for (settings, strategy, routes) in [
        (&[][..], "cheapest", "cheapest"),
        (
            &[("costs.routes", "multipath")],
            "least-outstanding",
            "multipath",
        ),
        (
            &[("strategy", "least-outstanding")],
            "least-outstanding",
            "multipath",
        ),
    ] {
        let experiment = experiment("nccm", settings);
        let setting = |key| experiment.setting(key).unwrap();
        assert_eq!(
            [setting("strategy"), setting("costs.routes")],
            [strategy, routes]
        );
    }
}
