//! Each rule passes a sound result, and fails once that result has been tampered with.

use crate::case::Case;
use crate::folder::Folder;
use crate::rules;
use crate::trial::Trial;

/// A rule's name, a case that keeps it, and a change that must break it.
type Doctor = (&'static str, fn() -> Case, fn(&mut Trial));

/// A download over two paths that carry 3 Mbit/s together. Their narrow links are not the client's.
fn download() -> Case {
    let links = [
        ("Source1", "Router1", 1000),
        ("Source1", "Router2", 2000),
        ("Router1", "Client1", 20_000),
        ("Router2", "Client1", 20_000),
    ];
    let keys = "duration=4s policy=lce-lru protocol.generation_size=8 \
                workload.kind=files workload.start_window=0s workload.file_packets=600";
    Case::of(&links, keys)
}

/// The same, with every table and trace that a run can write.
fn with_all_output() -> Case {
    let case = download().with("warmup", "1s").with("costs.cache", "0.5");
    let case = case.with("costs.routes", "multipath");
    case.with("output.traces", "true")
        .with("output.segments", "true")
}

/// The same, too large to end in time.
fn unfinished() -> Case {
    download().with("workload.file_packets", "1500")
}

#[rustfmt::skip]
const DOCTORS: &[Doctor] = &[
    ("clients add up",   with_all_output, |it| add_to_cell(&mut it.result, "clients.csv", "packets", 1.0)),
    ("clients add up",   with_all_output, |it| add_to_figure(&mut it.result, "goodput_mean_bps", 1.0)),
    ("routers add up",   with_all_output, |it| add_to_figure(&mut it.result, "hit_rate", 0.001)),
    ("links add up",     with_all_output, |it| add_to_cell(&mut it.result, "links.csv", "bytes", 1.0)),
    ("seconds add up",   with_all_output, |it| add_to_cell(&mut it.whole, "seconds.csv", "source_packets", 1.0)),
    ("seconds add up",   with_all_output, |it| it.result = with_warmup_counted(it)),
    ("segments add up",  with_all_output, |it| add_to_cell(&mut it.result, "segments.csv", "delivered", 1.0)),
    ("traces add up",    with_all_output, |it| add_to_cell(&mut it.whole, "links.csv", "interests", 1.0)),
    ("costs add up",     with_all_output, |it| add_to_figure(&mut it.result, "cost", 1.0)),

    // These also show that the bounds are tight: one packet, or 5% of the min-cut, is enough.
    ("packets fit the min-cut", download,   |it| add_to_cell(&mut it.whole, "clients.csv", "packets", 1.0)),
    ("packets fit the min-cut", unfinished, |it| it.case.links[1].channel.kbps -= 150),
    ("goodput fits the min-cut", download,  |it| it.case.links[1].channel.kbps -= 150),

    ("stores fit their capacity",           download,   |it| add_to_cell(&mut it.result, "routers.csv", "store_packets", 20_000.0)),
    ("jobs end where a path exists",        unfinished, |it| add_to_figure(&mut it.prolonged, "jobs_unfinished", 1.0)),
    ("every job is accounted for",          download,   |it| add_to_figure(&mut it.prolonged, "segments_delivered", -1.0)),
    ("threads change nothing",              download,   |it| lose_figure(it.threaded.as_mut().unwrap(), "hops_mean")),
    ("payloads change nothing",             download,   |it| lose_figure(&mut it.other_payload, "hops_mean")),
    ("payloads change nothing",             download,   |it| add_to_cell(&mut it.other_payload, "clients.csv", "packets", 1.0)),
    ("the stored scenario changes nothing", download,   |it| lose_figure(&mut it.repeated, "hops_mean")),
    ("the stored scenario changes nothing", download,   |it| drop(it.repeated.0.remove("links.csv"))),
    ("a warm-up changes only the totals", with_all_output, |it| add_to_cell(&mut it.result, "seconds.csv", "repeats", 1.0)),
    ("real payloads verify",                download,   |it| add_to_figure(&mut it.result, "segments_verified", -1.0)),
    ("real payloads verify",                download,   |it| add_to_figure(&mut it.result, "segments_corrupt", 1.0)),
    ("no packet is malformed",              download,   |it| add_to_figure(&mut it.whole, "packets_malformed", 1.0)),
];

#[test]
fn each_rule_fails_on_a_doctored_result() {
    for rule in rules::ALL {
        let is_doctored = DOCTORS.iter().any(|(name, ..)| *name == rule.name);
        assert!(is_doctored, "\"{}\" has no row in DOCTORS", rule.name);
    }
    for (row, &(name, case, doctor)) in DOCTORS.iter().enumerate() {
        let check = rules::named(name).check;
        let mut trial = Trial::run(&case()).unwrap();
        assert_eq!(check(&trial), Ok(()), "row {row}, \"{name}\"");
        doctor(&mut trial);
        assert!(check(&trial).is_err(), "row {row}: \"{name}\" still holds");
    }
}

/// What a run would give if it named a warm-up, and then did not leave it out.
fn with_warmup_counted(trial: &Trial) -> Folder {
    let mut folder = trial.whole.clone();
    edit_summary(&mut folder, |summary| {
        summary["warmup_seconds"] = 1.5.into()
    });
    folder
}

fn add_to_figure(folder: &mut Folder, key: &str, more: f64) {
    let value = folder.count(key) + more;
    edit_summary(folder, |summary| summary[key] = value.into());
}

fn edit_summary(folder: &mut Folder, edit: impl FnOnce(&mut serde_json::Value)) {
    let mut summary = folder.summary();
    edit(&mut summary);
    folder
        .0
        .insert("summary.json".into(), format!("{summary:#}\n"));
}

fn lose_figure(folder: &mut Folder, key: &str) {
    let text = folder.0.get_mut("summary.json").unwrap();
    *text = text
        .split_inclusive('\n')
        .filter(|line| !line.contains(key))
        .collect();
}

/// In the table's first row.
fn add_to_cell(folder: &mut Folder, file: &str, column: &str, more: f64) {
    let value = (folder.rows(file)[0].count(column) + more).to_string();
    let lines = folder.0[file].lines();
    let mut lines: Vec<Vec<&str>> = lines.map(|line| line.split(',').collect()).collect();
    let place = lines[0].iter().position(|&name| name == column).unwrap();
    lines[1][place] = &value;
    let text = lines.iter().map(|cells| cells.join(",") + "\n").collect();
    folder.0.insert(file.into(), text);
}
