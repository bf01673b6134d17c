//! Reruns that must give the same files. They are compared as text, because `Summary`'s own
//! equality lets a missing figure equal any other.

use super::Verdict;
use crate::folder::Folder;
use crate::trial::Trial;

pub fn threads(trial: &Trial) -> Verdict {
    let threaded = trial.threaded.as_ref();
    threaded.map_or(Ok(()), |threaded| same(&trial.result, threaded))
}

pub fn stored(trial: &Trial) -> Verdict {
    same(&trial.result, &trial.repeated)
}

pub fn payloads(trial: &Trial) -> Verdict {
    same(
        &without_payload(&trial.result),
        &without_payload(&trial.other_payload),
    )
}

pub fn warmup(trial: &Trial) -> Verdict {
    let over_time = |folder: &Folder| {
        let mut files = folder.0.clone();
        files.retain(|name, _| name == "seconds.csv" || name.ends_with("-trace.txt"));
        files.insert("limits".to_owned(), folder.summary()["limits"].to_string());
        Folder(files)
    };
    same(&over_time(&trial.result), &over_time(&trial.whole))
}

/// Leaves out the payload mode itself, and the counts of verified segments.
fn without_payload(folder: &Folder) -> Folder {
    let mut files = folder.0.clone();
    for name in ["summary.json", "scenario.toml"] {
        let is_kept = |line: &&str| {
            let key = line
                .split([':', '='])
                .next()
                .unwrap()
                .trim_matches([' ', '"']);
            key != "payload" && key != "segments_verified"
        };
        let lines: Vec<&str> = folder.0[name].lines().filter(is_kept).collect();
        files.insert(name.to_owned(), lines.join("\n"));
    }
    let clients = &folder.0["clients.csv"];
    let verified = clients.split(',').position(|it| it == "segments_verified");
    let line = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        cells.remove(verified.unwrap());
        cells.join(",") + "\n"
    };
    files.insert(
        "clients.csv".to_owned(),
        clients.lines().map(line).collect(),
    );
    Folder(files)
}

fn same(first: &Folder, second: &Folder) -> Verdict {
    let names = [first, second].map(|folder| Vec::from_iter(folder.0.keys()));
    if names[0] != names[1] {
        return Err(format!("the files {:?} became {:?}", names[0], names[1]));
    }
    let mut files = first.0.iter().zip(second.0.values());
    let Some(((name, first), second)) = files.find(|((_, first), second)| first != second) else {
        return Ok(());
    };
    Err(
        match first.lines().zip(second.lines()).find(|(a, b)| a != b) {
            Some((first, second)) => format!("in {name}, `{first}` became `{second}`"),
            None => format!("{name} has another length"),
        },
    )
}
