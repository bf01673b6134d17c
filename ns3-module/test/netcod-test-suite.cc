// One source, because each that includes NFD takes a quarter of a minute to compile.

#include "case.h"
#include "content-cases.h"
#include "network.h"
#include "shortcut-cases.h"
#include "tracer-cases.h"

#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/helper/ndn-link-control-helper.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"
#include "ns3/ndnSIM/utils/tracers/ndn-l3-rate-tracer.hpp"

#include "ns3/config.h"
#include "ns3/netcod-policy.h"
#include "ns3/netcod-scenario.h"
#include "ns3/netcod-tracers.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"

#include <fstream>
#include <iterator>
#include <list>
#include <numeric>

namespace ns3
{
namespace netcod_test
{
namespace
{

const Links DIAMOND = {{0, 1}, {0, 2}, {1, 3}, {2, 3}};
const Attributes SMALL_VIDEO = {{"Representations", "low:0.25Mbps:50"}, {"MaxBuffer", "6s"}};

::nfd::Forwarder&
Nfd(const Ptr<Node>& node)
{
    return *node->GetObject<ndn::L3Protocol>()->getForwarder();
}

std::shared_ptr<::nfd::Face>
FaceOf(const Ptr<Node>& node, uint32_t device)
{
    return node->GetObject<ndn::L3Protocol>()->getFaceByNetDevice(node->GetDevice(device));
}

/// The sums of a trace's last column, by "Node Type".
std::map<std::string, double>
SumTrace(const std::string& path)
{
    std::ifstream file(path);
    std::string header, time, node, type;
    std::getline(file, header);
    std::map<std::string, double> sums;
    for (double value = 0; file >> time >> node >> type >> value;)
    {
        sums[node.append(" ").append(type)] += value;
    }
    return sums;
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the trace source's signature
CountFrame(std::map<uint32_t, uint64_t>* sizes, Ptr<const Packet> frame)
{
    ++(*sizes)[frame->GetSize()];
}

/// A rate trace's four figures, by the columns before them.
std::map<std::string, std::vector<double>>
ReadRates(const std::string& path)
{
    std::ifstream file(path);
    std::map<std::string, std::vector<double>> rows;
    for (std::string line; std::getline(file, line);)
    {
        std::istringstream fields(line);
        std::string key, field;
        for (int column = 0; column < 5 && fields >> field; ++column)
        {
            key += field + " ";
        }
        rows[key] = {std::istream_iterator<double>(fields), {}};
    }
    return rows;
}

/// It must come first: ns-3 numbers its devices once for the whole program.
void
OurRateTraceHasTheRowsOfL3RateTracer(Case& test)
{
    const std::string folder = test.CreateTempDirFilename("rates");
    NetcodScenario scenario("butterfly");
    scenario.Set("duration", "3.5");
    scenario.Set("profile", "modern");
    scenario.Set("links.loss", "0.01");
    scenario.Set("protocol.data_overhead", "105");
    scenario.Set("output.traces", "true");
    scenario.SetOutput(folder);
    scenario.Build();
    ndn::L3RateTracer::InstallAll(folder + ".txt", Seconds(1));
    EXPECT(scenario.Run(), ==, 0);
    ndn::L3RateTracer::Destroy();

    auto stock = ReadRates(folder + ".txt");
    size_t compared = 0;
    for (const auto& row : ReadRates(folder + "/rate-trace.txt"))
    {
        if (row.first.compare(0, 3, "3.5") == 0)
        {
            continue;
        }
        const std::vector<double>& theirs = stock[row.first];
        bool agrees = theirs.size() == row.second.size();
        for (size_t column = 0; agrees && column < theirs.size(); ++column)
        {
            agrees = std::abs(theirs[column] - row.second[column]) < 0.002;
        }
        EXPECT(agrees ? std::string() : row.first, ==, "");
        ++compared;
    }
    // The header, and six kinds of row for 14 faces and 3 seconds.
    EXPECT(compared, ==, 1 + 6 * 14 * 3U);
}

void
FramesHaveTheirSizesAndNfdKeepsNothing(Case& test)
{
    for (const char* payload : {"real", "coefficients"})
    {
        Network network(3, CHAIN);
        network.Code({0, 1, 2}, {{"Payload", payload}});
        network.AddSource();
        network.AddClient("File", 0, {{"Packets", "200"}});
        std::map<uint32_t, uint64_t> frames;
        Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/PhyTxBegin",
                                      MakeBoundCallback(&CountFrame, &frames));
        Network::RunUntil(5);

        EXPECT(network.delivered.size(), ==, 1U);
        EXPECT(network.Verified(), ==, payload[0] == 'r' ? 1U : 0U);
        EXPECT(frames.size(), ==, 2U);
        EXPECT(frames[80], ==, 2 * network.Counters(0).interestsSent);
        EXPECT(frames[1455], ==, 2 * network.Counters(0).dataReceived);
        EXPECT(network.Counters(1).pitSize, ==, 0U);
        for (const auto& entry : Nfd(network[1]).getPit())
        {
            EXPECT(entry.getName().at(0).toUri(), ==, "localhost");
        }
        for (const auto& entry : Nfd(network[1]).getCs())
        {
            EXPECT(entry.getName().at(0).toUri(), ==, "localhost");
        }
    }
}

void
CodedTrafficCrossesAPlainRouterBesidePlainTraffic(Case& test)
{
    Network network(4, {{0, 1}, {1, 2}, {2, 3}});
    network.Code({0, 2, 3});
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "250"}});
    network.AddPlain("ConsumerCbr", {{"Frequency", "20"}, {"MaxSeq", "40"}});
    Network::RunUntil(5);

    EXPECT(network.Verified(), ==, 1U);
    EXPECT(network.Counters(0).interestsExpired, ==, 0U);
    EXPECT(FaceOf(network[0], 0)->getCounters().nInData - network.Counters(0).dataReceived, ==,
           40U);
    EXPECT(network.Counters(0).malformed + network.Counters(2).malformed, ==, 0U);
}

void
AllPossibleRoutesMakeNoLoop(Case& test)
{
    // A 3 x 3 grid, in which every path that always nears the far corner has 4 links.
    Network network(9, {{0, 1},
                        {1, 2},
                        {3, 4},
                        {4, 5},
                        {6, 7},
                        {7, 8},
                        {0, 3},
                        {3, 6},
                        {1, 4},
                        {4, 7},
                        {2, 5},
                        {5, 8}});
    network.Code({0, 1, 2, 3, 4, 5, 6, 7, 8}, {{"Forwarding", "uncoded"}});
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "200"}});
    Network::RunUntil(5);

    uint64_t interests = 0;
    for (uint32_t node = 0; node < 8; ++node)
    {
        EXPECT(network.Counters(node).interestsSent, >, 0U);
        interests += network.Counters(node).interestsSent;
    }
    EXPECT(interests, ==, 4 * 200U);
    EXPECT(network.Verified(), ==, 1U);
}

void
AViewerPlaysOnWithOneLinkDown(Case& test)
{
    Network network(4, DIAMOND);
    network.Code({0, 1, 2, 3});
    network.AddSource();
    network.AddClient("Dash", 0, SMALL_VIDEO);
    Network::RunUntil(5);
    ndn::LinkControlHelper::FailLink(network[0], network[1]);
    Network::RunUntil(15);
    const uint64_t before = network.Counters(1).dataSent;
    ndn::LinkControlHelper::UpLink(network[0], network[1]);
    Network::RunUntil(25);

    EXPECT(network.Counters(0).interestsExpired, >, 0U);
    EXPECT(network.Counters(1).dataSent, >, before + 50);
    EXPECT(network.Verified(), ==, network.delivered.size());
    EXPECT(network.played.size(), ==, 13U);
    for (const NetcodPlayback& playback : network.played)
    {
        EXPECT(playback.segment == 0 || playback.waited.IsZero(), ==, true);
    }
}

void
FacesAndRoutesComeAndGo(Case& test)
{
    Network network(3, CHAIN);
    network.Code({0, 1, 2});
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "600"}});
    Network::RunUntil(0.5);
    network.Link(0, 2);
    network.stack.UpdateAll();
    ndn::FibHelper::AddRoute(network[0], "/netcod", network[2], 1);
    Network::RunUntil(1);
    // ndnSIM leaves a closed face's transport registered with its device, so it must stay alive.
    const auto closed = FaceOf(network[0], 0);
    closed->close();
    Network::RunUntil(1.5);
    const uint64_t relayed = network.Counters(1).interestsReceived;

    ndn::FibHelper::RemoveRoute(network[0], "/netcod", network[2]);
    Network::RunUntil(1.501);
    const uint64_t sent = network.Counters(0).interestsSent;
    Network::RunUntil(3);
    EXPECT(network.Counters(0).interestsSent, ==, sent);
    EXPECT(network.delivered.size(), ==, 0U);
    // At the same cost, NFD's store would answer this command in place of the FIB.
    ndn::FibHelper::AddRoute(network[0], "/netcod", network[2], 2);
    Network::RunUntil(10);

    EXPECT(network.Verified(), ==, 1U);
    EXPECT(network.Counters(1).interestsReceived, ==, relayed);
    EXPECT(network.Counters(0).interestsExpired, ==, 0U);
}

/// The payload that a link of the test network carries, in bit/s.
constexpr double LINK_GOODPUT = 2e6 * 1250 / 1455;

double
Goodput(const NetcodDelivery& file)
{
    return static_cast<double>(file.bits) / file.elapsed.GetSeconds();
}

template <typename Value>
void
Keep(Value* last, Value /* before */, Value now)
{
    *last = now;
}

void
EachHopRepairsItsLosses(Case& test)
{
    Network network(4, {{0, 1}, {1, 2}, {2, 3}});
    network.Lose(0.05);
    network.Code({0, 1, 2, 3}, MODERN);
    network.AddSource();
    const auto client = network.AddClient("File", 0, {{"Packets", "2000"}}).Get(0);
    uint32_t window = 0;
    Time roundTrip;
    client->TraceConnectWithoutContext("CongestionWindow",
                                       MakeBoundCallback(&Keep<uint32_t>, &window));
    client->TraceConnectWithoutContext("RTT", MakeBoundCallback(&Keep<Time>, &roundTrip));
    Network::RunUntil(20);

    EXPECT(network.Verified(), ==, 1U);
    EXPECT(Goodput(network.delivered.at(0)), >, 0.85 * 0.95 * LINK_GOODPUT);
    EXPECT(FaceOf(network[0], 0)->getCounters().nOutNacks, >, 50U);
    // Three links take 24 ms, in which one carries four packets.
    EXPECT(window >= 4 && window < 32, ==, true);
    EXPECT(roundTrip > MilliSeconds(24) && roundTrip < MilliSeconds(250), ==, true);
}

void
CountNack(std::map<::ndn::lp::NackReason, uint64_t>* reasons, const ::ndn::lp::Nack& nack,
          const ::nfd::Face& /* face */)
{
    ++(*reasons)[nack.getReason()];
}

void
NacksAreNdnsAndCrossAPlainRouter(Case& test)
{
    using ::ndn::lp::NackReason;
    Network network(4, {{0, 1}, {1, 2}, {2, 3}});
    network.Code({0, 2, 3}, MODERN);
    network.AddSource();
    auto client = network.AddClient("File", 0, {{"Packets", "100"}, {"Transport", "fixed"}});
    client.Start(Seconds(0.1));
    std::map<NackReason, uint64_t> reasons;
    uint64_t repeats = 0;
    network[0]->GetObject<ndn::L3Protocol>()->TraceConnectWithoutContext(
        "InNack", MakeBoundCallback(&CountNack, &reasons));
    client.Get(0)->TraceConnectWithoutContext("Repeats",
                                              MakeBoundCallback(&Keep<uint64_t>, &repeats));
    Config::Set("/NodeList/3/DeviceList/0/TxQueue/MaxSize", StringValue("5p"));

    // The coded router has no route, and then the plain one has none.
    Network::RunUntil(0.05);
    Nfd(network[2]).getFib().erase("/netcod");
    Network::RunUntil(0.55);
    const uint64_t fromCoded = reasons[NackReason::NO_ROUTE];
    Nfd(network[1]).getFib().erase("/netcod");
    Network::RunUntil(1.05);
    EXPECT(fromCoded, >=, 32U);
    EXPECT(reasons[NackReason::NO_ROUTE], >=, fromCoded + 32);
    EXPECT(reasons[NackReason::CONGESTION], ==, 0U);

    ndn::FibHelper::AddRoute(network[2], "/netcod", network[3], 7);
    ndn::FibHelper::AddRoute(network[1], "/netcod", network[2], 7);
    Network::RunUntil(4);
    EXPECT(network.Verified(), ==, 1U);
    EXPECT(reasons[NackReason::CONGESTION], >, 0U);
    EXPECT(repeats, ==, reasons[NackReason::NO_ROUTE] + reasons[NackReason::CONGESTION]);
    EXPECT(network.Counters(0).interestsExpired, ==, 0U);
}

void
ARunSaysWhatLimitedIt(Case& test)
{
    const auto download = [](double loss, const Attributes& attributes) {
        Network network(3, CHAIN);
        network.Lose(loss);
        network.Code({0, 1, 2});
        network.AddSource();
        network.AddClient("File", 0, attributes);
        Network::RunUntil(10);
    };
    test.ExpectExit(0, {"warning", "windows", "Transport=adaptive"}, [&] {
        download(0, {{"Window", "1"}});
    });
    test.ExpectExit(0, {"timeouts", "Profile=modern"}, [&] { download(0.05, {}); });
}

/// Four clients, 0 to 3, behind a router.
const Links STAR = {{0, 4}, {1, 4}, {2, 4}, {3, 4}, {4, 5}};

/// Each of the first `clients` nodes fetches one file of 300 packets. Gives the Data that each node
/// sent.
std::vector<uint64_t>
FetchFromAll(Case& test, Network& network, uint32_t clients, const Attributes& attributes = {})
{
    std::vector<uint64_t> sent;
    for (uint32_t node = 0; node < NodeList::GetNNodes(); ++node)
    {
        network.Code({node}, attributes);
    }
    network.AddSource();
    for (uint32_t node = 0; node < clients; ++node)
    {
        network.AddClient("File", node, {{"Packets", "300"}});
    }
    Network::RunUntil(5);
    EXPECT(network.Verified(), ==, clients);
    for (uint32_t node = 0; node < NodeList::GetNNodes(); ++node)
    {
        sent.push_back(network.Counters(node).dataSent);
    }
    return sent;
}

void
DefaultRoutesCostWhatComputedOnesDo(Case& test)
{
    // Besides the star: a ring of routers with a spur, and a client with two links.
    const Links ring = {{0, 1}, {0, 2}, {1, 3}, {2, 3}, {1, 2}, {3, 4}, {3, 5}};
    for (const Links& links : {STAR, ring})
    {
        const uint32_t clients = links == STAR ? 4 : 1;
        std::vector<std::vector<uint64_t>> sent;
        for (const Routes routes : {Routes::COMPUTED, Routes::DEFAULT})
        {
            Network network(6, links, 10, routes);
            sent.push_back(FetchFromAll(test, network, clients));
        }
        EXPECT(sent[0] == sent[1], ==, true);
        EXPECT(sent[1][0], ==, 0U);
    }
}

void
OneTransmissionServesAllOnAMedium(Case& test)
{
    for (const char* profile : {"paper", "modern"})
    {
        for (const Routes routes : {Routes::COMPUTED, Routes::DEFAULT})
        {
            // Node 4 is a bystander, and node 5 the router.
            Network network(7, {{5, 6}}, 10, routes, {0, 1, 2, 3, 4, 5});
            const auto sent = FetchFromAll(test, network, 4, {{"Profile", profile}});
            EXPECT(std::accumulate(sent.begin(), sent.begin() + 5, uint64_t{0}), ==, 0U);
            EXPECT(network.Counters(4).interestsSent, ==, 0U);
            EXPECT(sent[5] >= 300 && sent[5] < 320, ==, true);
        }
    }
}

void
TheHelperComputesCentrality(Case& test)
{
    Network network(5, {{0, 1}, {1, 2}, {2, 3}, {3, 4}});
    network.Code({1, 2, 3}, {{"Policy", "cl4m-lru"}, {"Capacity", "500"}});
    network.Code({0, 4});
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "100"}});
    Network::RunUntil(2);
    for (uint32_t node = 1; node <= 3; ++node)
    {
        EXPECT(network.Counters(node).occupancy, ==, node == 2 ? 100U : 0U);
    }
}

void
ASetUpThatCannotWorkSaysWhy(Case& test)
{
    const auto run = [](const Attributes& near, const Attributes& far) {
        return [=] {
            Network network(3, CHAIN);
            network.Code({0, 1}, near);
            network.Code({2}, far);
            network.AddSource();
            network.AddClient("File", 0, {});
            Network::RunUntil(0.5);
        };
    };
    const Attributes video = {{"Prefix", "/video"}};
    test.ExpectExit(0, {"node 0 has no route for /video", "/netcod, /plain"}, run(video, video));
    test.ExpectExit(0, {"under /netcod, where no node has a source"}, run({}, video));
    test.ExpectExit(0, {"PacketSize=1250", "PacketSize=1000", "has dropped a packet"},
                    run({}, {{"PacketSize", "1000"}}));
    test.ExpectExit(0, {"no answer on its shared medium", "several wireless hops"}, [] {
        Network network(3, {}, 10, Routes::DEFAULT, {0, 1, 2});
        network.Lose(1);
        network.Code({0, 1, 2});
        network.AddSource();
        network.AddClient("File", 0, {});
        Network::RunUntil(2);
    });
}

void
AppsStartAndStop(Case& test)
{
    Network network(2, {{0, 1}});
    network.Code({0, 1});
    network.AddSource().Start(Seconds(2));
    network.AddClient("Dash", 0, SMALL_VIDEO).Stop(Seconds(6));
    Network::RunUntil(2);
    EXPECT(network.Counters(0).dataReceived, ==, 0U);
    Network::RunUntil(6.001);
    const size_t played = network.played.size();
    const uint64_t sent = network.Counters(0).interestsSent;
    Network::RunUntil(12);
    EXPECT(played, >, 0U);
    EXPECT(network.played.size(), ==, played);
    EXPECT(network.Counters(0).interestsSent, ==, sent);
}

void
MalformedPacketsAreCounted(Case& test)
{
    Network network(3, CHAIN);
    network.Code({1, 2});
    network.AddSource();
    // Twenty names under the coded prefix that name no generation, and one such Data packet.
    network.AddPlain("ConsumerCbr",
                     {{"Prefix", "/netcod"}, {"Frequency", "100"}, {"MaxSeq", "20"}});
    Network::RunUntil(0.5);
    const auto data = std::make_shared<::ndn::Data>("/netcod/junk");
    ndn::StackHelper::getKeyChain().sign(*data);
    const auto frame = Create<Packet>(data->wireEncode().wire(), data->wireEncode().size());
    const Ptr<NetDevice> device = network[0]->GetDevice(0);
    device->Send(frame, device->GetBroadcast(), ndn::L3Protocol::ETHERNET_FRAME_TYPE);
    Network::RunUntil(0.6);
    EXPECT(network.Counters(1).malformed, ==, 21U);
    EXPECT(network.Counters(1).interestsSent, ==, 0U);
}

std::string
RandomRun(uint64_t run)
{
    RngSeedManager::SetRun(run);
    Network network(4, DIAMOND);
    network.Code({0, 3});
    network.Code({1, 2}, {{"Policy", "lce-random"}, {"Capacity", "30"}});
    network.AddSource();
    network.AddClient(
        "File", 0, {{"Titles", "9"}, {"Packets", "10"}, {"Arrivals", "poisson"}, {"Rate", "10"}});
    Network::RunUntil(2);
    RngSeedManager::SetRun(1);
    std::ostringstream history;
    for (const NetcodDelivery& file : network.delivered)
    {
        history << file.title << " " << file.elapsed << " ";
    }
    return history.str();
}

void
SimulationsShareNothingAndFollowRngRun(Case& test)
{
    const std::string first = RandomRun(5);
    EXPECT(RandomRun(6), !=, first);
    EXPECT(RandomRun(5), ==, first);
}

void
TracersGiveTrueCounts(Case& test)
{
    const std::string cache = test.CreateTempDirFilename("cs.txt");
    const std::string tables = test.CreateTempDirFilename("tables.txt");
    Network network(4, {{0, 2}, {1, 2}, {2, 3}});
    Names::Add("Router", network[2]);
    network.Code({0, 1, 2, 3});
    Config::Set("/NodeList/2/$ns3::NetcodForwarder/Policy", StringValue("lce-nolimit"));
    network.AddSource();
    // A packet that has a name of its own is always of use, so the counts are exact.
    network.AddClient("File", 0, {{"Packets", "1"}});
    network.AddClient("File", 1, {{"Packets", "1"}}).Start(Seconds(1));
    network.AddPlain("ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "7"}});
    NetcodCsTracer::InstallAll(cache, Seconds(0.5));
    NetcodTableTracer::InstallAll(tables, Seconds(2));
    Network::RunUntil(2.1);

    EXPECT(SumTrace(cache)["Router CacheHits"], ==, 1);
    EXPECT(SumTrace(cache)["Router CacheMisses"], ==, 1 + 7);
    EXPECT(SumTrace(tables)["Router CodedStore"], ==, 1);
    EXPECT(SumTrace(tables)["Router PlainStore"], ==, Nfd(network[2]).getCs().size());
}

/// The hits of NFD's store on node 0 under `policy`, and those of a plain LRU list on its requests.
std::pair<double, double>
PlainHits(Case& test, const std::string& policy)
{
    const std::string trace = test.CreateTempDirFilename("plain.txt");
    Network network(2, {{0, 1}}, 10);
    network.AddPlain("ConsumerZipfMandelbrot", {{"Frequency", "100"}, {"s", "1"}, {"q", "0"}});
    Network::RunUntil(0.01);
    NetcodCsHelper::InstallAll(policy);
    NetcodCsTracer::Install(network[0], trace, Seconds(4.995), NetcodCsTracer::PLAIN);
    std::list<::ndn::Name> recent;
    double expected = 0;
    const auto note = [&](const ::ndn::Interest& interest) {
        const size_t before = recent.size();
        recent.remove(interest.getName());
        expected += recent.size() < before ? 1 : 0;
        recent.push_front(interest.getName());
        recent.resize(std::min<size_t>(recent.size(), 10));
    };
    Nfd(network[0]).afterCsMiss.connect(note);
    Nfd(network[0]).afterCsHit.connect([&](const auto& interest, const auto&) { note(interest); });
    Network::RunUntil(5.006);

    auto& store = Nfd(network[0]).getCs();
    EXPECT(store.size(), ==, 10U);
    store.setLimit(4);
    EXPECT(store.size(), ==, 4U);
    return {SumTrace(trace)["0 CacheHits"], expected};
}

void
OurPoliciesServeNfdsStore(Case& test)
{
    const auto lru = PlainHits(test, "lru");
    EXPECT(lru.first, ==, lru.second);
    const auto lfu = PlainHits(test, "lfu");
    EXPECT(lfu.first, >, lfu.second);
    for (const char* policy : {"fifo", "random", "slru", "sieve", "s3fifo", "codingcache", "ccp"})
    {
        EXPECT(PlainHits(test, policy).first, >, 50);
    }
}

template <bool THROWS>
class Faulty : public NetcodPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type = TypeId(THROWS ? "NetcodTestThrower" : "NetcodTestLiar")
                                       .SetParent<NetcodPolicy>()
                                       .AddConstructor<Faulty>();
        return type;
    }

    Victim ChooseVictim(NetcodGeneration incoming, const NetcodStore& /* store */) override
    {
        return THROWS ? throw std::runtime_error("no idea") : Victim{{incoming.id + 99}, 1};
    }
};

std::function<void()>
RunWith(const Attributes& router, const Attributes& client = {})
{
    return [=] {
        Network network(3, CHAIN);
        network.Code({0, 2});
        network.Code({1}, router);
        network.AddSource();
        network.AddClient("Dash", 0, client);
        Network::RunUntil(0.5);
    };
}

void
AFaultyPolicyEndsTheRunWithItsName(Case& test)
{
    const std::string thrower = Faulty<true>::GetTypeId().GetName();
    const std::string liar = Faulty<false>::GetTypeId().GetName();
    test.ExpectExit(1, {thrower, "no idea"}, RunWith({{"Policy", thrower}, {"Capacity", "5"}}));
    test.ExpectExit(1, {liar, "chose to evict"}, RunWith({{"Policy", liar}, {"Capacity", "5"}}));
    test.ExpectExit(1, {liar, "chose to evict"}, [&] { PlainHits(test, liar); });
}

void
BadSettingsAreNamedWithWhatIsValid(Case& test)
{
    test.ExpectExit(0, {}, RunWith({{"Policy", "ccp"}, {"PolicyParameters", "ccp.cycle=4s"}}));
    test.ExpectExit(2, {"::Policy", "lce-lru"}, RunWith({{"Policy", "lce-lur"}}));
    test.ExpectExit(2, {"::Forwarding", "coded-aware"}, RunWith({{"Forwarding", "fast"}}));
    test.ExpectExit(2, {"::GenerationSize", "1 to 1024"}, RunWith({{"GenerationSize", "0"}}));
    test.ExpectExit(2, {"::Capacity", "uint32_t"}, RunWith({{"Capacity", "-1"}}));
    test.ExpectExit(2, {"Capacty", "Capacity"}, RunWith({{"Capacty", "1"}}));
    test.ExpectExit(2, {"ccp.cycle"}, RunWith({{"PolicyParameters", "ccp.cycel=4s"}}));
    test.ExpectExit(2, {"::Centrality"}, RunWith({{"Policy", "cl4m-lru"}, {"Centrality", "2"}}));
    test.ExpectExit(2, {"nccm needs a controller", "NetcodScenario"},
                    RunWith({{"Policy", "nccm"}}));
    test.ExpectExit(2, {"::Adaptation", "dashjs"}, RunWith({}, {{"Adaptation", "\xff"}}));
    test.ExpectExit(2, {"::Representations", "BITRATE"}, RunWith({}, {{"Representations", "a"}}));
    test.ExpectExit(2, {"popnetcod", "sieve"}, [&] { PlainHits(test, "popnetcod"); });
    test.ExpectExit(2, {"NetcodHelper::Install"}, [] {
        Network network(2, {{0, 1}});
        network.AddSource();
        Network::RunUntil(1);
    });
    test.ExpectExit(2, {"fixed once it runs"}, [] {
        Network network(2, {{0, 1}});
        network.Code({0});
        Network::RunUntil(1);
        Config::Set("/NodeList/0/$ns3::NetcodForwarder/Capacity", StringValue("5"));
    });
}

class Suite : public TestSuite
{
  public:
    Suite()
        : TestSuite("netcod", SYSTEM)
    {
#define ADD(body) AddTestCase(new Case(#body, body), QUICK)
        ADD(OurRateTraceHasTheRowsOfL3RateTracer);
        ADD(FramesHaveTheirSizesAndNfdKeepsNothing);
        ADD(CodedTrafficCrossesAPlainRouterBesidePlainTraffic);
        ADD(AllPossibleRoutesMakeNoLoop);
        ADD(AViewerPlaysOnWithOneLinkDown);
        ADD(FacesAndRoutesComeAndGo);
        ADD(EachHopRepairsItsLosses);
        ADD(NacksAreNdnsAndCrossAPlainRouter);
        ADD(ARunSaysWhatLimitedIt);
        ADD(DefaultRoutesCostWhatComputedOnesDo);
        ADD(OneTransmissionServesAllOnAMedium);
        ADD(TheHelperComputesCentrality);
        ADD(ASetUpThatCannotWorkSaysWhy);
        ADD(BytesOfAnyLengthArriveWhole);
        ADD(AFetchThatFailsSaysWhy);
        ADD(ContentThatCannotWorkIsRefused);
        ADD(PrefixesShareAStoreAndHaveTheirOwnOrigins);
        ADD(EachPrefixHasItsOwnServerOnAMedium);
        ADD(APrefixThatTheNeighbourLacksDisturbsNoRepair);
        ADD(AppDelayTracerSeesEachPacket);
        ADD(L3RateTracerCountsSatisfiedAndTimedOut);
        ADD(TracersChangeNoResult);
        ADD(TheShortcutLeavesFramesAndCountersAsNfdDoes);
        ADD(AListenerOnAFaceSeesCodedPackets);
        ADD(ALongerPrefixKeepsItsOwnStrategy);
        ADD(AppsStartAndStop);
        ADD(MalformedPacketsAreCounted);
        ADD(SimulationsShareNothingAndFollowRngRun);
        ADD(TracersGiveTrueCounts);
        ADD(OurPoliciesServeNfdsStore);
        ADD(AFaultyPolicyEndsTheRunWithItsName);
        ADD(BadSettingsAreNamedWithWhatIsValid);
#undef ADD
    }
} g_suite;

} // namespace
} // namespace netcod_test
} // namespace ns3
