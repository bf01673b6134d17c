#include "scenario-network.h"

#include "ns3/data-rate.h"
#include "ns3/error-model.h"
#include "ns3/names.h"
#include "ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/queue-size.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace netcod_detail
{
namespace
{

void
AddLoss(const NetDeviceContainer& devices, double loss, int64_t& stream)
{
    for (uint32_t device = 0; loss > 0 && device < devices.GetN(); ++device)
    {
        const auto model = CreateObject<RateErrorModel>();
        model->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
        model->SetRate(loss);
        stream += model->AssignStreams(stream);
        devices.Get(device)->SetAttribute("ReceiveErrorModel", PointerValue(model));
    }
}

void
AddLink(const NodeContainer& nodes, const ::netcod::ffi::LinkSpec& link, int64_t& stream)
{
    PointToPointHelper helper;
    helper.SetDeviceAttribute("DataRate", DataRateValue(DataRate(link.bits_per_second)));
    // A scenario's packet is one frame in every host.
    helper.SetDeviceAttribute("Mtu", UintegerValue(UINT16_MAX));
    helper.SetChannelAttribute("Delay", TimeValue(NanoSeconds(link.delay_ns)));
    helper.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize",
                    QueueSizeValue(QueueSize(QueueSizeUnit::PACKETS, link.queue)));
    AddLoss(helper.Install(nodes.Get(link.a), nodes.Get(link.b)), link.loss, stream);
}

void
AddMedium(const NodeContainer& nodes, const ::netcod::ffi::MediumSpec& medium, int64_t& stream)
{
    NodeContainer members;
    for (const uint32_t node : medium.nodes)
    {
        members.Add(nodes.Get(node));
    }
    SimpleNetDeviceHelper helper;
    helper.SetChannelAttribute("Delay", TimeValue(NanoSeconds(medium.delay_ns)));
    AddLoss(helper.Install(members), medium.loss, stream);
}

void
SetUpFaces(const Ptr<Node>& node, const ::netcod::ffi::NodeSpec& spec, const std::string& prefix)
{
    const auto stack = node->GetObject<ndn::L3Protocol>();
    std::vector<::nfd::Face*> faces;
    for (auto& face : stack->getFaceTable())
    {
        if (face.getScope() != ::ndn::nfd::FACE_SCOPE_LOCAL)
        {
            // Without congestion marks, which nothing here reads and which would lengthen frames.
            dynamic_cast<::nfd::face::GenericLinkService&>(*face.getLinkService()).setOptions({});
            faces.push_back(&face);
        }
    }
    auto& fib = stack->getForwarder()->getFib();
    for (const uint32_t face : spec.next_hops)
    {
        fib.addOrUpdateNextHop(*fib.insert(prefix).first, *faces.at(face), 1);
    }
}

} // namespace

NodeContainer
BuildNetwork(const ::netcod::ffi::Layout& layout, const std::string& prefix)
{
    NodeContainer nodes;
    nodes.Create(static_cast<uint32_t>(layout.nodes.size()));
    int64_t stream = 0;
    for (const auto& link : layout.links)
    {
        AddLink(nodes, link, stream);
    }
    for (const auto& medium : layout.media)
    {
        AddMedium(nodes, medium, stream);
    }
    ndn::StackHelper stack;
    stack.setCsSize(0);
    stack.Install(nodes);
    for (uint32_t number = 0; number < nodes.GetN(); ++number)
    {
        const auto& spec = layout.nodes[number];
        // With a context, a name may hold a slash.
        Names::Add(Ptr<Object>(), std::string(spec.name), nodes.Get(number));
        SetUpFaces(nodes.Get(number), spec, prefix);
    }
    return nodes;
}

} // namespace netcod_detail
} // namespace ns3
