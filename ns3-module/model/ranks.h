// Under MPI, each rank simulates some of the nodes, and only knows of the others.

#ifndef NETCOD_RANKS_H
#define NETCOD_RANKS_H

#include "ns3/application.h"
#include "ns3/node.h"

#include <vector>

namespace ns3
{
namespace netcod_detail
{

bool IsDistributed();

/// Whether this process simulates the node.
bool IsLocal(const Ptr<Node>& node);

/// Notes an app that runs on another rank, since routes here depend on what it is.
void AddRemoteApp(const Ptr<Node>& node, const Ptr<Application>& app);

/// A node's apps, whichever rank runs them.
std::vector<Ptr<Application>> AppsOf(const Ptr<Node>& node);

} // namespace netcod_detail
} // namespace ns3

#endif
