#ifndef NETCOD_RUNNING_APPS_H
#define NETCOD_RUNNING_APPS_H

#include "bridge.h"
#include "netcod-content.h"

#include <map>

namespace ns3
{

class NetcodForwarder;

namespace netcod_detail
{

class RunningForwarder;

/// The apps of a running forwarder: what they ask of Rust, and the reports that they get back.
class RunningApps
{
  public:
    RunningApps(RunningForwarder& forwarder, NetcodForwarder& owner);

    /// The node is a source of a prefix while any of its source apps for that runs.
    void CountSource(uint32_t prefix, int change);
    /// The node serves a name until it has been withdrawn as often as published.
    void Publish(const std::string& name, const std::vector<uint8_t>& bytes);
    void Withdraw(const std::string& name);

    void StartClient(NetcodClient& client, const ffi::ClientSettings& settings);
    void Fetch(NetcodFetcher& fetcher, const std::string& name, uint64_t ticket);
    void Stop(const NetcodConsumer& app);

    void Deliver(const ffi::ClientReport& report);
    void Play(const ffi::ClientReport& report);
    void FinishFetch(const ffi::ClientReport& report);
    bool AreDelaysTraced() const;
    void TraceDelay(const ffi::Note& delay) const;
    /// Updates the clients' CongestionWindow, RTT and Repeats.
    void TraceTransports();

  private:
    struct Consumer
    {
        Ptr<NetcodConsumer> app;
        /// Null for a fetcher.
        NetcodClient* client;
        /// What its trace sources have told so far.
        ffi::InterestTotals traced;
    };

    using Consumers = std::map<uint32_t, Consumer>;

    Consumers::iterator Find(const NetcodConsumer& app);
    /// The number by which Rust knows the app, which is added if it is new.
    uint32_t NumberOf(NetcodConsumer& app);
    /// Null if it has stopped.
    template <typename App>
    Ptr<App> Get(uint32_t number) const;

    RunningForwarder& m_forwarder;
    NetcodForwarder& m_owner;
    ffi::CodedNode& m_rust;
    Consumers m_consumers;
    uint32_t m_nextNumber = 0;
    /// By prefix.
    std::map<uint32_t, int> m_sources;
    /// By encoded name.
    std::map<std::vector<uint8_t>, int> m_publishers;
};

} // namespace netcod_detail
} // namespace ns3

#endif
