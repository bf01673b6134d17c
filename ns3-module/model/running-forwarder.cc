#include "running-forwarder.h"

#include "ns3/channel.h"
#include "ns3/data-rate.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("NetcodForwarder");

namespace netcod_detail
{

using ::netcod::ffi::Reach;
using ::netcod::ffi::StepKind;

namespace
{

/// The totals of the forwarders that have ended. Null until one starts.
std::unique_ptr<::rust::Box<::netcod::ffi::Limits>> g_limits;

void
WarnOfLimits()
{
    for (const auto& warning : (*g_limits)->warnings())
    {
        std::cerr << std::string(warning) << std::endl;
    }
    g_limits.reset();
}

/// Nodes are older than their forwarders, so Simulator::Destroy ends them all before it warns.
void
WatchLimits()
{
    if (!g_limits)
    {
        g_limits =
            std::make_unique<::rust::Box<::netcod::ffi::Limits>>(::netcod::ffi::new_limits());
        Simulator::ScheduleDestroy(&WarnOfLimits);
    }
}

/// 0 if it is not known.
uint64_t
RateOf(const Ptr<NetDevice>& device)
{
    DataRateValue rate;
    const bool isKnown = device && device->GetAttributeFailSafe("DataRate", rate);
    return isKnown ? rate.Get().GetBitRate() : 0;
}

} // namespace

RunningForwarder&
RunningForwarder::Of(const Ptr<Node>& node)
{
    const auto forwarder = node->GetObject<NetcodForwarder>();
    if (!forwarder)
    {
        Fatal("node " + NameOf(node) + " has a netcod app but no coded forwarder\n" +
              "help: call NetcodHelper::Install on sources and clients too");
    }
    if (!forwarder->m_running)
    {
        NS_LOG_INFO("starts on " << forwarder->m_prefix);
        forwarder->m_running = std::make_unique<RunningForwarder>(*forwarder);
    }
    return *forwarder->m_running;
}

void
RunningForwarder::Start(const Ptr<Node>& node)
{
    Of(node);
}

RunningForwarder::RunningForwarder(NetcodForwarder& owner)
    : m_owner(owner),
      m_network(CodedNetwork::Of(owner.m_prefix)),
      m_router(NewRouter(owner, *m_network)),
      m_attachment(owner.m_node, owner.m_prefix, owner.m_allNextHops, *this)
{
    WatchLimits();
    m_network->Join(owner.m_node, m_router->frame_sizes(), [this] { FollowRoutes(); });
    m_network->Refresh(owner.m_node);
    FollowRoutes();
}

RunningForwarder::~RunningForwarder()
{
    m_network->Leave(m_owner.m_node);
    WarnOfSilence();
    if (g_limits)
    {
        (*g_limits)->add(*m_router);
    }
}

::rust::Box<::netcod::ffi::Router>
RunningForwarder::NewRouter(const NetcodForwarder& owner, CodedNetwork& network)
{
    ::netcod::ffi::RouterSettings settings;
    settings.store = StoreSettingsOf(owner.m_node, owner.GetSettings());
    const bool isComputed =
        owner.m_centrality == NetcodForwarder::NO_CENTRALITY && needs_centrality(settings.store);
    settings.store.centrality =
        isComputed ? network.CentralityOf(owner.m_node) : owner.m_centrality;
    settings.name = Text(NameOf(owner.m_node));
    for (const uint8_t byte : NfdAttachment::EncodePrefix(owner.m_prefix))
    {
        settings.prefix.push_back(byte);
    }
    StringValue policy;
    owner.GetAttribute("Policy", policy);
    auto router = ::netcod::ffi::new_router(settings, CreateUserPolicy(policy.Get()));
    StopOn(router->failure());
    const ::netcod::ffi::FrameSizes frames = router->frame_sizes();
    const std::string refusal = RefusalOfFrames(frames.interest, frames.data);
    if (!refusal.empty())
    {
        Fatal(refusal + "\nhelp: lower ns3::NetcodForwarder::PacketSize");
    }
    router->set_framing(FramingOf(frames.interest), FramingOf(frames.data));
    return router;
}

NetcodCounters
RunningForwarder::GetCounters() const
{
    const ::netcod::ffi::Totals totals = m_router->totals();
    NetcodCounters counters;
    counters.interestsReceived = totals.interests_received;
    counters.interestsSent = totals.interests_sent;
    counters.interestsExpired = totals.interests_expired;
    counters.cacheHits = totals.store_hits;
    counters.cacheMisses = totals.store_misses;
    counters.aggregated = totals.aggregated;
    counters.dataReceived = totals.data_received;
    counters.dataSent = totals.data_sent;
    counters.malformed = totals.malformed;
    counters.occupancy = totals.occupancy;
    counters.pitSize = totals.pit_size;
    return counters;
}

void
RunningForwarder::CountSource(int change)
{
    m_network->Refresh(m_owner.m_node);
    const bool was = m_sources > 0;
    m_sources += change;
    if (was != (m_sources > 0))
    {
        m_router->set_source(!was);
    }
}

void
RunningForwarder::StartClient(NetcodClient& client, const ::netcod::ffi::ClientSettings& settings)
{
    m_network->CheckRoute(m_owner.m_node);
    m_clients[m_nextClient] = {&client, {}};
    m_router->start_client(Now().GetNanoSeconds(), m_nextClient++, settings);
    Drain();
}

void
RunningForwarder::StopClient(const NetcodClient& client)
{
    for (auto entry = m_clients.begin(); entry != m_clients.end(); ++entry)
    {
        if (PeekPointer(entry->second.app) == &client)
        {
            m_attachment.RefreshRoutes();
            m_router->stop_client(Now().GetNanoSeconds(), entry->first);
            m_clients.erase(entry);
            return Drain();
        }
    }
}

void
RunningForwarder::OnFaceAdded(const Ptr<NetDevice>& device)
{
    m_devices.push_back(device);
    m_router->add_face(ReachOf(device), RateOf(device));
}

Reach
RunningForwarder::ReachOf(const Ptr<NetDevice>& device) const
{
    const Ptr<Channel> channel = device ? device->GetChannel() : nullptr;
    if (!channel || channel->GetNDevices() < 2)
    {
        return Reach::Indirect;
    }
    if (channel->GetNDevices() > 2)
    {
        return Reach::Shared;
    }
    const Ptr<NetDevice> other = channel->GetDevice(channel->GetDevice(0) == device ? 1 : 0);
    return m_network->Codes(other->GetNode()) ? Reach::Direct : Reach::Indirect;
}

void
RunningForwarder::OnFaceRemoved(uint32_t face)
{
    m_router->remove_face(Now().GetNanoSeconds(), face);
    Drain();
}

void
RunningForwarder::OnNextHops(const NfdAttachment::NextHops& hops)
{
    m_nextHops = hops;
    m_network->Refresh(m_owner.m_node);
    FollowRoutes();
}

void
RunningForwarder::FollowRoutes()
{
    std::vector<::netcod::ffi::NextHop> routes;
    for (const auto& hop : m_nextHops)
    {
        if (!m_network->IsLoop(m_devices[hop.first]))
        {
            routes.push_back({hop.first, hop.second});
            m_asksOnMedium = m_asksOnMedium || ReachOf(m_devices[hop.first]) == Reach::Shared;
        }
    }
    m_router->set_next_hops({routes.data(), routes.size()});
    for (uint32_t face = 0; face < m_devices.size(); ++face)
    {
        m_router->set_serving(face, m_network->Serves(m_devices[face]));
    }
}

void
RunningForwarder::WarnOfSilence() const
{
    const ::netcod::ffi::Totals totals = m_router->totals();
    if (m_asksOnMedium && totals.data_received == 0 && totals.interests_expired > 0)
    {
        WarnOnce(
            "warning: a node has had no answer on its shared medium\nhelp: it must be in range "
            "of the node that serves it; relaying over several wireless hops is not modelled");
    }
}

void
RunningForwarder::OnPacket(uint32_t face, const uint8_t* bytes, size_t size)
{
    m_router->handle_packet(Now().GetNanoSeconds(), face, {bytes, size});
    Drain();
}

void
RunningForwarder::OnNack(uint32_t face, uint32_t reason, const uint8_t* bytes, size_t size)
{
    m_router->handle_nack(Now().GetNanoSeconds(), face, reason, {bytes, size});
    Drain();
}

void
RunningForwarder::OnTimer()
{
    m_attachment.RefreshRoutes();
    m_router->handle_timer(Now().GetNanoSeconds());
    Drain();
}

void
RunningForwarder::Drain()
{
    while (true)
    {
        const ::netcod::ffi::Step step = m_router->poll();
        switch (step.kind)
        {
        case StepKind::SendInterest:
        case StepKind::SendData:
        case StepKind::SendNack:
            if (!m_attachment.Send(step, m_router->packet()))
            {
                m_router->handle_queue_full();
            }
            break;
        case StepKind::Wake:
            Simulator::ScheduleWithContext(m_owner.m_node->GetId(), NanoSeconds(step.at_ns) - Now(),
                                           &RunningForwarder::OnTimer, this);
            break;
        case StepKind::Delivered:
            Deliver(m_router->report());
            break;
        case StepKind::Played:
            Play(m_router->report());
            break;
        case StepKind::Warn:
            WarnOnce(std::string(m_router->warning()));
            break;
        case StepKind::Failed:
            return StopOn(m_router->failure());
        default:
            return UpdateTracedValues();
        }
    }
}

void
RunningForwarder::Deliver(const ::netcod::ffi::ClientReport& report)
{
    NS_LOG_INFO("has decoded segment " << report.segment << " of title " << report.title);
    if (report.corrupt)
    {
        Fatal("what node " + NameOf(m_owner.m_node) + " decoded of title " +
                  std::to_string(report.title) + " does not match the source's hash",
              FAILURE);
    }
    const NetcodDelivery delivery{report.title,
                                  report.segment,
                                  std::string(report.representation),
                                  report.bits,
                                  NanoSeconds(report.elapsed_ns),
                                  report.verified};
    const auto client = m_clients.find(report.client);
    if (client != m_clients.end())
    {
        client->second.app->m_delivered(delivery);
    }
    m_owner.m_delivered(delivery);
}

void
RunningForwarder::Play(const ::netcod::ffi::ClientReport& report)
{
    const NetcodPlayback playback{report.title,
                                  report.segment,
                                  std::string(report.representation),
                                  report.goodput,
                                  NanoSeconds(report.buffer_ns),
                                  NanoSeconds(report.waited_ns),
                                  std::string(report.row)};
    const auto client = m_clients.find(report.client);
    if (client != m_clients.end())
    {
        DynamicCast<NetcodDashClient>(client->second.app)->m_played(playback);
    }
    m_owner.m_played(playback);
}

void
RunningForwarder::UpdateTracedValues()
{
    const ::netcod::ffi::Totals totals = m_router->totals();
    if (totals.malformed != m_owner.m_malformed.Get())
    {
        WarnOnce(
            "warning: a coded forwarder has dropped a packet that does not fit its settings\n"
            "help: nodes must agree on PacketSize, Payload and GenerationSize, and clients on each "
            "title's size; stock apps cannot use the coded prefix");
    }
    m_owner.m_cacheHits = totals.store_hits;
    m_owner.m_cacheMisses = totals.store_misses;
    m_owner.m_malformed = totals.malformed;
    m_owner.m_occupancy = totals.occupancy;
    m_owner.m_pitSize = totals.pit_size;
    for (auto& client : m_clients)
    {
        TraceFlight(client.first, client.second);
    }
}

void
RunningForwarder::TraceFlight(uint32_t number, Client& client)
{
    const ::netcod::ffi::Flight now = m_router->flight(number);
    const ::netcod::ffi::Flight before = std::exchange(client.traced, now);
    const uint64_t answered = now.answered - before.answered;
    if (answered > 0)
    {
        client.app->m_window = static_cast<uint32_t>((now.windows - before.windows) / answered);
        client.app->m_roundTrip =
            NanoSeconds((now.round_trips_ns - before.round_trips_ns) / answered);
    }
    client.app->m_repeats = now.repeats;
}

} // namespace netcod_detail
} // namespace ns3
