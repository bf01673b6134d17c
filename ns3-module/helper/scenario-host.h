#ifndef NETCOD_SCENARIO_HOST_H
#define NETCOD_SCENARIO_HOST_H

#include "scenario-pump.h"

#include <memory>

namespace ns3
{
namespace netcod_detail
{

/// A scenario's run on nodes that have ndnSIM's stack, so that its packets pass NFD's faces.
class ScenarioHost : public ScenarioPump
{
  public:
    /// Builds the network, unless the scenario is refused.
    ScenarioHost(const std::string& scenario, const std::vector<std::string>& flags,
                 const std::string& out);
    ~ScenarioHost() override;

    /// The nodes that have a role, such as `&ffi::NodeSpec::is_source`; all, if it is null.
    NodeContainer NodesWith(bool ffi::NodeSpec::*role) const;
    /// Shows how far the run has come, from now on.
    void ShowProgress(int percent);
    /// Gives the prefix back to NFD, before that is destroyed.
    void Detach();

  private:
    struct AttachedNode;

    bool Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet) override;
    void Handle(const ffi::Step& step) override;
    void BeforeTimer(uint32_t timer) override;

    std::vector<std::unique_ptr<AttachedNode>> m_attached;
};

} // namespace netcod_detail
} // namespace ns3

#endif
