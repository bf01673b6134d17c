#include "netcod-apps.h"

#include "delay-traces.h"
#include "running-forwarder.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{

using netcod_detail::RunningForwarder;
using netcod_detail::RustString;

NS_LOG_COMPONENT_DEFINE("NetcodApp");

NS_OBJECT_ENSURE_REGISTERED(NetcodSource);
NS_OBJECT_ENSURE_REGISTERED(NetcodDashClient);
NS_OBJECT_ENSURE_REGISTERED(NetcodFileClient);

constexpr const char* PREFIX_HELP = "One of its forwarder's prefixes; the first if empty";

TypeId
NetcodApp::GetTypeId()
{
    static const TypeId type =
        TypeId("ns3::NetcodApp").SetParent<Application>().SetGroupName("Netcod");
    return type;
}

bool
NetcodApp::IsActive() const
{
    return m_active;
}

void
NetcodApp::StartApplication()
{
    m_begin = Simulator::Schedule(NanoSeconds(1), &NetcodApp::BeginNow, this);
}

void
NetcodApp::BeginNow()
{
    NS_LOG_INFO(GetInstanceTypeId().GetName() << " starts");
    m_active = true;
    Begin();
}

void
NetcodApp::StopApplication()
{
    m_begin.Cancel();
    if (m_active)
    {
        NS_LOG_INFO(GetInstanceTypeId().GetName() << " stops");
        m_active = false;
        End();
    }
}

TypeId
NetcodSource::GetTypeId()
{
    static const TypeId type =
        TypeId("ns3::NetcodSource")
            .SetParent<NetcodApp>()
            .SetGroupName("Netcod")
            .AddConstructor<NetcodSource>()
            .AddAttribute("Prefix", PREFIX_HELP, StringValue(""),
                          MakeStringAccessor(&NetcodSource::m_prefix), MakeStringChecker());
    return type;
}

void
NetcodSource::Begin()
{
    RunningForwarder& forwarder = RunningForwarder::Of(GetNode());
    m_served = forwarder.FindPrefix(m_prefix);
    forwarder.Apps().CountSource(m_served, 1);
}

void
NetcodSource::End()
{
    RunningForwarder::Of(GetNode()).Apps().CountSource(m_served, -1);
}

TypeId
NetcodConsumer::GetTypeId()
{
    static const TypeId type = netcod_detail::DelayTraces::AddSources(
        TypeId("ns3::NetcodConsumer").SetParent<NetcodApp>().SetGroupName("Netcod"));
    return type;
}

NetcodConsumer::NetcodConsumer()
    : m_delays(std::make_unique<netcod_detail::DelayTraces>(*this))
{
}

NetcodConsumer::~NetcodConsumer() = default;

TypeId
NetcodClient::GetTypeId()
{
    using Self = NetcodClient;
    static const TypeId type =
        WithSettings(TypeId("ns3::NetcodClient").SetParent<NetcodConsumer>())
            .SetGroupName("Netcod")
            .AddAttribute("Prefix", PREFIX_HELP, StringValue(""),
                          MakeStringAccessor(&Self::m_prefix), MakeStringChecker())
            .AddTraceSource("Delivered", "It has decoded a segment or a file",
                            MakeTraceSourceAccessor(&Self::m_delivered),
                            "ns3::NetcodDelivery::Callback")
            .AddTraceSource(
                "CongestionWindow", "The Interests that its transport lets be in flight",
                MakeTraceSourceAccessor(&Self::m_window), "ns3::TracedValueCallback::Uint32")
            .AddTraceSource("RTT", "The round trip of the last Interest that was answered",
                            MakeTraceSourceAccessor(&Self::m_roundTrip),
                            "ns3::TracedValueCallback::Time")
            .AddTraceSource("Repeats", "Its Interests that have expired or were refused",
                            MakeTraceSourceAccessor(&Self::m_repeats),
                            "ns3::TracedValueCallback::Uint64");
    return type;
}

void
NetcodClient::Begin()
{
    // A user's subclass has the attributes of the client that it extends.
    const TypeId type = dynamic_cast<NetcodDashClient*>(this) != nullptr
                            ? NetcodDashClient::GetTypeId()
                            : NetcodFileClient::GetTypeId();
    RunningForwarder& forwarder = RunningForwarder::Of(GetNode());
    forwarder.Apps().StartClient(*this, {RustString(type.GetName()), forwarder.FindPrefix(m_prefix),
                                         GetFirstTitle(),
                                         netcod_detail::AttributeValuesOf(GetSettings())});
}

void
NetcodClient::End()
{
    RunningForwarder::Of(GetNode()).Apps().Stop(*this);
}

TypeId
NetcodDashClient::GetTypeId()
{
    using Self = NetcodDashClient;
    static const TypeId type =
        WithSettings(TypeId("ns3::NetcodDashClient").SetParent<NetcodClient>())
            .SetGroupName("Netcod")
            .AddConstructor<Self>()
            .AddAttribute("FirstTitle", "The number of the most popular video", UintegerValue(0),
                          MakeUintegerAccessor(&Self::m_firstTitle),
                          MakeUintegerChecker<uint32_t>())
            .AddTraceSource("Played", "It has begun to play a segment",
                            MakeTraceSourceAccessor(&Self::m_played),
                            "ns3::NetcodPlayback::Callback");
    return type;
}

uint32_t
NetcodDashClient::GetFirstTitle() const
{
    return m_firstTitle;
}

TypeId
NetcodFileClient::GetTypeId()
{
    using Self = NetcodFileClient;
    static const TypeId type =
        WithSettings(TypeId("ns3::NetcodFileClient").SetParent<NetcodClient>())
            .SetGroupName("Netcod")
            .AddConstructor<Self>()
            .AddAttribute("FirstTitle",
                          "The number of the most popular file; no video may have a file's number",
                          UintegerValue(1000000), MakeUintegerAccessor(&Self::m_firstTitle),
                          MakeUintegerChecker<uint32_t>());
    return type;
}

uint32_t
NetcodFileClient::GetFirstTitle() const
{
    return m_firstTitle;
}

} // namespace ns3
