// Reads NFD's FIB and the sizes of its other tables, without NFD's headers.

#ifndef NETCOD_NFD_TABLES_H
#define NETCOD_NFD_TABLES_H

#include "ns3/node.h"

namespace ns3
{
namespace netcod_detail
{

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
