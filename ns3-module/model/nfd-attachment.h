// Joins a node's NFD to a Rust node, without showing NFD's headers, which are slow to compile.

#ifndef NETCOD_NFD_ATTACHMENT_H
#define NETCOD_NFD_ATTACHMENT_H

#include "pump.h"

#include "ns3/node.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3
{
namespace netcod_detail
{

class CodedStrategy;

/**
 * Takes over one prefix of a node's NFD. Its *ports* are the faces to other nodes, numbered from 0
 * as they appear. A number is never used twice.
 */
class NfdAttachment
{
  public:
    /// Each route's port and cost, in the order of the ports.
    using NextHops = std::vector<std::pair<uint32_t, uint64_t>>;

    class Listener
    {
      public:
        virtual ~Listener() = default;
        virtual void OnNextHops(const NextHops& hops) = 0;
        /// `from` has the port and the Nack header; the listener knows the rest.
        virtual void OnPacket(ffi::Envelope from, ::rust::Slice<const uint8_t> packet) = 0;

        /// `device` is null for a face that has none.
        virtual void OnPortAdded(const Ptr<NetDevice>& /* device */)
        {
        }

        virtual void OnPortRemoved(uint32_t /* port */)
        {
        }
    };

    /// Tells `listener` of the ports that there are. With `allNextHops`, no route is left out.
    NfdAttachment(const Ptr<Node>& node, const std::string& prefix, bool allNextHops,
                  Listener& listener);
    ~NfdAttachment();
    NfdAttachment(const NfdAttachment&) = delete;
    NfdAttachment& operator=(const NfdAttachment&) = delete;

    /// Reports any change in the FIB, which signals no removal. Each arriving packet does this too.
    void RefreshRoutes();

    /// Whether a tracer wants to hear of the Interests that are satisfied or time out.
    bool IsPitTraced() const;
    void TracePit(const ffi::Note& settled) const;

    /// False if the device's queue had no room.
    bool Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet);

  private:
    friend class CodedStrategy;

    Listener& m_listener;
    bool m_allNextHops;
    /// Null once NFD has destroyed or replaced it.
    CodedStrategy* m_strategy = nullptr;
};

} // namespace netcod_detail
} // namespace ns3

#endif
