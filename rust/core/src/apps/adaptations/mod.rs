//! The players' adaptations.
//!
//! To add one, write a file that has a `description()`, and list it in [`builtin`].

pub(super) mod dashjs;
pub(super) mod rate_and_buffer;

use crate::adaptation::Adaptation;
use crate::registry::Description;

pub(crate) fn builtin() -> Vec<Description<dyn Adaptation>> {
    vec![dashjs::description(), rate_and_buffer::description()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Time;
    use crate::adaptation::PlayerState;
    use crate::apps::Video;
    use crate::random::Rng;
    use crate::registry::Context;

    fn choice(rule: Description<dyn Adaptation>, goodputs: &[f64], buffer: u64) -> usize {
        let context = Context::new(0, Time::ZERO, Rng::new(0));
        let state = PlayerState {
            now: Time::ZERO,
            video: &Video::default(),
            segment: 0,
            buffer: Time::from_secs(buffer),
            max_buffer: Time::MAX,
        };
        let chosen = rule.with_defaults().start(context).ask(|rule| {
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
    fn rate_and_buffer_discounts_by_level_and_stays_strictly_below() {
        let at = |buffer| choice(rate_and_buffer::description(), &[1e6, 7e6], buffer);
        assert_eq!([at(3), at(4), at(15), at(16)], [0, 1, 1, 2]);
        assert_eq!(choice(rate_and_buffer::description(), &[5.8e6], 20), 1);
    }
}
