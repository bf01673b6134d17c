#ifndef NETCOD_RUNNING_FORWARDER_H
#define NETCOD_RUNNING_FORWARDER_H

#include "bridge.h"
#include "coded-network.h"
#include "netcod-apps.h"
#include "netcod-forwarder.h"
#include "nfd-attachment.h"

#include <map>

namespace ns3
{
namespace netcod_detail
{

/// A forwarder that has started: it turns NFD's packets and ns-3's timers into calls to Rust.
class RunningForwarder : private NfdAttachment::Listener
{
  public:
    /// The node's forwarder, which is started now if it has not been. The node must have one.
    static RunningForwarder& Of(const Ptr<Node>& node);
    static void Start(const Ptr<Node>& node);

    explicit RunningForwarder(NetcodForwarder& owner);
    ~RunningForwarder() override;

    NetcodCounters GetCounters() const;
    /// The node is a source while any of its source apps runs.
    void CountSource(int change);
    void StartClient(NetcodClient& client, const ::netcod::ffi::ClientSettings& settings);
    void StopClient(const NetcodClient& client);

  private:
    struct Client
    {
        Ptr<NetcodClient> app;
        /// What its trace sources have told so far.
        ::netcod::ffi::Flight traced;
    };

    static ::rust::Box<::netcod::ffi::Router> NewRouter(const NetcodForwarder& owner,
                                                        CodedNetwork& network);

    void OnFaceAdded(const Ptr<NetDevice>& device) override;
    void OnFaceRemoved(uint32_t face) override;
    void OnNextHops(const NfdAttachment::NextHops& hops) override;
    void OnPacket(uint32_t face, const uint8_t* bytes, size_t size) override;
    void OnNack(uint32_t face, uint32_t reason, const uint8_t* bytes, size_t size) override;
    void OnTimer();

    void Drain();
    void Deliver(const ::netcod::ffi::ClientReport& report);
    void Play(const ::netcod::ffi::ClientReport& report);
    void UpdateTracedValues();
    void TraceFlight(uint32_t number, Client& client);
    ::netcod::ffi::Reach ReachOf(const Ptr<NetDevice>& device) const;
    /// Gives the router the FIB's routes, less those that loop.
    void FollowRoutes();
    void WarnOfSilence() const;

    NetcodForwarder& m_owner;
    std::shared_ptr<CodedNetwork> m_network;
    ::rust::Box<::netcod::ffi::Router> m_router;
    /// By face.
    std::vector<Ptr<NetDevice>> m_devices;
    NfdAttachment::NextHops m_nextHops;
    bool m_asksOnMedium = false;
    NfdAttachment m_attachment;
    std::map<uint32_t, Client> m_clients;
    uint32_t m_nextClient = 0;
    int m_sources = 0;
};

} // namespace netcod_detail
} // namespace ns3

#endif
