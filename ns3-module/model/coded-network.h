#ifndef NETCOD_CODED_NETWORK_H
#define NETCOD_CODED_NETWORK_H

#include "bridge.h"

#include <functional>
#include <map>
#include <memory>

namespace ns3
{
namespace netcod_detail
{

/**
 * What no single node can know of one prefix: which routes loop or lead nowhere, who serves each
 * shared medium, and whether all nodes agree on their packets. It lasts until Simulator::Destroy.
 */
class CodedNetwork
{
  public:
    static std::shared_ptr<CodedNetwork> Of(const std::string& prefix);

    explicit CodedNetwork(std::string prefix);

    /// Whether the node has a coded forwarder for this prefix.
    bool Codes(const Ptr<Node>& node) const;
    double CentralityOf(const Ptr<Node>& node);

    /// Adds a forwarder that has started, and calls `onChange` whenever any node's routes change.
    /// Warns if its `payloads` are described otherwise than the first one's.
    void Join(const Ptr<Node>& node, const std::string& payloads, std::function<void()> onChange);
    void Leave(const Ptr<Node>& node);

    /// Reads all FIBs again, if this node's routes, devices or apps are not as they were. Says
    /// whether it did.
    bool Refresh(const Ptr<Node>& node);
    bool IsLoop(const Ptr<NetDevice>& device) const;
    bool Serves(const Ptr<NetDevice>& device) const;

    /// Warns if no route leads from a client's node to a source.
    void CheckRoute(const Ptr<Node>& client);

    /// Ends the simulation if the name has been published with another manifest.
    void NotePublished(const Ptr<Node>& node, const std::string& name,
                       const ::rust::Vec<uint8_t>& manifest);
    /// Warns if the routes may lead to an origin that lacks a name which another has.
    void CheckOrigins(const std::string& name) const;

  private:
    struct Publication
    {
        std::vector<uint8_t> manifest;
        std::set<uint32_t> nodes;
    };

    void ReadChannels();
    ffi::RoutedNode ReadNode(const Ptr<Node>& node) const;
    /// UINT32_MAX if it is not known.
    uint32_t ChannelOf(const Ptr<NetDevice>& device) const;
    void WarnOfRivals() const;

    std::string m_prefix;
    /// By encoded name.
    std::map<std::vector<uint8_t>, Publication> m_publications;
    std::vector<ffi::Channel> m_channels;
    std::vector<ffi::RoutedNode> m_nodes;
    std::unique_ptr<::rust::Box<ffi::Routes>> m_routes;
    ::rust::Vec<double> m_centralities;
    std::map<uint32_t, std::function<void()>> m_members;
    /// The first node that joined, and its payloads.
    std::string m_first;
    std::string m_payloads;
};

} // namespace netcod_detail
} // namespace ns3

#endif
