#include "scenario-host.h"

#include "../model/delay-traces.h"
#include "../model/nfd-attachment.h"

#include "ns3/names.h"
#include "ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"

#include <unistd.h>

namespace ns3
{
namespace netcod_detail
{
namespace
{

const char* const PREFIX = "/netcod";

/// Stands for a node's clients, which the run drives, so that ndn::AppDelayTracer finds them.
class ScenarioClient : public NetcodConsumer
{
    void Begin() override
    {
    }

    void End() override
    {
    }
};

void
SetUpFaces(const Ptr<Node>& node, const ffi::NodeSpec& spec)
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
        fib.addOrUpdateNextHop(*fib.insert(PREFIX).first, *faces.at(face), 1);
    }
}

} // namespace

/// One node's NFD. The run knows its ports from the scenario.
struct ScenarioHost::AttachedNode : NfdAttachment::Listener
{
    AttachedNode(ScenarioHost& host, uint32_t number)
        : host(host),
          number(number),
          attachment(host.m_nodes.Get(number), PREFIX, true, *this)
    {
        if (host.m_layout.nodes[number].is_client)
        {
            client = CreateObject<ScenarioClient>();
            host.m_nodes.Get(number)->AddApplication(client);
        }
    }

    void OnNextHops(const NfdAttachment::NextHops& hops) override
    {
        std::vector<uint32_t> ports;
        for (const auto& hop : hops)
        {
            ports.push_back(hop.first);
        }
        host.Rust().set_next_hops(number, {ports.data(), ports.size()});
    }

    void OnPacket(ffi::Envelope from, ::rust::Slice<const uint8_t> packet) override
    {
        WatchTracers();
        from.node = number;
        host.Receive(from, packet);
    }

    void WatchTracers()
    {
        if (attachment.IsPitTraced() || (client && DelayTraces::Of(*client).IsWanted()))
        {
            host.Rust().keep_journal(number);
        }
    }

    ScenarioHost& host;
    uint32_t number;
    NfdAttachment attachment;
    Ptr<NetcodConsumer> client;
};

ScenarioHost::ScenarioHost(const std::string& scenario, const std::vector<std::string>& flags,
                           const std::string& out)
    : ScenarioPump(scenario, flags, out, ffi::LinkLayer::Ndnlp)
{
    if (HasFailed())
    {
        return;
    }
    BuildNetwork({}, {});
    ndn::StackHelper stack;
    stack.setCsSize(0);
    stack.Install(m_nodes);
    for (uint32_t number = 0; number < m_nodes.GetN(); ++number)
    {
        const ffi::NodeSpec& spec = m_layout.nodes[number];
        // With a context, a name may hold a slash.
        Names::Add(Ptr<Object>(), std::string(spec.name), m_nodes.Get(number));
        SetUpFaces(m_nodes.Get(number), spec);
        m_attached.push_back(std::make_unique<AttachedNode>(*this, number));
    }
}

ScenarioHost::~ScenarioHost() = default;

NodeContainer
ScenarioHost::NodesWith(bool ffi::NodeSpec::*role) const
{
    NodeContainer nodes;
    for (uint32_t number = 0; number < m_nodes.GetN(); ++number)
    {
        if (role == nullptr || m_layout.nodes[number].*role)
        {
            nodes.Add(m_nodes.Get(number));
        }
    }
    return nodes;
}

void
ScenarioHost::ShowProgress(int percent)
{
    // A terminal gets one line that is rewritten; a log gets a line for each tenth.
    const bool terminal = isatty(STDERR_FILENO) != 0;
    std::cerr << std::string(m_layout.name) << ": " << static_cast<int64_t>(Now().GetSeconds())
              << " of " << NanoSeconds(m_layout.duration_ns).GetSeconds() << " simulated s"
              << (terminal ? "\r" : "\n");
    const int next = percent + (terminal ? 1 : 10);
    if (next < 100)
    {
        const Time at = NanoSeconds(m_layout.duration_ns / 100 * next);
        Simulator::Schedule(at - Now(), &ScenarioHost::ShowProgress, this, next);
    }
}

void
ScenarioHost::Detach()
{
    m_attached.clear();
}

bool
ScenarioHost::Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet)
{
    return m_attached[to.node]->attachment.Send(to, packet);
}

void
ScenarioHost::Handle(const ffi::Step& step)
{
    if (step.kind == ffi::StepKind::Note)
    {
        const AttachedNode& node = *m_attached[step.envelope.node];
        const ffi::Note note = Rust().note();
        note.kind == ffi::NoteKind::Delay ? DelayTraces::Of(*node.client).Trace(note)
                                          : node.attachment.TracePit(note);
    }
}

void
ScenarioHost::BeforeTimer(uint32_t timer)
{
    if (timer < m_attached.size())
    {
        m_attached[timer]->attachment.RefreshRoutes();
        m_attached[timer]->WatchTracers();
    }
}

} // namespace netcod_detail
} // namespace ns3
