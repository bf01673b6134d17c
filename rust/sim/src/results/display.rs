//! A summary as a table for people.

use std::fmt;

use super::Summary;

/// What stands for a figure that the run does not have.
const ABSENT: &str = "none";

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.scenario, self.policy)?;
        if !["lce-nolimit", "no-cache"].contains(&self.policy.as_str()) {
            write!(f, " at {} packets", grouped(self.capacity))?;
            self.spread
                .iter()
                .try_for_each(|spread| write!(f, " in all, spread: {spread}"))?;
        }
        write!(f, ", {} forwarding", self.forwarding)?;
        for (part, name, usual) in [
            ("profile", &self.profile, &["paper"][..]),
            (
                "strategy",
                &self.strategy,
                &["least-outstanding", "cheapest"],
            ),
            ("transport", &self.transport, &["fixed"]),
        ] {
            if let Some(name) = name.as_deref().filter(|name| !usual.contains(name)) {
                write!(f, ", {part} {name}")?;
            }
        }
        writeln!(
            f,
            ", seed {}, {} s, {} engine",
            self.seed, self.duration_seconds, self.engine
        )?;
        self.rows()
            .into_iter()
            .try_for_each(|(label, value)| write!(f, "\n  {label:23}{value}"))?;
        for (place, limit) in self.limits.iter().flatten().enumerate() {
            let lead = if place == 0 {
                "\nLimited by"
            } else {
                "Also by"
            };
            write!(f, "\n{lead} {limit}.")?;
        }
        Ok(())
    }
}

impl Summary {
    fn rows(&self) -> Vec<(&'static str, String)> {
        let show = |key, text: fn(f64) -> String| self.figure(key).map_or(ABSENT.to_owned(), text);
        let rate = |key| show(key, |rate| format!("{rate:.3}"));
        let megabits = |key| show(key, |bps| format!("{:.2} Mbit/s", bps / 1e6));
        let wasted = 100.0 * self.client_packets_wasted as f64 / self.client_packets.max(1) as f64;
        let checked = match self.payload.as_str() {
            "real" => format!(
                "{} verified, {} corrupt",
                grouped(self.segments_verified),
                grouped(self.segments_corrupt)
            ),
            _ => "not verified: coefficients only".to_owned(),
        };
        let mut rows = Vec::from_iter(
            self.warmup_seconds
                .map(|seconds| ("left out as warm-up", format!("{seconds} s"))),
        );
        rows.extend([
            (
                "hit rate",
                format!(
                    "{} (edge {}, core {})",
                    rate("hit_rate"),
                    rate("hit_rate_edge"),
                    rate("hit_rate_core")
                ),
            ),
            ("  from stores", rate("store_hit_rate")),
            ("  aggregated", rate("aggregation_rate")),
            ("source load reduction", rate("source_load_reduction")),
            ("source packets", grouped(self.source_packets)),
            (
                "client packets",
                format!("{} ({wasted:.1}% wasted)", grouped(self.client_packets)),
            ),
            ("packet hops", grouped(self.packet_hops)),
            (
                "goodput",
                format!(
                    "mean {}, median {}",
                    megabits("goodput_mean_bps"),
                    megabits("goodput_median_bps")
                ),
            ),
        ]);
        if let Some(hops) = *self.hops_mean {
            let ratio = |key| show(key, |ratio| format!("{ratio:.4}"));
            rows.push((
                "hit ratio",
                format!(
                    "objects {}, bytes {}",
                    ratio("object_hit_ratio"),
                    ratio("byte_hit_ratio")
                ),
            ));
            rows.push(("hops from the answer", format!("mean {hops:.2}")));
        }
        if self.representation_share.is_empty() {
            let time = show("download_mean_seconds", |mean| format!("mean {mean:.4} s"));
            rows.push(("download time", time));
        } else {
            let share = |(name, share): &(String, f64)| format!("{name} {:.1}%", share * 100.0);
            let list = |shares: &[_]| Vec::from_iter(shares.iter().map(share)).join(", ");
            rows.push((
                "representations",
                self.shares().map_or(ABSENT.to_owned(), list),
            ));
            rows.push((
                "stalls",
                format!(
                    "{}, {:.1} s in all",
                    grouped(self.stalls),
                    self.stall_seconds
                ),
            ));
            if let (Some(switches), Some(share)) = (*self.switches, *self.stall_share) {
                let (bitrate, switches, percent) = (
                    megabits("bitrate_mean_bps"),
                    grouped(switches),
                    100.0 * share,
                );
                rows.push((
                    "played",
                    format!(
                        "mean {bitrate}, {switches} switches, stalled {percent:.2}% of the time"
                    ),
                ));
            }
        }
        let delivered = if self.representation_share.is_empty() {
            "files delivered"
        } else {
            "segments delivered"
        };
        rows.push((
            delivered,
            format!("{} ({checked})", grouped(self.segments_delivered)),
        ));
        for (label, cost) in [
            ("cost", self.cost),
            ("  bandwidth", self.bandwidth_cost),
            ("    filling caches", self.fill_cost),
            ("  caches", self.cache_cost),
        ] {
            rows.extend(cost.map(|cost| (label, format!("{cost:.1}"))));
        }
        for (label, count) in [
            ("plans", self.plans),
            ("control messages", self.control_messages),
            ("hops to fill caches", self.fill_hops),
        ] {
            rows.extend(count.map(|count| (label, grouped(count))));
        }
        for (label, count) in [
            ("unfinished at the end", self.jobs_unfinished),
            ("Interests expired", self.interests_expired),
            ("dropped by full queues", self.queue_drops.unwrap_or(0)),
            ("repaired on links", self.link_repairs.unwrap_or(0)),
            ("malformed packets", self.packets_malformed),
        ] {
            rows.extend((count > 0).then(|| (label, grouped(count))));
        }
        rows
    }
}

fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
