//! Single nodes and stores, for a host whose user builds the network: ndnSIM with the helpers.

mod attributes;
mod foreign;
mod limits;
mod names;
mod plain_store;
mod reports;
mod router;
mod routes;
mod store;

use self::attributes::attributes_of;
use self::foreign::{StoreView, split_name};
use self::limits::{Limits, new_limits};
use self::plain_store::{PlainStore, new_plain_store, plain_name};
use self::router::{Router, new_router};
use self::routes::{Routes, needs_centrality, new_routes};

#[cxx::bridge(namespace = "netcod::ffi")]
mod bridge {
    enum AttributeKind {
        Count,
        Number,
        Time,
        Flag,
        Text,
    }

    /// An attribute that stands for a scenario key.
    struct AttributeSpec {
        name: String,
        kind: AttributeKind,
        initial: String,
        help: String,
    }

    /// One that the user has set.
    #[derive(Clone)]
    struct AttributeValue {
        name: String,
        text: String,
        /// In place of the text, for the kind `Number`.
        number: f64,
    }

    /// Which policy a store runs, and where.
    #[derive(Clone)]
    struct StoreSettings {
        attributes: Vec<AttributeValue>,
        centrality: f64,
        seed: u64,
        /// Differs between the nodes of one network.
        node: u32,
    }

    /// An `ns3::NetcodForwarder`.
    struct RouterSettings {
        /// With all of the forwarder's attributes.
        store: StoreSettings,
        /// What traces call the node.
        name: String,
        /// Elsewhere, a prefix is its place in this list.
        prefixes: Vec<EncodedName>,
    }

    struct EncodedName {
        components: Vec<u8>,
    }

    /// An `ns3::NetcodDashClient`, an `ns3::NetcodFileClient` or an `ns3::NetcodFetcher`.
    struct ClientSettings {
        /// Which of them.
        class_name: String,
        prefix: u32,
        first_title: u32,
        attributes: Vec<AttributeValue>,
    }

    /// One call of `NetcodFetcher::Fetch`.
    struct Order {
        name: EncodedName,
        ticket: u64,
        patience_ns: u64,
    }

    /// The bytes on a link of an Interest, and of a full generation's Data.
    #[derive(Default)]
    struct FrameSizes {
        interest: u32,
        data: u32,
        /// The bytes of payload in that, and whether they are coded or only counted.
        payload: u32,
        is_real: bool,
    }

    /// One of a node's routes.
    struct NextHop {
        face: u32,
        cost: u64,
    }

    /// Who is at the other end of a face.
    enum Reach {
        /// One coded node.
        Direct,
        /// A node that is not coded.
        Indirect,
        /// Several nodes, which all hear each packet.
        Shared,
    }

    /// A node's part in one prefix.
    struct RoutedNode {
        is_source: bool,
        is_client: bool,
        /// The channels that it has a route on.
        routes: Vec<u32>,
    }

    /// A link or a medium.
    struct Channel {
        nodes: Vec<u32>,
    }

    /// A node that could serve a medium as well as its server does.
    struct Rival {
        node: u32,
        server: u32,
    }

    enum StepKind {
        /// Nothing more until the next event.
        Idle,
        /// Send `packet()` on `face`.
        SendInterest,
        SendData,
        /// Send `packet()`, an Interest, as a Nack with NDNLP's `reason`.
        SendNack,
        /// Call `handle_timer` at `at_ns`. A wake-up is never cancelled.
        Wake,
        /// `report()` tells of a segment or file that was decoded.
        Delivered,
        /// `report()` tells of a segment that began to play.
        Played,
        /// `report()` tells of a fetch that has ended, and `take_fetched()` gives its bytes.
        Fetched,
        /// Show the user `warning()`.
        Warn,
        /// `failure()` says why the simulation must end.
        Failed,
    }

    struct Step {
        kind: StepKind,
        face: u32,
        reason: u32,
        at_ns: u64,
    }

    #[derive(Clone, Default)]
    struct ClientReport {
        client: u32,
        title: u32,
        segment: u32,
        representation: String,
        bits: u64,
        elapsed_ns: u64,
        verified: bool,
        corrupt: bool,
        goodput: f64,
        buffer_ns: u64,
        waited_ns: u64,
        /// The row of the DASH trace.
        row: String,
        /// What `fetch` was given.
        ticket: u64,
        /// Why the fetch has failed; empty if it has not.
        failure: String,
    }

    #[derive(Default)]
    struct Totals {
        interests_received: u64,
        interests_sent: u64,
        interests_expired: u64,
        store_hits: u64,
        store_misses: u64,
        aggregated: u64,
        data_received: u64,
        data_sent: u64,
        malformed: u64,
        occupancy: u64,
        pit_size: u64,
    }

    /// Sums over one client's Interests.
    #[derive(Default)]
    struct Flight {
        answered: u64,
        windows: u64,
        round_trips_ns: u64,
        repeats: u64,
    }

    struct Failure {
        /// 0 if there is none, 2 for bad input, else 1.
        exit_code: u8,
        message: String,
    }

    struct NameFields {
        title: u32,
        representation: u32,
        segment: u32,
        index: u32,
    }

    /// What a plain store did with a packet.
    #[derive(Default)]
    struct Admission {
        cached: bool,
        evicted: bool,
        victim: u64,
    }

    unsafe extern "C++" {
        include!("netcod-policy-hooks.h");

        include!("netcod-ffi/src/journal.rs.h");

        type Note = crate::journal::Note;
        type PolicyHooks;

        fn on_interest(
            self: Pin<&mut PolicyHooks>,
            generation: u64,
            size: u16,
            face: u32,
            hit: bool,
            aggregated: bool,
            store: &StoreView,
        );
        fn should_cache(
            self: Pin<&mut PolicyHooks>,
            generation: u64,
            size: u16,
            hops: u8,
            store: &StoreView,
        ) -> bool;
        fn choose_victim(
            self: Pin<&mut PolicyHooks>,
            incoming: u64,
            store: &StoreView,
            victim: &mut u64,
            packets: &mut u16,
        ) -> bool;
        fn after_insert(self: Pin<&mut PolicyHooks>, generation: u64, store: &StoreView);
        fn after_evict(self: Pin<&mut PolicyHooks>, generation: u64, store: &StoreView);
    }

    extern "Rust" {
        type StoreView<'a>;

        fn capacity(self: &StoreView) -> u64;
        fn occupancy(self: &StoreView) -> u64;
        fn rank(self: &StoreView, generation: u64) -> u16;
        fn sent(self: &StoreView, generation: u64, face: u32) -> u16;
        fn split_name(generation: u64) -> NameFields;
    }

    extern "Rust" {
        /// After every call that changes it, `poll` until `Idle` or `Failed`.
        type Router;

        /// `policy` is null for a built-in one.
        fn new_router(settings: &RouterSettings, policy: UniquePtr<PolicyHooks>) -> Box<Router>;
        fn frame_sizes(self: &Router) -> FrameSizes;
        /// The link layer adds these bytes to each Interest and each Data packet.
        fn set_framing(self: &mut Router, interest: u32, data: u32);
        /// Its rate is 0 if that is not known.
        fn add_face(self: &mut Router, reach: Reach, bits_per_second: u64);
        /// Whether the node answers the Interests on a shared face.
        fn set_serving(self: &mut Router, face: u32, serves: bool);
        fn remove_face(self: &mut Router, now_ns: u64, face: u32);
        fn set_next_hops(self: &mut Router, prefix: u32, hops: &[NextHop]);
        /// Whether the node serves the numbered titles of a prefix.
        fn set_source(self: &mut Router, prefix: u32, is_source: bool);
        /// Gives a name its bytes, for good, and says what tells them from any others.
        fn publish(self: &mut Router, name: &[u8], bytes: &[u8]) -> Vec<u8>;
        /// Whether the node serves a name that it has published.
        fn set_published(self: &mut Router, name: &[u8], serves: bool);
        /// Starts one download of published bytes, for `client`. A `patience_ns` of 0 has no end.
        fn fetch(
            self: &mut Router,
            now_ns: u64,
            client: u32,
            settings: &ClientSettings,
            order: &Order,
        );
        /// `client` is a number of the host's choice, which reports repeat.
        fn start_client(self: &mut Router, now_ns: u64, client: u32, settings: &ClientSettings);
        fn stop_client(self: &mut Router, now_ns: u64, client: u32);
        fn handle_packet(self: &mut Router, now_ns: u64, face: u32, bytes: &[u8]);
        /// An Interest has arrived behind NDNLP's Nack header.
        fn handle_nack(self: &mut Router, now_ns: u64, face: u32, reason: u32, bytes: &[u8]);
        /// The packet of the last `Send*` did not fit in its queue. Call this before the next `poll`.
        fn handle_queue_full(self: &mut Router);
        fn handle_timer(self: &mut Router, now_ns: u64);
        fn poll(self: &mut Router) -> Step;
        fn packet(self: &Router) -> &[u8];
        fn report(self: &Router) -> ClientReport;
        fn take_fetched(self: &mut Router) -> Vec<u8>;
        fn warning(self: &Router) -> &str;
        /// From now on, call `poll_note` after each event, until `None`.
        fn keep_journal(self: &mut Router);
        fn poll_note(self: &mut Router) -> Note;
        fn totals(self: &Router) -> Totals;
        fn flight(self: &Router, client: u32) -> Flight;
        fn failure(self: &Router) -> Failure;
    }

    extern "Rust" {
        /// A network's routes for one prefix.
        type Routes;

        fn new_routes(nodes: &[RoutedNode], channels: &[Channel]) -> Box<Routes>;
        /// Whether `node` must leave its route on `channel` unused.
        fn is_loop(self: &Routes, node: u32, channel: u32) -> bool;
        /// Whether `channel` is a medium on which `node` answers the Interests.
        fn serves(self: &Routes, node: u32, channel: u32) -> bool;
        fn rivals(self: &Routes) -> Vec<Rival>;
        /// Where the routes from `node` end; `UINT32_MAX` if they reach a source.
        fn dead_end(self: &Routes, node: u32) -> u32;
        /// Each node's betweenness.
        fn centralities(self: &Routes) -> Vec<f64>;

        fn needs_centrality(settings: &StoreSettings) -> bool;
    }

    extern "Rust" {
        /// What limited one simulation.
        type Limits;

        fn new_limits() -> Box<Limits>;
        /// Takes the totals of a node that has ended.
        fn add(self: &mut Limits, router: &mut Router);
        fn warnings(self: &Limits) -> Vec<String>;
    }

    extern "Rust" {
        /// A policy for a store of plain packets that the host holds itself.
        type PlainStore;

        fn new_plain_store(
            settings: &StoreSettings,
            policy: UniquePtr<PolicyHooks>,
        ) -> Box<PlainStore>;
        /// The number that stands for an encoded name.
        fn plain_name(name: &[u8]) -> u64;
        /// Tells the policy of a hit or a miss.
        fn request(self: &mut PlainStore, now_ns: u64, name: u64);
        fn offer(self: &mut PlainStore, now_ns: u64, name: u64) -> Admission;
        fn erase(self: &mut PlainStore, now_ns: u64, name: u64);
        fn failure(self: &PlainStore) -> Failure;
    }

    extern "Rust" {
        fn attributes_of(class_name: &str) -> Vec<AttributeSpec>;
        fn cache_trace_header() -> &'static str;
        fn dash_trace_header() -> &'static str;
    }
}

fn cache_trace_header() -> &'static str {
    netcod_sim::traces::CACHE_HEADER
}

fn dash_trace_header() -> &'static str {
    netcod_sim::traces::DASH_HEADER
}

impl From<Option<&netcod_input::Error>> for bridge::Failure {
    fn from(error: Option<&netcod_input::Error>) -> Self {
        Self {
            exit_code: error.map_or(0, netcod_input::Error::exit_code),
            message: error.map(ToString::to_string).unwrap_or_default(),
        }
    }
}
