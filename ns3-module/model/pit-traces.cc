#include "pit-traces.h"

namespace ns3
{
namespace netcod_detail
{
namespace
{

// ndnSIM offers no way to fire these sources, nor ns-3 to ask whether one has a sink. An explicit
// instantiation may name a private member, and so can hand out a pointer to it.
template <int NUMBER>
struct Key
{
};

using SatisfiedSource = Key<0>;
using TimedOutSource = Key<1>;
using SatisfiedSinks = Key<2>;
using TimedOutSinks = Key<3>;

auto Member(SatisfiedSource key);
auto Member(TimedOutSource key);
auto Member(SatisfiedSinks key);
auto Member(TimedOutSinks key);

template <typename Name, typename Pointer, Pointer POINTER>
struct Reveal
{
    friend auto Member(Name /* key */)
    {
        return POINTER;
    }
};

using Stack = ndn::L3Protocol;
using Satisfied = TracedCallback<const ::nfd::pit::Entry&, const ::nfd::Face&, const ::ndn::Data&>;
using TimedOut = TracedCallback<const ::nfd::pit::Entry&>;

template struct Reveal<SatisfiedSource, Satisfied Stack::*, &Stack::m_satisfiedInterests>;
template struct Reveal<TimedOutSource, TimedOut Stack::*, &Stack::m_timedOutInterests>;
template struct Reveal<SatisfiedSinks, decltype(&Satisfied::m_callbackList),
                       &Satisfied::m_callbackList>;
template struct Reveal<TimedOutSinks, decltype(&TimedOut::m_callbackList),
                       &TimedOut::m_callbackList>;

} // namespace

PitTraces::PitTraces(const Ptr<Node>& node, const ::ndn::Name& prefix)
    : m_stack(PeekPointer(node->GetObject<Stack>())),
      m_interest(std::make_shared<::ndn::Interest>(prefix)),
      m_data(std::make_shared<::ndn::Data>(prefix))
{
    // Asked for a nonce that it lacks, an Interest would take one from the stock apps' generator.
    m_interest->setNonce(0U);
}

bool
PitTraces::IsWanted() const
{
    const Satisfied& satisfied = m_stack->*Member(SatisfiedSource{});
    const TimedOut& timedOut = m_stack->*Member(TimedOutSource{});
    return !(satisfied.*Member(SatisfiedSinks{})).empty() ||
           !(timedOut.*Member(TimedOutSinks{})).empty();
}

void
PitTraces::Trace(bool isSatisfied, const Faces& upstream, const Faces& downstream) const
{
    ::nfd::pit::Entry entry(*m_interest);
    for (::nfd::Face* face : upstream)
    {
        entry.insertOrUpdateOutRecord(*face, *m_interest);
    }
    for (::nfd::Face* face : downstream)
    {
        entry.insertOrUpdateInRecord(*face, *m_interest);
    }
    if (!isSatisfied)
    {
        return (m_stack->*Member(TimedOutSource{}))(entry);
    }
    const ::nfd::Face* store = m_stack->getFaceTable().get(::nfd::face::FACEID_CONTENT_STORE);
    (m_stack->*Member(SatisfiedSource{}))(entry, upstream.empty() ? *store : *upstream[0], *m_data);
}

} // namespace netcod_detail
} // namespace ns3
