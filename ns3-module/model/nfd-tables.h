// NFD's own content store, FIB and PIT, without NFD's headers.

#ifndef NETCOD_NFD_TABLES_H
#define NETCOD_NFD_TABLES_H

#include "ns3/node.h"

#include <functional>

namespace ns3
{
namespace netcod_detail
{

/// Replaces the policy of NFD's content store, and empties the store.
void SetNfdStorePolicy(const Ptr<Node>& node, const std::string& policy,
                       const std::string& parameters);

/// Calls `count` with whether NFD's store had the answer, for each Interest of plain traffic.
void WatchNfdStore(const Ptr<Node>& node, const std::function<void(bool hit)>& count);

/// The devices on which a node's FIB sends `prefix`, as ForEachNextHop picks them.
std::vector<Ptr<NetDevice>> GetRoutedDevices(const Ptr<Node>& node, const std::string& prefix,
                                             bool all);

/// The prefixes for which a node's FIB has a route to another node.
std::vector<std::string> GetRoutedPrefixes(const Ptr<Node>& node);

bool HasNfd(const Ptr<Node>& node);

struct NfdSizes
{
    size_t pit;
    size_t store;
};

NfdSizes GetNfdSizes(const Ptr<Node>& node);

} // namespace netcod_detail
} // namespace ns3

#endif
