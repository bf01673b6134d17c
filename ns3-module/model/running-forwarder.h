#ifndef NETCOD_RUNNING_FORWARDER_H
#define NETCOD_RUNNING_FORWARDER_H

#include "coded-network.h"
#include "netcod-forwarder.h"
#include "nfd-attachment.h"
#include "prefixes.h"
#include "router-faces.h"
#include "running-apps.h"

namespace ns3
{
namespace netcod_detail
{

/// A forwarder that has started: it turns NFD's packets and ns-3's timers into calls to Rust.
class RunningForwarder
{
  public:
    /// The node's forwarder, which is started now if it has not been. The node must have one.
    static RunningForwarder& Of(const Ptr<Node>& node);
    static void Start(const Ptr<Node>& node);

    explicit RunningForwarder(NetcodForwarder& owner);
    ~RunningForwarder();

    NetcodCounters GetCounters() const;
    RunningApps& Apps();
    CodedNetwork& NetworkOf(uint32_t prefix);

    /// As those of Prefixes, but they end the simulation if there is none.
    uint32_t FindPrefix(const std::string& prefix) const;
    uint32_t FindCovering(const std::string& name) const;

    /// Call it before the router is told of an event: it looks for new routes and tracers.
    void CatchUp();
    /// And this after: it does all that the router wants done.
    void Drain();

  private:
    class Prefix;

    ::rust::Box<::netcod::ffi::Router> NewRouter() const;
    uint32_t Require(uint32_t prefix, const std::string& fault) const;
    void AddPort(const Ptr<NetDevice>& device);
    void WatchTracers();
    void OnTimer();
    void TraceNotes();
    void UpdateTracedValues();
    void WarnOfSilence() const;

    NetcodForwarder& m_owner;
    Prefixes m_names;
    ::rust::Box<::netcod::ffi::Router> m_router;
    RouterFaces m_faces;
    RunningApps m_apps;
    /// All have the same ports. The first sends for all.
    std::vector<std::unique_ptr<Prefix>> m_prefixes;
    bool m_asksOnMedium = false;
    bool m_hasJournal = false;
};

} // namespace netcod_detail
} // namespace ns3

#endif
