#include "prefixes.h"

#include "netcod-forwarder.h"
#include "nfd-attachment.h"

#include <algorithm>

namespace ns3
{
namespace netcod_detail
{

Prefixes::Prefixes(const Ptr<Node>& node)
{
    const auto forwarder = node->GetObject<NetcodForwarder>();
    for (const std::string& name :
         forwarder ? forwarder->GetPrefixes() : std::vector<std::string>())
    {
        const std::vector<uint8_t> encoded = NfdAttachment::Encode(name);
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
    const auto found = prefix.empty() ? m_encoded.begin()
                                      : std::find(m_encoded.begin(), m_encoded.end(),
                                                  NfdAttachment::Encode(prefix));
    return found == m_encoded.end() ? NONE : static_cast<uint32_t>(found - m_encoded.begin());
}

uint32_t
Prefixes::Covering(const std::string& name) const
{
    const std::vector<uint8_t> encoded = NfdAttachment::Encode(name);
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
