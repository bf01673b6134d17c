#include "netcod-content.h"

#include "running-forwarder.h"

#include "ns3/simulator.h"
#include "ns3/string.h"

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

namespace ns3
{

using namespace netcod_detail;

NS_OBJECT_ENSURE_REGISTERED(NetcodPublisher);
NS_OBJECT_ENSURE_REGISTERED(NetcodFetcher);

TypeId
NetcodPublisher::GetTypeId()
{
    static const TypeId type =
        TypeId("ns3::NetcodPublisher")
            .SetParent<NetcodApp>()
            .SetGroupName("Netcod")
            .AddConstructor<NetcodPublisher>()
            .AddAttribute("Prefix",
                          "The prefix that it is an origin of, until it has names, and for other "
                          "MPI ranks; the forwarder's first if empty",
                          StringValue(""), MakeStringAccessor(&NetcodPublisher::m_prefix),
                          MakeStringChecker());
    return type;
}

void
NetcodPublisher::Publish(const std::string& name, std::vector<uint8_t> bytes)
{
    m_names.push_back(name);
    m_waiting.push_back(std::move(bytes));
    if (IsActive())
    {
        HandOver();
    }
}

void
NetcodPublisher::PublishFile(const std::string& name, const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    std::vector<uint8_t> bytes;
    for (std::array<char, 65536> block{}; file;)
    {
        file.read(block.data(), block.size());
        bytes.insert(bytes.end(), block.begin(), block.begin() + file.gcount());
    }
    if (!file.eof())
    {
        Fatal("cannot read " + path + ": " + std::strerror(errno));
    }
    Publish(name, std::move(bytes));
}

std::vector<std::string>
NetcodPublisher::GetNames() const
{
    return m_names;
}

void
NetcodPublisher::Begin()
{
    RunningForwarder::Of(GetNode()).FindPrefix(m_prefix);
    HandOver();
}

void
NetcodPublisher::HandOver()
{
    size_t place = m_names.size() - m_waiting.size();
    for (const auto& bytes : std::exchange(m_waiting, {}))
    {
        RunningForwarder::Of(GetNode()).Apps().Publish(m_names[place++], bytes);
    }
}

void
NetcodPublisher::End()
{
    for (const std::string& name : m_names)
    {
        RunningForwarder::Of(GetNode()).Apps().Withdraw(name);
    }
}

TypeId
NetcodFetcher::GetTypeId()
{
    static const TypeId type =
        WithSettings(TypeId("ns3::NetcodFetcher").SetParent<NetcodConsumer>())
            .SetGroupName("Netcod")
            .AddConstructor<NetcodFetcher>()
            .AddAttribute("Timeout",
                          "A download fails if nothing of use comes for so long; 0 for never",
                          TimeValue(Seconds(10)), MakeTimeAccessor(&NetcodFetcher::m_timeout),
                          MakeTimeChecker(Seconds(0)));
    return type;
}

void
NetcodFetcher::Fetch(const std::string& name, Done done, Failed failed)
{
    const uint64_t ticket = m_tickets++;
    m_downloads[ticket] = {name, std::move(done), std::move(failed)};
    if (IsActive())
    {
        Start(ticket);
    }
    else if (m_hasEnded)
    {
        FailLater(ticket);
    }
}

void
NetcodFetcher::Begin()
{
    for (const auto& download : m_downloads)
    {
        Start(download.first);
    }
}

void
NetcodFetcher::Start(uint64_t ticket)
{
    RunningForwarder::Of(GetNode()).Apps().Fetch(*this, m_downloads.at(ticket).name, ticket);
}

void
NetcodFetcher::End()
{
    m_hasEnded = true;
    RunningForwarder::Of(GetNode()).Apps().Stop(*this);
    for (const auto& download : m_downloads)
    {
        FailLater(download.first);
    }
}

void
NetcodFetcher::FailLater(uint64_t ticket)
{
    Simulator::ScheduleNow(&NetcodFetcher::Finish, this, ticket,
                           std::string("the fetcher was stopped"), std::vector<uint8_t>());
}

void
NetcodFetcher::Finish(uint64_t ticket, const std::string& failure,
                      const std::vector<uint8_t>& bytes)
{
    const auto found = m_downloads.find(ticket);
    if (found == m_downloads.end())
    {
        return;
    }
    const Download download = std::move(found->second);
    m_downloads.erase(found);
    if (failure.empty())
    {
        return download.done ? download.done(bytes) : void();
    }
    return download.failed ? download.failed(failure)
                           : WarnOnce("warning: " + download.name + " was not fetched: " + failure);
}

void
NetcodFetcher::DoDispose()
{
    if (!m_downloads.empty())
    {
        WarnOnce("warning: the simulation has ended while " + m_downloads.begin()->second.name +
                 " was still being fetched\nhelp: stop it later");
    }
    m_downloads.clear();
    NetcodConsumer::DoDispose();
}

} // namespace ns3
