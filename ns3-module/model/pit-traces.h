#ifndef NETCOD_PIT_TRACES_H
#define NETCOD_PIT_TRACES_H

#include "nfd-versions.h"

namespace ns3
{
namespace netcod_detail
{

/**
 * The stack's trace sources SatisfiedInterests and TimedOutInterests, for Interests that wait in
 * the coded PIT. A sink gets an entry that has their faces, and bears the name of the prefix.
 */
class PitTraces
{
  public:
    using Faces = std::vector<::nfd::Face*>;

    PitTraces(const Ptr<Node>& node, const ::ndn::Name& prefix);

    /// Whether anything is connected.
    bool IsWanted() const;
    void Trace(bool isSatisfied, const Faces& upstream, const Faces& downstream) const;

  private:
    /// The node owns both the stack and, through NFD, this.
    ndn::L3Protocol* m_stack;
    std::shared_ptr<::ndn::Interest> m_interest;
    std::shared_ptr<::ndn::Data> m_data;
};

} // namespace netcod_detail
} // namespace ns3

#endif
