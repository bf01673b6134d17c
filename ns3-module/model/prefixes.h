// Which of a node's coded prefixes an app or a name belongs to.

#ifndef NETCOD_PREFIXES_H
#define NETCOD_PREFIXES_H

#include "ns3/node.h"

#include <string>
#include <vector>

namespace ns3
{
namespace netcod_detail
{

/// The components of a name, encoded. Ends the simulation if it is not one.
std::vector<uint8_t> EncodeName(const std::string& name);

class Prefixes
{
  public:
    static constexpr uint32_t NONE = UINT32_MAX;

    /// None, if the node has no coded forwarder.
    explicit Prefixes(const Ptr<Node>& node);

    const std::vector<std::string>& Names() const;
    /// The place of a prefix. An app's empty Prefix stands for the first.
    uint32_t Find(const std::string& prefix) const;
    /// The place of the longest prefix of `name`.
    uint32_t Covering(const std::string& name) const;

  private:
    std::vector<std::string> m_names;
    std::vector<std::vector<uint8_t>> m_encoded;
};

} // namespace netcod_detail
} // namespace ns3

#endif
