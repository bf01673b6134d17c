#include "shortcut.h"

#include "fragments.h"
#include "reveal.h"

#include "ns3/ndnSIM/model/ndn-block-header.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace ns3
{
namespace netcod_detail
{

using Stack = ndn::L3Protocol;
using Service = ::nfd::face::GenericLinkService;
using InterestTrace = TracedCallback<const ::ndn::Interest&, const ::nfd::Face&>;
using DataTrace = TracedCallback<const ::ndn::Data&, const ::nfd::Face&>;
using InterestArrival = decltype(Service::afterReceiveInterest);
using InterestDeparture = decltype(Service::afterSendInterest);
using DataArrival = decltype(Service::afterReceiveData);
using DataDeparture = decltype(Service::afterSendData);
using NackArrival = decltype(Service::afterReceiveNack);

NETCOD_REVEAL(Handlers, &Node::m_handlers);
NETCOD_REVEAL(NextMarkTime, &Service::m_nextMarkTime);
NETCOD_REVEAL(InInterests, &Stack::m_inInterests);
NETCOD_REVEAL(OutInterests, &Stack::m_outInterests);
NETCOD_REVEAL(InData, &Stack::m_inData);
NETCOD_REVEAL(OutData, &Stack::m_outData);
NETCOD_REVEAL(InterestSinks, &InterestTrace::m_callbackList);
NETCOD_REVEAL(DataSinks, &DataTrace::m_callbackList);
NETCOD_REVEAL(InInterestSlots, &InterestArrival::m_slots);
NETCOD_REVEAL(OutInterestSlots, &InterestDeparture::m_slots);
NETCOD_REVEAL(InDataSlots, &DataArrival::m_slots);
NETCOD_REVEAL(OutDataSlots, &DataDeparture::m_slots);
NETCOD_REVEAL(InNackSlots, &NackArrival::m_slots);

namespace
{

namespace tlv = ::ndn::tlv;
namespace lp = ::ndn::lp::tlv;

/// The field that ndnSIM gives a packet on its first link.
constexpr std::array<uint8_t, 3> NO_HOPS = {lp::HopCountTag, 1, 0};

/// An NDNLP packet around an element, written in place. To a tracer it is ndnSIM's own header.
class Frame : public Header
{
  public:
    Frame(const uint8_t* bytes, size_t size)
        : m_bytes(bytes),
          m_size(static_cast<uint32_t>(size))
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return ndn::BlockHeader::GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return SizeAround(Fields());
    }

    void Serialize(Buffer::Iterator out) const override
    {
        WriteHead(out, lp::LpPacket, Fields());
        out.Write(NO_HOPS.data(), NO_HOPS.size());
        WriteHead(out, lp::Fragment, m_size);
        out.Write(m_bytes, m_size);
    }

    // ns-3 reads and prints a header through a new object of its type, never through this.
    uint32_t Deserialize(Buffer::Iterator /* in */) override
    {
        return 0;
    }

    void Print(std::ostream& /* out */) const override
    {
    }

  private:
    /// A length from this up is written as this byte and two more.
    static constexpr uint8_t LONG = 253;

    static uint32_t SizeAround(uint32_t length)
    {
        return (length < LONG ? 2 : 4) + length;
    }

    static void WriteHead(Buffer::Iterator& out, uint8_t type, uint32_t length)
    {
        out.WriteU8(type);
        if (length < LONG)
        {
            return out.WriteU8(static_cast<uint8_t>(length));
        }
        out.WriteU8(LONG);
        out.WriteHtonU16(static_cast<uint16_t>(length));
    }

    uint32_t Fields() const
    {
        return NO_HOPS.size() + SizeAround(m_size);
    }

    const uint8_t* m_bytes;
    uint32_t m_size;
};

/// NFD hands out its counters as constants.
template <typename Counter>
Counter&
Writable(const Counter& counter)
{
    return const_cast<Counter&>(counter);
}

} // namespace

/// The TLV element that some bytes begin with. Its type is 0 if they hold none.
struct Shortcut::Element
{
    Element(const uint8_t* from, const uint8_t* limit)
        : begin(from),
          value(from),
          end(from)
    {
        uint64_t length = 0;
        if (tlv::readType(from, limit, type) && tlv::readVarNumber(from, limit, length) &&
            length <= static_cast<uint64_t>(limit - from))
        {
            value = from;
            end = from + length;
            return;
        }
        type = 0;
    }

    template <typename Bytes>
    bool BeginsWith(const Bytes& bytes) const
    {
        return static_cast<size_t>(end - value) >= bytes.size() &&
               std::memcmp(value, bytes.data(), bytes.size()) == 0;
    }

    uint32_t type = 0;
    const uint8_t* begin;
    const uint8_t* value;
    const uint8_t* end;
};

Ptr<Shortcut>
Shortcut::Open(::nfd::Face& face, const ::nfd::name_tree::Entry& prefix,
               const Ptr<QueueBase>& queue, const Receiver& receiver)
{
    const Ptr<NetDevice> device = DeviceOf(face);
    if (!device)
    {
        return nullptr;
    }
    const ::nfd::face::LinkService& service = *face.getLinkService();
    const ::nfd::face::Transport& transport = *face.getTransport();
    auto& handlers = *device->GetNode().*Member(Handlers{});
    const auto isNfds = [&device](const auto& entry) {
        return entry.device == device && entry.protocol == Stack::ETHERNET_FRAME_TYPE;
    };
    if (typeid(service) != typeid(Service) ||
        typeid(transport) != typeid(ndn::NetDeviceTransport) ||
        std::count_if(handlers.begin(), handlers.end(), isNfds) != 1)
    {
        return nullptr;
    }
    const auto shortcut = Create<Shortcut>();
    shortcut->m_face = &face;
    shortcut->m_service = static_cast<const Service*>(&service);
    shortcut->m_stack = PeekPointer(device->GetNode()->GetObject<Stack>());
    shortcut->m_totals = &ForwarderOf(device->GetNode()).getCounters();
    shortcut->m_prefix = &prefix;
    shortcut->m_device = PeekPointer(device);
    shortcut->m_queue = PeekPointer(queue);
    shortcut->m_broadcast = device->GetBroadcast();
    const ::ndn::Block& name = prefix.getName().wireEncode();
    shortcut->m_components.assign(name.value_begin(), name.value_end());
    shortcut->m_receiver = receiver;
    auto& handler = std::find_if(handlers.begin(), handlers.end(), isNfds)->handler;
    shortcut->m_next = handler;
    handler = MakeCallback(&Shortcut::Receive, shortcut);
    return shortcut;
}

void
Shortcut::Close()
{
    m_face = nullptr;
}

bool
Shortcut::Send(const uint8_t* bytes, size_t size)
{
    const bool isInterest = bytes[0] == tlv::Interest;
    if (!IsPlainToSend(size) || IsWatched(isInterest, false))
    {
        return false;
    }
    const auto frame = Create<Packet>();
    frame->AddHeader(Frame(bytes, size));
    const auto& counters = m_face->getCounters();
    ++Writable(isInterest ? counters.nOutInterests : counters.nOutData);
    ++Writable(counters.nOutPackets);
    Writable(counters.nOutBytes) += frame->GetSize();
    m_device->Send(frame, m_broadcast, Stack::ETHERNET_FRAME_TYPE);
    return true;
}

bool
Shortcut::IsWatched(bool isInterest, bool isIncoming) const
{
    // The stack listens to each signal, and NFD to those of arrival. Each coded prefix listens to
    // both Data and Nacks.
    const Service& service = *m_service;
    if (isInterest)
    {
        const auto source = isIncoming ? Member(InInterests{}) : Member(OutInterests{});
        return !(m_stack->*source.*Member(InterestSinks{})).empty() ||
               (isIncoming ? (service.afterReceiveInterest.*Member(InInterestSlots{})).size() > 2
                           : (service.afterSendInterest.*Member(OutInterestSlots{})).size() > 1);
    }
    const auto source = isIncoming ? Member(InData{}) : Member(OutData{});
    return !(m_stack->*source.*Member(DataSinks{})).empty() ||
           (isIncoming ? (service.afterReceiveData.*Member(InDataSlots{})).size() >
                             (service.afterReceiveNack.*Member(InNackSlots{})).size()
                       : (service.afterSendData.*Member(OutDataSlots{})).size() > 1);
}

bool
Shortcut::IsPlainToSend(size_t size) const
{
    const Service::Options& options = m_service->getOptions();
    const auto never = ::ndn::time::steady_clock::TimePoint::max();
    const bool mayMark = options.allowCongestionMarking && m_queue != nullptr &&
                         (m_queue->GetNBytes() > options.defaultCongestionThreshold ||
                          m_service->*Member(NextMarkTime{}) != never);
    return !mayMark && !options.reliabilityOptions.isEnabled && !options.enableGeoTags &&
           m_face->getState() == ::nfd::face::FaceState::UP && !IsSplit(size, MtuOf(*m_service));
}

bool
Shortcut::IsOurs(const Element& packet) const
{
    // A longer name in any of NFD's tables may have another strategy.
    const Element name(packet.value, packet.end);
    return (packet.type == tlv::Interest || packet.type == tlv::Data) && name.type == tlv::Name &&
           name.BeginsWith(m_components) && !m_prefix->hasChildren();
}

bool
Shortcut::Take(const Packet& frame)
{
    std::array<uint8_t, ::ndn::MAX_NDN_PACKET_SIZE> bytes;
    const Element link(bytes.data(), bytes.data() + frame.CopyData(bytes.data(), bytes.size()));
    if (link.type != lp::LpPacket || !link.BeginsWith(NO_HOPS) ||
        m_service->getOptions().reliabilityOptions.isEnabled)
    {
        return false;
    }
    const Element fragment(link.value + NO_HOPS.size(), link.end);
    const Element packet(fragment.value, fragment.end);
    const bool isInterest = packet.type == tlv::Interest;
    if (fragment.type != lp::Fragment || packet.end != link.end || !IsOurs(packet) ||
        IsWatched(isInterest, true))
    {
        return false;
    }
    const auto& counters = m_face->getCounters();
    ++Writable(isInterest ? counters.nInInterests : counters.nInData);
    ++Writable(counters.nInPackets);
    Writable(counters.nInBytes) += link.end - link.begin;
    CountUnmatched(Writable(*m_totals), isInterest);
    m_receiver(packet.begin, packet.end - packet.begin);
    return true;
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the handler's signature
Shortcut::Receive(Ptr<NetDevice> device, Ptr<const Packet> frame, uint16_t protocol,
                  const Address& from, const Address& to, NetDevice::PacketType type)
{
    if (m_face == nullptr || !Take(*frame))
    {
        m_next(device, frame, protocol, from, to, type);
    }
}

} // namespace netcod_detail
} // namespace ns3
