// Cases for a user's own names and bytes, and for several prefixes.

#ifndef NETCOD_TEST_CONTENT_CASES_H
#define NETCOD_TEST_CONTENT_CASES_H

#include "case.h"
#include "network.h"

#include "ns3/config.h"

#include <random>

namespace ns3
{
namespace netcod_test
{

using Bytes = std::vector<uint8_t>;

inline Bytes
RandomBytes(size_t length)
{
    std::minstd_rand random(static_cast<uint32_t>(length) + 1);
    Bytes bytes(length);
    std::generate(bytes.begin(), bytes.end(), [&random] { return random() >> 8; });
    return bytes;
}

/// What some fetches have ended in, by name.
struct Outcomes
{
    void Fetch(const Ptr<NetcodFetcher>& fetcher, const std::string& name)
    {
        fetcher->Fetch(
            name, [this, name](const Bytes& got) { bytes.emplace(name, got); },
            [this, name](const std::string& reason) { failures[name] += reason; });
    }

    std::multimap<std::string, Bytes> bytes;
    std::map<std::string, std::string> failures;
};

inline void
BytesOfAnyLengthArriveWhole(Case& test)
{
    // With packets of 16 bytes, even the length and the hash take several.
    for (Attributes attributes : {Attributes{{"PacketSize", "16"}, {"GenerationSize", "2"}},
                                  Attributes{{"PacketSize", "100"}, {"Forwarding", "uncoded"}},
                                  Attributes{{"PacketSize", "100"}, {"Profile", "modern"}}})
    {
        Network network(4, {{0, 2}, {1, 2}, {2, 3}});
        network.Lose(0.02);
        network.Code({0, 1, 3}, attributes);
        attributes.insert({{"Policy", "lce-lru"}, {"Capacity", "5000"}});
        network.Code({2}, attributes);
        const auto publisher = network.Add<NetcodPublisher>(3);
        const auto first = network.Add<NetcodFetcher>(0);
        const auto second = network.Add<NetcodFetcher>(1);
        second->SetStartTime(Seconds(30));
        Outcomes outcomes;
        for (const size_t length : {0, 1, 99, 100, 101, 10000, 10001})
        {
            const std::string name = "/netcod/a%20b/" + std::to_string(length);
            publisher->Publish(name, RandomBytes(length));
            outcomes.Fetch(first, name);
            outcomes.Fetch(second, name);
        }
        Network::RunUntil(29);
        const uint64_t fromSource = network.Counters(3).dataSent;
        Network::RunUntil(60);

        EXPECT(outcomes.bytes.size(), ==, 14U);
        for (const auto& got : outcomes.bytes)
        {
            EXPECT(got.second == RandomBytes(std::stoul(got.first.substr(14))), ==, true);
        }
        EXPECT(outcomes.failures.size(), ==, 0U);
        EXPECT(network.Counters(3).dataSent, ==, fromSource);
    }
}

inline void
AFetchThatFailsSaysWhy(Case& test)
{
    Network network(3, CHAIN);
    network.Code({0, 1, 2});
    const auto publisher = network.Add<NetcodPublisher>(2);
    publisher->Publish("/netcod/long", RandomBytes(1000000));
    publisher->SetStopTime(Seconds(0.5));
    const auto patient = network.Add<NetcodFetcher>(0, {{"Timeout", "2s"}});
    const auto stopped = network.Add<NetcodFetcher>(0, {{"Timeout", "0s"}});
    stopped->SetStopTime(Seconds(3));
    Outcomes outcomes;
    outcomes.Fetch(patient, "/netcod/none");
    outcomes.Fetch(patient, "/netcod/long");
    outcomes.Fetch(stopped, "/netcod/never");
    Network::RunUntil(1.9);
    EXPECT(outcomes.failures.size(), ==, 0U);
    Network::RunUntil(3.1);
    const uint64_t sent = network.Counters(0).interestsSent;
    Network::RunUntil(8);

    EXPECT(outcomes.failures["/netcod/none"].substr(0, 14), ==, "no answer came");
    EXPECT(outcomes.failures["/netcod/long"].substr(0, 15), ==, "packets stopped");
    EXPECT(outcomes.failures["/netcod/never"], ==, "the fetcher was stopped");
    EXPECT(outcomes.bytes.size(), ==, 0U);
    EXPECT(network.Counters(0).interestsSent, ==, sent);
    EXPECT(network.Counters(0).pitSize, ==, 0U);
}

inline void
ContentThatCannotWorkIsRefused(Case& test)
{
    using Publish = std::function<void(const Network&)>;
    const auto run = [](const Attributes& far, const Publish& publish) {
        return [=] {
            Network network(4, {{0, 1}, {1, 2}, {1, 3}}, 10, Routes::DEFAULT);
            network.Code({0, 1});
            network.Code({2, 3}, far);
            publish(network);
            network.Add<NetcodFetcher>(0)->Fetch("/netcod/x", {});
            Network::RunUntil(3);
        };
    };
    const auto two = [](const std::string& name, size_t length) -> Publish {
        return [=](const Network& network) {
            network.Add<NetcodPublisher>(2)->Publish("/netcod/x", RandomBytes(150000));
            network.Add<NetcodPublisher>(3)->Publish(name, RandomBytes(length));
        };
    };
    const Publish alike = two("/netcod/x", 150000);
    test.ExpectExit(2, {"/netcod/x is published twice"}, run({}, two("/netcod/x", 1)));
    test.ExpectExit(0, {"node 3 is an origin of /netcod, but lacks"}, run({}, two("/netcod/y", 1)));
    test.ExpectExit(2, {"/other", "codes only /netcod", "AddPrefix"}, run({}, two("/other", 1)));
    test.ExpectExit(2, {"Payload=coefficients"}, run({{"Payload", "coefficients"}}, alike));
    test.ExpectExit(0, {"was not fetched", "GenerationSize"},
                    run({{"GenerationSize", "50"}}, alike));
    test.ExpectExit(2, {"cannot read /", "directory"}, run({}, [](const Network& network) {
                        network.Add<NetcodPublisher>(3)->PublishFile("/netcod/x", "/");
                    }));
    test.ExpectExit(0, {"no node has a source", "still being fetched"},
                    run({}, [](const Network&) {}));
    test.ExpectExit(2, {"has an app for /b"}, run({}, [](const Network& network) {
                        network.Add<NetcodSource>(3, {{"Prefix", "/b"}});
                    }));
}

inline void
PrefixesShareAStoreAndHaveTheirOwnOrigins(Case& test)
{
    // Router 2 lies between two clients and two origins. Each node lists the prefixes in its own
    // order.
    Network network(5, {{0, 2}, {1, 2}, {2, 3}, {2, 4}}, 10, Routes::DEFAULT);
    network.Code({0, 3}, {{"Prefix", "/a"}, {"MorePrefixes", "/a/b"}});
    network.Code({1, 4}, {{"Prefix", "/a/b"}, {"MorePrefixes", "/a"}});
    network.Code({2}, {{"Prefix", "/c"},
                       {"MorePrefixes", "/a /a/b"},
                       {"Policy", "lce-lru"},
                       {"Capacity", "400"}});
    network.Add<NetcodSource>(3);
    network.Add<NetcodSource>(4);
    // The same title, with another size under each prefix.
    for (const uint32_t client : {0, 1})
    {
        network.AddClient("File", client, {{"Prefix", "/a"}, {"Packets", "100"}})
            .Start(Seconds(3 * client));
        network.AddClient("File", client, {{"Prefix", "/a/b"}, {"Packets", "250"}})
            .Start(Seconds(3 * client));
    }
    network.AddClient("File", 0, {{"FirstTitle", "7"}, {"Packets", "200"}}).Start(Seconds(6));
    Network::RunUntil(6);
    EXPECT(network.Verified(), ==, 4U);
    EXPECT(network.delivered.at(3).title, ==, 1000000U);
    EXPECT(network.Counters(3).dataSent / 5, ==, 100U / 5);
    EXPECT(network.Counters(4).dataSent / 5, ==, 250U / 5);
    EXPECT(network.Counters(2).occupancy, ==, 350U);
    Network::RunUntil(9);
    EXPECT(network.Counters(2).occupancy, ==, 400U);
    EXPECT(network.Counters(2).malformed, ==, 0U);
}

inline void
EachPrefixHasItsOwnServerOnAMedium(Case& test)
{
    Network network(5, {}, 10, Routes::DEFAULT, {0, 1, 2, 3, 4});
    network.Lose(0.05);
    network.Code({0, 1, 2, 3, 4},
                 {{"Prefix", "/a"}, {"MorePrefixes", "/b"}, {"Profile", "modern"}});
    network.Add<NetcodPublisher>(3)->Publish("/a/x", RandomBytes(500000));
    network.Add<NetcodPublisher>(4)->Publish("/b/x", RandomBytes(500001));
    Outcomes outcomes;
    for (const uint32_t node : {0, 1, 2})
    {
        const auto fetcher = network.Add<NetcodFetcher>(node);
        outcomes.Fetch(fetcher, node == 0 ? "/a/x" : "/b/x");
        outcomes.Fetch(fetcher, node == 0 ? "/b/x" : "/a/x");
    }
    Network::RunUntil(20);
    EXPECT(outcomes.bytes.size(), ==, 6U);
    for (const auto& got : outcomes.bytes)
    {
        EXPECT(got.second == RandomBytes(got.first == "/a/x" ? 500000 : 500001), ==, true);
    }
    for (const uint32_t server : {3, 4})
    {
        EXPECT(network.Counters(server).dataSent, <, 1.4 * 400 / 0.95);
    }
}

inline void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the trace source's signature
CountAny(uint64_t* count, Ptr<const Packet> /* frame */)
{
    ++*count;
}

inline void
APrefixThatTheNeighbourLacksDisturbsNoRepair(Case& test)
{
    Network network(3, CHAIN);
    network.Code({0, 2}, {{"MorePrefixes", "/plain"}, {"Profile", "modern"}});
    network.Code({1}, MODERN);
    for (const char* prefix : {"/netcod", "/plain"})
    {
        network.Add<NetcodSource>(2, {{"Prefix", prefix}});
        network.AddClient("File", 0, {{"Prefix", prefix}, {"Packets", "200"}});
    }
    uint64_t frames = 0;
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/PhyTxBegin",
                                  MakeBoundCallback(&CountAny, &frames));
    Network::RunUntil(5);
    EXPECT(network.Verified(), ==, 2U);
    // A gap in a link's numbers would bring Nacks and repeats.
    EXPECT(frames, ==, 4 * network.Counters(0).interestsSent);
}

} // namespace netcod_test
} // namespace ns3

#endif
