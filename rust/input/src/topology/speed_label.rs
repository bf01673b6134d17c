//! The speed in a link's label, as the Topology Zoo copies it from an operator's map: `OC-192c`,
//! `45 Mbps DS-3`, `4x1 Gbps + 2x STM-1` or `10-34 Mb/s`.

use crate::units::{self, is_one_of};

/// SONET's OC-1. SDH's STM-1 is three of them.
const OC_1: u64 = 51_840_000;
const GIGABIT: u64 = 1_000_000_000;
/// The line rates of the older carriers, by letters and level.
const CARRIERS: [(&[&str], &str, u64); 4] = [
    (&["T", "DS"], "1", 1_544_000),
    (&["T", "DS"], "3", 44_736_000),
    (&["E"], "1", 2_048_000),
    (&["E"], "3", 34_368_000),
];
const GIGABIT_ETHERNET: [&str; 3] = ["GE", "GbE", "GigE"];
/// Words that make a speed a bound. N is an unknown number of circuits.
const BOUNDS: [&str; 8] = ["below", "above", "less", "more", "under", "over", "up", "N"];
/// A longer label is prose.
const LONGEST: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Speed {
    /// In bit/s. Of a range, a bound or a choice, the greatest that is named.
    pub rate: u64,
    pub is_exact: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(&'a str),
    Word(&'a str),
    Times,
    Mark(char),
}

use Token::{Mark, Number, Times, Word};

/// One speed in a label.
#[derive(Clone, Copy)]
struct Term {
    rate: u64,
    /// Whether it has a number and a unit, and is not just a carrier's name.
    is_stated: bool,
}

pub(super) fn read(label: &str) -> Option<Speed> {
    if label.len() > LONGEST {
        return None;
    }
    let tokens = tokens(label);
    let speeds = tokens
        .split(|&token| token == Mark('+'))
        .filter_map(greatest);
    speeds.reduce(|a, b| Speed {
        rate: a.rate.saturating_add(b.rate),
        is_exact: a.is_exact && b.is_exact,
    })
}

fn tokens(label: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), label.trim_start());
    while let Some(first) = rest.chars().next() {
        let run = |fits: fn(char) -> bool| &rest[..rest.find(|c| !fits(c)).unwrap_or(rest.len())];
        let length = if first.is_ascii_digit() {
            let number =
                run(|c| c.is_ascii_digit() || matches!(c, '.' | ',')).trim_end_matches(['.', ',']);
            tokens.push(Number(number));
            number.len()
        } else if first.is_alphabetic() {
            let word = run(char::is_alphabetic);
            push_word(&mut tokens, word);
            word.len()
        } else {
            tokens.push(if matches!(first, '*' | '×') {
                Times
            } else {
                Mark(first)
            });
            first.len_utf8()
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The x of a product clings to its neighbours, as in `2xSTM-1` and `10GEx4`.
fn push_word<'a>(tokens: &mut Vec<Token<'a>>, word: &'a str) {
    let follows_number = matches!(tokens.last(), Some(Number(_)));
    match (word.strip_prefix(['x', 'X']), word.strip_suffix(['x', 'X'])) {
        (Some(""), _) => tokens.push(Times),
        (Some(rest), _) if follows_number => tokens.extend([Times, Word(rest)]),
        (_, Some(rest)) => tokens.extend([Word(rest), Times]),
        _ => tokens.push(Word(word)),
    }
}

/// The speed in a part of a label that has no `+`.
fn greatest(tokens: &[Token]) -> Option<Speed> {
    let mut is_exact = !tokens.iter().any(|&token| match token {
        Word(word) => is_one_of(word, &BOUNDS),
        Mark(mark) => matches!(mark, '<' | '>' | '≤' | '≥' | '~'),
        _ => false,
    });
    let (mut terms, mut rest) = (Vec::new(), tokens);
    while let [_, after_first @ ..] = rest {
        if let Some((term, after)) = product(rest) {
            terms.push(term);
            rest = after;
        } else {
            // The lower end of a range has no unit of its own.
            is_exact &= !matches!(
                rest,
                [
                    Number(_),
                    Mark('-' | '–' | '/') | Word("to" | "or"),
                    Number(_),
                    ..
                ]
            );
            rest = after_first;
        }
    }
    // In `45 Mbps DS-3`, the carrier only says the same again.
    if terms.iter().any(|term| term.is_stated) {
        terms.retain(|term| term.is_stated);
    }
    let rate = terms.iter().map(|term| term.rate).max()?;
    is_exact &= terms.iter().all(|term| term.rate == rate);
    Some(Speed { rate, is_exact })
}

/// A speed at the start of `tokens`, times the number of circuits before or after it.
fn product<'a>(tokens: &'a [Token<'a>]) -> Option<(Term, &'a [Token<'a>])> {
    let (circuits, (term, rest)) = match tokens {
        [Number(circuits), Times, rest @ ..] => (*circuits, term(rest)?),
        _ => match term(tokens)? {
            (term, [Times, Number(circuits), rest @ ..]) => (*circuits, (term, rest)),
            single => ("1", single),
        },
    };
    let rate = term
        .rate
        .checked_mul(circuits.parse().ok()?)
        .filter(|&rate| rate > 0)?;
    Some((Term { rate, ..term }, rest))
}

fn term<'a>(tokens: &'a [Token<'a>]) -> Option<(Term, &'a [Token<'a>])> {
    let (rate, is_stated, rest) = match tokens {
        [
            Number(number),
            Word(unit),
            Mark('/'),
            Word("s" | "S" | "sec"),
            rest @ ..,
        ]
        | [Number(number), Word(unit), rest @ ..] => (stated(number, unit)?, true, rest),
        [Word(word), rest @ ..] if is_one_of(word, &GIGABIT_ETHERNET) => (GIGABIT, false, rest),
        [Word("FE"), rest @ ..] => (GIGABIT / 10, false, rest),
        [Word(letters), Mark('-'), Number(level), rest @ ..]
        | [Word(letters), Number(level), rest @ ..] => {
            // The c of `OC-3c` says how the circuit is framed.
            (
                carrier(letters, level)?,
                false,
                rest.strip_prefix(&[Word("c")]).unwrap_or(rest),
            )
        }
        _ => return None,
    };
    Some((Term { rate, is_stated }, rest))
}

/// Maps write `GB/s` for gigabits too, and the Zoo's own `LinkSpeedRaw` reads it so.
fn stated(number: &str, unit: &str) -> Option<u64> {
    let (prefix, rest) = match unit.split_at_checked(1)? {
        _ if is_one_of(unit, &GIGABIT_ETHERNET) => ("G", "b"),
        // These alone are metres and grams.
        ("m" | "g", "") => return None,
        split if is_one_of(split.0, &["k", "M", "G", "T"]) => split,
        _ => ("", unit),
    };
    is_one_of(rest, &["", "b", "bs", "bps", "pbs", "bit", "bits"])
        .then(|| units::parse_rate(&format!("{number}{prefix}bps")).ok())?
}

fn carrier(letters: &str, level: &str) -> Option<u64> {
    match level.parse() {
        Ok(level @ (1 | 3 | 12 | 24 | 48 | 192 | 768)) if is_one_of(letters, &["OC"]) => {
            Some(level * OC_1)
        }
        Ok(level @ (1 | 4 | 16 | 64 | 256)) if is_one_of(letters, &["STM"]) => {
            Some(3 * level * OC_1)
        }
        _ => CARRIERS
            .iter()
            .find(|(names, known, _)| is_one_of(letters, names) && *known == level)
            .map(|&(.., rate)| rate),
    }
}
