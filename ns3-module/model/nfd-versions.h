// The way into NFD, with all that differs between ndnSIM 2.8 and 2.9.

#ifndef NETCOD_NFD_VERSIONS_H
#define NETCOD_NFD_VERSIONS_H

#include "fatal.h"

#include "ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/strategy.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"
#include "ns3/ndnSIM/model/ndn-net-device-transport.hpp"
#include "ns3/node.h"

// NFD's own version number depends on how the tree was cloned. This macro came with 2.9.
#ifdef NFD_VIRTUAL_WITH_TESTS
#define NETCOD_NDNSIM_2_9
#endif

namespace ns3
{
namespace netcod_detail
{

inline ::nfd::Forwarder&
ForwarderOf(const Ptr<Node>& node)
{
    const auto stack = node->GetObject<ndn::L3Protocol>();
    if (!stack)
    {
        Fatal("node " + std::to_string(node->GetId()) +
              " has no NDN stack\nhelp: call ndn::StackHelper::Install first");
    }
    return *stack->getForwarder();
}

/// Null for a face that has none.
inline Ptr<NetDevice>
DeviceOf(const ::nfd::Face& face)
{
    const auto* transport = dynamic_cast<const ndn::NetDeviceTransport*>(face.getTransport());
    return transport != nullptr ? transport->GetNetDevice() : nullptr;
}

inline ssize_t
MtuOf(const ::nfd::face::GenericLinkService& service)
{
#ifdef NETCOD_NDNSIM_2_9
    return service.getEffectiveMtu();
#else
    return service.getTransport()->getMtu();
#endif
}

/// Counts, as NFD does, a packet that has come and matches nothing in its tables.
inline void
CountUnmatched(::nfd::ForwarderCounters& counters, bool isInterest)
{
    if (isInterest)
    {
        ++counters.nInInterests;
        ++counters.nCsMisses;
        return;
    }
    ++counters.nInData;
#ifdef NETCOD_NDNSIM_2_9
    ++counters.nUnsolicitedData;
#endif
}

/**
 * Calls `use` with the face and the cost of each route in `routes` that leads to another node.
 *
 * GlobalRoutingHelper::CalculateAllPossibleRoutes also lists neighbours that would send an Interest
 * back. A route's cost is the face's metric plus the neighbour's distance. So unless `all` are
 * wanted, keep the neighbours that are nearer than this node: distance then falls at every hop.
 */
template <typename Use>
void
ForEachNextHop(const ::nfd::fib::Entry& routes, bool all, Use use)
{
    uint64_t distance = UINT64_MAX;
    for (const auto& route : routes.getNextHops())
    {
        const ::nfd::Face& face = route.getFace();
        if (face.getScope() == ::ndn::nfd::FACE_SCOPE_LOCAL)
        {
            continue;
        }
        distance = std::min(distance, route.getCost()); // The cheapest comes first.
        const uint64_t detour = route.getCost() - distance;
        if (all || detour == 0 || detour < face.getMetric())
        {
            use(face, route.getCost());
        }
    }
}

/**
 * A strategy with the same hook and actions in both versions.
 *
 * It sends through the face. Strategy::sendData of 2.9 has a path with no return, and crashes when
 * optimized.
 */
class PortableStrategy : public ::nfd::fw::Strategy
{
  protected:
    using Strategy::Strategy;
    using PitEntry = std::shared_ptr<::nfd::pit::Entry>;

    virtual void OnInterest(const ::nfd::Face& face, const ::ndn::Interest& interest,
                            const PitEntry& entry) = 0;

#ifdef NETCOD_NDNSIM_2_9
    void afterReceiveInterest(const ::ndn::Interest& interest, const ::nfd::FaceEndpoint& ingress,
                              const PitEntry& entry) final
    {
        OnInterest(ingress.face, interest, entry);
    }

    static void Send(::nfd::Face& face, const ::ndn::Interest& interest)
    {
        face.sendInterest(interest);
    }

    static void Send(::nfd::Face& face, const ::ndn::Data& data)
    {
        face.sendData(data);
    }

    static void Send(::nfd::Face& face, const ::ndn::lp::Nack& nack)
    {
        face.sendNack(nack);
    }
#else
    void afterReceiveInterest(const ::nfd::FaceEndpoint& ingress, const ::ndn::Interest& interest,
                              const PitEntry& entry) final
    {
        OnInterest(ingress.face, interest, entry);
    }

    static void Send(::nfd::Face& face, const ::ndn::Interest& interest)
    {
        face.sendInterest(interest, 0);
    }

    static void Send(::nfd::Face& face, const ::ndn::Data& data)
    {
        face.sendData(data, 0);
    }

    static void Send(::nfd::Face& face, const ::ndn::lp::Nack& nack)
    {
        face.sendNack(nack, 0);
    }
#endif
};

} // namespace netcod_detail
} // namespace ns3

#endif
