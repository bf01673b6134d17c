// A scenario written against release 0.1. It must keep compiling and keep its figures: never edit
// it.

#include "ns3/ndnSIM/helper/ndn-global-routing-helper.hpp"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"

#include "ns3/core-module.h"
#include "ns3/netcod-module.h"
#include "ns3/point-to-point-helper.h"

using namespace ns3;

static void
Print(const NetcodDelivery& delivery)
{
    std::cout << delivery.title << " " << delivery.segment << " " << delivery.representation << " "
              << delivery.bits << " " << delivery.elapsed.GetMicroSeconds() << " "
              << delivery.verified << "\n";
}

int
main()
{
    Config::SetDefault("ns3::PointToPointNetDevice::DataRate", StringValue("4Mbps"));
    Config::SetDefault("ns3::PointToPointChannel::Delay", StringValue("2ms"));
    Config::SetDefault("ns3::NetcodForwarder::GenerationSize", UintegerValue(20));
    NodeContainer nodes; // a viewer, a downloader, a router and a source
    nodes.Create(4);
    for (const uint32_t end : {0, 1, 3})
    {
        PointToPointHelper().Install(nodes.Get(end), nodes.Get(2));
    }
    ns3::ndn::StackHelper().InstallAll();
    ns3::ndn::GlobalRoutingHelper routing;
    routing.InstallAll();
    routing.AddOrigin("/old", nodes.Get(3));
    ns3::ndn::GlobalRoutingHelper::CalculateAllPossibleRoutes();

    NetcodHelper coded("/old");
    coded.SetAttribute("InterestLifetime", TimeValue(Seconds(2)));
    coded.SetAttribute("PolicyParameters", StringValue("lfu.ageing=true"));
    coded.SetPolicy("lce-lfu", 80);
    coded.Install(nodes.Get(2));
    coded.SetPolicy("no-cache", 0);
    coded.InstallAll();
    NetcodCsHelper::Install(nodes.Get(2), "sieve");
    NetcodAppHelper("ns3::NetcodSource").Install(nodes.Get(3));

    NetcodAppHelper viewer("ns3::NetcodDashClient");
    viewer.SetAttribute("Segments", UintegerValue(3));
    viewer.SetAttribute("Representations", StringValue("low:0.2Mbps:40 high:1Mbps:200"));
    viewer.Install(nodes.Get(0));
    NetcodAppHelper downloader("ns3::NetcodFileClient");
    downloader.SetAttribute("Packets", UintegerValue(30));
    downloader.SetAttribute("Titles", UintegerValue(3));
    downloader.SetAttribute("Zipf", DoubleValue(0.8));
    downloader.SetAttribute("Arrivals", StringValue("poisson"));
    downloader.SetAttribute("Rate", DoubleValue(2));
    downloader.SetAttribute("Window", UintegerValue(4));
    downloader.Install(nodes.Get(1)).Stop(Seconds(3));
    Config::ConnectWithoutContext("/NodeList/*/$ns3::NetcodForwarder/Delivered",
                                  MakeCallback(&Print));
    NetcodDashTracer::InstallAll("-");
    NetcodCsTracer::Install(nodes.Get(2), "-", Seconds(4), NetcodCsTracer::CODED);

    Simulator::Stop(Seconds(5));
    Simulator::Run();
    const auto router = nodes.Get(2)->GetObject<NetcodForwarder>();
    UintegerValue capacity;
    router->GetAttribute("Capacity", capacity);
    TimeValue lifetime;
    router->GetAttribute("InterestLifetime", lifetime);
    UintegerValue packetSize;
    router->GetAttribute("PacketSize", packetSize);
    const NetcodCounters counters = router->GetCounters();
    std::cout << capacity.Get() << " " << lifetime.Get().GetSeconds() << " " << packetSize.Get()
              << " " << counters.cacheHits << " " << counters.dataSent << " " << counters.occupancy
              << "\n";
    Simulator::Destroy();
    return 0;
}
