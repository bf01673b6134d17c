// NFD's own content store, under our policies and tracers, without NFD's headers.

#ifndef NETCOD_NFD_STORE_H
#define NETCOD_NFD_STORE_H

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

} // namespace netcod_detail
} // namespace ns3

#endif
