//! The DASH and rate traces of upstream NetCodNDN and ndnSIM, summed up as our own runs are.

mod dash;
mod rate;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use netcod_input::table::{Row, Table};
use netcod_input::{Error, Result, Topology, text};

use crate::Damage;
use crate::measured::{Group, Run};

pub const HOW_KNOWN: &str = "a trace is known by its header, which names SegmentRepID or PacketRaw; docs/reports.md has the formats";
/// How far into a file its header may stand.
const HEADER_BYTES: u64 = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Format {
    Dash,
    Rate,
}

/// A file that is taken for a trace.
pub struct File {
    path: PathBuf,
    format: Format,
    /// The name of its folder, as it will be shown.
    folder: Vec<String>,
    /// If it lies in upstream's layout, the folder that holds all the seeds.
    home: Option<PathBuf>,
}

/// Knows a trace by its header, or by its name if it has lost that. Its name will start below `root`.
pub fn identify(root: &Path, path: &Path) -> Option<File> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let ending = name.rsplit_once('.').map_or("txt", |(_, ending)| ending);
    if [
        "py", "r", "m", "sh", "ipynb", "cpp", "hpp", "cc", "h", "md", "html", "svg", "json",
    ]
    .contains(&ending)
    {
        return None;
    }
    let mut start = Vec::new();
    let _ = fs::File::open(path).and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut start));
    // The letters of a header are the same bytes in every encoding.
    start.retain(u8::is_ascii_alphabetic);
    let start = String::from_utf8_lossy(&start).to_lowercase();
    let is_named = |word| name.contains(word) && ending == "txt";
    let format = match () {
        () if start.contains("segmentrepid") => Format::Dash,
        () if start.contains("packetraw") && start.contains("facedescr") => Format::Rate,
        () if is_named("dash-trace") => Format::Dash,
        () if is_named("rate-trace") => Format::Rate,
        () => return None,
    };
    let parts = |folder: &Path| -> Vec<String> {
        folder
            .iter()
            .map(|part| part.to_string_lossy().into_owned())
            .collect()
    };
    let mut folder = parts(path.parent()?.strip_prefix(root).unwrap_or(Path::new("")));
    // The seed and the system count even if `root` is inside their folders.
    let whole = std::path::absolute(path).ok()?;
    let above = parts(whole.parent()?);
    let home = upstream_seed(&above).and(whole.ancestors().nth(3));
    if home.is_some() && folder.len() < 2 {
        folder = above[above.len() - 2..].to_vec();
    }
    Some(File {
        path: path.to_owned(),
        format,
        folder,
        home: home.map(Path::to_owned),
    })
}

/// Upstream stores its runs as NUMBER/netcodndn and NUMBER/ndn.
fn upstream_seed(folder: &[String]) -> Option<u64> {
    match folder {
        [.., run, system] if ["netcodndn", "ndn"].contains(&system.as_str()) => run.parse().ok(),
        _ => None,
    }
}

impl File {
    /// What is left of the name without the words for its format: `10Mbps` of `l3-rate-trace_10Mbps.txt`.
    fn variant(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let is_format =
            |word: &str| ["", "dash", "l3", "rate", "trace"].contains(&&*word.to_lowercase());
        let words = stem.split(['-', '_', ' ']).filter(|word| !is_format(word));
        words.collect::<Vec<_>>().join(" ")
    }

    /// The run's number and name.
    fn run(&self) -> (u64, String) {
        let (mut parts, mut number) = (self.folder.clone(), 1);
        if let Some(run) = upstream_seed(&parts) {
            number = run;
            parts.remove(parts.len() - 2);
        }
        let name = format!("{} {}", parts.join("/"), self.variant());
        match name.trim() {
            "" => (number, "traces".to_owned()),
            name => (number, format!("traces: {name}")),
        }
    }
}

/// A DASH and a rate trace are of one run if they share a folder and a variant.
pub fn groups(files: Vec<File>, topology: Option<&Topology>, damage: &mut Damage) -> Vec<Group> {
    let (mut seen, mut runs) = (BTreeSet::new(), Vec::<Vec<File>>::new());
    for file in files {
        let real = fs::canonicalize(&file.path).unwrap_or_else(|_| file.path.clone());
        let is_partner = |run: &&mut Vec<File>| {
            matches!(&run[..], [other] if other.format != file.format
                && other.path.parent() == file.path.parent()
                && other.variant() == file.variant())
        };
        if seen.insert(real) {
            match runs.iter_mut().find(is_partner) {
                Some(run) => run.push(file),
                None => runs.push(vec![file]),
            }
        }
    }
    let mut groups: BTreeMap<String, Group> = BTreeMap::new();
    let mut homes = BTreeMap::new();
    for mut files in runs {
        files.sort_by_key(|file| file.format);
        let (seed, mut name) = files[0].run();
        let Some(run) = read(&files, seed, topology, damage) else {
            continue;
        };
        // Runs in two of upstream's trees are not seeds of one setting.
        if let Some(home) = &files[0].home
            && homes.entry(name.clone()).or_insert_with(|| home.clone()) != home
        {
            let given = files[0]
                .path
                .ancestors()
                .nth(3)
                .filter(|given| given.file_name().is_some());
            name = format!("{name} in {}", given.unwrap_or(home).display());
        }
        if groups
            .get(&name)
            .is_some_and(|group| group.runs.iter().any(|run| run.seed == seed))
        {
            name = format!("traces: {}", files[0].path.display());
        }
        let group = groups.entry(name.clone()).or_insert_with(|| Group {
            name,
            labels: Vec::new(),
            is_trace: true,
            description: String::new(),
            runs: Vec::new(),
        });
        group.runs.push(run);
    }
    groups.into_values().collect()
}

fn read(
    files: &[File],
    seed: u64,
    topology: Option<&Topology>,
    damage: &mut Damage,
) -> Option<Run> {
    let mut run = Run {
        seed,
        folder: files[0].path.parent()?.to_owned(),
        totals: Default::default(),
        details: Default::default(),
        damaged: Vec::new(),
    };
    // The map reports a damaged topology.
    let beside = super::run::topology(&run, true, &mut Damage::default());
    for file in files {
        let outcome = match file.format {
            Format::Dash => dash::read(&file.path, &mut run, damage),
            Format::Rate => rate::read(&file.path, topology.or(beside.as_ref()), &mut run, damage),
        };
        damage.note(outcome);
    }
    (!run.totals.values.is_empty()).then_some(run)
}

/// Gives each row to `take`. A simulator that is killed leaves its last line cut short, which costs a
/// warning; the result says whether that was so. Of the `columns`, those `used` must be whole.
fn each_row(
    path: &Path,
    columns: &[&str],
    used: &[&str],
    damage: &mut Damage,
    mut take: impl FnMut(&Row) -> Result<()>,
) -> Result<bool> {
    let text = text::read(path)?;
    let open_line = (!text.as_str().ends_with('\n')).then(|| text.lines().count());
    let ends_in_cell = !text.as_str().ends_with(char::is_whitespace);
    let mut take_whole = |row: Row| {
        // What is left of a number still reads as one.
        let is_open = ends_in_cell && Some(row.line()) == open_line;
        match is_open && used.iter().any(|column| row.ends_in(column)) {
            true => Err(row.error("the last cell may be cut short")),
            false => take(&row),
        }
    };
    for row in Table::new(&text, columns)?.rows() {
        match row.and_then(&mut take_whole) {
            Err(error) if open_line.is_some() && error.line() == open_line => {
                let cut =
                    Error::new("the trace stops in the middle of a line, so its end is left out");
                damage.0.push(text.locate(open_line.unwrap_or(0), cut));
                return Ok(true);
            }
            outcome => outcome?,
        }
    }
    Ok(false)
}

/// The row's time, in seconds.
fn time(row: &Row) -> Result<f64> {
    match row.number("Time")? {
        // -0 would sort after every other time.
        time if (0.0..1e10).contains(&time) => Ok(time.abs()),
        time => Err(row.error(format!("the time {time:e} is out of range"))),
    }
}
