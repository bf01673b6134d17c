#include "running-apps.h"

#include "delay-traces.h"
#include "running-forwarder.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{
namespace netcod_detail
{

RunningApps::RunningApps(RunningForwarder& forwarder, NetcodForwarder& owner)
    : m_forwarder(forwarder),
      m_owner(owner),
      m_rust(forwarder.Rust())
{
}

void
RunningApps::CountSource(uint32_t prefix, int change)
{
    m_forwarder.NetworkOf(prefix).Refresh(m_owner.m_node);
    m_rust.set_source(prefix, (m_sources[prefix] += change) > 0);
}

void
RunningApps::Publish(const std::string& name, const std::vector<uint8_t>& bytes)
{
    CodedNetwork& network = m_forwarder.NetworkOf(m_forwarder.FindCovering(name));
    const std::vector<uint8_t> encoded = EncodeName(name);
    const auto manifest =
        m_rust.publish({encoded.data(), encoded.size()}, {bytes.data(), bytes.size()});
    StopOn(m_rust.failure());
    network.NotePublished(m_owner.m_node, name, manifest);
    ++m_publishers[encoded];
    m_rust.set_published({encoded.data(), encoded.size()}, true);
}

void
RunningApps::Withdraw(const std::string& name)
{
    const std::vector<uint8_t> encoded = EncodeName(name);
    m_rust.set_published({encoded.data(), encoded.size()}, --m_publishers[encoded] > 0);
}

void
RunningApps::StartClient(NetcodClient& client, const ffi::ClientSettings& settings)
{
    m_forwarder.NetworkOf(settings.prefix).CheckRoute(m_owner.m_node);
    m_rust.start_client(Now().GetNanoSeconds(), NumberOf(client), settings);
    m_forwarder.Drain();
}

void
RunningApps::Fetch(NetcodFetcher& fetcher, const std::string& name, uint64_t ticket)
{
    const uint32_t prefix = m_forwarder.FindCovering(name);
    m_forwarder.NetworkOf(prefix).CheckRoute(m_owner.m_node);
    const uint32_t number = NumberOf(fetcher);
    m_forwarder.CatchUp();
    const auto timeout = static_cast<uint64_t>(fetcher.m_timeout.GetNanoSeconds());
    m_rust.fetch(Now().GetNanoSeconds(), number,
                 {RustString(NetcodFetcher::GetTypeId().GetName()), prefix, 0,
                  AttributeValuesOf(fetcher.GetSettings())},
                 {RustName(EncodeName(name)), ticket, timeout});
    m_forwarder.Drain();
    // Publishers that begin at this instant are to count too.
    Simulator::ScheduleNow(&CodedNetwork::CheckOrigins, &m_forwarder.NetworkOf(prefix), name);
}

void
RunningApps::Stop(const NetcodConsumer& app)
{
    const auto entry = Find(app);
    if (entry != m_consumers.end())
    {
        m_forwarder.CatchUp();
        m_rust.stop_client(Now().GetNanoSeconds(), entry->first);
        m_consumers.erase(entry);
        m_forwarder.Drain();
    }
}

RunningApps::Consumers::iterator
RunningApps::Find(const NetcodConsumer& app)
{
    return std::find_if(m_consumers.begin(), m_consumers.end(), [&app](const auto& entry) {
        return PeekPointer(entry.second.app) == &app;
    });
}

uint32_t
RunningApps::NumberOf(NetcodConsumer& app)
{
    const auto entry = Find(app);
    if (entry != m_consumers.end())
    {
        return entry->first;
    }
    m_consumers[m_nextNumber] = {&app, dynamic_cast<NetcodClient*>(&app), {}};
    return m_nextNumber++;
}

template <typename App>
Ptr<App>
RunningApps::Get(uint32_t number) const
{
    const auto found = m_consumers.find(number);
    return found == m_consumers.end() ? nullptr : DynamicCast<App>(found->second.app);
}

void
RunningApps::Deliver(const ffi::ClientReport& report)
{
    if (report.corrupt)
    {
        Fatal("what node " + NameOf(m_owner.m_node) + " decoded of title " +
                  std::to_string(report.title) + " does not match the source's hash",
              FAILURE);
    }
    const NetcodDelivery delivery{report.title,
                                  report.segment,
                                  std::string(report.representation),
                                  report.bits,
                                  NanoSeconds(report.elapsed_ns),
                                  report.verified};
    if (const auto client = Get<NetcodClient>(report.client))
    {
        client->m_delivered(delivery);
    }
    m_owner.m_delivered(delivery);
}

void
RunningApps::Play(const ffi::ClientReport& report)
{
    const NetcodPlayback playback{report.title,
                                  report.segment,
                                  std::string(report.representation),
                                  report.goodput,
                                  NanoSeconds(report.buffer_ns),
                                  NanoSeconds(report.waited_ns),
                                  std::string(report.row)};
    if (const auto client = Get<NetcodDashClient>(report.client))
    {
        client->m_played(playback);
    }
    m_owner.m_played(playback);
}

void
RunningApps::FinishFetch(const ffi::ClientReport& report)
{
    const ::rust::Vec<uint8_t> bytes = m_rust.take_fetched();
    if (const auto fetcher = Get<NetcodFetcher>(report.client))
    {
        // As an event of its own, so that a callback may fetch again.
        Simulator::ScheduleNow(&NetcodFetcher::Finish, fetcher, report.ticket,
                               std::string(report.failure),
                               std::vector<uint8_t>(bytes.data(), bytes.data() + bytes.size()));
    }
}

bool
RunningApps::AreDelaysTraced() const
{
    return std::any_of(m_consumers.begin(), m_consumers.end(), [](const auto& entry) {
        return DelayTraces::Of(*entry.second.app).IsWanted();
    });
}

void
RunningApps::TraceDelay(const ffi::Note& delay) const
{
    if (const auto app = Get<NetcodConsumer>(delay.client))
    {
        DelayTraces::Of(*app).Trace(delay);
    }
}

void
RunningApps::TraceTransports()
{
    for (auto& entry : m_consumers)
    {
        NetcodClient* client = entry.second.client;
        if (client == nullptr)
        {
            continue;
        }
        const ffi::InterestTotals now = m_rust.interest_totals(entry.first);
        const ffi::InterestTotals before = std::exchange(entry.second.traced, now);
        const uint64_t answered = now.answered - before.answered;
        if (answered > 0)
        {
            client->m_window = static_cast<uint32_t>((now.windows - before.windows) / answered);
            client->m_roundTrip =
                NanoSeconds((now.round_trips_ns - before.round_trips_ns) / answered);
        }
        client->m_repeats = now.repeats;
    }
}

} // namespace netcod_detail
} // namespace ns3
