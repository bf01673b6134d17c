//! Eviction algorithms on objects of one size, written the slow and obvious way.
//!
//! Each gives, for every request of a trace, whether it missed.

fn place<T>(list: &[(u32, T)], object: u32) -> Option<usize> {
    list.iter().position(|(held, _)| *held == object)
}

fn take(list: &mut Vec<u32>, object: u32) -> bool {
    let before = list.len();
    list.retain(|&held| held != object);
    list.len() < before
}

pub fn fifo(trace: &[u32], capacity: usize) -> Vec<bool> {
    let mut inserted = Vec::new();
    let request = |&object| {
        let missed = !inserted
            .iter()
            .rev()
            .take(capacity)
            .any(|&held| held == object);
        inserted.extend(missed.then_some(object));
        missed
    };
    trace.iter().map(request).collect()
}

pub fn lru(trace: &[u32], capacity: usize) -> Vec<bool> {
    let mut stack = Vec::new();
    let request = |&object| {
        let missed = !take(&mut stack, object);
        stack.insert(0, object);
        stack.truncate(capacity);
        missed
    };
    trace.iter().map(request).collect()
}

pub fn lfu(trace: &[u32], capacity: usize, ageing: bool) -> Vec<bool> {
    // Each object with its count and its key, the least recently requested first.
    let (mut held, mut age) = (Vec::<(u32, (u64, u64))>::new(), 0);
    let request = |&object| {
        let count = place(&held, object).map_or(0, |at| held.remove(at).1.0);
        if held.len() == capacity {
            let least = (0..capacity).min_by_key(|&at| held[at].1.1).unwrap();
            let (_, (_, key)) = held.remove(least);
            age = if ageing { key } else { 0 };
        }
        held.push((object, (count + 1, count + 1 + age)));
        count == 0
    };
    trace.iter().map(request).collect()
}

pub fn slru(trace: &[u32], capacity: usize, most_protected: usize) -> Vec<bool> {
    let (mut probation, mut protected) = (Vec::new(), Vec::new());
    let request = |&object| {
        if take(&mut probation, object) || take(&mut protected, object) {
            protected.push(object);
            if protected.len() > most_protected {
                probation.push(protected.remove(0));
            }
            return false;
        }
        if probation.len() + protected.len() == capacity {
            match probation.is_empty() {
                true => protected.remove(0),
                false => probation.remove(0),
            };
        }
        probation.push(object);
        true
    };
    trace.iter().map(request).collect()
}

pub fn sieve(trace: &[u32], capacity: usize) -> Vec<bool> {
    let (mut held, mut hand) = (Vec::<(u32, bool)>::new(), 0);
    let request = |&object| {
        if let Some(at) = place(&held, object) {
            held[at].1 = true;
            return false;
        }
        if held.len() == capacity {
            while std::mem::take(&mut held[hand].1) {
                hand = (hand + 1) % capacity;
            }
            held.remove(hand);
            hand = if hand == held.len() { 0 } else { hand };
        }
        held.push((object, false));
        true
    };
    trace.iter().map(request).collect()
}

pub fn s3fifo(trace: &[u32], capacity: usize, threshold: u8) -> Vec<bool> {
    let [small_size, ghost_size] =
        [0.1, 0.9].map(|share| (share * capacity as f64).round() as usize);
    let (mut small, mut main, mut ghost) = (Vec::<(u32, u8)>::new(), Vec::new(), Vec::new());
    let request = |&object| {
        if let Some((_, count)) = small
            .iter_mut()
            .chain(&mut main)
            .find(|(held, _)| *held == object)
        {
            *count = (*count + 1).min(3);
            return false;
        }
        let returns = take(&mut ghost, object);
        while small.len() + main.len() == capacity {
            if main.len() > capacity - small_size || small.is_empty() {
                while let (held, count @ 1..) = main.remove(0) {
                    main.push((held, count - 1));
                }
                continue;
            }
            while !small.is_empty() {
                let (held, count) = small.remove(0);
                if count < threshold {
                    ghost.insert(0, held);
                    ghost.truncate(ghost_size);
                    break;
                }
                main.push((held, 0));
            }
        }
        if returns { &mut main } else { &mut small }.push((object, 0));
        true
    };
    trace.iter().map(request).collect()
}

/// A ring of frames with a hand, where the product has a queue.
pub fn clock(trace: &[u32], capacity: usize) -> Vec<bool> {
    let (mut frames, mut hand) = (vec![(u32::MAX, false); capacity], 0);
    let request = |&object| {
        if let Some(at) = place(&frames, object) {
            frames[at].1 = true;
            return false;
        }
        while std::mem::take(&mut frames[hand].1) {
            hand = (hand + 1) % capacity;
        }
        frames[hand] = (object, false);
        hand = (hand + 1) % capacity;
        true
    };
    trace.iter().map(request).collect()
}

/// Case by case, with the paper's names.
pub fn arc(trace: &[u32], c: usize) -> Vec<bool> {
    let [mut t1, mut t2, mut b1, mut b2] = [const { Vec::new() }; 4];
    let mut p = 0.0_f64;
    let request = |&object| {
        if take(&mut t1, object) || take(&mut t2, object) {
            t2.push(object);
            return false;
        }
        let (ghosts1, ghosts2) = (b1.len() as f64, b2.len() as f64);
        let (in_b1, in_b2) = (take(&mut b1, object), take(&mut b2, object));
        if in_b1 {
            p = (p + (ghosts2 / ghosts1).max(1.0)).min(c as f64);
        } else if in_b2 {
            p = (p - (ghosts1 / ghosts2).max(1.0)).max(0.0);
        } else if t1.len() == c {
            t1.remove(0);
        } else if t1.len() + b1.len() == c {
            b1.remove(0);
        } else if t1.len() + t2.len() + b1.len() + b2.len() == 2 * c {
            b2.remove(0);
        }
        if t1.len() + t2.len() == c {
            let length = t1.len() as f64;
            if !t1.is_empty() && (length > p || (in_b2 && length == p)) {
                b1.push(t1.remove(0));
            } else {
                b2.push(t2.remove(0));
            }
        }
        if in_b1 || in_b2 { &mut t2 } else { &mut t1 }.push(object);
        true
    };
    trace.iter().map(request).collect()
}

/// With exact counts, where the product has a sketch.
pub fn tinylfu(trace: &[u32], capacity: usize, window_size: usize, sample: usize) -> Vec<bool> {
    let main_size = capacity - window_size;
    let [mut window, mut probation, mut protected] = [const { Vec::new() }; 3];
    let mut counts = std::collections::BTreeMap::<u32, u8>::new();
    let request = |(now, &object): (usize, &u32)| {
        if now % (sample * capacity) == 0 {
            counts.values_mut().for_each(|count| *count /= 2);
        }
        let count = counts.entry(object).or_default();
        *count = (*count + 1).min(15);
        if take(&mut probation, object) || take(&mut protected, object) {
            protected.push(object);
            if protected.len() > main_size * 4 / 5 {
                probation.push(protected.remove(0));
            }
            return false;
        }
        let missed = !take(&mut window, object);
        window.push(object);
        if window.len() > window_size {
            let candidate = window.remove(0);
            if probation.len() + protected.len() < main_size {
                probation.push(candidate);
            } else if main_size > 0 && counts[&candidate] > counts[&probation[0]] {
                probation.remove(0);
                probation.push(candidate);
            }
        }
        missed
    };
    trace.iter().enumerate().map(request).collect()
}

/// Evicts what is needed last, which no policy that caches every miss can beat.
pub fn belady(trace: &[u32], capacity: usize) -> Vec<bool> {
    let mut later = std::collections::BTreeMap::new();
    let mut next_use = vec![0; trace.len()];
    for (now, &object) in trace.iter().enumerate().rev() {
        next_use[now] = later.insert(object, now).unwrap_or(usize::MAX);
    }
    let mut held = Vec::<(u32, usize)>::new();
    let request = |(&object, next)| {
        let missed = place(&held, object).map(|at| held.remove(at)).is_none();
        if held.len() == capacity {
            held.remove((0..capacity).max_by_key(|&at| held[at].1).unwrap());
        }
        held.push((object, next));
        missed
    };
    trace.iter().zip(next_use).map(request).collect()
}

/// The reference string with which operating-system courses teach page replacement.
#[test]
fn the_references_give_the_classroom_counts() {
    let trace = [7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1];
    let faults =
        [fifo, lru, belady].map(|rule| rule(&trace, 3).iter().filter(|&&missed| missed).count());
    assert_eq!(faults, [15, 12, 9]);
}
