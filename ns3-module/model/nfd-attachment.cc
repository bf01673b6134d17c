#include "nfd-attachment.h"

#include "fatal.h"
#include "fragments.h"
#include "nfd-versions.h"
#include "pit-traces.h"
#include "shortcut.h"

#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"

#include <algorithm>
#include <unordered_map>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("NetcodStrategy");

namespace netcod_detail
{

/// The port of a packet that came from a stock app on this node.
constexpr uint32_t NO_PORT = UINT32_MAX;

/// NFD's signals expect a packet that is shared.
template <typename NdnPacket>
static std::shared_ptr<NdnPacket>
Parse(::rust::Slice<const uint8_t> packet)
{
    const auto bytes = std::make_shared<::ndn::Buffer>(packet.data(), packet.size());
    return std::make_shared<NdnPacket>(::ndn::Block(bytes));
}

/// Hands the packets of its prefix to an attachment, and decides nothing itself.
class CodedStrategy : public PortableStrategy
{
  public:
    static const ::ndn::Name& getStrategyName()
    {
        static const auto name = ::ndn::Name("/localhost/nfd/strategy/netcod").appendVersion(1);
        return name;
    }

    CodedStrategy(::nfd::Forwarder& forwarder, const ::ndn::Name& name)
        : PortableStrategy(forwarder),
          m_forwarder(forwarder)
    {
        setInstanceName(makeInstanceName(name, getStrategyName()));
    }

    ~CodedStrategy() override
    {
        if (m_attachment != nullptr)
        {
            m_attachment->m_strategy = nullptr;
            Detach();
        }
    }

    void Attach(NfdAttachment& attachment, const Ptr<Node>& node, const ::ndn::Name& prefix)
    {
        if (m_attachment != nullptr)
        {
            Fatal("a node has two coded forwarders for " + prefix.toUri());
        }
        m_attachment = &attachment;
        m_prefix = prefix;
        m_entry = m_forwarder.getNameTree().findExactMatch(prefix);
        m_pitTraces = std::make_unique<PitTraces>(node, prefix);
        for (const auto& face : getFaceTable())
        {
            AddFace(face);
        }
        m_added = afterAddFace.connect([this](const auto& face) { this->AddFace(face); });
        m_removed = beforeRemoveFace.connect([this](const auto& face) { this->RemoveFace(face); });
    }

    void Detach()
    {
        m_attachment = nullptr;
        m_added.disconnect();
        m_removed.disconnect();
        for (Port& port : m_ports)
        {
            port.Close();
        }
        m_ports.clear();
    }

    /// A node that no neighbour has ever asked is on no loop, and may use all its routes.
    void RefreshRoutes()
    {
        const bool all = m_attachment->m_allNextHops || !m_wasAsked;
        m_candidates.clear();
        ForEachNextHop(Routes(), all, [this](const ::nfd::Face& face, uint64_t cost) {
            const uint32_t number = PortOf(face);
            if (number != NO_PORT)
            {
                m_candidates.emplace_back(number, cost);
            }
        });
        std::sort(m_candidates.begin(), m_candidates.end());
        if (m_candidates != m_nextHops)
        {
            NS_LOG_INFO(m_prefix << " has " << m_candidates.size() << " next hops");
            m_nextHops = m_candidates;
            m_attachment->m_listener.OnNextHops(m_nextHops);
        }
    }

    bool SendPacket(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet)
    {
        const Port& port = m_ports.at(to.port);
        if (port.face == nullptr)
        {
            return true;
        }
        NS_LOG_DEBUG("sends " << packet.size() << " bytes on face " << port.face->getId());
        // NFD does not pass on what the device answers, but the queue counts what it refuses.
        const uint32_t refused = port.Refused();
        if (to.is_nack || !port.shortcut || !port.shortcut->Send(packet.data(), packet.size()))
        {
            SendThroughNfd(*port.face, to, packet);
        }
        return port.Refused() == refused;
    }

    bool IsPitTraced() const
    {
        return m_pitTraces->IsWanted();
    }

    void TracePit(const ffi::Note& settled) const
    {
        const auto faces = [this](const ::rust::Vec<uint32_t>& numbers) {
            PitTraces::Faces open;
            for (const uint32_t number : numbers)
            {
                if (::nfd::Face* face = m_ports.at(number).face)
                {
                    open.push_back(face);
                }
            }
            return open;
        };
        m_pitTraces->Trace(settled.kind == ffi::NoteKind::Satisfied, faces(settled.upstream),
                           faces(settled.downstream));
    }

  private:
    struct Port
    {
        uint32_t Refused() const
        {
            return queue ? queue->GetTotalDroppedPacketsBeforeEnqueue() : 0;
        }

        void Close()
        {
            face = nullptr;
            data.disconnect();
            nacks.disconnect();
            if (shortcut)
            {
                shortcut->Close();
            }
        }

        ::nfd::Face* face;
        Ptr<QueueBase> queue;
        Ptr<Shortcut> shortcut;
        ::ndn::util::signal::ScopedConnection data;
        ::ndn::util::signal::ScopedConnection nacks;
    };

    static void SendThroughNfd(::nfd::Face& face, const ffi::Envelope& to,
                               ::rust::Slice<const uint8_t> packet)
    {
        WarnIfSplit(packet.size(), face.getTransport()->getMtu());
        if (to.is_nack)
        {
            ::ndn::lp::Nack nack(*Parse<::ndn::Interest>(packet));
            nack.setReason(static_cast<::ndn::lp::NackReason>(to.reason));
            return Send(face, nack);
        }
        packet[0] == ::ndn::tlv::Data ? Send(face, *Parse<::ndn::Data>(packet))
                                      : Send(face, *Parse<::ndn::Interest>(packet));
    }

    /// The FIB's best match for the prefix, found without hashing it.
    const ::nfd::fib::Entry& Routes() const
    {
        for (const auto* entry = m_entry; entry != nullptr; entry = entry->getParent())
        {
            if (entry->getFibEntry() != nullptr)
            {
                return *entry->getFibEntry();
            }
        }
        return m_forwarder.getFib().findLongestPrefixMatch(m_prefix);
    }

    void OnInterest(const ::nfd::Face& face, const ::ndn::Interest& interest,
                    const PitEntry& entry) override
    {
        if (m_attachment == nullptr)
        {
            Fatal("the netcod strategy was chosen for " + interest.getName().toUri() +
                  " on a node with no coded forwarder\nhelp: use NetcodHelper::Install");
        }
        const ::ndn::Block& block = interest.wireEncode();
        Deliver(PortOf(face), block.wire(), block.size());
        // The coded PIT holds the Interest from here on. With no entry in NFD's, the Data that
        // comes back is unsolicited there, and so stays out of NFD's store.
        entry->expiryTimer.cancel();
        m_forwarder.getPit().erase(entry.get());
    }

    bool IsOurs(const ::ndn::Name& name) const
    {
        // A longer prefix, under ours, may have another strategy.
        return m_prefix.isPrefixOf(name) &&
               &m_forwarder.getStrategyChoice().findEffectiveStrategy(name) == this;
    }

    void OnData(uint32_t port, const ::ndn::Data& data)
    {
        if (IsOurs(data.getName()))
        {
            Deliver(port, data.wireEncode().wire(), data.wireEncode().size());
        }
    }

    void OnNack(uint32_t port, const ::ndn::lp::Nack& nack)
    {
        if (IsOurs(nack.getInterest().getName()))
        {
            RefreshRoutes();
            const ::ndn::Block& block = nack.getInterest().wireEncode();
            const auto reason = static_cast<uint32_t>(nack.getReason());
            m_attachment->m_listener.OnPacket({0, port, 0, true, reason},
                                              {block.wire(), block.size()});
        }
    }

    void Deliver(uint32_t port, const uint8_t* bytes, size_t size)
    {
        m_wasAsked = m_wasAsked || (bytes[0] == ::ndn::tlv::Interest && port != NO_PORT);
        RefreshRoutes();
        m_attachment->m_listener.OnPacket({0, port, 0, false, 0}, {bytes, size});
    }

    void AddFace(const ::nfd::Face& face)
    {
        if (face.getScope() == ::ndn::nfd::FACE_SCOPE_LOCAL)
        {
            return;
        }
        const auto number = static_cast<uint32_t>(m_ports.size());
        const auto onData = [this, number](const ::ndn::Data& data, const ::nfd::EndpointId&) {
            OnData(number, data);
        };
        const auto onNack = [this, number](const ::ndn::lp::Nack& nack, const ::nfd::EndpointId&) {
            OnNack(number, nack);
        };
        const auto onPacket = [this, number](const uint8_t* bytes, size_t size) {
            Deliver(number, bytes, size);
        };
        const Ptr<NetDevice> device = DeviceOf(face);
        PointerValue queue;
        if (device)
        {
            device->GetAttributeFailSafe("TxQueue", queue);
        }
        ::nfd::Face* own = getFace(face.getId());
        m_ports.push_back({own, queue.Get<QueueBase>(),
                           Shortcut::Open(*own, *m_entry, queue.Get<QueueBase>(), onPacket),
                           face.afterReceiveData.connect(onData),
                           face.afterReceiveNack.connect(onNack)});
        m_numbers[&face] = number;
        m_attachment->m_listener.OnPortAdded(device);
    }

    void RemoveFace(const ::nfd::Face& face)
    {
        const uint32_t number = PortOf(face);
        if (number != NO_PORT)
        {
            NS_LOG_INFO("face " << face.getId() << " has gone");
            m_numbers.erase(&face);
            m_ports[number].Close();
            RefreshRoutes();
            m_attachment->m_listener.OnPortRemoved(number);
        }
    }

    uint32_t PortOf(const ::nfd::Face& face) const
    {
        const auto found = m_numbers.find(&face);
        return found == m_numbers.end() ? NO_PORT : found->second;
    }

    ::nfd::Forwarder& m_forwarder;
    NfdAttachment* m_attachment = nullptr;
    ::ndn::Name m_prefix;
    /// The prefix in NFD's name tree, which keeps it as long as this strategy.
    const ::nfd::name_tree::Entry* m_entry = nullptr;
    std::unique_ptr<PitTraces> m_pitTraces;
    std::vector<Port> m_ports;
    std::unordered_map<const ::nfd::Face*, uint32_t> m_numbers;
    NfdAttachment::NextHops m_nextHops;
    NfdAttachment::NextHops m_candidates;
    bool m_wasAsked = false;
    ::ndn::util::signal::ScopedConnection m_added;
    ::ndn::util::signal::ScopedConnection m_removed;
};

NFD_REGISTER_STRATEGY(CodedStrategy);

NfdAttachment::NfdAttachment(const Ptr<Node>& node, const std::string& prefix, bool allNextHops,
                             Listener& listener)
    : m_listener(listener),
      m_allNextHops(allNextHops)
{
    const ::ndn::Name name(prefix);
    auto& choice = ForwarderOf(node).getStrategyChoice();
    choice.insert(name, CodedStrategy::getStrategyName());
    m_strategy = &dynamic_cast<CodedStrategy&>(choice.findEffectiveStrategy(name));
    m_strategy->Attach(*this, node, name);
}

NfdAttachment::~NfdAttachment()
{
    if (m_strategy != nullptr)
    {
        m_strategy->Detach();
    }
}

void
NfdAttachment::RefreshRoutes()
{
    if (m_strategy == nullptr)
    {
        Fatal(
            "another strategy has replaced netcod's\nhelp: call StrategyChoiceHelper on the coded "
            "prefix only for nodes that have no coded forwarder");
    }
    m_strategy->RefreshRoutes();
}

bool
NfdAttachment::IsPitTraced() const
{
    return m_strategy != nullptr && m_strategy->IsPitTraced();
}

void
NfdAttachment::TracePit(const ffi::Note& settled) const
{
    if (IsPitTraced())
    {
        m_strategy->TracePit(settled);
    }
}

bool
NfdAttachment::Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet)
{
    return m_strategy->SendPacket(to, packet);
}

} // namespace netcod_detail
} // namespace ns3
