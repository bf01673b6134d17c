#ifndef NETCOD_RUNNING_FORWARDER_H
#define NETCOD_RUNNING_FORWARDER_H

#include "coded-network.h"
#include "netcod-forwarder.h"
#include "nfd-attachment.h"
#include "prefixes.h"
#include "running-apps.h"

namespace ns3
{
namespace netcod_detail
{

/// A forwarder that has started: it turns NFD's packets and ns-3's timers into calls to Rust.
class RunningForwarder : public Pump<ffi::CodedNode>
{
  public:
    /// The node's forwarder, which is started now if it has not been. The node must have one.
    static RunningForwarder& Of(const Ptr<Node>& node);
    static void Start(const Ptr<Node>& node);

    explicit RunningForwarder(NetcodForwarder& owner);
    ~RunningForwarder() override;

    NetcodCounters GetCounters();
    RunningApps& Apps();
    CodedNetwork& NetworkOf(uint32_t prefix);

    /// As Prefixes::Find and Prefixes::Covering, but they end the simulation if there is none.
    uint32_t FindPrefix(const std::string& prefix) const;
    uint32_t FindCovering(const std::string& name) const;

    /// Looks for new routes and tracers. Call it before Rust is told of an event.
    void CatchUp();

  private:
    class Prefix;

    static ::rust::Box<ffi::CodedNode> NewCodedNode(const NetcodForwarder& owner);
    uint32_t Require(uint32_t prefix, const std::string& fault) const;
    void AddPort(const Ptr<NetDevice>& device);
    void WatchTracers();
    void UpdateTracedValues();

    bool Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet) override;
    uint32_t ContextOf(uint32_t timer) const override;
    void Handle(const ffi::Step& step) override;
    void BeforeTimer(uint32_t timer) override;

    NetcodForwarder& m_owner;
    Prefixes m_names;
    RunningApps m_apps;
    /// By port; null for one that has none.
    std::vector<Ptr<NetDevice>> m_devices;
    /// All have the same ports. The first sends for all.
    std::vector<std::unique_ptr<Prefix>> m_prefixes;
};

} // namespace netcod_detail
} // namespace ns3

#endif
