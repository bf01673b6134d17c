//! Turns the nodes' counters and reports into results. docs/results.md defines each figure.

use netcod_core::{Counters, Time};

use super::RunNode;
use super::load::LoadMeter;
use super::recorder::Recorder;
use super::rows::{client_row, link_rows, router_row, wasted};
use super::tally::{Deliveries, Flight, Tally, ratio, saved};
use crate::limits::{Evidence, Limit};
use crate::results::{Absent, Added, Results, RoundedMedian, SecondRow, SegmentRow, Summary};
use crate::workload::Item;
use crate::{Experiment, Role};

pub(super) struct Metrics {
    pub recorder: Recorder,
    /// The fields that describe the run, filled in from the start.
    summary: Summary,
    representations: Vec<String>,
    seconds: Vec<SecondRow>,
    load: LoadMeter,
    /// By node.
    next_hops: Vec<usize>,
    could_adapt: bool,
}

impl Metrics {
    pub fn new(experiment: &Experiment) -> Self {
        let config = &experiment.config;
        let summary = Summary {
            format: Summary::FORMAT,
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
            recorder: Recorder::new(Time::ZERO..experiment.duration(), config.output.segments),
            summary,
            representations,
            seconds: Vec::new(),
            load: LoadMeter::new(experiment),
            next_hops: (0..experiment.roles().len())
                .map(|n| experiment.routes(n).len())
                .collect(),
        }
    }

    /// For nodes that are lent to another thread: it only records.
    pub fn for_loan(&self) -> Self {
        Self {
            recorder: self.recorder.emptied(),
            summary: Summary::default(),
            representations: Vec::new(),
            seconds: Vec::new(),
            load: LoadMeter::default(),
            next_hops: Vec::new(),
            could_adapt: false,
        }
    }

    /// Leaves all that has happened out of the totals. The rows for each second keep it.
    pub fn end_warmup(&mut self, now: Time, nodes: &mut [RunNode]) {
        self.summary.warmup_seconds = now.as_secs_f64().into();
        self.recorder.end_warmup(now);
        nodes.iter_mut().for_each(RunNode::end_warmup);
    }

    /// Closes the second that ends at `now`.
    pub fn sample(&mut self, now: Time, nodes: &[RunNode]) {
        let tally = std::mem::take(&mut self.recorder.second);
        let recent = Sums {
            nodes,
            since_sample: true,
        };
        let routers = || nodes.iter().filter(|run_node| run_node.role.is_router());
        let mut flight = Flight::default();
        for client in nodes.iter().filter(|node| node.role == Role::Client) {
            flight.add(&client.node.client_totals(), &client.sampled_clients);
        }
        self.load.sample(now, nodes);
        self.seconds.push(SecondRow {
            window_mean: Added(flight.window()),
            round_trip_mean_seconds: Added(flight.round_trip()),
            repeats: flight.repeats.into(),
            second: now.as_secs_f64(),
            hit_rate: recent.hit_rate(Role::is_router),
            hit_rate_edge: recent.hit_rate(is(Role::Edge)),
            hit_rate_core: recent.hit_rate(is(Role::Core)),
            hit_rate_edge_median: recent.median_hit_rate(Role::Edge),
            hit_rate_core_median: recent.median_hit_rate(Role::Core),
            source_packets: recent.of(is(Role::Source), |c| c.data_sent),
            client_packets: recent.of(is(Role::Client), |c| c.data_received),
            client_packets_wasted: recent.of(is(Role::Client), wasted),
            segments_delivered: tally.count,
            goodput_mean_bps: tally.goodput(),
            store_packets: routers()
                .map(|m| m.node.manager().store().occupancy() as u64)
                .sum(),
            pit_entries: routers().map(|m| m.node.pit_size() as u64).sum(),
            representation_share: tally.shares(&self.representations),
        });
    }

    pub fn finish(mut self, now: Time, nodes: &mut [RunNode]) -> Results {
        self.recorder.measured.end = now;
        let mut whole = Tally::default();
        for run_node in nodes.iter_mut() {
            let unfinished = run_node
                .node
                .current_stall(now)
                .min(now - self.recorder.measured.start);
            run_node.tally.add_stall(unfinished);
            whole.merge(&run_node.tally);
        }
        let with =
            |test: fn(Role) -> bool| nodes.iter().filter(move |run_node| test(run_node.role));
        Results {
            routers: with(Role::is_router).map(router_row).collect(),
            clients: with(|role| role == Role::Client)
                .map(|client| client_row(client, &self.representations))
                .collect(),
            links: nodes
                .iter()
                .flat_map(|run_node| link_rows(run_node, nodes, &self.recorder.measured))
                .collect(),
            summary: self.summary(nodes, &whole),
            segments: self.segment_rows(),
            seconds: self.seconds,
        }
    }

    fn segment_rows(&self) -> Option<Vec<SegmentRow>> {
        let row = |(segment, (tally, median)): (u64, &(Deliveries, RoundedMedian))| SegmentRow {
            segment,
            delivered: tally.count,
            goodput_mean_bps: tally.goodput(),
            player_goodput_median_bps: median.get(),
            representation_share: tally.shares(&self.representations),
        };
        Some(
            (0..)
                .zip(self.recorder.segments.as_ref()?)
                .map(row)
                .collect(),
        )
    }

    fn summary(&self, nodes: &[RunNode], whole: &Tally) -> Summary {
        let all = Sums {
            nodes,
            since_sample: false,
        };
        let source_packets = all.of(is(Role::Source), |c| c.data_sent);
        let client_packets = all.of(is(Role::Client), |c| c.data_received);
        let received = all.of(Role::is_router, |c| c.interests_received);
        let of_received = |count| ratio(all.of(Role::is_router, count), received);
        let sent = || {
            nodes
                .iter()
                .flat_map(|run_node| &run_node.faces)
                .map(|face| face.measured().0)
        };
        let has_video = !self.representations.is_empty();
        let mut absent = Absent::default();
        if whole.deliveries.count == 0 {
            absent.add("representation_share");
        }
        Summary {
            duration_seconds: self.recorder.measured.end.as_secs_f64(),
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
            goodput_median_bps: absent
                .or_zero("goodput_median_bps", self.recorder.goodput_median.get()),
            player_goodput_median_bps: Added(self.recorder.player_median.get()),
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
            jobs_refused: nodes
                .iter()
                .map(|n| n.node.client_totals().jobs_refused - n.warm_clients.jobs_refused)
                .sum::<u64>()
                .into(),
            limits: self.limits(nodes).into(),
            interests_expired: all.of(|_| true, |c| c.interests_expired),
            packets_malformed: all.of(|_| true, |c| c.malformed),
            segments_delivered: whole.deliveries.count,
            segments_verified: whole.verified,
            segments_corrupt: whole.corrupt,
            jobs_unfinished: nodes
                .iter()
                .map(|run_node| run_node.node.running_jobs() as u64)
                .sum(),
            absent: Some(absent),
            ..self.summary.clone()
        }
    }

    fn limits(&self, nodes: &[RunNode]) -> Vec<String> {
        let mut evidence = Evidence::default();
        evidence.load.merge(&self.load.load);
        for (run_node, &next_hops) in nodes.iter().zip(&self.next_hops) {
            evidence.add(&run_node.node, next_hops, self.could_adapt);
        }
        evidence.limits().iter().map(Limit::with_flag).collect()
    }
}

fn is(wanted: Role) -> impl Fn(Role) -> bool + Copy {
    move |role| role == wanted
}

/// Counters summed over nodes, since the warm-up or since the last sample.
struct Sums<'a> {
    nodes: &'a [RunNode],
    since_sample: bool,
}

impl Sums<'_> {
    fn one(&self, run_node: &RunNode, count: fn(&Counters) -> u64) -> u64 {
        match self.since_sample {
            true => count(run_node.node.counters()) - count(&run_node.sampled),
            false => count(&run_node.measured()),
        }
    }

    fn of(&self, roles: impl Fn(Role) -> bool, count: fn(&Counters) -> u64) -> u64 {
        self.nodes
            .iter()
            .filter(|run_node| roles(run_node.role))
            .map(|m| self.one(m, count))
            .sum()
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
        for router in self.nodes.iter().filter(|run_node| run_node.role == tier) {
            let sent = self.one(router, |c| c.interests_sent);
            median.extend(saved(sent, self.one(router, |c| c.interests_received)));
        }
        median.get()
    }
}
