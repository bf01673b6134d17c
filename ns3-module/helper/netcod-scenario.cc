#include "netcod-scenario.h"

#include "../model/delay-traces.h"
#include "../model/fatal.h"
#include "../model/nfd-attachment.h"
#include "../model/ranks.h"
#include "scenario-flags.h"
#include "scenario-network.h"

#include "ns3/names.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <unistd.h>

namespace ns3
{

using namespace netcod_detail;
using ::netcod::ffi::ActionKind;
using ::netcod::ffi::NoteKind;

namespace
{

const char* const PREFIX = "/netcod";

/// A terminal gets one line that is rewritten; a log gets a line for each tenth.
void
ShowProgress(const std::string& name, const Time& end, int percent)
{
    const bool terminal = isatty(STDERR_FILENO) != 0;
    std::cerr << name << ": " << static_cast<int64_t>(Simulator::Now().GetSeconds()) << " of "
              << end.GetSeconds() << " simulated s" << (terminal ? "\r" : "\n");
    const int next = percent + (terminal ? 1 : 10);
    if (next < 100)
    {
        const Time at = NanoSeconds(end.GetNanoSeconds() / 100 * next);
        Simulator::Schedule(at - Simulator::Now(), &ShowProgress, name, end, next);
    }
}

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

} // namespace

/// Gives the Rust run a clock and links.
class NetcodScenario::Host
{
  public:
    std::string scenario;
    std::string out;
    std::vector<Flag> flags;
    NodeContainer nodes;
    NodeContainer sources;
    NodeContainer clients;

    void Build()
    {
        if (m_simulation)
        {
            return;
        }
        Open();
        const ::netcod::ffi::Layout layout = Simulation().prepare();
        for (const auto& warning : layout.warnings)
        {
            std::cerr << std::string(warning) << "\n";
        }
        const std::string refusal = RefusalOfFrames(layout.interest_size, layout.data_size);
        if (!refusal.empty())
        {
            Simulation().refuse(refusal + "; lower protocol.packet_size");
        }
        if (IsDistributed())
        {
            Simulation().refuse("a scenario file runs in one process; under MPI, build the network "
                                "with NetcodHelper");
        }
        Simulation().start(out, FramingOf(layout.interest_size), FramingOf(layout.data_size));
        if (Simulation().has_failed())
        {
            return;
        }
        m_name = std::string(layout.name);
        m_end = NanoSeconds(layout.duration_ns);
        // Only the scenario decides the losses, whatever NS_GLOBAL_VALUE says.
        RngSeedManager::SetSeed(1);
        RngSeedManager::SetRun(layout.seed);
        nodes = BuildNetwork(layout, PREFIX);
        for (uint32_t number = 0; number < nodes.GetN(); ++number)
        {
            m_attached.push_back(std::make_unique<AttachedNode>(*this, number));
            if (layout.nodes[number].is_source)
            {
                sources.Add(nodes.Get(number));
            }
            if (layout.nodes[number].is_client)
            {
                clients.Add(nodes.Get(number));
                m_attached.back()->client = CreateObject<ScenarioClient>();
                nodes.Get(number)->AddApplication(m_attached.back()->client);
            }
        }
    }

    int Run()
    {
        Build();
        if (!Simulation().has_failed())
        {
            Simulator::Stop(m_end);
            Simulator::ScheduleNow(&Host::Drain, this);
            // A `netcod` that has started this program shows a bar of its own.
            if (std::getenv("NETCOD_PROGRESS") == nullptr)
            {
                ShowProgress(m_name, m_end, 0);
            }
            Simulator::Run();
            std::cerr << (isatty(STDERR_FILENO) != 0 ? "\033[K" : "");
            if (Simulator::Now() < m_end && !m_isOver)
            {
                Simulation().refuse("the simulator was stopped before the scenario's duration");
            }
        }
        const ::netcod::ffi::Outcome outcome = Simulation().finish();
        std::cout << std::string(outcome.summary) << std::flush;
        std::cerr << std::string(outcome.error);
        m_attached.clear();
        Simulator::Destroy();
        Names::Clear();
        return outcome.exit_code;
    }

  private:
    struct AttachedNode : NfdAttachment::Listener
    {
        AttachedNode(Host& host, uint32_t number)
            : host(host),
              number(number),
              attachment(host.nodes.Get(number), PREFIX, true, *this)
        {
        }

        // The run knows its faces from the scenario.
        void OnFaceAdded(const Ptr<NetDevice>& /* device */) override
        {
        }

        void OnFaceRemoved(uint32_t /* face */) override
        {
        }

        void OnNextHops(const NfdAttachment::NextHops& hops) override
        {
            std::vector<uint32_t> faces;
            for (const auto& hop : hops)
            {
                faces.push_back(hop.first);
            }
            host.Simulation().set_next_hops(number, {faces.data(), faces.size()});
        }

        void OnPacket(uint32_t face, const uint8_t* bytes, size_t size) override
        {
            WatchTracers();
            host.Simulation().handle_packet(Now().GetNanoSeconds(), number, face, {bytes, size});
            Drain();
        }

        void OnNack(uint32_t face, uint32_t reason, const uint8_t* bytes, size_t size) override
        {
            const auto now = Now().GetNanoSeconds();
            host.Simulation().handle_nack(now, number, face, reason, {bytes, size});
            Drain();
        }

        void OnTimer()
        {
            attachment.RefreshRoutes();
            WatchTracers();
            host.Simulation().handle_timer(Now().GetNanoSeconds(), number);
            Drain();
        }

        void WatchTracers()
        {
            if (!hasJournal &&
                (attachment.IsPitTraced() || (client && DelayTraces::Of(*client).IsWanted())))
            {
                hasJournal = true;
                host.Simulation().keep_journal(number);
            }
        }

        void Drain()
        {
            host.Drain();
            while (hasJournal)
            {
                const ::netcod::ffi::Note note = host.Simulation().poll_note(number);
                if (note.kind == NoteKind::None)
                {
                    return;
                }
                note.kind == NoteKind::Delay ? DelayTraces::Of(*client).Trace(note)
                                             : attachment.TracePit(note);
            }
        }

        Host& host;
        uint32_t number;
        NfdAttachment attachment;
        Ptr<NetcodConsumer> client;
        bool hasJournal = false;
    };

    ::netcod::ffi::Simulation& Simulation()
    {
        return **m_simulation;
    }

    /// As in `netcod run`, a flag of its own wins over --set.
    void Open()
    {
        if (scenario.empty())
        {
            Fatal("no scenario was given\nhelp: write --scenario=FILE or --scenario=two-tier");
        }
        m_simulation = std::make_unique<Box>(::netcod::ffi::open_simulation(scenario));
        for (const Flag& flag : flags)
        {
            if (flag.name == "set")
            {
                Simulation().set_assignment(flag.value);
            }
        }
        for (const Flag& flag : flags)
        {
            if (flag.name == "topology")
            {
                Simulation().set_topology(flag.value);
            }
            else if (flag.name == "trace")
            {
                Simulation().set_trace(flag.value);
            }
            else if (flag.name == "traces")
            {
                const std::string value = flag.value.empty() ? "true" : flag.value;
                Simulation().set("output.traces", value, "--traces");
            }
            else if (flag.name != "set")
            {
                Simulation().set(flag.name, flag.value, "--" + flag.name);
            }
        }
        Simulation().set("engine", "ndnsim", "ndnSIM");
    }

    void OnTimer(uint32_t timer)
    {
        if (timer < m_attached.size())
        {
            return m_attached[timer]->OnTimer();
        }
        Simulation().handle_timer(Now().GetNanoSeconds(), timer);
        Drain();
    }

    void Wake(uint32_t timer, const Time& at)
    {
        const bool isNodes = timer < nodes.GetN();
        const uint32_t context = isNodes ? nodes.Get(timer)->GetId() : Simulator::NO_CONTEXT;
        Simulator::ScheduleWithContext(context, at - Now(), &Host::OnTimer, this, timer);
    }

    void Drain()
    {
        while (true)
        {
            const ::netcod::ffi::Action action = Simulation().poll();
            switch (action.kind)
            {
            case ActionKind::SendInterest:
            case ActionKind::SendData:
            case ActionKind::SendNack:
                if (!m_attached[action.node]->attachment.Send(action, Simulation().packet()))
                {
                    Simulation().handle_queue_full();
                }
                break;
            case ActionKind::Wake:
                Wake(action.timer, NanoSeconds(action.at_ns));
                break;
            case ActionKind::Stop:
                m_isOver = true;
                return Simulator::Stop();
            default:
                return;
            }
        }
    }

    using Box = ::rust::Box<::netcod::ffi::Simulation>;

    std::unique_ptr<Box> m_simulation;
    std::vector<std::unique_ptr<AttachedNode>> m_attached;
    std::string m_name;
    Time m_end;
    bool m_isOver = false;
};

NetcodScenario::NetcodScenario(const std::string& scenario)
    : m_host(std::make_unique<Host>())
{
    m_host->scenario = scenario;
}

NetcodScenario::~NetcodScenario() = default;

void
NetcodScenario::Parse(int argc, char** argv)
{
    for (const Flag& flag : ParseFlags(argc, argv, m_host->scenario.empty()))
    {
        if (flag.name == "scenario")
        {
            m_host->scenario = flag.value;
        }
        else if (flag.name == "out")
        {
            SetOutput(flag.value);
        }
        else
        {
            m_host->flags.push_back(flag);
        }
    }
}

void
NetcodScenario::Set(const std::string& key, const std::string& value)
{
    m_host->flags.push_back({"set", key + "=" + value});
}

void
NetcodScenario::SetOutput(const std::string& folder)
{
    m_host->out = folder;
}

NodeContainer
NetcodScenario::Build()
{
    m_host->Build();
    return m_host->nodes;
}

NodeContainer
NetcodScenario::GetSources() const
{
    return m_host->sources;
}

NodeContainer
NetcodScenario::GetClients() const
{
    return m_host->clients;
}

int
NetcodScenario::Run()
{
    return m_host->Run();
}

} // namespace ns3
