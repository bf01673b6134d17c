#ifndef NETCOD_FORWARDER_H
#define NETCOD_FORWARDER_H

#include "netcod-reports.h"
#include "netcod-settings.h"

#include "ns3/node.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"

#include <memory>

namespace ns3
{

namespace netcod_detail
{
class RunningApps;
class RunningForwarder;
} // namespace netcod_detail

/// A forwarder's totals since the start, and the present size of its tables.
struct NetcodCounters
{
    uint64_t interestsReceived = 0;
    uint64_t interestsSent = 0;
    uint64_t interestsExpired = 0;
    uint64_t cacheHits = 0;
    uint64_t cacheMisses = 0; ///< Aggregated or forwarded.
    uint64_t aggregated = 0;
    uint64_t dataReceived = 0;
    uint64_t dataSent = 0;
    uint64_t malformed = 0;
    uint64_t occupancy = 0; ///< Packets in the store.
    uint64_t pitSize = 0;   ///< Generations with Interests pending or outstanding.
};

/**
 * The coded forwarder and store of one node, for one prefix or several. NetcodHelper aggregates it
 * to the node.
 *
 * It starts a nanosecond after it is installed, because ndnSIM's helpers run the events of time 0
 * while a scenario is still being set up. Until then its attributes may be changed.
 */
class NetcodForwarder : public Object, public netcod_detail::HasSettings
{
  public:
    static TypeId GetTypeId();

    NetcodForwarder();
    ~NetcodForwarder() override;

    NetcodCounters GetCounters() const;

    /// Prefix, and then MorePrefixes.
    std::vector<std::string> GetPrefixes() const;

    /// Whether it has started, after which its attributes are fixed.
    bool IsRunning() const;

    /// Ends the simulation if it has started.
    void BeforeChange() const override;

  protected:
    void NotifyNewAggregate() override;
    void DoDispose() override;

  private:
    friend class netcod_detail::RunningApps;
    friend class netcod_detail::RunningForwarder;

    static const double NO_CENTRALITY;

    Ptr<Node> m_node;
    std::unique_ptr<netcod_detail::RunningForwarder> m_running;

    std::string m_prefix;
    std::string m_morePrefixes;
    double m_centrality = 0;
    bool m_allNextHops = false;

    TracedValue<uint64_t> m_cacheHits;
    TracedValue<uint64_t> m_cacheMisses;
    TracedValue<uint64_t> m_malformed;
    TracedValue<uint64_t> m_occupancy;
    TracedValue<uint64_t> m_pitSize;
    TracedCallback<const NetcodDelivery&> m_delivered;
    TracedCallback<const NetcodPlayback&> m_played;
};

} // namespace ns3

#endif
