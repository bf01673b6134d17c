#include "network.h"

#include <ns3/data-rate.h>
#include <ns3/error-model.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/pointer.h>
#include <ns3/queue-size.h>
#include <ns3/simple-net-device-helper.h>
#include <ns3/simulator.h>
#include <ns3/uinteger.h>

#include <algorithm>
#include <limits>

using namespace ns3;

namespace netcod
{

namespace
{

/// The stock device carries only IPv4 and IPv6, so NDN goes under IPv4's number. No node has IP.
constexpr uint16_t PROTOCOL = 0x0800;

uint64_t
NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

} // namespace

Network::Network(ffi::Simulation& simulation, const ffi::Layout& layout)
    : m_simulation(simulation)
{
    m_nodes.Create(layout.nodes.size());
    for (const auto& link : layout.links)
    {
        AddLink(link);
    }
    for (const auto& medium : layout.media)
    {
        AddMedium(medium);
    }
    Simulator::ScheduleNow(&Network::CarryOut, this);
}

void
Network::AddLink(const ffi::LinkSpec& link)
{
    // A packet passes through the queue even on an idle link, so it needs one place.
    const QueueSize queue(QueueSizeUnit::PACKETS, std::max(link.queue, 1U));
    PointToPointHelper helper;
    helper.SetDeviceAttribute("DataRate", DataRateValue(DataRate(link.bits_per_second)));
    helper.SetDeviceAttribute("Mtu", UintegerValue(std::numeric_limits<uint16_t>::max()));
    helper.SetChannelAttribute("Delay", TimeValue(NanoSeconds(link.delay_ns)));
    helper.SetQueue("ns3::DropTailQueue", "MaxSize", QueueSizeValue(queue));
    helper.DisableFlowControl();

    const NetDeviceContainer ends = helper.Install(m_nodes.Get(link.a), m_nodes.Get(link.b));
    NS_ABORT_UNLESS(ends.Get(0)->GetIfIndex() == link.face_a);
    NS_ABORT_UNLESS(ends.Get(1)->GetIfIndex() == link.face_b);
    Listen(ends, link.loss);
}

void
Network::AddMedium(const ffi::MediumSpec& medium)
{
    NodeContainer members;
    for (const uint32_t node : medium.nodes)
    {
        members.Add(m_nodes.Get(node));
    }
    SimpleNetDeviceHelper helper;
    helper.SetChannelAttribute("Delay", TimeValue(NanoSeconds(medium.delay_ns)));
    helper.DisableFlowControl();
    Listen(helper.Install(members), medium.loss);
}

void
Network::Listen(const NetDeviceContainer& devices, double loss)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        (*device)->SetReceiveCallback(MakeCallback(&Network::Receive, this));
        if (loss > 0)
        {
            auto model = CreateObject<RateErrorModel>();
            model->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
            model->SetRate(loss);
            m_nextStream += model->AssignStreams(m_nextStream);
            (*device)->SetAttribute("ReceiveErrorModel", PointerValue(model));
        }
    }
}

// NOLINTBEGIN(performance-unnecessary-value-param): ns-3 fixes the callback's signature.
bool
Network::Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t /*protocol*/,
                 const Address& /*from*/)
// NOLINTEND(performance-unnecessary-value-param)
{
    m_received.resize(packet->GetSize());
    packet->CopyData(m_received.data(), m_received.size());
    m_simulation.handle_packet(NowNs(), device->GetNode()->GetId(), device->GetIfIndex(),
                               {m_received.data(), m_received.size()});
    CarryOut();
    return true;
}

void
Network::Wake(uint32_t timer)
{
    m_simulation.handle_timer(NowNs(), timer);
    CarryOut();
}

void
Network::CarryOut()
{
    for (;;)
    {
        const ffi::Action action = m_simulation.poll();
        switch (action.kind)
        {
        case ffi::ActionKind::SendInterest:
        case ffi::ActionKind::SendNack:
        case ffi::ActionKind::SendData: {
            const auto bytes = m_simulation.packet();
            const auto device = m_nodes.Get(action.node)->GetDevice(action.face);
            if (!device->Send(Create<Packet>(bytes.data(), bytes.size()), device->GetBroadcast(),
                              PROTOCOL))
            {
                m_simulation.handle_queue_full();
            }
            break;
        }
        case ffi::ActionKind::Wake:
            Simulator::Schedule(NanoSeconds(action.at_ns - NowNs()), &Network::Wake, this,
                                action.timer);
            break;
        case ffi::ActionKind::Stop:
            Simulator::Stop();
            return;
        case ffi::ActionKind::Idle:
            return;
        }
    }
}

} // namespace netcod
