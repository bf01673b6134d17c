// Joins a node's NFD to a Rust node, without showing NFD's headers, which are slow to compile.

#ifndef NETCOD_NFD_ATTACHMENT_H
#define NETCOD_NFD_ATTACHMENT_H

#include "netcod-ffi/src/journal.rs.h"

#include "ns3/node.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3
{
namespace netcod_detail
{

class CodedStrategy;

/// The PPP header, and NDNLP's packet, hop count and fragment, around a packet of `frame` bytes.
constexpr uint32_t
FramingOf(uint32_t frame)
{
    return frame <= 256 ? 9 : 13;
}

/// Whether NFD may split an Interest or Data element of this size.
bool IsSplit(size_t size, int64_t mtu);

/// Why ndnSIM cannot carry frames of these sizes; empty if it can.
std::string RefusalOfFrames(uint32_t interest, uint32_t data);

/**
 * Takes over one prefix of a node's NFD. Faces to other nodes are numbered from 0 as they appear,
 * and a number is never used twice.
 */
class NfdAttachment
{
  public:
    /// Each route's face and cost, in the order of the faces.
    using NextHops = std::vector<std::pair<uint32_t, uint64_t>>;

    class Listener
    {
      public:
        virtual ~Listener() = default;
        /// `device` is null for a face that has none.
        virtual void OnFaceAdded(const Ptr<NetDevice>& device) = 0;
        virtual void OnFaceRemoved(uint32_t face) = 0;
        virtual void OnNextHops(const NextHops& hops) = 0;
        virtual void OnPacket(uint32_t face, const uint8_t* bytes, size_t size) = 0;
        /// The bytes are those of the Interest that has come back.
        virtual void OnNack(uint32_t face, uint32_t reason, const uint8_t* bytes, size_t size) = 0;
    };

    /// The components of a name, encoded. Stops the simulation if it is not one.
    static std::vector<uint8_t> Encode(const std::string& name);

    /// Tells `listener` of the faces that there are. With `allNextHops`, no route is left out.
    NfdAttachment(const Ptr<Node>& node, const std::string& prefix, bool allNextHops,
                  Listener& listener);
    ~NfdAttachment();
    NfdAttachment(const NfdAttachment&) = delete;
    NfdAttachment& operator=(const NfdAttachment&) = delete;

    /// Reports any change in the FIB, which signals no removal. Each arriving packet does this too.
    void RefreshRoutes();

    /// Whether a tracer wants to hear of the Interests that are satisfied or time out.
    bool IsPitTraced() const;
    void TracePit(const ::netcod::ffi::Note& settled) const;

    /// Carries out one of the bridge's `Send*`. False if the device's queue had no room.
    template <typename Order, typename Bytes>
    bool Send(const Order& order, const Bytes& packet)
    {
        using Kind = decltype(order.kind);
        if (order.kind == Kind::SendNack)
        {
            return SendNack(order.face, order.reason, packet.data(), packet.size());
        }
        return SendPacket(order.face, packet.data(), packet.size());
    }

  private:
    friend class CodedStrategy;

    bool SendPacket(uint32_t face, const uint8_t* bytes, size_t size);
    bool SendNack(uint32_t face, uint32_t reason, const uint8_t* bytes, size_t size);

    Listener& m_listener;
    bool m_allNextHops;
    /// Null once NFD has destroyed or replaced it.
    CodedStrategy* m_strategy = nullptr;
};

} // namespace netcod_detail
} // namespace ns3

#endif
