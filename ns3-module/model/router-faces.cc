#include "router-faces.h"

#include "ns3/data-rate.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{
namespace netcod_detail
{
namespace
{

using ::netcod::ffi::Reach;

constexpr uint32_t NO_FACE = UINT32_MAX;

/// 0 if it is not known.
uint64_t
RateOf(const Ptr<NetDevice>& device)
{
    DataRateValue rate;
    const bool isKnown = device && device->GetAttributeFailSafe("DataRate", rate);
    return isKnown ? rate.Get().GetBitRate() : 0;
}

} // namespace

RouterFaces::RouterFaces(::netcod::ffi::Router& router)
    : m_router(router)
{
}

void
RouterFaces::AddPort(const Ptr<NetDevice>& device, const std::vector<Reach>& reaches)
{
    m_ports.push_back({device, reaches, std::vector<uint32_t>(reaches.size(), NO_FACE), true});
    const auto coded = std::find(reaches.begin(), reaches.end(), Reach::Direct);
    FaceOf(CountPorts() - 1,
           coded == reaches.end() ? 0 : static_cast<uint32_t>(coded - reaches.begin()));
}

void
RouterFaces::RemovePort(uint32_t port)
{
    m_ports[port].isOpen = false;
    for (const uint32_t face : m_ports[port].faces)
    {
        m_router.remove_face(Now().GetNanoSeconds(), face);
    }
}

uint32_t
RouterFaces::CountPorts() const
{
    return static_cast<uint32_t>(m_ports.size());
}

const Ptr<NetDevice>&
RouterFaces::DeviceOf(uint32_t port) const
{
    return m_ports[port].device;
}

bool
RouterFaces::IsShared(uint32_t port) const
{
    return m_ports[port].reaches[0] == Reach::Shared;
}

uint32_t
RouterFaces::FaceOf(uint32_t port, uint32_t prefix)
{
    if (port >= m_ports.size())
    {
        return NO_FACE;
    }
    Port& own = m_ports[port];
    if (own.faces[prefix] == NO_FACE && own.isOpen)
    {
        const Reach reach = own.reaches[prefix];
        for (size_t other = 0; other < own.faces.size(); ++other)
        {
            if (other == prefix || (own.reaches[other] == reach && reach != Reach::Shared))
            {
                own.faces[other] = static_cast<uint32_t>(m_portOf.size());
            }
        }
        m_portOf.push_back(port);
        m_router.add_face(reach, RateOf(own.device));
    }
    return own.faces[prefix];
}

uint32_t
RouterFaces::PortOf(uint32_t face) const
{
    return m_portOf[face];
}

void
RouterFaces::SetServing(uint32_t port, uint32_t prefix, bool serves)
{
    if (IsShared(port))
    {
        m_router.set_serving(serves ? FaceOf(port, prefix) : m_ports[port].faces[prefix], serves);
    }
}

} // namespace netcod_detail
} // namespace ns3
