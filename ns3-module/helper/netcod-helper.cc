#include "netcod-helper.h"

#include "../model/bridge.h"
#include "../model/netcod-apps.h"
#include "../model/netcod-forwarder.h"
#include "../model/nfd-store.h"
#include "../model/ranks.h"

#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{

using namespace netcod_detail;

namespace
{

std::string
AttributeNames(TypeId type)
{
    std::string names;
    for (; type.HasParent(); type = type.GetParent())
    {
        for (size_t place = 0; place < type.GetAttributeN(); ++place)
        {
            names += (names.empty() ? "" : ", ") + type.GetAttribute(place).name;
        }
    }
    return names;
}

/// ObjectFactory::Set would stop without saying what is valid.
void
SetChecked(ObjectFactory& factory, const std::string& name, const AttributeValue& value)
{
    const TypeId type = factory.GetTypeId();
    TypeId::AttributeInformation attribute;
    if (!type.LookupAttributeByName(name, &attribute))
    {
        Fatal(type.GetName() + " has no attribute \"" + name + "\"\nhelp: its attributes are " +
              AttributeNames(type));
    }
    if (!attribute.checker->CreateValidValue(value))
    {
        Fatal(type.GetName() + "::" + name + " cannot take this value\nhelp: it takes " +
              attribute.checker->GetValueTypeName() + " (" +
              attribute.checker->GetUnderlyingTypeInformation() + ")");
    }
    factory.Set(name, value);
}

void
RequireNode(const Ptr<Node>& node)
{
    if (!node)
    {
        Fatal("netcod cannot be installed on a null node\nhelp: check the names given to "
              "Names::Find");
    }
}

} // namespace

NetcodHelper::NetcodHelper()
{
    m_factory.SetTypeId(NetcodForwarder::GetTypeId());
}

NetcodHelper::NetcodHelper(const std::string& prefix)
    : NetcodHelper()
{
    SetAttribute("Prefix", StringValue(prefix));
}

void
NetcodHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_factory, name, value);
}

void
NetcodHelper::AddPrefix(const std::string& prefix)
{
    if (prefix.empty() || prefix.find_first_of(" \t\n") != std::string::npos)
    {
        Fatal("\"" + prefix +
              "\" cannot be added as a prefix\nhelp: write one name, with %20 for a space");
    }
    m_morePrefixes += " " + prefix;
    SetAttribute("MorePrefixes", StringValue(m_morePrefixes));
}

void
NetcodHelper::SetPolicy(const std::string& policy, uint32_t capacity)
{
    SetAttribute("Policy", StringValue(policy));
    SetAttribute("Capacity", UintegerValue(capacity));
}

void
NetcodHelper::Install(const NodeContainer& nodes) const
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        RequireNode(*node);
        if ((*node)->GetObject<NetcodForwarder>())
        {
            Fatal("node " + NameOf(*node) + " has a coded forwarder already\n" +
                  "help: for several prefixes, call AddPrefix on one helper");
        }
        (*node)->AggregateObject(m_factory.Create<NetcodForwarder>());
    }
}

void
NetcodHelper::InstallAll() const
{
    const NodeContainer nodes = NodeContainer::GetGlobal();
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (!(*node)->GetObject<NetcodForwarder>())
        {
            Install(*node);
        }
    }
}

NetcodAppHelper::NetcodAppHelper(const std::string& type)
{
    TypeId found;
    if (!TypeId::LookupByNameFailSafe(type, &found) || !found.IsChildOf(NetcodApp::GetTypeId()) ||
        !found.HasConstructor())
    {
        Fatal("\"" + type + "\" is not a netcod app\nhelp: the apps are ns3::NetcodSource, " +
              "ns3::NetcodDashClient, ns3::NetcodFileClient, ns3::NetcodPublisher and "
              "ns3::NetcodFetcher");
    }
    m_factory.SetTypeId(found);
}

void
NetcodAppHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_factory, name, value);
}

void
NetcodAppHelper::SetPrefix(const std::string& prefix)
{
    SetAttribute("Prefix", StringValue(prefix));
}

ApplicationContainer
NetcodAppHelper::Install(const NodeContainer& nodes) const
{
    ApplicationContainer apps;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        RequireNode(*node);
        const auto app = m_factory.Create<Application>();
        if (!IsLocal(*node))
        {
            AddRemoteApp(*node, app);
            continue;
        }
        (*node)->AddApplication(app);
        apps.Add(app);
    }
    return apps;
}

void
NetcodCsHelper::Install(const NodeContainer& nodes, const std::string& policy,
                        const std::string& parameters)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        RequireNode(*node);
        SetNfdStorePolicy(*node, policy, parameters);
    }
}

void
NetcodCsHelper::InstallAll(const std::string& policy, const std::string& parameters)
{
    Install(NodeContainer::GetGlobal(), policy, parameters);
}

} // namespace ns3
