#include "prefixes.h"

#include "fatal.h"
#include "netcod-forwarder.h"

#include "ns3/ndnSIM/ndn-cxx/name.hpp"

#include <algorithm>

namespace ns3
{
namespace netcod_detail
{

std::vector<uint8_t>
EncodeName(const std::string& name)
{
    // NFD's tables look at no more than 32 components.
    constexpr size_t MAX_COMPONENTS = 24;
    try
    {
        const ::ndn::Name parsed(name);
        if (parsed.size() <= MAX_COMPONENTS)
        {
            return {parsed.wireEncode().value_begin(), parsed.wireEncode().value_end()};
        }
    }
    catch (const std::exception&)
    {
        // The message below says more than ndn-cxx's.
    }
    Fatal("\"" + name + "\" is not an NDN name of at most 24 components\n" +
          "help: a Prefix is like /netcod, and a name that is published like /netcod/report.pdf");
}

Prefixes::Prefixes(const Ptr<Node>& node)
{
    const auto forwarder = node->GetObject<NetcodForwarder>();
    for (const std::string& name :
         forwarder ? forwarder->GetPrefixes() : std::vector<std::string>())
    {
        const std::vector<uint8_t> encoded = EncodeName(name);
        if (std::count(m_encoded.begin(), m_encoded.end(), encoded) == 0)
        {
            m_names.push_back(name.empty() ? "/" : name);
            m_encoded.push_back(encoded);
        }
    }
}

const std::vector<std::string>&
Prefixes::Names() const
{
    return m_names;
}

uint32_t
Prefixes::Find(const std::string& prefix) const
{
    const auto found = prefix.empty()
                           ? m_encoded.begin()
                           : std::find(m_encoded.begin(), m_encoded.end(), EncodeName(prefix));
    return found == m_encoded.end() ? NONE : static_cast<uint32_t>(found - m_encoded.begin());
}

uint32_t
Prefixes::Covering(const std::string& name) const
{
    const std::vector<uint8_t> encoded = EncodeName(name);
    uint32_t longest = NONE;
    for (uint32_t place = 0; place < m_encoded.size(); ++place)
    {
        const std::vector<uint8_t>& prefix = m_encoded[place];
        if (prefix.size() <= encoded.size() &&
            std::equal(prefix.begin(), prefix.end(), encoded.begin()) &&
            (longest == NONE || prefix.size() > m_encoded[longest].size()))
        {
            longest = place;
        }
    }
    return longest;
}

} // namespace netcod_detail
} // namespace ns3
