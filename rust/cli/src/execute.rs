//! Runs one experiment in the host that it names.

mod host;
mod ndnsim;
mod ns3;
mod tool;

use std::path::Path;
use std::time::Duration;

use netcod_core::Time;
use netcod_input::output::ResultDir;
use netcod_input::{Error, Result, quote};
use netcod_sim::results::Results;
use netcod_sim::{Engine, Experiment, Partition, engine};

/// Runs `experiment` and stores its results in `out`. `progress` is told the simulated time.
///
/// Any number of threads and processes may call it at once.
pub fn execute(
    experiment: &Experiment,
    partition: Partition,
    out: &Path,
    mut progress: impl FnMut(Time),
) -> Result<Results> {
    let prepare = match experiment.engine() {
        Engine::Embedded => {
            let out = Some(ResultDir::create(out)?);
            return engine::run_in_parts(experiment, out, &partition, &mut progress);
        }
        Engine::NdnSim => ndnsim::prepare,
        Engine::Ns3 => ns3::prepare,
        other => return Err(Error::new(format!("this netcod has no {other:?} host"))),
    };
    check_parts(experiment)?;
    // An unusable folder is found now, and not after a build.
    drop(ResultDir::create(out)?);
    host::run(prepare()?, experiment, out, progress)
}

/// The cores that this process may use, and that no other is using.
pub fn free_cores() -> usize {
    let own = std::thread::available_parallelism().map_or(1, usize::from);
    // SAFETY: the call has no preconditions.
    let all = usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(own);
    // The fourth field counts the threads that are running, this one among them.
    let others = || {
        std::thread::sleep(Duration::from_millis(1));
        let load = std::fs::read_to_string("/proc/loadavg").ok()?;
        let running: usize = load.split([' ', '/']).nth(3)?.parse().ok()?;
        running.checked_sub(1)
    };
    // Of a few looks, one misses whatever runs only for a moment.
    let busy = (0..3).filter_map(|_| others()).min().unwrap_or(0);
    own.min(all.saturating_sub(busy)).max(1)
}

/// The other hosts are built from our own sources. They would refuse a user's part, or, if it has
/// taken the name of one of ours, run ours in its place.
fn check_parts(experiment: &Experiment) -> Result<()> {
    match experiment.users_part() {
        Some((kind, name)) => Err(Error::new(format!(
            "{kind} {} is this program's own, and the ndnsim and ns3 engines have only netcod's",
            quote(name)
        ))
        .help("run it with --engine embedded; or copy its file to the ndnSIM tree as contrib/netcod/own.rs, and use ./waf --run netcod-run")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use netcod_core::policies::{Description, Registry, Role};
    use netcod_sim::Scenario;

    use super::*;

    #[test]
    fn a_users_policy_is_refused_even_under_one_of_our_names() {
        struct Own;
        impl netcod_core::policy::Policy for Own {}
        let mut registry = Registry::builtin();
        registry.add(Description::new("lru", Role::Eviction, "", |_| Own));
        let mut scenario = Scenario::open("butterfly").unwrap();
        let mut check = |policy| {
            scenario.set("policy", policy).unwrap();
            check_parts(&Experiment::new(&scenario, &registry).unwrap())
        };
        assert_eq!(check("lce-fifo"), Ok(()));
        assert!(check("lce-lru").unwrap_err().message().contains("\"lru\""));
    }
}
