// Moves a real file over a lossy link, coded, and compares what arrives:
//
//     ./waf --run "netcod-send-file --file=README.md"

#include "ns3/core-module.h"
#include "ns3/error-model.h"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"
#include "ns3/netcod-module.h"
#include "ns3/point-to-point-helper.h"

#include <fstream>

int
main(int argc, char* argv[])
{
    using namespace ns3;
    std::string path = "waf";
    Config::SetDefault("ns3::PointToPointNetDevice::DataRate", StringValue("10Mbps"));
    Config::SetDefault("ns3::NetcodForwarder::Profile", StringValue("modern"));
    CommandLine line;
    line.AddValue("file", "The file to move", path);
    line.Parse(argc, argv);

    NodeContainer nodes; // the fetcher, a router and the publisher
    nodes.Create(3);
    const auto loss = CreateObjectWithAttributes<RateErrorModel>("ErrorRate", DoubleValue(2e-5));
    const auto devices = PointToPointHelper().Install(nodes.Get(0), nodes.Get(1));
    devices.Get(0)->SetAttribute("ReceiveErrorModel", PointerValue(loss));
    PointToPointHelper().Install(nodes.Get(1), nodes.Get(2));
    ns3::ndn::StackHelper stack;
    stack.SetDefaultRoutes(true);
    stack.InstallAll();
    NetcodHelper("/files").InstallAll();

    const auto publisher = CreateObject<NetcodPublisher>();
    nodes.Get(2)->AddApplication(publisher);
    publisher->PublishFile("/files/mine", path);

    bool isSame = false;
    const auto compare = [&](const std::vector<uint8_t>& bytes) {
        std::ifstream file(path, std::ios::binary);
        isSame = bytes == std::vector<uint8_t>(std::istreambuf_iterator<char>(file), {});
        std::cout << bytes.size() << " bytes in " << Now().GetSeconds() << " s, "
                  << (isSame ? "the same as " : "NOT the same as ") << path << "\n";
    };
    const auto fetcher = CreateObject<NetcodFetcher>();
    nodes.Get(0)->AddApplication(fetcher);
    fetcher->Fetch("/files/mine", compare,
                   [](const std::string& why) { std::cerr << why << "\n"; });

    Simulator::Stop(Hours(1));
    Simulator::Run();
    Simulator::Destroy();
    return isSame ? 0 : 1;
}
