#include "nfd-tables.h"

#include "nfd-versions.h"

namespace ns3
{
namespace netcod_detail
{

std::vector<Ptr<NetDevice>>
GetRoutedDevices(const Ptr<Node>& node, const std::string& prefix, bool all)
{
    std::vector<Ptr<NetDevice>> devices;
    const auto& routes = ForwarderOf(node).getFib().findLongestPrefixMatch(prefix);
    ForEachNextHop(routes, all, [&devices](const ::nfd::Face& face, uint64_t) {
        if (const Ptr<NetDevice> device = DeviceOf(face))
        {
            devices.push_back(device);
        }
    });
    return devices;
}

std::vector<std::string>
GetRoutedPrefixes(const Ptr<Node>& node)
{
    std::vector<std::string> prefixes;
    for (const auto& entry : ForwarderOf(node).getFib())
    {
        const std::string prefix = entry.getPrefix().toUri();
        if (!GetRoutedDevices(node, prefix, true).empty())
        {
            prefixes.push_back(prefix);
        }
    }
    std::sort(prefixes.begin(), prefixes.end());
    return prefixes;
}

bool
HasNfd(const Ptr<Node>& node)
{
    return static_cast<bool>(node->GetObject<ndn::L3Protocol>());
}

NfdSizes
GetNfdSizes(const Ptr<Node>& node)
{
    ::nfd::Forwarder& forwarder = ForwarderOf(node);
    return {forwarder.getPit().size(), forwarder.getCs().size()};
}

} // namespace netcod_detail
} // namespace ns3
