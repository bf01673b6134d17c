// A small network of real ndnSIM nodes, for one simulation.

#ifndef NETCOD_TEST_NETWORK_H
#define NETCOD_TEST_NETWORK_H

#include "ns3/ndnSIM/helper/ndn-app-helper.hpp"
#include "ns3/ndnSIM/helper/ndn-global-routing-helper.hpp"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"
#include "ns3/ndnSIM/model/ndn-global-router.hpp"

#include "ns3/error-model.h"
#include "ns3/names.h"
#include "ns3/netcod-content.h"
#include "ns3/netcod-forwarder.h"
#include "ns3/netcod-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <map>
#include <vector>

namespace ns3
{
namespace netcod_test
{

using Attributes = std::map<std::string, std::string>;
using Links = std::vector<std::pair<uint32_t, uint32_t>>;

const Links CHAIN = {{0, 1}, {1, 2}};
const Attributes MODERN = {{"Profile", "modern"}};

enum class Routes
{
    COMPUTED, ///< All possible routes to the origin.
    DEFAULT,  ///< One on every face.
};

/// Its last node is the origin of /netcod and /plain.
class Network
{
  public:
    /// The nodes in `shared` are on one medium.
    Network(uint32_t size, const Links& links, size_t nfdStore = 10,
            Routes routes = Routes::COMPUTED, const std::vector<uint32_t>& shared = {})
    {
        m_nodes.Create(size);
        for (const auto& link : links)
        {
            Link(link.first, link.second);
        }
        Share(shared);
        stack.setCsSize(nfdStore);
        stack.SetDefaultRoutes(routes == Routes::DEFAULT);
        stack.InstallAll();
        if (routes == Routes::COMPUTED)
        {
            ndn::GlobalRoutingHelper routing;
            routing.InstallAll();
            routing.AddOrigin("/netcod", Last());
            routing.AddOrigin("/plain", Last());
            shared.empty() ? ndn::GlobalRoutingHelper::CalculateAllPossibleRoutes()
                           : ndn::GlobalRoutingHelper::CalculateRoutes();
        }
    }

    ~Network()
    {
        Simulator::Destroy();
        Names::Clear();
        ndn::GlobalRouter::clear();
    }

    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    Ptr<Node> operator[](uint32_t node) const
    {
        return m_nodes.Get(node);
    }

    void Link(uint32_t a, uint32_t b) const
    {
        PointToPointHelper helper;
        helper.SetDeviceAttribute("DataRate", StringValue("2Mbps"));
        helper.SetChannelAttribute("Delay", StringValue("1ms"));
        helper.Install(m_nodes.Get(a), m_nodes.Get(b));
    }

    /// Every device loses this share of the packets that reach it.
    void Lose(double share) const
    {
        int64_t stream = 0;
        for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
        {
            for (uint32_t device = 0; device < (*node)->GetNDevices(); ++device)
            {
                const auto model = CreateObject<RateErrorModel>();
                model->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
                model->SetRate(share);
                stream += model->AssignStreams(stream);
                (*node)->GetDevice(device)->SetAttribute("ReceiveErrorModel", PointerValue(model));
            }
        }
    }

    /// Gives these nodes coded forwarders, by default with no store.
    void Code(const std::vector<uint32_t>& nodes, const Attributes& attributes = {}) const
    {
        NetcodHelper helper;
        helper.SetPolicy("no-cache", 0);
        for (const auto& attribute : attributes)
        {
            helper.SetAttribute(attribute.first, StringValue(attribute.second));
        }
        for (const uint32_t node : nodes)
        {
            helper.Install(m_nodes.Get(node));
        }
    }

    ApplicationContainer AddSource() const
    {
        return NetcodAppHelper("ns3::NetcodSource").Install(Last());
    }

    /// `kind` is File or Dash.
    ApplicationContainer AddClient(const std::string& kind, uint32_t node,
                                   const Attributes& attributes)
    {
        ApplicationContainer apps = Install("ns3::Netcod" + kind + "Client", node, attributes);
        apps.Get(0)->TraceConnectWithoutContext("Delivered",
                                                MakeCallback(&Network::OnDelivered, this));
        apps.Get(0)->TraceConnectWithoutContext("Played", MakeCallback(&Network::OnPlayed, this));
        return apps;
    }

    template <typename App>
    Ptr<App> Add(uint32_t node, const Attributes& attributes = {}) const
    {
        return DynamicCast<App>(Install(App::GetTypeId().GetName(), node, attributes).Get(0));
    }

    /// A stock consumer on node 0, and a stock producer.
    void AddPlain(const std::string& consumerType, const Attributes& attributes,
                  const std::string& prefix = "/plain") const
    {
        ndn::AppHelper producer("ns3::ndn::Producer");
        producer.SetPrefix(prefix);
        producer.SetAttribute("PayloadSize", StringValue("100"));
        producer.Install(Last());
        ndn::AppHelper consumer("ns3::ndn::" + consumerType);
        consumer.SetPrefix(prefix);
        for (const auto& attribute : attributes)
        {
            consumer.SetAttribute(attribute.first, StringValue(attribute.second));
        }
        consumer.Install(m_nodes.Get(0)).Start(Seconds(0.1));
    }

    static void RunUntil(double seconds)
    {
        Simulator::Stop(Seconds(seconds) - Now());
        Simulator::Run();
    }

    NetcodCounters Counters(uint32_t node) const
    {
        return m_nodes.Get(node)->GetObject<NetcodForwarder>()->GetCounters();
    }

    size_t Verified() const
    {
        const auto isVerified = [](const NetcodDelivery& delivery) { return delivery.verified; };
        return std::count_if(delivered.begin(), delivered.end(), isVerified);
    }

    ndn::StackHelper stack;
    std::vector<NetcodDelivery> delivered;
    std::vector<NetcodPlayback> played;

  private:
    ApplicationContainer Install(const std::string& type, uint32_t node,
                                 const Attributes& attributes) const
    {
        NetcodAppHelper helper(type);
        for (const auto& attribute : attributes)
        {
            helper.SetAttribute(attribute.first, StringValue(attribute.second));
        }
        return helper.Install(m_nodes.Get(node));
    }

    void Share(const std::vector<uint32_t>& nodes) const
    {
        NodeContainer members;
        for (const uint32_t node : nodes)
        {
            members.Add(m_nodes.Get(node));
        }
        SimpleNetDeviceHelper helper;
        helper.SetDeviceAttribute("DataRate", StringValue("2Mbps"));
        helper.SetChannelAttribute("Delay", StringValue("1ms"));
        helper.Install(members);
    }

    Ptr<Node> Last() const
    {
        return m_nodes.Get(m_nodes.GetN() - 1);
    }

    void OnDelivered(const NetcodDelivery& delivery)
    {
        delivered.push_back(delivery);
    }

    void OnPlayed(const NetcodPlayback& playback)
    {
        played.push_back(playback);
    }

    NodeContainer m_nodes;
};

} // namespace netcod_test
} // namespace ns3

#endif
