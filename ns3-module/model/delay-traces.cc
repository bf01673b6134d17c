#include "delay-traces.h"

#include "ns3/ndnSIM/apps/ndn-app.hpp"
#include "ns3/node.h"

namespace ns3
{
namespace netcod_detail
{
namespace
{

/// The sinks take an ndn::App, which ours is not. This one has our app's node and number.
class StandIn : public ndn::App
{
  public:
    explicit StandIn(const NetcodConsumer* app)
    {
        const Ptr<Node> node = app->GetNode();
        SetNode(node);
        m_appId = 0;
        while (PeekPointer(node->GetApplication(m_appId)) != app)
        {
            ++m_appId;
        }
    }
};

} // namespace

struct DelayTraces::Sources
{
    TracedCallback<Ptr<ndn::App>, uint32_t, Time, int32_t> last;
    TracedCallback<Ptr<ndn::App>, uint32_t, Time, uint32_t, int32_t> full;
    Ptr<ndn::App> standIn;
    uint32_t sequence = 0;
};

template <typename Source>
class DelayTraces::Accessor : public TraceSourceAccessor
{
  public:
    static Ptr<const TraceSourceAccessor> To(Source Sources::*member)
    {
        const auto accessor = Create<Accessor>();
        accessor->m_member = member;
        return accessor;
    }

    bool ConnectWithoutContext(ObjectBase* app, const CallbackBase& sink) const override
    {
        Find(app).ConnectWithoutContext(sink);
        return true;
    }

    bool Connect(ObjectBase* app, std::string context, const CallbackBase& sink) const override
    {
        Find(app).Connect(sink, context);
        return true;
    }

    bool DisconnectWithoutContext(ObjectBase* app, const CallbackBase& sink) const override
    {
        Find(app).DisconnectWithoutContext(sink);
        return true;
    }

    bool Disconnect(ObjectBase* app, std::string context, const CallbackBase& sink) const override
    {
        Find(app).Disconnect(sink, context);
        return true;
    }

  private:
    Source& Find(ObjectBase* app) const
    {
        auto& sources = Of(dynamic_cast<NetcodConsumer&>(*app)).m_sources;
        if (!sources)
        {
            sources = std::make_unique<Sources>();
        }
        return (*sources).*m_member;
    }

    Source Sources::*m_member = nullptr;
};

TypeId
DelayTraces::AddSources(TypeId type)
{
    return type
        .AddTraceSource("LastRetransmittedInterestDataDelay",
                        "A packet's delay since the Interest that brought it",
                        Accessor<decltype(Sources::last)>::To(&Sources::last),
                        "ns3::ndn::Consumer::LastRetransmittedInterestDataDelayCallback")
        .AddTraceSource("FirstInterestDataDelay", "A packet's delay since it was first asked for",
                        Accessor<decltype(Sources::full)>::To(&Sources::full),
                        "ns3::ndn::Consumer::FirstInterestDataDelayCallback");
}

DelayTraces&
DelayTraces::Of(const NetcodConsumer& app)
{
    return *app.m_delays;
}

DelayTraces::DelayTraces(const NetcodConsumer& app)
    : m_app(app)
{
}

DelayTraces::~DelayTraces() = default;

bool
DelayTraces::IsWanted() const
{
    return m_sources != nullptr;
}

void
DelayTraces::Trace(const ffi::Note& delay)
{
    if (!m_sources)
    {
        return;
    }
    Sources& own = *m_sources;
    if (!own.standIn)
    {
        own.standIn = CreateObject<StandIn>(&m_app);
    }
    own.last(own.standIn, own.sequence, NanoSeconds(delay.last_ns), delay.hops);
    own.full(own.standIn, own.sequence, NanoSeconds(delay.full_ns), delay.tries, delay.hops);
    ++own.sequence;
}

} // namespace netcod_detail
} // namespace ns3
