//! Says what limited a run, so that nobody takes a limit of our model for one of their network.

mod load;

use netcod_core::apps::ClientTotals;
use netcod_core::{Counters, Node, Protocol};

pub use self::load::{LinkLoad, Load};

/// Adds up what the nodes of a run have counted, and names the limits that the totals show.
#[derive(Default)]
pub struct LimitFinder {
    /// The load of their links.
    pub load: Load,
    protocol: Protocol,
    /// Whether any client has a transport other than `adaptive`.
    could_adapt: bool,
    clients: ClientTotals,
    packets_sent: u64,
    queue_drops: u64,
    lookups: u64,
    withheld: u64,
    useful: u64,
    useless: u64,
    has_several_paths: bool,
}

/// One thing that limited a run.
pub struct Limit {
    what: String,
    /// What lifts it, if it is a limit of the model: as a flag, and as an ns-3 attribute.
    cure: Option<[&'static str; 2]>,
}

impl Limit {
    /// For a scenario file.
    pub fn with_flag(&self) -> String {
        self.with_cure(0)
    }

    /// For a program that uses the ndnSIM helpers.
    pub fn with_attribute(&self) -> String {
        self.with_cure(1)
    }

    fn with_cure(&self, form: usize) -> String {
        match self.cure {
            Some(cure) => format!("{}; {} lifts that", self.what, cure[form]),
            None => self.what.clone(),
        }
    }
}

const ADAPTIVE: [&str; 2] = [
    "--transport adaptive",
    "ns3::NetcodClient::Transport=adaptive",
];
const MODERN: [&str; 2] = ["--profile modern", "ns3::NetcodForwarder::Profile=modern"];
const AWARE: [&str; 2] = [
    "--forwarding coded-aware",
    "ns3::NetcodForwarder::Forwarding=coded-aware",
];
const FORGET: [&str; 2] = [
    "--set protocol.forget_downloads=true",
    "ns3::NetcodForwarder::ForgetDownloads=true",
];
const ANY_JOBS: [&str; 2] = [
    "--set workload.most_jobs=0",
    "ns3::NetcodClient::MostJobs=0",
];

impl LimitFinder {
    pub(crate) fn new(protocol: Protocol, could_adapt: bool) -> Self {
        Self {
            protocol,
            could_adapt,
            ..Self::default()
        }
    }

    /// Adds a node that has this many next hops. `could_adapt` if it has a client whose transport is
    /// not `adaptive`.
    pub fn add(&mut self, node: &Node, next_hops: usize, could_adapt: bool) {
        self.protocol = *node.content().protocol();
        self.could_adapt |= could_adapt;
        let withheld = node.manager().store().withheld();
        self.add_counts(node.counters(), &node.client_totals(), withheld, next_hops);
    }

    pub(crate) fn add_counts(
        &mut self,
        counters: &Counters,
        clients: &ClientTotals,
        withheld: u64,
        next_hops: usize,
    ) {
        self.clients.add(clients);
        self.packets_sent += counters.interests_sent + counters.data_sent;
        self.queue_drops += counters.queue_drops;
        self.lookups += counters.store_hits + counters.store_misses;
        self.withheld += withheld;
        self.useful += counters.data_useful;
        self.useless += match counters.data_useful > 0 && counters.data_sent == 0 {
            true => counters.data_received - counters.data_useful,
            false => counters.data_dropped,
        };
        self.has_several_paths |= next_hops > 1;
    }

    /// The two weightiest limits at most. docs/real-links.md gives each one's threshold.
    pub fn limits(&self) -> Vec<Limit> {
        let Self {
            clients,
            protocol,
            load,
            ..
        } = self;
        let share = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
        let in_vain = clients.waited_in_vain.as_nanos();
        let timeouts = share(
            in_vain,
            in_vain.saturating_add(clients.round_trips.as_nanos()),
        );
        let window = share(clients.window_bound, clients.answered);
        let drops = share(self.queue_drops, self.packets_sent);
        let repeated = share(self.useless, self.useful + self.useless);
        let withheld = share(self.withheld, self.lookups);
        let is_unaware = protocol.generation_size > 1 && !protocol.download_tokens;
        let is_modern = protocol.repair && protocol.nacks && !self.could_adapt;

        let mut limits = Vec::new();
        let mut note = |holds: bool, what: String, cure| {
            limits.extend(holds.then_some(Limit { what, cure }));
        };
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        note(
            clients.jobs_refused > 0,
            format!(
                "the most jobs that a client may run, which left out {} requests",
                clients.jobs_refused
            ),
            Some(ANY_JOBS),
        );
        note(
            self.could_adapt && window > 0.5 && load.any_link_full() < 0.5,
            format!(
                "the clients' windows, which were full for {} of the Data while no queue formed",
                percent(window)
            ),
            Some(ADAPTIVE),
        );
        note(
            timeouts > 0.1 && clients.answered > 0,
            format!(
                "timeouts, which took {} of the time that Interests waited",
                percent(timeouts)
            ),
            (!is_modern).then_some(MODERN),
        );
        note(
            drops > 0.005,
            format!(
                "full queues, which dropped {:.1}% of the packets",
                100.0 * drops
            ),
            self.could_adapt.then_some(ADAPTIVE),
        );
        note(
            withheld > 0.02,
            format!(
                "σ, which still counted finished downloads and so sent {} of the Interests past a store",
                percent(withheld)
            ),
            Some(FORGET),
        );
        note(
            is_unaware && self.has_several_paths && repeated > 0.03,
            format!(
                "packets repeated on parallel paths, which made {} of the Data useless",
                percent(repeated)
            ),
            Some(AWARE),
        );
        note(
            load.sources_full() > 0.25,
            format!(
                "the sources' links, which were full for {} of the busy time",
                percent(load.sources_full())
            ),
            None,
        );
        limits.truncate(2);
        limits
    }
}
