// Conversions to the bridge's types, for the forwarder and for NFD's store.

#ifndef NETCOD_BRIDGE_H
#define NETCOD_BRIDGE_H

#include "fatal.h"
#include "netcod-settings.h"
#include "pump.h"

#include "netcod-ffi/src/node/mod.rs.h"

#include "ns3/names.h"
#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"

namespace ns3
{
namespace netcod_detail
{

/// A new object of the NetcodPolicy subclass of this name, or null if there is no such class.
std::unique_ptr<ffi::PolicyHooks> CreateUserPolicy(const std::string& name);

/// rust::String's plain constructor throws on text that is not UTF-8.
inline ::rust::String
RustString(const std::string& text)
{
    return ::rust::String::lossy(text);
}

inline ffi::EncodedName
RustName(const std::vector<uint8_t>& components)
{
    ffi::EncodedName name;
    std::copy(components.begin(), components.end(), std::back_inserter(name.components));
    return name;
}

::rust::Vec<ffi::AttributeValue> AttributeValuesOf(const HasSettings::Values& values);

inline ffi::StoreSettings
StoreSettingsOf(const Ptr<Node>& node, const HasSettings::Values& values)
{
    // Under the default RngSeed of 1, RngRun is the seed.
    const uint64_t seed = RngSeedManager::GetRun() ^ uint64_t { RngSeedManager::GetSeed() - 1 }
                                                         << 32;
    return {AttributeValuesOf(values), 0, seed, node->GetId()};
}

/// As in ndnSIM's own traces: the node's name, or else its number.
inline std::string
NameOf(const Ptr<Node>& node)
{
    const std::string name = Names::FindName(node);
    return name.empty() ? std::to_string(node->GetId()) : name;
}

inline void
StopOn(const ffi::Failure& failure)
{
    if (failure.exit_code != 0)
    {
        Fatal(std::string(failure.message), failure.exit_code);
    }
}

} // namespace netcod_detail
} // namespace ns3

#endif
