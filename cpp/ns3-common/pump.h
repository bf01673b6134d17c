#ifndef NETCOD_PUMP_H
#define NETCOD_PUMP_H

#include "netcod-ffi/src/driver.rs.h"
#include "rust/cxx.h"

#include "ns3/simulator.h"

namespace ns3
{
namespace netcod_detail
{

namespace ffi = ::netcod::ffi;

/**
 * Gives Rust nodes their packets and ns-3's clock, and carries out the steps that they ask for.
 * `Nodes` is ffi::Simulation or ffi::CodedNode; rust/ffi/src/driver.rs is the other side.
 */
template <typename Nodes>
class Pump
{
  public:
    explicit Pump(::rust::Box<Nodes> nodes)
        : m_rust(std::move(nodes))
    {
    }

    /// Wake-ups hold its address, so it must outlive the simulator's run.
    virtual ~Pump() = default;

    Nodes& Rust()
    {
        return *m_rust;
    }

    void Receive(const ffi::Envelope& from, ::rust::Slice<const uint8_t> packet)
    {
        m_rust->handle_packet(Now().GetNanoSeconds(), from, packet);
        Drain();
    }

    /// Does all that the nodes want done. Call it after anything that gives them work.
    void Drain()
    {
        while (true)
        {
            const ffi::Step step = m_rust->poll();
            switch (step.kind)
            {
            case ffi::StepKind::Send:
                if (!Send(step.envelope, m_rust->packet()))
                {
                    m_rust->handle_queue_full();
                }
                break;
            case ffi::StepKind::Wake:
                Simulator::ScheduleWithContext(ContextOf(step.timer),
                                               NanoSeconds(step.at_ns) - Now(), &Pump::Wake, this,
                                               step.timer);
                break;
            case ffi::StepKind::Stop:
                Simulator::Stop();
                return Handle(step);
            case ffi::StepKind::Idle:
                return Handle(step);
            default:
                Handle(step);
            }
        }
    }

  private:
    /// False if the device's queue had no room.
    virtual bool Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet) = 0;
    /// The id of the node that a timer belongs to.
    virtual uint32_t ContextOf(uint32_t timer) const = 0;

    /// Gets every step but Send and Wake.
    virtual void Handle(const ffi::Step& /* step */)
    {
    }

    virtual void BeforeTimer(uint32_t /* timer */)
    {
    }

    void Wake(uint32_t timer)
    {
        BeforeTimer(timer);
        m_rust->handle_timer(Now().GetNanoSeconds(), timer);
        Drain();
    }

    ::rust::Box<Nodes> m_rust;
};

} // namespace netcod_detail
} // namespace ns3

#endif
