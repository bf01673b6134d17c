//! The ns-3 attributes that stand for scenario keys. C++ declares them from this table, and a value
//! goes through the reader of scenario files, which has each key's default and range.

use netcod_input::{Error, Result, assignment, quote};
use netcod_sim::standalone::{Keys, Standalone, Table, Value};

use super::bridge::{AttributeKind, AttributeSpec, AttributeValue};

pub(super) const FORWARDER: &str = "ns3::NetcodForwarder";
const CLIENT: &str = "ns3::NetcodClient";
const DASH_CLIENT: &str = "ns3::NetcodDashClient";
const FILE_CLIENT: &str = "ns3::NetcodFileClient";
const FETCHER: &str = "ns3::NetcodFetcher";

/// How an attribute's value is written.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Count,
    Number,
    Time,
    Flag,
    Text,
    /// Empty for none.
    Path,
    /// `PART.NAME=VALUE` for each, under the key.
    Parameters,
    /// `NAME:BITRATE:PACKETS` for each.
    Ladder,
}

/// An attribute's name, its key, its form, and what it does.
type Attribute = (&'static str, &'static str, Form, &'static str);

#[rustfmt::skip]
const WINDOW: Attribute = ("Window", "workload.window", Form::Count, "The Interests that each download keeps in flight under the transport fixed");
#[rustfmt::skip]
const TRANSPORT: Attribute = ("Transport", "transport", Form::Text, "What decides the Interests in flight; `netcod policies` lists them");
#[rustfmt::skip]
const TRANSPORT_PARAMETERS: Attribute = ("TransportParameters", "transports", Form::Parameters, "TRANSPORT.NAME=VALUE for each");

#[rustfmt::skip]
const ATTRIBUTES: &[(&str, &[Attribute])] = &[
    (FORWARDER, &[
        ("Profile", "profile", Form::Text, "A set of defaults for this forwarder and the node's apps"),
        ("Policy", "policy", Form::Text, "One that `netcod policies` lists, or the TypeId of a NetcodPolicy"),
        ("PolicyParameters", "policies", Form::Parameters, "POLICY.NAME=VALUE for each, separated by spaces or commas"),
        ("Capacity", "capacity", Form::Count, "The store's size in packets"),
        ("Strategy", "strategy", Form::Text, "Which next hop gets an Interest; `netcod policies` lists them"),
        ("StrategyParameters", "strategies", Form::Parameters, "STRATEGY.NAME=VALUE for each"),
        ("Forwarding", "forwarding", Form::Text, "coded, coded-aware or uncoded"),
        ("Payload", "payload", Form::Text, "real, or coefficients to count payloads without coding them"),
        ("PacketSize", "protocol.packet_size", Form::Count, "Payload bytes in a Data packet"),
        ("GenerationSize", "protocol.generation_size", Form::Count, "Packets in a generation"),
        ("InterestLifetime", "protocol.interest_lifetime", Form::Time, "How long an Interest lives"),
        ("Repair", "protocol.repair", Form::Flag, "Whether neighbours repair the losses on their link"),
        ("Nacks", "protocol.nacks", Form::Flag, "Whether it sends and heeds Nacks for no route and for congestion"),
        ("ForgetDownloads", "protocol.forget_downloads", Form::Flag, "Whether its clients let stores forget a finished download"),
        ("InterestSize", "protocol.interest_size", Form::Count, "The bytes to which an Interest's frame is padded"),
        ("DataOverhead", "protocol.data_overhead", Form::Count, "A Data frame's bytes beyond its payload and coding vector"),
    ]),
    (CLIENT, &[
        ("Titles", VIDEOS, Form::Count, "How many titles it draws from, counting from FirstTitle"),
        ("Zipf", "workload.zipf", Form::Number, "The exponent of the titles' popularity; 0 is uniform"),
        ("Plateau", "workload.plateau", Form::Number, "The q of the Zipf-Mandelbrot law"),
        ("Arrivals", "workload.arrivals", Form::Text, "once, or poisson or uniform for a title after each random gap"),
        ("Rate", "workload.rate", Form::Number, "Titles a second, under poisson or uniform"),
        ("StartWindow", "workload.start_window", Form::Time, "Under once, it waits a random time of at most this"),
        ("StartAfter", "workload.start_after", Form::Time, "It waits this long before anything else"),
        WINDOW,
        ("MostJobs", "workload.most_jobs", Form::Count, "It leaves a title out if its node has this many downloads running; 0 for never"),
        TRANSPORT,
        TRANSPORT_PARAMETERS,
    ]),
    (DASH_CLIENT, &[
        ("VideoFile", "video.file", Form::Path, "A DASH MPD, AMuSt's CSV or Sabre's JSON, in place of the next three"),
        ("Segments", "video.segments", Form::Count, "Segments in a video"),
        ("SegmentDuration", "video.segment_duration", Form::Time, "How long a segment plays"),
        ("Representations", "video.representations", Form::Ladder, "NAME:BITRATE or NAME:BITRATE:PACKETS for each, separated by spaces or commas"),
        ("Adaptation", "player.adaptation", Form::Text, "How it picks representations; `netcod policies` lists them"),
        ("AdaptationParameters", "adaptations", Form::Parameters, "ADAPTATION.NAME=VALUE for each"),
        ("StartupBuffer", "player.startup_buffer", Form::Time, "It starts, and resumes after a stall, with this much"),
        ("Startup", "player.startup", Form::Text, "buffer, or timer to start StartupBuffer after its own start"),
        ("BufferRule", "player.buffer_rule", Form::Text, "room-first, or download-first"),
        ("Goodput", "player.goodput", Form::Text, "What it counts: payload, or wire for whole Data packets"),
        ("MeanWatchTime", "player.mean_watch_time", Form::Time, "Its viewer leaves after an exponential time of this mean; 0 for never"),
        ("MaxBuffer", "player.max_buffer", Form::Time, "It asks for a segment only if that will fit in this much"),
    ]),
    (FILE_CLIENT, &[
        ("Packets", "workload.file_packets", Form::Count, "Packets in a file"),
    ]),
    (FETCHER, &[WINDOW, TRANSPORT, TRANSPORT_PARAMETERS]),
];

const VIDEOS: &str = "workload.videos";
const FILES: &str = "workload.files";

/// An app is one client, and so has other defaults than a scenario's crowd of them.
const APP_DEFAULTS: [(&str, &str); 5] = [
    (VIDEOS, "1"),
    (FILES, "1"),
    ("workload.rate", "1"),
    ("workload.start_window", "0s"),
    ("workload.file_packets", "1000"),
];

/// The attributes that `class` itself declares, with their defaults.
pub(super) fn attributes_of(class: &str) -> Vec<AttributeSpec> {
    let defaults = keys(class, &[]).and_then(|keys| keys.read(&crate::registry()));
    let defaults = defaults.expect("the defaults are valid");
    let own = ATTRIBUTES.iter().filter(|(owner, _)| *owner == class);
    let spec = |&(name, key, form, help): &Attribute| AttributeSpec {
        name: name.to_owned(),
        kind: match form {
            Form::Count => AttributeKind::Count,
            Form::Number => AttributeKind::Number,
            Form::Time => AttributeKind::Time,
            Form::Flag => AttributeKind::Flag,
            Form::Text | Form::Path | Form::Parameters | Form::Ladder => AttributeKind::Text,
        },
        initial: initial(&defaults, key, form),
        help: help.to_owned(),
    };
    own.flat_map(|(_, own)| own.iter().map(spec)).collect()
}

/// A default, as ns-3 reads it from text.
fn initial(defaults: &Standalone, key: &str, form: Form) -> String {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    match (form, defaults.value(key)) {
        (Form::Parameters, _) => String::new(),
        (Form::Ladder, Some(Value::Array(ladder))) => {
            let level = |level: &Value| LEVEL.map(|field| text(&level[field])).join(":");
            ladder.iter().map(level).collect::<Vec<_>>().join(",")
        }
        (_, Some(value)) => text(value),
        // The other defaults leave this key unused.
        (_, None) => {
            let own = APP_DEFAULTS.iter().find(|(own, _)| *own == key);
            own.map_or("", |(_, value)| value).to_owned()
        }
    }
}

/// The keys for the attributes that the user has set on an object of `class`.
pub(super) fn keys<'a>(
    class: &str,
    given: impl IntoIterator<Item = &'a AttributeValue>,
) -> Result<Keys> {
    let kind = (![CLIENT, DASH_CLIENT].contains(&class)).then_some(("workload.kind", "files"));
    let mut keys = Keys::new(APP_DEFAULTS.into_iter().chain(kind))?;
    for value in given {
        let mut all = ATTRIBUTES.iter().flat_map(|(_, own)| own.iter());
        let unknown = || Error::failure(format!("{class} has no attribute {}", value.name));
        let &(name, key, form, _) = all.find(|own| own.0 == value.name).ok_or_else(unknown)?;
        let key = if key == VIDEOS && kind.is_some() {
            FILES
        } else {
            key
        };
        let origin = format!("{class}::{name}");
        match form {
            Form::Number => keys.set(key, value.number, &origin)?,
            Form::Parameters => {
                for item in items(&value.text) {
                    let (parameter, text) = assignment::split(&format!("{origin}:"), item)?;
                    keys.set(&format!("{key}.{parameter}"), text, &origin)?;
                }
            }
            Form::Ladder => {
                let ladder: Result<Vec<_>> = items(&value.text).map(level).collect();
                keys.set(key, ladder.map_err(|error| error.about(&origin))?, &origin)?;
            }
            Form::Path if value.text.is_empty() => {}
            Form::Count | Form::Time | Form::Flag | Form::Text | Form::Path => {
                keys.set(key, &*value.text, &origin)?
            }
        }
    }
    Ok(keys)
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(|c: char| c == ',' || c.is_whitespace())
        .filter(|item| !item.is_empty())
}

const LEVEL: [&str; 3] = ["name", "bitrate", "packets"];

fn level(item: &str) -> Result<Table> {
    let fields: Vec<&str> = item.split(':').collect();
    if !(2..=LEVEL.len()).contains(&fields.len()) || fields[0].is_empty() {
        let help = "write NAME:BITRATE or NAME:BITRATE:PACKETS for each, as in 480p:1.75Mbps:359";
        return Err(Error::new(format!("cannot read {}", quote(item))).help(help));
    }
    let pairs = LEVEL.iter().zip(fields);
    Ok(pairs
        .map(|(&key, text)| (key.into(), text.into()))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(class: &str, name: &str, text: &str) -> Result<Standalone> {
        let value = AttributeValue {
            name: name.to_owned(),
            text: text.to_owned(),
            number: text.parse().unwrap_or(0.0),
        };
        keys(class, [&value])?.read(&crate::registry())
    }

    #[test]
    fn every_attribute_takes_its_own_default_and_none_changes_a_key() {
        for (class, attributes) in ATTRIBUTES {
            let unset = keys(class, &[]).unwrap().read(&crate::registry()).unwrap();
            for (spec, (_, key, ..)) in attributes_of(class).iter().zip(*attributes) {
                let set = read(class, &spec.name, &spec.initial).unwrap();
                assert_eq!(set.value(key), unset.value(key), "{}", spec.name);
            }
        }
    }

    #[test]
    fn the_released_defaults_stand() {
        let all = ATTRIBUTES
            .iter()
            .flat_map(|(class, _)| attributes_of(class));
        let all: Vec<String> = all.map(|a| format!("{}={}", a.name, a.initial)).collect();
        let released = "Policy=popnetcod PolicyParameters= Capacity=12500 Forwarding=coded \
            Payload=real PacketSize=1250 GenerationSize=100 InterestLifetime=1s InterestSize=80 \
            DataOverhead=105 Titles=1 Zipf=0.0 Plateau=0.0 Arrivals=once Rate=1 StartWindow=0s \
            Window=32 Segments=50 SegmentDuration=2s Adaptation=dashjs StartupBuffer=2s \
            MaxBuffer=30s Packets=1000 \
            Representations=480p:1.75Mbps:359,720p:3Mbps:615,1080p:5.8Mbps:1188";
        for default in released.split_whitespace() {
            assert!(all.iter().any(|own| own == default), "{default} in {all:?}");
        }
    }

    #[test]
    fn an_attribute_has_the_range_of_its_key() {
        let size = |text| read(FORWARDER, "PacketSize", text).map(|s| s.protocol().packet_size);
        assert_eq!(size("65536"), Ok(65_536));
        let refused = size("65537").unwrap_err().to_string();
        assert!(refused.contains("ns3::NetcodForwarder::PacketSize") && refused.contains("65536"));
        assert_eq!(read(FILE_CLIENT, "Titles", "7").unwrap().titles(), 7);
    }
}
