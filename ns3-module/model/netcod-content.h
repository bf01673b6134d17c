// Apps that move your own bytes under your own names. A name lies under one of the forwarder's
// prefixes, and its packets are coded and cached like any others.

#ifndef NETCOD_CONTENT_H
#define NETCOD_CONTENT_H

#include "netcod-apps.h"

#include <functional>
#include <map>

namespace ns3
{

/// Serves buffers and files while it runs.
class NetcodPublisher : public NetcodApp
{
  public:
    static TypeId GetTypeId();

    /// A name keeps its bytes for good, since stores do. Other nodes may publish the same ones.
    void Publish(const std::string& name, std::vector<uint8_t> bytes);

    /// Reads the file now. Ends the program if it cannot.
    void PublishFile(const std::string& name, const std::string& path);

    std::vector<std::string> GetNames() const;

  private:
    void Begin() override;
    void End() override;
    void HandOver();

    std::string m_prefix;
    std::vector<std::string> m_names;
    /// The bytes of the last names, which the forwarder has yet to get.
    std::vector<std::vector<uint8_t>> m_waiting;
};

/// Fetches what a NetcodPublisher serves.
class NetcodFetcher : public NetcodConsumer, public netcod_detail::HasSettings
{
  public:
    using Done = std::function<void(const std::vector<uint8_t>& bytes)>;
    using Failed = std::function<void(const std::string& reason)>;

    static TypeId GetTypeId();

    /**
     * Starts a download, beside any others; before the app's start, it waits for that. One of the
     * callbacks is called, once. If `failed` is empty, a failure is shown as a warning.
     */
    void Fetch(const std::string& name, Done done, Failed failed = {});

  protected:
    void DoDispose() override;

  private:
    friend class netcod_detail::RunningApps;

    struct Download
    {
        std::string name;
        Done done;
        Failed failed;
    };

    void Begin() override;
    void End() override;
    void Start(uint64_t ticket);
    /// `failure` is empty if there was none.
    void Finish(uint64_t ticket, const std::string& failure, const std::vector<uint8_t>& bytes);
    void FailLater(uint64_t ticket);

    Time m_timeout;
    bool m_hasEnded = false;
    std::map<uint64_t, Download> m_downloads;
    uint64_t m_tickets = 0;
};

} // namespace ns3

#endif
