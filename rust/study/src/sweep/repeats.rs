//! Finds the points of a sweep file that come to the same run, which would count twice in a mean.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::Warning;
use netcod_sim::Experiment;

use super::job::{Job, describe};

#[derive(Default)]
pub struct Repeats {
    /// A hash of each point's run and of its labels as they were understood.
    seen: BTreeSet<[u8; blake3::OUT_LEN]>,
    /// By whether they are left out: the first such point, and their number.
    found: BTreeMap<bool, (String, usize)>,
}

impl Repeats {
    /// Whether this point is an earlier one again, perhaps spelt in another way, as `2K` for `2000`.
    /// One that shares its `job` under other labels is not, since a plot needs it in both places.
    pub fn is_repeat(
        &mut self,
        experiment: &Experiment,
        labels: &[(String, String)],
        job: &Job,
        is_shared: bool,
    ) -> bool {
        let understood = labels.iter().map(|(key, label)| {
            let value = experiment.setting(if key == "scenario" { "name" } else { key });
            (key, value.unwrap_or_else(|| label.clone()))
        });
        let identity = format!("{} {:?}", job.key.id, BTreeMap::from_iter(understood));
        let is_repeat = !self.seen.insert(blake3::hash(identity.as_bytes()).into());
        if is_shared {
            let first = || {
                let own = describe(labels, Some(experiment.seed()));
                (format!("{own} is the same as {}", job.description), 0)
            };
            self.found.entry(is_repeat).or_insert_with(first).1 += 1;
        }
        is_repeat
    }

    pub fn warnings(self) -> impl Iterator<Item = Warning> {
        self.found.into_iter().map(|(is_left_out, (first, count))| {
            let outcome = match is_left_out {
                true => "and is left out",
                false => "so a mean over both rows counts it twice",
            };
            Warning::new(match count - 1 {
                0 => format!("{first}, {outcome}"),
                more => format!("{first}, {outcome} (and {more} more like it)"),
            })
        })
    }
}
