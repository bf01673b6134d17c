//! The players' adaptations.
//!
//! To add one, write a file that has a `description()`, and list it in [`builtin`].

mod bola;
pub(super) mod dashjs;
pub(super) mod rate_and_buffer;

use crate::adaptation::Adaptation;
use crate::part::{Context, Description};

impl Description<dyn Adaptation> {
    /// An adaptation that `make` builds once for each viewing.
    pub fn adaptation<A: Adaptation + 'static>(
        name: &str,
        summary: &str,
        make: impl Fn(&Context) -> A + Send + Sync + 'static,
    ) -> Self {
        Self::of("adaptation", name, summary, move |c| Box::new(make(c)))
    }
}

pub(crate) fn builtin() -> Vec<Description<dyn Adaptation>> {
    vec![
        dashjs::description(),
        rate_and_buffer::description(),
        bola::description(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Time;
    use crate::adaptation::PlayerState;
    use crate::apps::Video;
    use crate::part::{Part, Settings, Value};
    use crate::random::Rng;

    fn choice(rule: Description<dyn Adaptation>, goodputs: &[f64], buffer: u64) -> usize {
        choice_of(rule.with_defaults(), goodputs, buffer)
    }

    fn choice_of(rule: Part<dyn Adaptation>, goodputs: &[f64], buffer: u64) -> usize {
        let context = Context::new(0, Time::ZERO, Rng::new(0));
        let state = PlayerState {
            now: Time::ZERO,
            video: &Video::default(),
            segment: 0,
            buffer: Time::from_secs(buffer),
            max_buffer: Time::from_secs(30),
        };
        let chosen = rule.start(context).ask(|rule| {
            goodputs.iter().for_each(|&rate| rule.after_segment(rate));
            rule.choose(&state)
        });
        chosen.unwrap()
    }

    #[test]
    fn dashjs_starts_low_and_follows_the_average() {
        assert_eq!(choice(dashjs::description(), &[], 0), 0);
        // 0.65 × 8 = 5.2, then 0.35 × 5.2 + 5.2 = 7.02, then 0.35 × 7.02 + 0.325 = 2.782.
        assert_eq!(choice(dashjs::description(), &[8e6], 0), 1);
        assert_eq!(choice(dashjs::description(), &[8e6, 8e6], 0), 2);
        assert_eq!(choice(dashjs::description(), &[8e6, 8e6, 0.5e6], 0), 0);
    }

    #[test]
    fn dashjs_can_start_at_the_first_goodput_and_discount_a_low_buffer() {
        let values = [
            ("weight", Value::Number(0.3)),
            ("start_at_first", Value::Flag(true)),
            ("low_buffer", Value::Number(8.0)),
            ("critical_buffer", Value::Number(4.0)),
        ];
        let values = values.map(|(name, value)| (name.to_owned(), value));
        let settings = Settings::from([("dashjs".to_owned(), values.into())]);
        let rule = || dashjs::description().with(&settings).unwrap();
        assert_eq!(choice_of(rule(), &[], 8), 0);
        // Half of 5.9 is 2.95, and three quarters are 4.425.
        let at = |buffer| choice_of(rule(), &[5.9e6], buffer);
        assert_eq!([at(3), at(4), at(7), at(8)], [0, 1, 1, 2]);
        // 0.7 × 8 + 0.3 × 1 = 5.9, and 0.7 × 8 + 0.3 × 0.5 = 5.75.
        let after = |second| choice_of(rule(), &[8e6, second], 8);
        assert_eq!([after(1e6), after(0.5e6)], [2, 1]);
    }

    #[test]
    fn bola_switches_where_two_levels_score_alike_and_at_most_one_above_the_goodput() {
        // V = 28 ÷ (ln(5.8 ÷ 1.75) + 5) = 4.517. Two levels score alike at V × (5 + (S₂υ₁ − S₁υ₂) ÷ (S₂ − S₁)),
        // which is at 19.2 s and at 21.8 s.
        let at = |buffer| choice(bola::description(), &[9e6], buffer);
        assert_eq!([0, 19, 20, 21, 22, 28].map(at), [0, 0, 1, 1, 2, 2]);
        assert_eq!(choice(bola::description(), &[2e6], 28), 1);
    }

    #[test]
    fn rate_and_buffer_discounts_by_level_and_stays_strictly_below() {
        let at = |buffer| choice(rate_and_buffer::description(), &[1e6, 7e6], buffer);
        assert_eq!([at(3), at(4), at(15), at(16)], [0, 1, 1, 2]);
        assert_eq!(choice(rate_and_buffer::description(), &[5.8e6], 20), 1);
    }
}
