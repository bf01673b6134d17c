//! The scenario keys that describe a workload: `[workload]` and `[player]`.

use std::time::Duration;

use netcod_core::apps::{Job, Player, Video};
use netcod_core::registry::{Part, Registry};
use netcod_core::transport::Transport;
use netcod_core::{ObjectId, Protocol};
use netcod_input::requests::{self, Options};
use netcod_input::{Error, Result};

use super::{Arrivals, Item, Popularity, TraceKeys, Workload, video};
use crate::scenario::{Config, Section, parts};

const ANY_TIME: std::ops::RangeInclusive<Duration> = Duration::ZERO..=Config::LONGEST;
pub(super) const PACKETS: std::ops::RangeInclusive<u64> = 1..=ObjectId::GENERATIONS as u64;
const TITLES: std::ops::RangeInclusive<u64> = 1..=ObjectId::TITLES as u64;
const VIDEOS: u64 = 5;
const FILES: u64 = 200;
const START_WINDOW: Duration = Duration::from_secs(5);

impl Workload {
    pub(crate) fn read(
        root: &mut Section,
        registry: &Registry,
        protocol: &Protocol,
    ) -> Result<Self> {
        let transports = registry.transports();
        let transport = parts::choose(root, "transport", transports, "fixed")?;
        let transport = parts::configure(root, "transports", transports, transport)?;
        let mut workload = root.section("workload", |keys| {
            read_requests(keys, transport, protocol.generation_size)
        })?;
        let read_viewing = |root: &mut Section| {
            let ((video, copy), known) = (
                root.section("video", |keys| video::read(keys, protocol.packet_size))?,
                registry.adaptations(),
            );
            let (adaptation, player) = root.section("player", |keys| {
                let adaptation = parts::choose(keys, "adaptation", known, "dashjs")?;
                Ok((adaptation, read_player(keys)?))
            })?;
            let adaptation = parts::configure(root, "adaptations", known, adaptation)?;
            Ok((Item::Video(video, player), Some(adaptation), copy))
        };
        match workload.item {
            Item::Video(..) => {
                (workload.item, workload.adaptation, workload.video_copy) = read_viewing(root)?
            }
            Item::File(_) => {
                let reason = "the workload's kind is \"files\"";
                root.overruled("workload.kind", reason, read_viewing)?;
            }
        }
        Ok(workload)
    }
}

fn read_requests(
    section: &mut Section,
    transport: Part<dyn Transport>,
    generation_size: u16,
) -> Result<Workload> {
    let (kind, is_video) = section.choice("kind", &[("video", true), ("files", false)])?;
    // A count of the other kind would be ignored, and the user would take it to have been used.
    let foreign: &[&str] = if is_video {
        &["files", "file_packets"]
    } else {
        &["videos"]
    };
    let (titles, item) = if is_video {
        (
            section.count("videos", VIDEOS, TITLES)?,
            Item::Video(Video::default(), Player::default()),
        )
    } else {
        let files = section.count("files", FILES, TITLES)?;
        let sizes = 1..=PACKETS.end() * u64::from(generation_size);
        (
            files,
            Item::File(section.count("file_packets", 1, sizes)? as u32),
        )
    };
    for key in foreign {
        section.ignore(key, &format!("the workload's kind is \"{kind}\""));
    }

    let exponent = section.number("zipf", 0.0, 0.0..=10.0)?;
    let plateau = section.number("plateau", 0.0, 0.0..=1e6)?;
    let shift_every = section.time("shift_every", Duration::ZERO, ANY_TIME)?;
    let shift_by = section.count("shift_by", titles.div_ceil(10), TITLES)?;
    let popularity = Popularity::new(titles as u32, exponent, plateau)
        .shifting(shift_every.into(), shift_by as u32);

    let (process, ()) = section.choice(
        "arrivals",
        &[("once", ()), ("poisson", ()), ("uniform", ())],
    )?;
    let arrivals = if process == "once" {
        section.ignore("rate", "workload.arrivals is \"once\"");
        Arrivals::Once(section.time("start_window", START_WINDOW, ANY_TIME)?.into())
    } else {
        section.ignore("start_window", "workload.arrivals is not \"once\"");
        let rate = section.number("rate", if is_video { 0.01 } else { 10.0 }, 1e-9..=1e6)?;
        if process == "poisson" {
            Arrivals::Poisson(rate)
        } else {
            Arrivals::Uniform(rate)
        }
    };
    if section.has("trace") {
        let catalogue = if is_video {
            ("videos", titles != VIDEOS)
        } else {
            ("files", titles != FILES)
        };
        let timing = match arrivals {
            Arrivals::Once(window) => ("start_window", window != START_WINDOW.into()),
            _ => ("rate", true),
        };
        // A stored scenario spells out every default, and must repeat its run without a warning.
        for (key, is_changed) in [
            catalogue,
            ("zipf", exponent != 0.0),
            ("plateau", plateau != 0.0),
            ("shift_every", !shift_every.is_zero()),
            ("shift_by", shift_by != titles.div_ceil(10)),
            ("arrivals", process != "once"),
            timing,
            ("start_after", false),
        ] {
            if is_changed || section.is_set_on_top(key) {
                section.ignore(key, "workload.trace gives the requests");
            }
        }
    }
    Ok(Workload {
        item,
        popularity,
        arrivals,
        start_after: section
            .time("start_after", Duration::ZERO, ANY_TIME)?
            .into(),
        transport,
        adaptation: None,
        window: section.count("window", Job::DEFAULT_WINDOW.into(), 1..=100_000)? as u32,
        most_jobs: section.count("most_jobs", 0, 0..=u32::MAX.into())? as usize,
        trace: read_trace(section)?,
        is_spread: section
            .optional_choice("sources", &[("all", false), ("spread", true)])?
            .is_some_and(|choice| choice.1),
        video_copy: None,
    })
}

fn read_trace(section: &mut Section) -> Result<Option<TraceKeys>> {
    let Some(path) = section.file("trace", crate::experiment::REQUESTS_COPY)? else {
        if section.has("sequential") && section.flag("sequential", false)? {
            let error =
                Error::new("there is no trace to replay").help("name one with --trace FILE");
            return Err(error);
        }
        for key in [
            "sequential",
            "columns",
            "sizes",
            "time_unit",
            "time_origin",
            "trace_hash",
        ] {
            section.ignore(key, "there is no workload.trace");
        }
        return Ok(None);
    };
    let is_sequential = section.flag("sequential", false)?;
    let mut options = section.section("columns", |columns| {
        Ok(Options {
            time: columns.optional_text("time")?,
            client: columns.optional_text("client")?,
            object: columns.optional_text("object")?,
            size: columns.optional_text("size")?,
            ..Options::default()
        })
    })?;
    options.ignores_times = is_sequential;
    options.ignores_sizes = section
        .choice("sizes", &[("use", false), ("ignore", true)])?
        .1;
    section.optional("time_unit", requests::check_time_unit)?;
    options.time_unit = section.optional_text("time_unit")?;
    let origin = section.optional_choice("time_origin", &[("run", false), ("first", true)])?;
    Ok(Some(TraceKeys {
        path,
        options,
        starts_at_first: origin.map(|origin| origin.1),
        hash: section.optional_text("trace_hash")?,
    }))
}

fn read_player(section: &mut Section) -> Result<Player> {
    let mut player = Player::default();
    let max_buffer = section.time("max_buffer", player.max_buffer.into(), ANY_TIME)?;
    let startup = Duration::from(player.startup_buffer).min(max_buffer);
    player.startup_buffer = section
        .time("startup_buffer", startup, Duration::ZERO..=max_buffer)?
        .into();
    player.max_buffer = max_buffer.into();
    let (_, is_timed) = section.choice("startup", &[("buffer", false), ("timer", true)])?;
    player.startup_delay = is_timed.then_some(player.startup_buffer);
    let rules = [("room-first", false), ("download-first", true)];
    player.download_first = section.choice("buffer_rule", &rules)?.1;
    let measures = [("payload", false), ("wire", true)];
    player.counts_headers = section.choice("goodput", &measures)?.1;
    let watch_time = section.time("mean_watch_time", Duration::ZERO, ANY_TIME)?;
    player.mean_watch_time = (!watch_time.is_zero()).then(|| watch_time.into());
    Ok(player)
}
