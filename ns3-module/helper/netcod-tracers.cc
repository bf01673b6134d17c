#include "netcod-tracers.h"

#include "../model/bridge.h"
#include "../model/netcod-forwarder.h"
#include "../model/nfd-store.h"
#include "../model/nfd-tables.h"

#include "ns3/simulator.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

namespace ns3
{

using namespace netcod_detail;

namespace
{

/// Written through at once, so that a run that ends early leaves whole rows.
class TraceFile
{
  public:
    TraceFile(const std::string& path, const std::string& header)
        : m_path(path)
    {
        if (path != "-")
        {
            m_file.open(path);
        }
        Write(header + "\n");
    }

    void Write(const std::string& rows)
    {
        std::ostream& out = m_path == "-" ? std::cout : m_file;
        if (!(out << rows << std::flush))
        {
            Fatal("cannot write " + m_path + ": " + std::strerror(errno), FAILURE);
        }
    }

  private:
    std::string m_path;
    std::ofstream m_file;
};

/// Writes a node's rows; each is the `start` that it is given, a type and a number.
using Sampler = std::function<void(std::ostream& rows, const std::string& start)>;

/// Lives for as long as the simulator holds its next event.
struct PeriodicTrace
{
    TraceFile file;
    Time period;
    std::vector<std::pair<std::string, Sampler>> nodes;
};

void
Sample(const std::shared_ptr<PeriodicTrace>& trace)
{
    std::ostringstream time;
    time.precision(15);
    time << Now().GetSeconds();
    std::ostringstream rows;
    for (const auto& node : trace->nodes)
    {
        node.second(rows, time.str() + "\t" + node.first + "\t");
    }
    trace->file.Write(rows.str());
    Simulator::Schedule(trace->period, &Sample, trace);
}

void
StartTrace(const NodeContainer& nodes, const std::string& file, const std::string& header,
           const Time& period, const std::function<Sampler(const Ptr<Node>&)>& samplerOf)
{
    if (!period.IsStrictlyPositive())
    {
        Fatal("the period of the trace " + file + " must be above 0");
    }
    const auto trace = std::make_shared<PeriodicTrace>(PeriodicTrace{{file, header}, period, {}});
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        trace->nodes.emplace_back(NameOf(*node), samplerOf(*node));
    }
    Simulator::Schedule(period, &Sample, trace);
}

NetcodCounters
CountersOf(const Ptr<Node>& node)
{
    const auto forwarder = node->GetObject<NetcodForwarder>();
    return forwarder ? forwarder->GetCounters() : NetcodCounters();
}

Sampler
CacheSampler(const Ptr<Node>& node, NetcodCsTracer::Store store)
{
    struct Lookups
    {
        uint64_t hits = 0;
        uint64_t misses = 0;
    };

    const auto plain = std::make_shared<Lookups>();
    if (store != NetcodCsTracer::CODED)
    {
        WatchNfdStore(node, [plain](bool hit) { ++(hit ? plain->hits : plain->misses); });
    }
    const auto total = [node, store, plain] {
        const auto coded = store == NetcodCsTracer::PLAIN ? NetcodCounters() : CountersOf(node);
        return Lookups{plain->hits + coded.cacheHits, plain->misses + coded.cacheMisses};
    };
    return [total, before = total()](std::ostream& rows, const std::string& start) mutable {
        const Lookups now = total();
        rows << start << "CacheHits\t" << now.hits - before.hits << "\n";
        rows << start << "CacheMisses\t" << now.misses - before.misses << "\n";
        before = now;
    };
}

Sampler
TableSampler(const Ptr<Node>& node)
{
    return [node](std::ostream& rows, const std::string& start) {
        const NetcodCounters coded = CountersOf(node);
        const NfdSizes plain = GetNfdSizes(node);
        rows << start << "CodedPit\t" << coded.pitSize << "\n";
        rows << start << "CodedStore\t" << coded.occupancy << "\n";
        rows << start << "PlainPit\t" << plain.pit << "\n";
        rows << start << "PlainStore\t" << plain.store << "\n";
    };
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): a bound callback keeps its own copy
WritePlayback(std::shared_ptr<TraceFile> file, const NetcodPlayback& playback)
{
    file->Write(playback.row + "\n");
}

} // namespace

void
NetcodDashTracer::Install(const NodeContainer& nodes, const std::string& file)
{
    const auto trace =
        std::make_shared<TraceFile>(file, std::string(::netcod::ffi::dash_trace_header()));
    bool connected = false;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto forwarder = (*node)->GetObject<NetcodForwarder>())
        {
            forwarder->TraceConnectWithoutContext("Played",
                                                  MakeBoundCallback(&WritePlayback, trace));
            connected = true;
        }
    }
    if (!connected)
    {
        Fatal("NetcodDashTracer found no coded forwarder\nhelp: call NetcodHelper::Install first");
    }
}

void
NetcodDashTracer::InstallAll(const std::string& file)
{
    Install(NodeContainer::GetGlobal(), file);
}

void
NetcodCsTracer::Install(const NodeContainer& nodes, const std::string& file, const Time& period,
                        Store store)
{
    const auto sampler = [store](const Ptr<Node>& node) { return CacheSampler(node, store); };
    StartTrace(nodes, file, std::string(::netcod::ffi::cache_trace_header()), period, sampler);
}

void
NetcodCsTracer::InstallAll(const std::string& file, const Time& period, Store store)
{
    Install(NodeContainer::GetGlobal(), file, period, store);
}

void
NetcodTableTracer::Install(const NodeContainer& nodes, const std::string& file, const Time& period)
{
    StartTrace(nodes, file, "Time\tNode\tType\tEntries", period, &TableSampler);
}

void
NetcodTableTracer::InstallAll(const std::string& file, const Time& period)
{
    Install(NodeContainer::GetGlobal(), file, period);
}

} // namespace ns3
