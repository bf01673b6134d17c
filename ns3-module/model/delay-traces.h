#ifndef NETCOD_DELAY_TRACES_H
#define NETCOD_DELAY_TRACES_H

#include "netcod-apps.h"
#include "pump.h"

namespace ns3
{
namespace netcod_detail
{

/// A consumer's trace sources for ndn::AppDelayTracer, without ndnSIM's headers.
class DelayTraces
{
  public:
    static TypeId AddSources(TypeId type);
    static DelayTraces& Of(const NetcodConsumer& app);

    explicit DelayTraces(const NetcodConsumer& app);
    ~DelayTraces();

    /// Whether anything has ever been connected.
    bool IsWanted() const;
    void Trace(const ffi::Note& delay);

  private:
    struct Sources;
    template <typename Source>
    class Accessor;

    const NetcodConsumer& m_app;
    /// Null until it is wanted.
    std::unique_ptr<Sources> m_sources;
};

} // namespace netcod_detail
} // namespace ns3

#endif
