// One download over two links, by netcod's client or by stock ndnSIM's ConsumerPcon. Compare:
//
//     ./waf --run "netcod-beside-pcon --loss=0.01"
//     ./waf --run "netcod-beside-pcon --loss=0.01 --pcon=CUBIC"

#include "ns3/core-module.h"
#include "ns3/error-model.h"
#include "ns3/ndnSIM/apps/ndn-app.hpp"
#include "ns3/ndnSIM/helper/ndn-app-helper.hpp"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"
#include "ns3/netcod-module.h"
#include "ns3/point-to-point-helper.h"

namespace ns3
{

constexpr uint32_t PAYLOAD = 1250;

uint32_t g_packets = 20000;

void
Finish()
{
    std::cout << g_packets * PAYLOAD * 8e-6 / Simulator::Now().GetSeconds() << " Mbit/s\n";
    Simulator::Stop();
}

void
OnFile(const NetcodDelivery& /* file */)
{
    Finish();
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the trace source's signature
OnPlainData(Ptr<ndn::App> /* app */, uint32_t /* number */, Time /* delay */, uint32_t /* tries */,
            int32_t /* hops */)
{
    static uint32_t received = 0;
    if (++received == g_packets)
    {
        Finish();
    }
}

void
InstallPcon(const NodeContainer& nodes, const std::string& algorithm)
{
    ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix("/netcod");
    producer.SetAttribute("PayloadSize", UintegerValue(PAYLOAD));
    producer.Install(nodes.Get(2));
    ndn::AppHelper consumer("ns3::ndn::ConsumerPcon");
    consumer.SetPrefix("/netcod");
    consumer.SetAttribute("CcAlgorithm", StringValue(algorithm));
    consumer.SetAttribute("MaxSeq", UintegerValue(g_packets));
    consumer.Install(nodes.Get(0))
        .Get(0)
        ->TraceConnectWithoutContext("FirstInterestDataDelay", MakeCallback(&OnPlainData));
}

void
InstallNetcod(const NodeContainer& nodes)
{
    NetcodHelper coded;
    coded.SetPolicy("no-cache", 0);
    coded.InstallAll();
    NetcodAppHelper("ns3::NetcodSource").Install(nodes.Get(2));
    NetcodAppHelper client("ns3::NetcodFileClient");
    client.SetAttribute("Packets", UintegerValue(g_packets));
    client.Install(nodes.Get(0))
        .Get(0)
        ->TraceConnectWithoutContext("Delivered", MakeCallback(&OnFile));
}

int
Main(int argc, char* argv[])
{
    std::string rate = "10Mbps";
    std::string delay = "5ms";
    std::string queue = "100p";
    std::string pcon;
    double loss = 0;
    Config::SetDefault("ns3::NetcodForwarder::Profile", StringValue("modern"));
    CommandLine line;
    line.AddValue("rate", "Each link's rate", rate);
    line.AddValue("delay", "Each link's delay", delay);
    line.AddValue("queue", "Each link's queue", queue);
    line.AddValue("loss", "The share of the packets that each link loses", loss);
    line.AddValue("packets", "The file's size", g_packets);
    line.AddValue("pcon", "AIMD or CUBIC, for ConsumerPcon in place of netcod", pcon);
    line.Parse(argc, argv);

    NodeContainer nodes; // the client, a router and the source
    nodes.Create(3);
    PointToPointHelper links;
    links.SetDeviceAttribute("DataRate", StringValue(rate));
    links.SetChannelAttribute("Delay", StringValue(delay));
    links.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", StringValue(queue));
    const auto errors = CreateObject<RateErrorModel>();
    errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    errors->SetRate(loss);
    links.SetDeviceAttribute("ReceiveErrorModel", PointerValue(errors));
    links.Install(nodes.Get(0), nodes.Get(1));
    links.Install(nodes.Get(1), nodes.Get(2));

    // With a store, NFD answers some repeated Interests, which needs the cure in docs/ndnsim.md.
    ndn::StackHelper().InstallAll();
    ndn::FibHelper::AddRoute(nodes.Get(0), "/netcod", nodes.Get(1), 1);
    ndn::FibHelper::AddRoute(nodes.Get(1), "/netcod", nodes.Get(2), 1);
    pcon.empty() ? InstallNetcod(nodes) : InstallPcon(nodes, pcon);

    Simulator::Stop(Seconds(100000));
    Simulator::Run();
    Simulator::Destroy();
    return 0;
}

} // namespace ns3

int
main(int argc, char* argv[])
{
    return ns3::Main(argc, argv);
}
