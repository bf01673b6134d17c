#include "pit-traces.h"

#include "reveal.h"

namespace ns3
{
namespace netcod_detail
{

using Stack = ndn::L3Protocol;
using Satisfied = TracedCallback<const ::nfd::pit::Entry&, const ::nfd::Face&, const ::ndn::Data&>;
using TimedOut = TracedCallback<const ::nfd::pit::Entry&>;

// ndnSIM offers no way to fire these sources, nor ns-3 to ask whether one has a sink.
NETCOD_REVEAL(SatisfiedSource, &Stack::m_satisfiedInterests);
NETCOD_REVEAL(TimedOutSource, &Stack::m_timedOutInterests);
NETCOD_REVEAL(SatisfiedSinks, &Satisfied::m_callbackList);
NETCOD_REVEAL(TimedOutSinks, &TimedOut::m_callbackList);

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
