#ifndef NETCOD_SCENARIO_H
#define NETCOD_SCENARIO_H

#include "ns3/node-container.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3
{

namespace netcod_detail
{
class ScenarioHost;
} // namespace netcod_detail

/**
 * Runs one of netcod's scenario files in ndnSIM, and writes the files that `netcod run` writes.
 *
 * The file decides the network, the workload and the seed. To build those yourself, as in any
 * ndnSIM scenario, use NetcodHelper.
 */
class NetcodScenario
{
  public:
    /// A built-in scenario or a TOML file. With none, Parse takes the flag --scenario.
    explicit NetcodScenario(const std::string& scenario = "");
    ~NetcodScenario();
    NetcodScenario(const NetcodScenario&) = delete;
    NetcodScenario& operator=(const NetcodScenario&) = delete;

    /// Reads the flags of `netcod run`, as --flag=value. Exits with status 2 on one it cannot read.
    void Parse(int argc, char** argv);

    /// Sets a key of the scenario, such as "workload.videos". Call it before Build.
    void Set(const std::string& key, const std::string& value);

    /// Chooses the folder for the results. The default is a new one under `results`.
    void SetOutput(const std::string& folder);

    /**
     * Builds the network, for a caller that wants to add tracers or stock apps before Run.
     * \return the nodes, named as in the topology; none after bad input, which Run then reports
     */
    NodeContainer Build();

    /// The nodes that the scenario makes sources. Call it after Build.
    NodeContainer GetSources() const;

    /// The nodes that the scenario makes clients. Call it after Build.
    NodeContainer GetClients() const;

    /**
     * Runs to the end, stores the results, prints their summary, and destroys the simulation.
     * \return the exit status: 0 done, 2 bad input, 1 anything else
     */
    int Run();

  private:
    std::string m_scenario;
    std::string m_out;
    /// Each as NAME=VALUE.
    std::vector<std::string> m_flags;
    /// Null until Build.
    std::unique_ptr<netcod_detail::ScenarioHost> m_host;
};

} // namespace ns3

#endif
