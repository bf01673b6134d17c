#include "netcod-scenario.h"

#include "../model/fatal.h"
#include "../model/ranks.h"
#include "scenario-flags.h"
#include "scenario-host.h"

#include "ns3/names.h"

#include <unistd.h>

namespace ns3
{

using namespace netcod_detail;

NetcodScenario::NetcodScenario(const std::string& scenario)
    : m_scenario(scenario)
{
}

NetcodScenario::~NetcodScenario() = default;

void
NetcodScenario::Parse(int argc, char** argv)
{
    for (const Flag& flag : ParseFlags(argc, argv, m_scenario.empty()))
    {
        if (flag.name == "scenario" || flag.name == "out")
        {
            (flag.name == "out" ? m_out : m_scenario) = flag.value;
        }
        else
        {
            m_flags.push_back(flag.name + "=" + flag.value);
        }
    }
}

void
NetcodScenario::Set(const std::string& key, const std::string& value)
{
    m_flags.push_back("set=" + key + "=" + value);
}

void
NetcodScenario::SetOutput(const std::string& folder)
{
    m_out = folder;
}

NodeContainer
NetcodScenario::Build()
{
    if (m_scenario.empty())
    {
        Fatal("no scenario was given\nhelp: write --scenario=FILE or --scenario=two-tier");
    }
    if (!m_host)
    {
        if (IsDistributed())
        {
            Fatal("a scenario file runs in one process; under MPI, build the network with "
                  "NetcodHelper");
        }
        m_flags.emplace_back("engine=ndnsim");
        m_host = std::make_unique<ScenarioHost>(m_scenario, m_flags, m_out);
    }
    return m_host->NodesWith(nullptr);
}

NodeContainer
NetcodScenario::GetSources() const
{
    return m_host ? m_host->NodesWith(&ffi::NodeSpec::is_source) : NodeContainer();
}

NodeContainer
NetcodScenario::GetClients() const
{
    return m_host ? m_host->NodesWith(&ffi::NodeSpec::is_client) : NodeContainer();
}

int
NetcodScenario::Run()
{
    Build();
    // A `netcod` that has started this program shows a bar of its own.
    if (!m_host->HasFailed() && std::getenv("NETCOD_PROGRESS") == nullptr)
    {
        m_host->ShowProgress(0);
    }
    m_host->Run();
    std::cerr << (isatty(STDERR_FILENO) != 0 ? "\033[K" : "");
    const int status = m_host->Finish();
    m_host->Detach();
    Simulator::Destroy();
    Names::Clear();
    return status;
}

} // namespace ns3
