//! Interleaved measurement in CPU time.
//!
//! Contenders take turns, so that a change in clock speed or in a neighbour's load meets them all.

use std::time::Duration;

/// A turn repeats its work until it is about this long: far above the clock's own cost, and short
/// enough that most turns are not preempted.
const TURN: Duration = Duration::from_millis(2);

/// Does its work the given number of times, and returns the [`cpu_time`] of the part that counts.
pub type Trial<'a> = Box<dyn FnMut(u32) -> Duration + 'a>;

/// The CPU time that this thread spends in `work`. Other threads and processes are not counted.
pub fn cpu_time(work: impl FnOnce()) -> Duration {
    let start = clock(libc::CLOCK_THREAD_CPUTIME_ID);
    work();
    clock(libc::CLOCK_THREAD_CPUTIME_ID) - start
}

/// The CPU time that all threads have spent so far.
pub fn process_cpu_time() -> Duration {
    clock(libc::CLOCK_PROCESS_CPUTIME_ID)
}

fn clock(id: libc::clockid_t) -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: the pointer is to a live `timespec`.
    let status = unsafe { libc::clock_gettime(id, &raw mut time) };
    assert_eq!(status, 0, "this system has no such CPU clock");
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// A trial that times the whole of `work`.
pub fn repeat<'a>(mut work: impl FnMut() + 'a) -> Trial<'a> {
    Box::new(move |repeats| cpu_time(|| (0..repeats).for_each(|_| work())))
}

/// Each trial's median nanoseconds per repeat, over `rounds` turns after a warm-up.
pub fn interleave(trials: &mut [Trial], rounds: u32) -> Vec<f64> {
    let repeats: Vec<_> = trials.iter_mut().map(repeats_per_turn).collect();
    let mut samples = vec![Vec::new(); trials.len()];
    for round in 0..rounds as usize {
        for turn in 0..trials.len() {
            let index = (round + turn) % trials.len();
            let time = trials[index](repeats[index]);
            samples[index].push(time.as_nanos() as f64 / f64::from(repeats[index]));
        }
    }
    samples.into_iter().map(median).collect()
}

fn repeats_per_turn(trial: &mut Trial) -> u32 {
    let mut repeats = 1;
    while trial(repeats) < TURN && repeats < 1 << 30 {
        repeats *= 2;
    }
    repeats
}

/// What a benchmark reports of its turns.
pub fn median(samples: Vec<f64>) -> f64 {
    netcod_sim::results::median(samples).expect("a benchmark takes at least one turn")
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn trials_take_turns_and_an_outlier_does_not_count() {
        let order = RefCell::new(String::new());
        let trial = |name, micros| -> Trial {
            let order = &order;
            Box::new(move |repeats| {
                order.borrow_mut().push(name);
                let disturbance = if order.borrow().len() == 6 { 50 } else { 1 };
                Duration::from_micros(micros) * repeats * disturbance
            })
        };
        let times = interleave(&mut [trial('a', 500), trial('b', 3000)], 3);
        assert_eq!(times, [500e3, 3000e3]);
        assert_eq!(*order.borrow(), ["aaab", "ab", "ba", "ab"].concat());
    }
}
