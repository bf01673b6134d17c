#include "coded-network.h"

#include "netcod-content.h"
#include "netcod-forwarder.h"
#include "nfd-tables.h"
#include "prefixes.h"
#include "ranks.h"

#include "ns3/boolean.h"
#include "ns3/channel-list.h"
#include "ns3/channel.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3
{
namespace netcod_detail
{
namespace
{

using ffi::RoutedNode;

constexpr uint32_t NONE = UINT32_MAX;

/// By encoded prefix.
std::map<std::vector<uint8_t>, std::shared_ptr<CodedNetwork>> g_networks;

void
ForgetNetworks()
{
    g_networks.clear();
}

/// Whether a source, a publisher or a client works under the node's prefix at `place`.
bool
IsUnder(const Ptr<Application>& app, const Prefixes& prefixes, uint32_t place)
{
    const auto publisher = DynamicCast<NetcodPublisher>(app);
    const auto names = publisher ? publisher->GetNames() : std::vector<std::string>();
    if (!names.empty())
    {
        return std::any_of(names.begin(), names.end(), [&](const std::string& name) {
            return prefixes.Covering(name) == place;
        });
    }
    StringValue prefix;
    app->GetAttribute("Prefix", prefix);
    return prefixes.Find(prefix.Get()) == place;
}

bool
AreAlike(const RoutedNode& a, const RoutedNode& b)
{
    return a.is_source == b.is_source && a.is_client == b.is_client &&
           std::equal(a.routes.begin(), a.routes.end(), b.routes.begin(), b.routes.end());
}

} // namespace

std::shared_ptr<CodedNetwork>
CodedNetwork::Of(const std::string& prefix)
{
    if (g_networks.empty())
    {
        Simulator::ScheduleDestroy(&ForgetNetworks);
    }
    auto& network = g_networks[EncodeName(prefix)];
    if (!network)
    {
        network = std::make_shared<CodedNetwork>(prefix);
    }
    return network;
}

CodedNetwork::CodedNetwork(std::string prefix)
    : m_prefix(std::move(prefix))
{
}

bool
CodedNetwork::Codes(const Ptr<Node>& node) const
{
    return Prefixes(node).Find(m_prefix) != Prefixes::NONE;
}

double
CodedNetwork::CentralityOf(const Ptr<Node>& node)
{
    if (node->GetId() >= m_centralities.size())
    {
        Refresh(node);
        m_centralities = (*m_routes)->centralities();
    }
    return m_centralities[node->GetId()];
}

void
CodedNetwork::Join(const Ptr<Node>& node, const std::string& payloads,
                   std::function<void()> onChange)
{
    m_members[node->GetId()] = std::move(onChange);
    if (m_first.empty())
    {
        m_first = NameOf(node);
        m_payloads = payloads;
    }
    if (payloads != m_payloads)
    {
        WarnOnce("warning: node " + m_first + " has " + m_payloads + ", but other nodes under " +
                 m_prefix + " have " + payloads + ", so they may drop each other's Data\n" +
                 "help: give all forwarders of one prefix the same PacketSize and Payload");
    }
}

void
CodedNetwork::Leave(const Ptr<Node>& node)
{
    m_members.erase(node->GetId());
}

bool
CodedNetwork::Refresh(const Ptr<Node>& node)
{
    if (m_nodes.size() == NodeList::GetNNodes() &&
        m_channels.size() == ChannelList::GetNChannels() &&
        AreAlike(m_nodes[node->GetId()], ReadNode(node)))
    {
        return false;
    }
    ReadChannels();
    m_nodes.clear();
    for (auto other = NodeList::Begin(); other != NodeList::End(); ++other)
    {
        m_nodes.push_back(ReadNode(*other));
    }
    m_routes = std::make_unique<::rust::Box<ffi::Routes>>(
        ffi::new_routes({m_nodes.data(), m_nodes.size()}, {m_channels.data(), m_channels.size()}));
    WarnOfRivals();
    for (const auto& member : m_members)
    {
        member.second();
    }
    return true;
}

void
CodedNetwork::ReadChannels()
{
    m_channels.clear();
    for (auto channel = ChannelList::Begin(); channel != ChannelList::End(); ++channel)
    {
        m_channels.emplace_back();
        for (size_t device = 0; device < (*channel)->GetNDevices(); ++device)
        {
            m_channels.back().nodes.push_back((*channel)->GetDevice(device)->GetNode()->GetId());
        }
    }
}

RoutedNode
CodedNetwork::ReadNode(const Ptr<Node>& node) const
{
    RoutedNode routed{};
    BooleanValue all(false);
    const Prefixes prefixes(node);
    const uint32_t place = prefixes.Find(m_prefix);
    if (place != Prefixes::NONE)
    {
        for (const auto& app : AppsOf(node))
        {
            const bool serves = DynamicCast<NetcodSource>(app) || DynamicCast<NetcodPublisher>(app);
            routed.is_source = routed.is_source || (serves && IsUnder(app, prefixes, place));
            // A node that consumes under one prefix is no router for another.
            routed.is_client = routed.is_client || DynamicCast<NetcodConsumer>(app);
        }
        node->GetObject<NetcodForwarder>()->GetAttribute("AllNextHops", all);
    }
    if (!HasNfd(node))
    {
        return routed;
    }
    for (const auto& device : GetRoutedDevices(node, m_prefix, all.Get()))
    {
        if (ChannelOf(device) != NONE)
        {
            routed.routes.push_back(ChannelOf(device));
        }
    }
    // Another rank may have installed a source without telling this one.
    routed.is_source = routed.is_source || (routed.routes.empty() && !IsLocal(node));
    return routed;
}

uint32_t
CodedNetwork::ChannelOf(const Ptr<NetDevice>& device) const
{
    const Ptr<Channel> channel = device ? device->GetChannel() : nullptr;
    return channel && channel->GetId() < m_channels.size() ? channel->GetId() : NONE;
}

bool
CodedNetwork::IsLoop(const Ptr<NetDevice>& device) const
{
    const uint32_t channel = ChannelOf(device);
    return channel != NONE && (*m_routes)->is_loop(device->GetNode()->GetId(), channel);
}

bool
CodedNetwork::Serves(const Ptr<NetDevice>& device) const
{
    const uint32_t channel = ChannelOf(device);
    return channel != NONE && (*m_routes)->serves(device->GetNode()->GetId(), channel);
}

void
CodedNetwork::WarnOfRivals() const
{
    for (const auto& rival : (*m_routes)->rivals())
    {
        WarnOnce("warning: node " + NameOf(NodeList::GetNode(rival.node)) +
                 " answers nobody on its shared medium: one node serves a medium, here " +
                 NameOf(NodeList::GetNode(rival.server)));
    }
}

void
CodedNetwork::CheckRoute(const Ptr<Node>& client)
{
    Refresh(client);
    const uint32_t end = (*m_routes)->dead_end(client->GetId());
    if (end == NONE)
    {
        return;
    }
    if (std::none_of(m_nodes.begin(), m_nodes.end(), [](auto& node) { return node.is_source; }))
    {
        return WarnOnce(
            "warning: a client asks under " + m_prefix +
            ", where no node has a source\nhelp: install ns3::NetcodSource or ns3::NetcodPublisher "
            "on a node " +
            "whose forwarder has this prefix, and if it has several, give the app this Prefix" +
            (IsDistributed() ? "\nhelp: under MPI, call NetcodAppHelper::Install on every rank"
                             : ""));
    }
    const Ptr<Node> last = NodeList::GetNode(end);
    const std::string routed = HasNfd(last) ? List(GetRoutedPrefixes(last)) : "";
    const std::string cause =
        m_nodes[end].routes.empty()
            ? " has no route for " + m_prefix + "; " +
                  (routed.empty() ? "it has none for any prefix" : "it has routes for " + routed)
            : " has routes for " + m_prefix + ", but none leads to a source";
    WarnOnce("warning: a client's Interests will be lost: node " + NameOf(last) + cause +
             "\nhelp: give the forwarders' Prefix to AddOrigin or AddRoute");
}

void
CodedNetwork::NotePublished(const Ptr<Node>& node, const std::string& name,
                            const ::rust::Vec<uint8_t>& manifest)
{
    Publication& publication = m_publications[EncodeName(name)];
    const std::vector<uint8_t> own(manifest.begin(), manifest.end());
    if (!publication.nodes.empty() && publication.manifest != own)
    {
        Fatal(name + " is published twice, with different bytes, which stores would mix\n" +
              "help: give each version a name of its own, such as " + name + "/v2");
    }
    publication.manifest = own;
    publication.nodes.insert(node->GetId());
    if (!m_nodes.at(node->GetId()).is_source)
    {
        Refresh(node);
    }
}

void
CodedNetwork::CheckOrigins(const std::string& name) const
{
    const auto found = m_publications.find(EncodeName(name));
    for (uint32_t node = 0; found != m_publications.end() && node < m_nodes.size(); ++node)
    {
        if (m_nodes[node].is_source && found->second.nodes.count(node) == 0 &&
            IsLocal(NodeList::GetNode(node)))
        {
            return WarnOnce(
                "warning: node " + NameOf(NodeList::GetNode(node)) + " is an origin of " +
                m_prefix +
                ", but lacks a name that is fetched, so Interests that go there are lost\n" +
                "help: give each origin a prefix of its own, with NetcodHelper::AddPrefix");
        }
    }
}

} // namespace netcod_detail
} // namespace ns3
