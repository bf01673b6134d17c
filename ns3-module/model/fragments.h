// NFD splits a packet that nears its link's MTU, which changes queueing and loss.

#ifndef NETCOD_FRAGMENTS_H
#define NETCOD_FRAGMENTS_H

#include "netcod-ffi/src/driver.rs.h"

#include <iostream>

namespace ns3
{
namespace netcod_detail
{

/// NFD keeps 42 bytes free for fields that it may add, and the PPP header's 2 do not count.
constexpr int64_t RESERVED = 40;

/// The bytes on a link of an Interest or Data element of this size.
inline int64_t
FrameOf(size_t size)
{
    return static_cast<int64_t>(size) + ::netcod::ffi::ndnlp_framing(static_cast<uint32_t>(size));
}

inline bool
IsSplit(size_t size, int64_t mtu)
{
    return mtu >= 0 && FrameOf(size) + RESERVED > mtu;
}

/// Warns only of the first such packet, since their sizes differ.
inline void
WarnIfSplit(size_t size, int64_t mtu)
{
    static bool hasWarned = false;
    if (!hasWarned && IsSplit(size, mtu))
    {
        hasWarned = true;
        std::cerr << "warning: NFD splits a frame of " << FrameOf(size)
                  << " bytes on a link whose MTU is " << mtu
                  << ", and each part is queued and lost on its own\n"
                  << "help: before you make the links, set ns3::PointToPointNetDevice::Mtu to "
                  << FrameOf(size) + RESERVED << " or more\n";
    }
}

} // namespace netcod_detail
} // namespace ns3

#endif
