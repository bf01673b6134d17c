//! The clients' links, where their rates follow bandwidth traces.

use std::collections::BTreeMap;
use std::sync::Arc;

use netcod_core::Time;
use netcod_core::random::stream;
use netcod_input::bandwidth::{Steps, Traces};
use netcod_input::{Result, Topology, Warning, limits};
use rand::Rng as _;

use super::Role;
use crate::scenario::Config;

const NANOS: u128 = 1_000_000_000;

#[derive(Default)]
pub(crate) struct TracedLinks {
    pub by_link: BTreeMap<usize, Schedule>,
    /// The traces, to be stored with the results.
    pub copy: Option<String>,
}

impl TracedLinks {
    /// Gives each link that has a client at an end the next trace, and that one's mean as its rate.
    pub(super) fn new(
        config: &Config,
        topology: &mut Topology,
        roles: &[Role],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let Some(keys) = &config.links.client_trace else {
            return Ok(Self::default());
        };
        let mut traces = Traces::read(&keys.path, keys.unit.as_deref())?;
        warnings.append(&mut traces.warnings);
        // The result keeps this copy, which must be one that can be read again.
        let copy = traces.to_csv();
        limits::check(
            "bytes in the bandwidth traces as one table",
            copy.len(),
            limits::DESCRIPTION_BYTES,
        )
        .map_err(|error| error.in_file(&keys.path))?;
        let schedules: Vec<Schedule> = traces.all.iter().map(Schedule::new).collect();
        let (mut by_link, mut rng) = (BTreeMap::new(), stream(config.seed, "bandwidth", 0));
        let links = topology.links.iter_mut().enumerate();
        for (number, link) in
            links.filter(|(_, link)| [roles[link.a], roles[link.b]].contains(&Role::Client))
        {
            let mut schedule = schedules[by_link.len() % schedules.len()].clone();
            if keys.is_shuffled {
                schedule = schedules[rng.random_range(0..schedules.len())].clone();
                schedule.offset = rng.random_range(0..schedule.period().0);
            }
            let (length, work) = schedule.period();
            link.rate = ((work / length) as u64).max(1);
            by_link.insert(number, schedule);
        }
        if by_link.is_empty() {
            warnings.push(Warning::new(
                "links.client_trace has no effect: no client has a point-to-point link",
            ));
        }
        Ok(Self {
            by_link,
            copy: Some(copy),
        })
    }
}

/// A trace that repeats for ever. *Work* is a rate times nanoseconds, and so is exact.
#[derive(Clone)]
pub(crate) struct Schedule {
    /// At the end of each step: the time, the work done until then, and the step's rate.
    ends: Arc<[(u128, u128, u64)]>,
    /// The trace's time at the run's start.
    offset: u128,
}

impl Schedule {
    fn new(steps: &Steps) -> Self {
        let ends = steps
            .0
            .iter()
            .scan((0, 0), |(time, work), &(length, rate)| {
                *time += length.as_nanos();
                *work += length.as_nanos() * u128::from(rate);
                Some((*time, *work, rate))
            });
        Self {
            ends: ends.collect(),
            offset: 0,
        }
    }

    fn period(&self) -> (u128, u128) {
        self.ends.last().map_or((1, 1), |end| (end.0, end.1))
    }

    fn work_until(&self, at: Time) -> u128 {
        let (time, (length, work)) = (self.offset + u128::from(at.as_nanos()), self.period());
        let (end, done, rate) = self.ends[self.ends.partition_point(|end| end.0 <= time % length)];
        time / length * work + done - (end - time % length) * u128::from(rate)
    }

    /// The bits that the link can carry between two times.
    pub fn bits(&self, from: Time, to: Time) -> f64 {
        (self.work_until(to) - self.work_until(from)) as f64 / NANOS as f64
    }

    /// When a packet has been sent that begins at `start`.
    pub fn finish(&self, start: Time, bytes: u32) -> Time {
        let (target, (length, work)) = (
            self.work_until(start) + 8 * u128::from(bytes.max(1)) * NANOS,
            self.period(),
        );
        let periods = (target - 1) / work;
        let rest = target - periods * work;
        let (end, done, rate) = self.ends[self.ends.partition_point(|end| end.1 < rest)];
        let time = periods
            .saturating_mul(length)
            .saturating_add(end - (done - rest) / u128::from(rate))
            - self.offset;
        Time::from_nanos(time.try_into().unwrap_or(u64::MAX))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_packet_is_done_when_counting_each_nanosecond_says_so(
            mut steps in prop::collection::vec((1..40u64, 0..3u64), 0..5),
            (offset, start, bytes) in (0..50u64, 0..200u64, 1..30u32),
        ) {
            steps.push((3, 1));
            // A rate of 1 Gbit/s is a bit a nanosecond.
            let given = steps.iter().map(|&(nanos, bits)| (Duration::from_nanos(nanos), bits * NANOS as u64));
            let schedule = Schedule { offset: offset.into(), ..Schedule::new(&Steps(given.collect())) };
            let each = steps.iter().flat_map(|&(nanos, bits)| std::iter::repeat_n(bits, nanos as usize));
            let sent = each.cycle().skip((offset + start) as usize).scan(0, |sum, bits| {
                *sum += bits;
                Some(*sum)
            });
            let nanos = 1 + sent.take_while(|&sum| sum < 8 * u64::from(bytes)).count() as u64;
            prop_assert_eq!(schedule.finish(Time::from_nanos(start), bytes), Time::from_nanos(start + nanos));
        }
    }
}
