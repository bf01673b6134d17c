#ifndef NETCOD_SHORTCUT_H
#define NETCOD_SHORTCUT_H

#include "nfd-versions.h"

#include "ns3/queue.h"

#include <functional>

namespace ns3
{
namespace netcod_detail
{

/**
 * Carries one prefix's packets between a face's device and its coded forwarder, past ndn-cxx's
 * parser and NFD's tables. The frames and NFD's counters are what NFD would have made them.
 *
 * NFD keeps every packet that it would do more with: one that it would split, mark or acknowledge,
 * one with any other link field, and all that a tracer or another listener wants to see.
 */
class Shortcut : public SimpleRefCount<Shortcut>
{
  public:
    /// Takes an Interest or Data element.
    using Receiver = std::function<void(const uint8_t* bytes, size_t size)>;

    /// Null unless the face is of the stock kind. `prefix` must last until Close.
    static Ptr<Shortcut> Open(::nfd::Face& face, const ::nfd::name_tree::Entry& prefix,
                              const Ptr<QueueBase>& queue, const Receiver& receiver);

    /// From now on, all frames go to NFD.
    void Close();

    /// Sends an Interest or Data element, or gives false if NFD must.
    bool Send(const uint8_t* bytes, size_t size);

  private:
    struct Element;

    bool IsWatched(bool isInterest, bool isIncoming) const;
    bool IsPlainToSend(size_t size) const;
    bool IsOurs(const Element& packet) const;
    bool Take(const Packet& frame);
    void Receive(Ptr<NetDevice> device, Ptr<const Packet> frame, uint16_t protocol,
                 const Address& from, const Address& to, NetDevice::PacketType type);

    // The node owns all that these point to. m_face is null once this is closed.
    ::nfd::Face* m_face = nullptr;
    const ::nfd::face::GenericLinkService* m_service = nullptr;
    const ndn::L3Protocol* m_stack = nullptr;
    const ::nfd::ForwarderCounters* m_totals = nullptr;
    const ::nfd::name_tree::Entry* m_prefix = nullptr;
    NetDevice* m_device = nullptr;
    const QueueBase* m_queue = nullptr;

    Address m_broadcast;
    /// The prefix's components, encoded.
    std::string m_components;
    Receiver m_receiver;
    /// NFD's transport, or another prefix's shortcut.
    Node::ProtocolHandler m_next;
};

} // namespace netcod_detail
} // namespace ns3

#endif
