#include "running-forwarder.h"

#include "ns3/channel.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("NetcodForwarder");

namespace netcod_detail
{

using ::netcod::ffi::NoteKind;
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

Reach
ReachOf(const Ptr<NetDevice>& device, const CodedNetwork& network)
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
    return network.Codes(other->GetNode()) ? Reach::Direct : Reach::Indirect;
}

} // namespace

/// One prefix's packets and routes.
class RunningForwarder::Prefix : private NfdAttachment::Listener
{
  public:
    Prefix(RunningForwarder& forwarder, uint32_t number)
        : network(CodedNetwork::Of(forwarder.m_names.Names()[number])),
          m_forwarder(forwarder),
          m_router(*forwarder.m_router),
          m_node(forwarder.m_owner.m_node),
          m_number(number)
    {
    }

    ~Prefix() override
    {
        network->Leave(m_node);
    }

    void Attach()
    {
        Listener& listener = *this;
        attachment = std::make_unique<NfdAttachment>(m_node, m_forwarder.m_names.Names()[m_number],
                                                     m_forwarder.m_owner.m_allNextHops, listener);
        network->Join(m_node, m_router.frame_sizes(), [this] { FollowRoutes(); });
        OnNextHops({});
    }

    const std::shared_ptr<CodedNetwork> network;
    std::unique_ptr<NfdAttachment> attachment;

  private:
    void OnFaceAdded(const Ptr<NetDevice>& device) override
    {
        if (m_number == 0)
        {
            m_forwarder.AddPort(device);
        }
    }

    void OnFaceRemoved(uint32_t port) override
    {
        if (m_number == 0)
        {
            m_forwarder.m_faces.RemovePort(port);
            m_forwarder.Drain();
        }
    }

    void OnNextHops(const NfdAttachment::NextHops& hops) override
    {
        m_nextHops = hops;
        if (!network->Refresh(m_node))
        {
            FollowRoutes();
        }
    }

    /// Gives the router the FIB's routes, less those that loop.
    void FollowRoutes()
    {
        RouterFaces& faces = m_forwarder.m_faces;
        std::vector<::netcod::ffi::NextHop> routes;
        for (const auto& hop : m_nextHops)
        {
            if (!network->IsLoop(faces.DeviceOf(hop.first)))
            {
                routes.push_back({faces.FaceOf(hop.first, m_number), hop.second});
                m_forwarder.m_asksOnMedium =
                    m_forwarder.m_asksOnMedium || faces.IsShared(hop.first);
            }
        }
        m_router.set_next_hops(m_number, {routes.data(), routes.size()});
        for (uint32_t port = 0; port < faces.CountPorts(); ++port)
        {
            faces.SetServing(port, m_number, network->Serves(faces.DeviceOf(port)));
        }
    }

    void OnPacket(uint32_t port, const uint8_t* bytes, size_t size) override
    {
        m_forwarder.WatchTracers();
        const uint32_t face = m_forwarder.m_faces.FaceOf(port, m_number);
        m_router.handle_packet(Now().GetNanoSeconds(), face, {bytes, size});
        m_forwarder.Drain();
    }

    void OnNack(uint32_t port, uint32_t reason, const uint8_t* bytes, size_t size) override
    {
        const uint32_t face = m_forwarder.m_faces.FaceOf(port, m_number);
        m_router.handle_nack(Now().GetNanoSeconds(), face, reason, {bytes, size});
        m_forwarder.Drain();
    }

    RunningForwarder& m_forwarder;
    ::netcod::ffi::Router& m_router;
    Ptr<Node> m_node;
    uint32_t m_number;
    NfdAttachment::NextHops m_nextHops;
};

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
      m_names(owner.m_node),
      m_router(NewRouter()),
      m_faces(*m_router),
      m_apps(*this, owner, *m_router)
{
    WatchLimits();
    for (uint32_t number = 0; number < m_names.Names().size(); ++number)
    {
        m_prefixes.push_back(std::make_unique<Prefix>(*this, number));
    }
    for (const auto& prefix : m_prefixes)
    {
        prefix->Attach();
    }
}

RunningForwarder::~RunningForwarder()
{
    WarnOfSilence();
    if (g_limits)
    {
        (*g_limits)->add(*m_router);
    }
}

::rust::Box<::netcod::ffi::Router>
RunningForwarder::NewRouter() const
{
    const NetcodForwarder& owner = m_owner;
    ::netcod::ffi::RouterSettings settings;
    settings.store = StoreSettingsOf(owner.m_node, owner.GetSettings());
    const bool isComputed =
        owner.m_centrality == NetcodForwarder::NO_CENTRALITY && needs_centrality(settings.store);
    settings.store.centrality =
        isComputed ? CodedNetwork::Of(m_names.Names()[0])->CentralityOf(owner.m_node)
                   : owner.m_centrality;
    settings.name = Text(NameOf(owner.m_node));
    for (const std::string& prefix : m_names.Names())
    {
        settings.prefixes.push_back(NameFrom(NfdAttachment::Encode(prefix)));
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

RunningApps&
RunningForwarder::Apps()
{
    return m_apps;
}

CodedNetwork&
RunningForwarder::NetworkOf(uint32_t prefix)
{
    return *m_prefixes[prefix]->network;
}

uint32_t
RunningForwarder::FindPrefix(const std::string& prefix) const
{
    return Require(m_names.Find(prefix), "has an app for " + prefix);
}

uint32_t
RunningForwarder::FindCovering(const std::string& name) const
{
    return Require(m_names.Covering(name), "publishes or fetches " + name);
}

uint32_t
RunningForwarder::Require(uint32_t prefix, const std::string& fault) const
{
    if (prefix == Prefixes::NONE)
    {
        Fatal("node " + NameOf(m_owner.m_node) + " " + fault + ", but its forwarder codes only " +
              List(m_names.Names()) + "\nhelp: call NetcodHelper::AddPrefix before Install");
    }
    return prefix;
}

void
RunningForwarder::AddPort(const Ptr<NetDevice>& device)
{
    std::vector<Reach> reaches;
    reaches.reserve(m_prefixes.size());
    for (const auto& prefix : m_prefixes)
    {
        reaches.push_back(ReachOf(device, *prefix->network));
    }
    m_faces.AddPort(device, reaches);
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
RunningForwarder::CatchUp()
{
    for (const auto& prefix : m_prefixes)
    {
        prefix->attachment->RefreshRoutes();
    }
    WatchTracers();
}

void
RunningForwarder::WatchTracers()
{
    if (!m_hasJournal && (m_prefixes[0]->attachment->IsPitTraced() || m_apps.AreDelaysTraced()))
    {
        m_hasJournal = true;
        m_router->keep_journal();
    }
}

void
RunningForwarder::OnTimer()
{
    CatchUp();
    m_router->handle_timer(Now().GetNanoSeconds());
    Drain();
}

void
RunningForwarder::Drain()
{
    while (true)
    {
        ::netcod::ffi::Step step = m_router->poll();
        switch (step.kind)
        {
        case StepKind::SendInterest:
        case StepKind::SendData:
        case StepKind::SendNack:
            step.face = m_faces.PortOf(step.face);
            if (!m_prefixes[0]->attachment->Send(step, m_router->packet()))
            {
                m_router->handle_queue_full();
            }
            break;
        case StepKind::Wake:
            Simulator::ScheduleWithContext(m_owner.m_node->GetId(), NanoSeconds(step.at_ns) - Now(),
                                           &RunningForwarder::OnTimer, this);
            break;
        case StepKind::Delivered:
            NS_LOG_INFO("has decoded a segment of title " << m_router->report().title);
            m_apps.Deliver(m_router->report());
            break;
        case StepKind::Played:
            m_apps.Play(m_router->report());
            break;
        case StepKind::Fetched:
            m_apps.FinishFetch(m_router->report());
            break;
        case StepKind::Warn:
            WarnOnce(std::string(m_router->warning()));
            break;
        case StepKind::Failed:
            return StopOn(m_router->failure());
        default:
            TraceNotes();
            return UpdateTracedValues();
        }
    }
}

void
RunningForwarder::TraceNotes()
{
    while (m_hasJournal)
    {
        ::netcod::ffi::Note note = m_router->poll_note();
        if (note.kind == NoteKind::None)
        {
            return;
        }
        for (auto* faces : {&note.upstream, &note.downstream})
        {
            for (uint32_t& face : *faces)
            {
                face = m_faces.PortOf(face);
            }
        }
        note.kind == NoteKind::Delay ? m_apps.TraceDelay(note)
                                     : m_prefixes[0]->attachment->TracePit(note);
    }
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
    m_apps.TraceFlights();
}

} // namespace netcod_detail
} // namespace ns3
