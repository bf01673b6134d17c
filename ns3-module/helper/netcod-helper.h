#ifndef NETCOD_HELPER_H
#define NETCOD_HELPER_H

#include "ns3/application-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/// Installs the coded forwarder on nodes that have an NDN stack.
class NetcodHelper
{
  public:
    /// With the default of the attribute Prefix, which is /netcod.
    NetcodHelper();
    explicit NetcodHelper(const std::string& prefix);

    /// Sets an attribute of ns3::NetcodForwarder for the nodes that are installed from now on.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /// Adds to the attribute MorePrefixes. All of a node's prefixes share its store.
    void AddPrefix(const std::string& prefix);

    /// Sets the attributes Policy and Capacity.
    void SetPolicy(const std::string& policy, uint32_t capacity);

    void Install(const NodeContainer& nodes) const;

    /// Installs on every node that has no coded forwarder yet.
    void InstallAll() const;

  private:
    ObjectFactory m_factory;
    std::string m_morePrefixes;
};

/// Installs ns3::NetcodSource, ns3::NetcodDashClient, ns3::NetcodFileClient, ns3::NetcodPublisher
/// or ns3::NetcodFetcher.
class NetcodAppHelper
{
  public:
    explicit NetcodAppHelper(const std::string& type);

    void SetAttribute(const std::string& name, const AttributeValue& value);

    /// Sets the attribute Prefix, for a forwarder that has several.
    void SetPrefix(const std::string& prefix);

    /// Under MPI, it gives only the apps on this rank's nodes.
    ApplicationContainer Install(const NodeContainer& nodes) const;

  private:
    ObjectFactory m_factory;
};

/// Puts one of our policies in charge of NFD's own content store. It needs no coded forwarder.
class NetcodCsHelper
{
  public:
    /**
     * Empties each store, and keeps the size that ndn::StackHelper::setCsSize gave it.
     * \param policy an eviction policy such as "sieve", or "ccp", or the TypeId of a NetcodPolicy
     * \param parameters as in the attribute PolicyParameters, such as "ccp.cycle=4s"
     */
    static void Install(const NodeContainer& nodes, const std::string& policy,
                        const std::string& parameters = "");

    static void InstallAll(const std::string& policy, const std::string& parameters = "");
};

} // namespace ns3

#endif
