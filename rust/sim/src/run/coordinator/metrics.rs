//! Turns the nodes' counters and reports into results. docs/results.md defines each figure.

use std::ops::Range;

use netcod_core::apps::ClientTotals;
use netcod_core::{Counters, Protocol, Time};

use super::rows::{client_row, link_rows, router_row, wasted};
use super::{NodeReading, Period, Reading};
use crate::limits::{Limit, LimitFinder, LinkLoad, Load};
use crate::results::{Absent, Added, Results, RoundedMedian, SecondRow, SegmentRow, Summary};
use crate::run::shard::Recorder;
use crate::run::tally::{Deliveries, Tally, mean_round_trip, mean_window, ratio, saved};
use crate::workload::Item;
use crate::{Experiment, Role};

pub(super) struct Metrics {
    /// The fields that describe the run, filled in from the start.
    summary: Summary,
    representations: Vec<String>,
    seconds: Vec<SecondRow>,
    load: Load,
    protocol: Protocol,
    could_adapt: bool,
}

impl Metrics {
    pub fn new(experiment: &Experiment) -> Self {
        let config = &experiment.config;
        let summary = Summary {
            format: Summary::FORMAT,
            version: crate::results::Version::current(),
            scenario: config.name.clone(),
            policy: config.caching.policy.name().to_owned(),
            forwarding: config.forwarding.to_owned(),
            profile: config.profile.to_owned().into(),
            strategy: config.strategy.name().to_owned().into(),
            transport: config.workload.transport.name().to_owned().into(),
            capacity: experiment.capacity() as u64,
            spread: Added(config.caching.spread.map(|(name, _)| name.to_owned())),
            catalogue_packets: experiment.catalogue_packets().into(),
            seed: config.seed,
            engine: config.engine.0.to_owned(),
            payload: config.payload.to_owned(),
            ..Summary::default()
        };
        let representations = match &config.workload.item {
            Item::Video(video, _) => video
                .representations()
                .iter()
                .map(|r| r.name.clone())
                .collect(),
            Item::File(_) => Vec::new(),
        };
        Self {
            could_adapt: config.workload.could_adapt(),
            summary,
            representations,
            seconds: Vec::new(),
            load: Load::default(),
            protocol: config.protocol,
        }
    }

    pub fn end_warmup(&mut self, at: Time) {
        self.summary.warmup_seconds = at.as_secs_f64().into();
    }

    /// Adds the row for a second in which the nodes counted so much, and so much was `delivered`.
    pub fn add_second(&mut self, second: Range<Time>, nodes: &Period, delivered: &Deliveries) {
        let (recent, mut clients) = (Sums(nodes), ClientTotals::default());
        for (facts, reading) in nodes {
            clients.add(&reading.clients);
            for (face, counts) in facts.faces.iter().zip(&reading.faces) {
                let link = LinkLoad {
                    bits: 8.0 * counts.sent.bytes() as f64,
                    room: face.room(second.start, second.end),
                    is_from_source: facts.role == Role::Source,
                    is_to_client: face.is_to_client,
                };
                self.load.add(second.start.as_secs_f64() as usize, link);
            }
        }
        self.seconds.push(SecondRow {
            window_mean: Added(mean_window(&clients)),
            round_trip_mean_seconds: Added(mean_round_trip(&clients)),
            repeats: clients.repeats.into(),
            second: second.end.as_secs_f64(),
            hit_rate: recent.hit_rate(Role::is_router),
            hit_rate_edge: recent.hit_rate(is(Role::Edge)),
            hit_rate_core: recent.hit_rate(is(Role::Core)),
            hit_rate_edge_median: recent.median_hit_rate(Role::Edge),
            hit_rate_core_median: recent.median_hit_rate(Role::Core),
            source_packets: recent.of(is(Role::Source), made_there),
            client_packets: recent.of(is(Role::Client), |c| c.data_received),
            client_packets_wasted: recent.of(is(Role::Client), wasted),
            segments_delivered: delivered.count,
            goodput_mean_bps: delivered.goodput(),
            store_packets: recent
                .with(Role::is_router)
                .map(|it| it.stored_packets)
                .sum(),
            pit_entries: recent.with(Role::is_router).map(|it| it.pit_entries).sum(),
            representation_share: delivered.shares(&self.representations),
        });
    }

    /// `nodes` has what was counted since the warm-up, and `last` what was counted since the start.
    pub fn finish(self, nodes: &Period, last: &Reading, limit: Option<String>) -> Results {
        let measured = last.recorder.measured.start..last.checkpoint.now;
        let with = |test: fn(Role) -> bool| nodes.iter().filter(move |node| test(node.0.role));
        let limits = Vec::from_iter(limit.into_iter().chain(self.limits(nodes, last)));
        Results {
            routers: with(Role::is_router).map(router_row).collect(),
            clients: with(|role| role == Role::Client)
                .map(|client| client_row(client, &self.representations))
                .collect(),
            links: nodes
                .iter()
                .flat_map(|node| link_rows(node, nodes, &measured))
                .collect(),
            summary: Summary {
                duration_seconds: measured.end.as_secs_f64(),
                limits: limits.into(),
                ..self.summary(nodes, &last.recorder)
            },
            segments: self.segment_rows(&last.recorder),
            seconds: self.seconds,
        }
    }

    fn segment_rows(&self, recorder: &Recorder) -> Option<Vec<SegmentRow>> {
        let row = |(segment, (tally, median)): (u64, &(Deliveries, RoundedMedian))| SegmentRow {
            segment,
            delivered: tally.count,
            goodput_mean_bps: tally.goodput(),
            player_goodput_median_bps: median.get(),
            representation_share: tally.shares(&self.representations),
        };
        Some((0..).zip(recorder.segments.as_ref()?).map(row).collect())
    }

    fn summary(&self, nodes: &Period, recorder: &Recorder) -> Summary {
        let (all, mut whole) = (Sums(nodes), Tally::default());
        let readings = || all.with(|_| true);
        readings().for_each(|node| whole.merge(&node.tally));
        let source_packets = all.of(is(Role::Source), made_there);
        let client_packets = all.of(is(Role::Client), |c| c.data_received);
        let received = all.of(Role::is_router, |c| c.interests_received);
        let of_received = |count| ratio(all.of(Role::is_router, count), received);
        let sent = || {
            readings()
                .flat_map(|node| &node.faces)
                .map(|face| face.sent)
        };
        let has_video = !self.representations.is_empty();
        let mut absent = Absent::default();
        if whole.deliveries.count == 0 {
            absent.add("representation_share");
        }
        Summary {
            object_hit_ratio: Added(whole.object_hit_ratio()),
            byte_hit_ratio: Added(whole.byte_hit_ratio()),
            hops_mean: Added(whole.hops()),
            bitrate_mean_bps: Added(whole.bitrate()),
            switches: Added(has_video.then_some(whole.switches)),
            stall_share: Added(whole.stall_share()),
            hit_rate: absent.or_zero("hit_rate", all.hit_rate(Role::is_router)),
            hit_rate_edge: absent.or_zero("hit_rate_edge", all.hit_rate(is(Role::Edge))),
            hit_rate_core: absent.or_zero("hit_rate_core", all.hit_rate(is(Role::Core))),
            store_hit_rate: absent.or_zero("store_hit_rate", of_received(|c| c.store_hits)),
            aggregation_rate: absent.or_zero("aggregation_rate", of_received(|c| c.aggregated)),
            source_load_reduction: absent.or_zero(
                "source_load_reduction",
                saved(source_packets, client_packets),
            ),
            goodput_mean_bps: absent.or_zero("goodput_mean_bps", whole.deliveries.goodput()),
            goodput_median_bps: absent.or_zero("goodput_median_bps", recorder.goodput_median.get()),
            player_goodput_median_bps: Added(recorder.player_median.get()),
            download_mean_seconds: absent
                .or_zero("download_mean_seconds", whole.download_seconds()),
            startup_mean_seconds: absent.or_zero("startup_mean_seconds", whole.startup_seconds()),
            stall_seconds: absent.or_zero(
                "stall_seconds",
                has_video.then(|| whole.stalled.as_secs_f64()),
            ),
            stalls: absent.or_zero("stalls", has_video.then_some(whole.stalls)),
            representation_share: whole.deliveries.shares(&self.representations),
            source_packets,
            client_packets,
            client_packets_wasted: all.of(is(Role::Client), wasted),
            packet_hops: sent().map(|sent| sent.packets()).sum(),
            data_hops: sent().map(|sent| sent.data.packets).sum(),
            link_bytes: sent().map(|sent| sent.bytes()).sum(),
            queue_drops: all.of(|_| true, |c| c.queue_drops).into(),
            nacks: all.of(|_| true, |c| c.nacks_sent).into(),
            link_repairs: all.of(|_| true, |c| c.repairs).into(),
            jobs_refused: Added(Some(readings().map(|node| node.clients.jobs_refused).sum())),
            interests_expired: all.of(|_| true, |c| c.interests_expired),
            packets_malformed: all.of(|_| true, |c| c.malformed),
            segments_delivered: whole.deliveries.count,
            segments_verified: whole.verified,
            segments_corrupt: whole.corrupt,
            jobs_unfinished: readings().map(|node| node.running_jobs).sum(),
            absent: Some(absent),
            ..self.summary.clone()
        }
    }

    fn limits(&self, nodes: &Period, last: &Reading) -> Vec<String> {
        let mut finder = LimitFinder::new(self.protocol, self.could_adapt);
        finder.load.merge(&self.load);
        for ((facts, _), node) in nodes.iter().zip(&last.nodes) {
            finder.add_counts(
                &node.counters,
                &node.clients,
                node.withheld,
                facts.next_hops,
            );
        }
        finder.limits().iter().map(Limit::with_flag).collect()
    }
}

/// With spread titles, a source may also relay Data for another, which has already counted it.
fn made_there(counters: &Counters) -> u64 {
    counters.data_sent - counters.data_relayed
}

fn is(wanted: Role) -> impl Fn(Role) -> bool + Copy {
    move |role| role == wanted
}

/// Sums the nodes' counters by their roles.
struct Sums<'a>(&'a Period<'a>);

impl Sums<'_> {
    fn with(&self, roles: impl Fn(Role) -> bool) -> impl Iterator<Item = &NodeReading> {
        let nodes = self.0.iter().filter(move |(facts, _)| roles(facts.role));
        nodes.map(|(_, reading)| reading)
    }

    fn of(&self, roles: impl Fn(Role) -> bool, count: fn(&Counters) -> u64) -> u64 {
        self.with(roles).map(|node| count(&node.counters)).sum()
    }

    fn hit_rate(&self, roles: impl Fn(Role) -> bool + Copy) -> Option<f64> {
        saved(
            self.of(roles, |c| c.interests_sent),
            self.of(roles, |c| c.interests_received),
        )
    }

    /// Over the tier's routers that received any Interest, as upstream NetCodNDN plots it.
    fn median_hit_rate(&self, tier: Role) -> Option<f64> {
        let mut median = RoundedMedian::default();
        for NodeReading { counters, .. } in self.with(is(tier)) {
            median.extend(saved(counters.interests_sent, counters.interests_received));
        }
        median.get()
    }
}
