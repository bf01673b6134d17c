//! Single nodes and stores, for a host whose user builds the network: ndnSIM with the helpers.

mod attributes;
mod foreign;
mod limits;
mod plain_store;
mod reports;
mod routes;
mod single;
mod store;

use self::attributes::attributes_of;
use self::foreign::{StoreView, split_name};
use self::limits::{Limits, new_limits};
use self::plain_store::{PlainStore, new_plain_store, plain_name};
use self::routes::{Routes, needs_centrality, new_routes};
use self::single::{CodedNode, new_coded_node};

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
    struct NodeSettings {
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
    struct FetchRequest {
        name: EncodedName,
        ticket: u64,
        /// 0 for none.
        timeout_ns: u64,
    }

    /// One of a node's routes.
    struct NextHop {
        port: u32,
        cost: u64,
    }

    /// Who is at the other end of a port.
    enum FarEnd {
        /// One node that codes the prefix.
        Coded,
        /// One that does not.
        Plain,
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
    struct NodeCounters {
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
    struct InterestTotals {
        answered: u64,
        windows: u64,
        round_trips_ns: u64,
        repeats: u64,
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
        include!("netcod-ffi/src/driver.rs.h");

        type Envelope = crate::driver::Envelope;
        type Failure = crate::driver::Failure;
        type Note = crate::driver::Note;
        type Step = crate::driver::Step;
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
        /// One node with its apps. Drain its steps after every call that takes the time.
        type CodedNode;

        /// `policy` is null for a built-in one.
        fn new_coded_node(given: &NodeSettings, policy: UniquePtr<PolicyHooks>) -> Box<CodedNode>;
        /// The settings that must be the same on all nodes of a prefix, for a message.
        fn describe_payloads(self: &CodedNode) -> String;
        /// `far_ends` is by prefix. The rate is 0 if it is not known.
        fn add_port(self: &mut CodedNode, far_ends: &[FarEnd], bits_per_second: u64);
        fn remove_port(self: &mut CodedNode, now_ns: u64, port: u32);
        /// `served` are the ports on whose media the node answers the prefix's Interests.
        fn set_routes(self: &mut CodedNode, prefix: u32, hops: &[NextHop], served: &[u32]);
        /// Whether the node serves the numbered titles of a prefix.
        fn set_source(self: &mut CodedNode, prefix: u32, is_source: bool);
        /// Gives a name its bytes, for good, and returns their manifest.
        fn publish(self: &mut CodedNode, name: &[u8], bytes: &[u8]) -> Vec<u8>;
        /// Whether the node serves a name that it has published.
        fn set_published(self: &mut CodedNode, name: &[u8], serves: bool);
        /// `client` is a number of the host's choice, which reports repeat.
        fn start_client(self: &mut CodedNode, now_ns: u64, client: u32, given: &ClientSettings);
        /// Starts one download of published bytes, for `client`.
        fn fetch(
            self: &mut CodedNode,
            now_ns: u64,
            client: u32,
            given: &ClientSettings,
            request: &FetchRequest,
        );
        fn stop_client(self: &mut CodedNode, now_ns: u64, client: u32);
        fn report(self: &CodedNode) -> ClientReport;
        fn take_fetched(self: &mut CodedNode) -> Vec<u8>;
        fn take_warning(self: &mut CodedNode) -> String;
        fn counters(self: &CodedNode) -> NodeCounters;
        fn interest_totals(self: &CodedNode, client: u32) -> InterestTotals;

        // CodedNodehese are `Driver`'s, and `Pump` calls them.
        fn handle_packet(self: &mut CodedNode, now_ns: u64, from: Envelope, bytes: &[u8]);
        fn handle_queue_full(self: &mut CodedNode);
        fn handle_timer(self: &mut CodedNode, now_ns: u64, timer: u32);
        fn keep_journal(self: &mut CodedNode, node: u32);
        fn poll(self: &mut CodedNode) -> Step;
        fn packet(self: &CodedNode) -> &[u8];
        fn note(self: &mut CodedNode) -> Note;
        fn failure(self: &CodedNode) -> Failure;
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
        fn add(self: &mut Limits, ended: &mut CodedNode);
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
