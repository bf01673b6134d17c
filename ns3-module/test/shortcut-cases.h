// Cases that hold the way past NFD to the way through it, which a listener on the stack forces.

#ifndef NETCOD_TEST_SHORTCUT_CASES_H
#define NETCOD_TEST_SHORTCUT_CASES_H

#include "case.h"
#include "network.h"

#include "ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/helper/ndn-strategy-choice-helper.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"

#include "ns3/config.h"

namespace ns3
{
namespace netcod_test
{

/// All that a run shows from outside.
struct Observed
{
    /// Each frame's time and bytes.
    std::vector<std::pair<Time, std::vector<uint8_t>>> frames;
    std::vector<uint64_t> counters;
    /// The coded Interests that NFD has looked for in its store.
    uint64_t seenByNfd = 0;
    uint64_t marked = 0;
    size_t verified = 0;

    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace source's signature
    void OnFrame(Ptr<const Packet> frame)
    {
        frames.emplace_back(Now(), std::vector<uint8_t>(frame->GetSize()));
        frame->CopyData(frames.back().second.data(), frame->GetSize());
    }

    void Count(const Ptr<Node>& node)
    {
        const auto stack = node->GetObject<ndn::L3Protocol>();
        const auto& all = stack->getForwarder()->getCounters();
        counters.insert(counters.end(), {all.nInInterests, all.nInData, all.nCsMisses});
        for (const auto& face : stack->getFaceTable())
        {
            if (face.getScope() != ::ndn::nfd::FACE_SCOPE_LOCAL)
            {
                const auto& own = face.getCounters();
                counters.insert(counters.end(),
                                {own.nInInterests, own.nOutInterests, own.nInData, own.nOutData,
                                 own.nInPackets, own.nOutPackets, own.nInBytes, own.nOutBytes});
                const auto& link =
                    dynamic_cast<::nfd::face::GenericLinkService&>(*face.getLinkService());
                marked += link.getCounters().nCongestionMarked;
            }
        }
    }
};

template <typename NdnPacket>
void
Ignore(const NdnPacket& /* packet */, const ::nfd::Face& /* face */)
{
}

inline Observed
Observe(bool isTraced, const Attributes& forwarder, const std::string& window)
{
    Observed observed;
    Network network(3, CHAIN);
    network.Lose(0.02);
    network.Code({0, 1, 2}, forwarder);
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "300"}, {"Window", window}});
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/PhyTxBegin",
                                  MakeCallback(&Observed::OnFrame, &observed));
    for (const std::string way : {"In", "Out"})
    {
        const std::string source = "/NodeList/*/$ns3::ndn::L3Protocol/" + way;
        if (isTraced)
        {
            Config::ConnectWithoutContext(source + "Interests",
                                          MakeCallback(&Ignore<::ndn::Interest>));
            Config::ConnectWithoutContext(source + "Data", MakeCallback(&Ignore<::ndn::Data>));
        }
    }
    network[1]->GetObject<ndn::L3Protocol>()->getForwarder()->afterCsMiss.connect(
        [&observed](const ::ndn::Interest& interest) {
            observed.seenByNfd += ::ndn::Name("/netcod").isPrefixOf(interest.getName()) ? 1 : 0;
        });
    Network::RunUntil(20);
    for (uint32_t node = 0; node < 3; ++node)
    {
        observed.Count(network[node]);
    }
    observed.verified = network.Verified();
    return observed;
}

inline void
TheShortcutLeavesFramesAndCountersAsNfdDoes(Case& test)
{
    // Frames either side of the size at which a length grows, and of the MTU; a queue that is
    // marked.
    const std::vector<std::pair<Attributes, std::string>> runs = {{{}, "90"},
                                                                  {{{"InterestSize", "256"}}, "8"},
                                                                  {{{"InterestSize", "257"}}, "8"},
                                                                  {{{"InterestSize", "266"}}, "8"},
                                                                  {{{"PacketSize", "1323"}}, "8"},
                                                                  {{{"PacketSize", "1324"}}, "8"}};
    for (const auto& run : runs)
    {
        const Observed past = Observe(false, run.first, run.second);
        const Observed through = Observe(true, run.first, run.second);
        EXPECT(past.verified, ==, 1U);
        EXPECT(past.frames.size(), >=, 4 * 300U);
        EXPECT((past.frames == through.frames), ==, true);
        EXPECT((past.counters == through.counters), ==, true);
        EXPECT(past.marked, ==, through.marked);
        EXPECT((past.marked > 0), ==, (run.second == "90"));
        EXPECT(past.seenByNfd, ==, 0U);
        EXPECT(through.seenByNfd, >=, 300U);
    }
}

inline void
AListenerOnAFaceSeesCodedPackets(Case& test)
{
    Network network(2, {{0, 1}});
    network.Code({0, 1}, {{"Forwarding", "uncoded"}});
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "50"}});
    const auto service = [&network](uint32_t node) {
        const auto stack = network[node]->GetObject<ndn::L3Protocol>();
        return stack->getFaceByNetDevice(network[node]->GetDevice(0))->getLinkService();
    };
    uint32_t seen = 0;
    const auto count = [&seen](const auto&...) { ++seen; };
    service(0)->afterSendInterest.connect(count);
    service(1)->afterReceiveInterest.connect(count);
    service(1)->afterSendData.connect(count);
    service(0)->afterReceiveData.connect(count);
    Network::RunUntil(2);
    EXPECT(seen, ==, 4 * 50U);
}

inline void
ALongerPrefixKeepsItsOwnStrategy(Case& test)
{
    Network network(3, CHAIN);
    network.Code({0, 1, 2});
    ndn::StrategyChoiceHelper::InstallAll("/netcod/plain", "/localhost/nfd/strategy/best-route");
    network.AddSource();
    network.AddClient("File", 0, {{"Packets", "50"}});
    network.AddPlain("ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "5"}}, "/netcod/plain");
    Network::RunUntil(2);
    const auto stack = network[1]->GetObject<ndn::L3Protocol>();
    EXPECT(static_cast<uint64_t>(stack->getForwarder()->getCounters().nOutInterests), >=, 5U);
    EXPECT(network.Counters(1).malformed, ==, 0U);
    EXPECT(network.Verified(), ==, 1U);
}

} // namespace netcod_test
} // namespace ns3

#endif
