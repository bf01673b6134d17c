#include "netcod-forwarder.h"

#include "ranks.h"
#include "running-forwarder.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <sstream>

namespace ns3
{

using netcod_detail::RunningForwarder;

NS_OBJECT_ENSURE_REGISTERED(NetcodForwarder);

const double NetcodForwarder::NO_CENTRALITY = -1;

namespace
{

/// Refuses a change that comes too late to have any effect.
class BeforeStart : public AttributeAccessor
{
  public:
    explicit BeforeStart(const Ptr<const AttributeAccessor>& member)
        : m_member(member)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        dynamic_cast<NetcodForwarder&>(*object).BeforeChange();
        return m_member->Set(object, value);
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return m_member->Get(object, value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    Ptr<const AttributeAccessor> m_member;
};

template <typename Value, typename Member>
Ptr<const AttributeAccessor>
Access(Member member)
{
    return Create<BeforeStart>(MakeAccessorHelper<Value>(member));
}

} // namespace

TypeId
NetcodForwarder::GetTypeId()
{
    using Self = NetcodForwarder;
    const char* const counter = "ns3::TracedValueCallback::Uint64";
    static const TypeId type =
        WithSettings(TypeId("ns3::NetcodForwarder").SetParent<Object>())
            .SetGroupName("Netcod")
            .AddConstructor<Self>()
            .AddAttribute("Prefix", "The name under which content is coded", StringValue("/netcod"),
                          Access<StringValue>(&Self::m_prefix), MakeStringChecker())
            .AddAttribute(
                "MorePrefixes", "Further such names, which share the store, separated by spaces",
                StringValue(""), Access<StringValue>(&Self::m_morePrefixes), MakeStringChecker())
            .AddAttribute(
                "Centrality",
                "The node's betweenness centrality, from 0 to 1, for cl4m; computed if unset",
                DoubleValue(NO_CENTRALITY), Access<DoubleValue>(&Self::m_centrality),
                MakeDoubleChecker<double>())
            .AddAttribute("AllNextHops",
                          "Use every route in the FIB, not only neighbours nearer to a source",
                          BooleanValue(false), Access<BooleanValue>(&Self::m_allNextHops),
                          MakeBooleanChecker())
            .AddTraceSource("CacheHits", "Interests that the store has answered",
                            MakeTraceSourceAccessor(&Self::m_cacheHits), counter)
            .AddTraceSource("CacheMisses", "Interests that were aggregated or forwarded",
                            MakeTraceSourceAccessor(&Self::m_cacheMisses), counter)
            .AddTraceSource("Malformed", "Packets dropped because they broke the protocol",
                            MakeTraceSourceAccessor(&Self::m_malformed), counter)
            .AddTraceSource("Occupancy", "Packets in the store",
                            MakeTraceSourceAccessor(&Self::m_occupancy), counter)
            .AddTraceSource("PitSize", "Generations with Interests pending or outstanding",
                            MakeTraceSourceAccessor(&Self::m_pitSize), counter)
            .AddTraceSource("Delivered", "A client on this node has decoded a segment or a file",
                            MakeTraceSourceAccessor(&Self::m_delivered),
                            "ns3::NetcodDelivery::Callback")
            .AddTraceSource("Played", "A client on this node has begun to play a segment",
                            MakeTraceSourceAccessor(&Self::m_played),
                            "ns3::NetcodPlayback::Callback");
    return type;
}

NetcodForwarder::NetcodForwarder() = default;

NetcodForwarder::~NetcodForwarder() = default;

NetcodCounters
NetcodForwarder::GetCounters() const
{
    return m_running ? m_running->GetCounters() : NetcodCounters();
}

std::vector<std::string>
NetcodForwarder::GetPrefixes() const
{
    std::vector<std::string> prefixes = {m_prefix};
    std::istringstream more(m_morePrefixes);
    for (std::string prefix; more >> prefix;)
    {
        prefixes.push_back(prefix);
    }
    return prefixes;
}

bool
NetcodForwarder::IsRunning() const
{
    return m_running != nullptr;
}

void
NetcodForwarder::BeforeChange() const
{
    if (IsRunning())
    {
        netcod_detail::Fatal("the attributes of a NetcodForwarder are fixed once it runs");
    }
}

void
NetcodForwarder::NotifyNewAggregate()
{
    if (!m_node && GetObject<Node>())
    {
        m_node = GetObject<Node>();
        if (netcod_detail::IsLocal(m_node))
        {
            Simulator::ScheduleWithContext(m_node->GetId(), NanoSeconds(1),
                                           &RunningForwarder::Start, m_node);
        }
    }
    Object::NotifyNewAggregate();
}

void
NetcodForwarder::DoDispose()
{
    m_running.reset();
    m_node = nullptr;
    Object::DoDispose();
}

} // namespace ns3
