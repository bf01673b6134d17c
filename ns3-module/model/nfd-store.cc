#include "nfd-store.h"

#include "bridge.h"
#include "nfd-versions.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <unordered_map>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("NetcodCsPolicy");

namespace netcod_detail
{
namespace
{

/// NFD also looks in its store for its own commands, and for coded Interests, which always miss.
bool
IsPlainTraffic(::nfd::Forwarder& forwarder, const ::ndn::Name& name)
{
    static const ::ndn::Name localhost("/localhost");
    const auto& strategy = forwarder.getStrategyChoice().findEffectiveStrategy(name);
    return !localhost.isPrefixOf(name) &&
           dynamic_cast<const PortableStrategy*>(&strategy) == nullptr;
}

/// NFD holds the packets, and a Rust policy says which of them go.
class StorePolicy : public ::nfd::cs::Policy
{
  public:
    StorePolicy(const Ptr<Node>& node, const std::string& policy, const std::string& parameters)
        : Policy(policy),
          m_node(PeekPointer(node)),
          m_parameters(parameters),
          m_store(NewStore())
    {
        ::nfd::Forwarder& forwarder = ForwarderOf(node);
        m_misses = forwarder.afterCsMiss.connect([this, &forwarder](const ::ndn::Interest& asked) {
            if (IsPlainTraffic(forwarder, asked.getName()))
            {
                Request(asked.getName());
            }
        });
    }

  private:
    static uint64_t Number(const ::ndn::Name& name)
    {
        const ::ndn::Block& block = name.wireEncode();
        return ffi::plain_name({block.wire(), block.size()});
    }

    ::rust::Box<ffi::PlainStore> NewStore() const
    {
        const HasSettings::Values values = {
            {"Policy", Create<StringValue>(getName())},
            {"PolicyParameters", Create<StringValue>(m_parameters)},
            {"Capacity", Create<UintegerValue>(std::min<uint64_t>(m_capacity, UINT32_MAX))},
        };
        auto store =
            ffi::new_plain_store(StoreSettingsOf(m_node, values), CreateUserPolicy(getName()));
        StopOn(store->failure());
        return store;
    }

    void Request(const ::ndn::Name& name)
    {
        m_store->request(Now().GetNanoSeconds(), Number(name));
        StopOn(m_store->failure());
    }

    void doAfterInsert(EntryRef entry) override
    {
        const uint64_t number = Number(entry->getName());
        const auto held = m_entries.find(number);
        if (held != m_entries.end())
        {
            // Other content under the same name takes the older packet's place.
            return Evict(std::exchange(held->second, entry));
        }
        const auto admission = m_store->offer(Now().GetNanoSeconds(), number);
        StopOn(m_store->failure());
        if (admission.evicted)
        {
            Evict(m_entries.at(admission.victim));
            m_entries.erase(admission.victim);
        }
        if (admission.cached)
        {
            m_entries.emplace(number, entry);
        }
        else
        {
            Evict(entry);
        }
    }

    void doAfterRefresh(EntryRef /* entry */) override
    {
    }

    void doBeforeErase(EntryRef entry) override
    {
        const uint64_t number = Number(entry->getName());
        m_entries.erase(number);
        m_store->erase(Now().GetNanoSeconds(), number);
        StopOn(m_store->failure());
    }

    void doBeforeUse(EntryRef entry) override
    {
        Request(entry->getName());
    }

    /// NFD calls this when the limit is set. A policy is built for one capacity, so it starts anew.
    void evictEntries() override
    {
        if (getLimit() == m_capacity)
        {
            return;
        }
        m_capacity = getLimit();
        m_store = NewStore();
        m_entries.clear();
        for (auto entry = getCs()->begin(); entry != getCs()->end();)
        {
            doAfterInsert(entry++);
        }
    }

    void Evict(EntryRef entry)
    {
        NS_LOG_DEBUG("evicts " << entry->getName());
        emitSignal(beforeEvict, entry);
    }

    /// The node owns this policy, through its NFD.
    Node* m_node;
    std::string m_parameters;
    size_t m_capacity = 0;
    ::rust::Box<ffi::PlainStore> m_store;
    std::unordered_map<uint64_t, EntryRef> m_entries;
    ::ndn::util::signal::ScopedConnection m_misses;
};

} // namespace

void
SetNfdStorePolicy(const Ptr<Node>& node, const std::string& policy, const std::string& parameters)
{
    auto& store = ForwarderOf(node).getCs();
    // Even a new store holds the answers to NFD's own commands, which the new policy never saw.
    store.erase("/", store.size(), [](size_t /* erased */) {});
    store.setPolicy(std::make_unique<StorePolicy>(node, policy, parameters));
}

void
WatchNfdStore(const Ptr<Node>& node, const std::function<void(bool hit)>& count)
{
    ::nfd::Forwarder& forwarder = ForwarderOf(node);
    const auto note = [&forwarder, count](const ::ndn::Interest& interest, bool hit) {
        if (IsPlainTraffic(forwarder, interest.getName()))
        {
            count(hit);
        }
    };
    forwarder.afterCsHit.connect([note](const auto& asked, const auto&) { note(asked, true); });
    forwarder.afterCsMiss.connect([note](const auto& asked) { note(asked, false); });
}

} // namespace netcod_detail
} // namespace ns3
