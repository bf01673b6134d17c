#include "running-forwarder.h"

#include "ns3/channel.h"
#include "ns3/data-rate.h"
#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("NetcodForwarder");

namespace netcod_detail
{

namespace
{

/// The totals of the forwarders that have ended. Null until one starts.
std::unique_ptr<::rust::Box<ffi::Limits>> g_limits;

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
        g_limits = std::make_unique<::rust::Box<ffi::Limits>>(ffi::new_limits());
        Simulator::ScheduleDestroy(&WarnOfLimits);
    }
}

ffi::FarEnd
FarEndOf(const Ptr<NetDevice>& device, const CodedNetwork& network)
{
    const Ptr<Channel> channel = device ? device->GetChannel() : nullptr;
    if (!channel || channel->GetNDevices() < 2)
    {
        return ffi::FarEnd::Plain;
    }
    if (channel->GetNDevices() > 2)
    {
        return ffi::FarEnd::Shared;
    }
    const Ptr<NetDevice> other = channel->GetDevice(channel->GetDevice(0) == device ? 1 : 0);
    return network.Codes(other->GetNode()) ? ffi::FarEnd::Coded : ffi::FarEnd::Plain;
}

} // namespace

/// One prefix's packets and routes.
class RunningForwarder::Prefix : private NfdAttachment::Listener
{
  public:
    Prefix(RunningForwarder& forwarder, uint32_t number)
        : network(CodedNetwork::Of(forwarder.m_names.Names()[number])),
          m_forwarder(forwarder),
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
        network->Join(m_node, std::string(m_forwarder.Rust().describe_payloads()),
                      [this] { FollowRoutes(); });
        OnNextHops({});
    }

    const std::shared_ptr<CodedNetwork> network;
    std::unique_ptr<NfdAttachment> attachment;

  private:
    void OnPortAdded(const Ptr<NetDevice>& device) override
    {
        if (m_number == 0)
        {
            m_forwarder.AddPort(device);
        }
    }

    void OnPortRemoved(uint32_t port) override
    {
        if (m_number == 0)
        {
            m_forwarder.Rust().remove_port(Now().GetNanoSeconds(), port);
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

    /// Gives Rust the FIB's routes, less those that loop, and the media that this node serves.
    void FollowRoutes()
    {
        const auto& devices = m_forwarder.m_devices;
        std::vector<ffi::NextHop> routes;
        for (const auto& hop : m_nextHops)
        {
            if (!network->IsLoop(devices[hop.first]))
            {
                routes.push_back({hop.first, hop.second});
            }
        }
        std::vector<uint32_t> served;
        for (uint32_t port = 0; port < devices.size(); ++port)
        {
            if (network->Serves(devices[port]))
            {
                served.push_back(port);
            }
        }
        m_forwarder.Rust().set_routes(m_number, {routes.data(), routes.size()},
                                      {served.data(), served.size()});
    }

    void OnPacket(ffi::Envelope from, ::rust::Slice<const uint8_t> packet) override
    {
        m_forwarder.WatchTracers();
        from.prefix = m_number;
        m_forwarder.Receive(from, packet);
    }

    RunningForwarder& m_forwarder;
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
    : Pump(NewCodedNode(owner)),
      m_owner(owner),
      m_names(owner.m_node),
      m_apps(*this, owner)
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
    if (g_limits)
    {
        (*g_limits)->add(Rust());
    }
}

::rust::Box<ffi::CodedNode>
RunningForwarder::NewCodedNode(const NetcodForwarder& owner)
{
    const std::vector<std::string> prefixes = Prefixes(owner.m_node).Names();
    ffi::NodeSettings settings;
    settings.store = StoreSettingsOf(owner.m_node, owner.GetSettings());
    const bool isComputed =
        owner.m_centrality == NetcodForwarder::NO_CENTRALITY && needs_centrality(settings.store);
    settings.store.centrality =
        isComputed ? CodedNetwork::Of(prefixes[0])->CentralityOf(owner.m_node) : owner.m_centrality;
    settings.name = RustString(NameOf(owner.m_node));
    for (const std::string& prefix : prefixes)
    {
        settings.prefixes.push_back(RustName(EncodeName(prefix)));
    }
    StringValue policy;
    owner.GetAttribute("Policy", policy);
    auto node = ffi::new_coded_node(settings, CreateUserPolicy(policy.Get()));
    StopOn(node->failure());
    return node;
}

NetcodCounters
RunningForwarder::GetCounters()
{
    const ffi::NodeCounters totals = Rust().counters();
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
    std::vector<ffi::FarEnd> farEnds;
    farEnds.reserve(m_prefixes.size());
    for (const auto& prefix : m_prefixes)
    {
        farEnds.push_back(FarEndOf(device, *prefix->network));
    }
    DataRateValue rate;
    const bool hasRate = device && device->GetAttributeFailSafe("DataRate", rate);
    Rust().add_port({farEnds.data(), farEnds.size()}, hasRate ? rate.Get().GetBitRate() : 0);
    m_devices.push_back(device);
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
    if (m_prefixes[0]->attachment->IsPitTraced() || m_apps.AreDelaysTraced())
    {
        Rust().keep_journal(0);
    }
}

bool
RunningForwarder::Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet)
{
    return m_prefixes[0]->attachment->Send(to, packet);
}

uint32_t
RunningForwarder::ContextOf(uint32_t /* timer */) const
{
    return m_owner.m_node->GetId();
}

void
RunningForwarder::BeforeTimer(uint32_t /* timer */)
{
    CatchUp();
}

void
RunningForwarder::Handle(const ffi::Step& step)
{
    switch (step.kind)
    {
    case ffi::StepKind::Note: {
        const ffi::Note note = Rust().note();
        return note.kind == ffi::NoteKind::Delay ? m_apps.TraceDelay(note)
                                                 : m_prefixes[0]->attachment->TracePit(note);
    }
    case ffi::StepKind::Delivered:
        NS_LOG_INFO("has decoded a segment of title " << Rust().report().title);
        return m_apps.Deliver(Rust().report());
    case ffi::StepKind::Played:
        return m_apps.Play(Rust().report());
    case ffi::StepKind::Fetched:
        return m_apps.FinishFetch(Rust().report());
    case ffi::StepKind::Warn:
        return WarnOnce(std::string(Rust().take_warning()));
    case ffi::StepKind::Stop:
        return StopOn(Rust().failure());
    default:
        return UpdateTracedValues();
    }
}

void
RunningForwarder::UpdateTracedValues()
{
    const ffi::NodeCounters totals = Rust().counters();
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
    m_apps.TraceTransports();
}

} // namespace netcod_detail
} // namespace ns3
