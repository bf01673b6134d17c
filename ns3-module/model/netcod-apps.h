// The apps. Each needs a NetcodForwarder on its node, and works under that forwarder's prefix.

#ifndef NETCOD_APPS_H
#define NETCOD_APPS_H

#include "netcod-reports.h"
#include "netcod-settings.h"

#include "ns3/application.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"

namespace ns3
{

namespace netcod_detail
{
class RunningForwarder;
} // namespace netcod_detail

/// What the apps share: they begin a nanosecond after their start time, as the forwarder does.
class NetcodApp : public Application
{
  public:
    static TypeId GetTypeId();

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
};

/// What the clients share: which titles they ask for, and when.
class NetcodClient : public NetcodApp, public netcod_detail::HasSettings
{
  public:
    static TypeId GetTypeId();

  private:
    friend class netcod_detail::RunningForwarder;

    void Begin() override;
    void End() override;
    virtual uint32_t GetFirstTitle() const = 0;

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
    friend class netcod_detail::RunningForwarder;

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
