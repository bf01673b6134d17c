// The apps. Each needs a NetcodForwarder on its node, and works under one of its prefixes.

#ifndef NETCOD_APPS_H
#define NETCOD_APPS_H

#include "netcod-reports.h"
#include "netcod-settings.h"

#include "ns3/application.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"

#include <memory>

namespace ns3
{

namespace netcod_detail
{
class DelayTraces;
class RunningApps;
} // namespace netcod_detail

/// What the apps share: they begin a nanosecond after their start time, as the forwarder does.
class NetcodApp : public Application
{
  public:
    static TypeId GetTypeId();

  protected:
    /// Whether it has begun, and has not been stopped.
    bool IsActive() const;

  private:
    void StartApplication() override;
    void StopApplication() override;
    void BeginNow();

    virtual void Begin() = 0;
    virtual void End() = 0;

    EventId m_begin;
    bool m_active = false;
};

/// Answers every Interest under the prefix with a freshly coded packet.
class NetcodSource : public NetcodApp
{
  public:
    static TypeId GetTypeId();

  private:
    void Begin() override;
    void End() override;

    std::string m_prefix;
    /// The forwarder's number for the prefix that it serves.
    uint32_t m_served = 0;
};

/// An app that asks for packets. It has the two trace sources that ndn::AppDelayTracer looks for.
class NetcodConsumer : public NetcodApp
{
  public:
    static TypeId GetTypeId();

    NetcodConsumer();
    ~NetcodConsumer() override;

  private:
    friend class netcod_detail::DelayTraces;

    std::unique_ptr<netcod_detail::DelayTraces> m_delays;
};

/// What the clients share: which titles they ask for, and when.
class NetcodClient : public NetcodConsumer, public netcod_detail::HasSettings
{
  public:
    static TypeId GetTypeId();

  private:
    friend class netcod_detail::RunningApps;

    void Begin() override;
    void End() override;
    virtual uint32_t GetFirstTitle() const = 0;

    std::string m_prefix;
    TracedCallback<const NetcodDelivery&> m_delivered;
    TracedValue<uint32_t> m_window;
    TracedValue<Time> m_roundTrip;
    TracedValue<uint64_t> m_repeats;
};

/// Watches videos, with a playback buffer and a choice of representations.
class NetcodDashClient : public NetcodClient
{
  public:
    static TypeId GetTypeId();

  private:
    friend class netcod_detail::RunningApps;

    uint32_t GetFirstTitle() const override;

    uint32_t m_firstTitle = 0;
    TracedCallback<const NetcodPlayback&> m_played;
};

/// Fetches files.
class NetcodFileClient : public NetcodClient
{
  public:
    static TypeId GetTypeId();

  private:
    uint32_t GetFirstTitle() const override;

    uint32_t m_firstTitle = 0;
};

} // namespace ns3

#endif
