#ifndef NETCOD_ROUTER_FACES_H
#define NETCOD_ROUTER_FACES_H

#include "bridge.h"

namespace ns3
{
namespace netcod_detail
{

/**
 * The faces of one Rust router. A *port* is one of NFD's faces, as an NfdAttachment numbers them.
 *
 * Packets on a link or a medium are numbered for their receiver. So a port has several faces where
 * its prefixes meet different receivers: one for each prefix on a medium, and on a link one for the
 * prefixes that the neighbour codes and one for the rest. All but the first are made when needed.
 */
class RouterFaces
{
  public:
    explicit RouterFaces(::netcod::ffi::Router& router);

    /// `reaches` is by prefix.
    void AddPort(const Ptr<NetDevice>& device, const std::vector<::netcod::ffi::Reach>& reaches);
    void RemovePort(uint32_t port);
    uint32_t CountPorts() const;
    const Ptr<NetDevice>& DeviceOf(uint32_t port) const;
    bool IsShared(uint32_t port) const;

    /// A port that is not known is given a face that the router does not have.
    uint32_t FaceOf(uint32_t port, uint32_t prefix);
    uint32_t PortOf(uint32_t face) const;
    void SetServing(uint32_t port, uint32_t prefix, bool serves);

  private:
    struct Port
    {
        Ptr<NetDevice> device;
        /// These two are by prefix.
        std::vector<::netcod::ffi::Reach> reaches;
        std::vector<uint32_t> faces;
        bool isOpen;
    };

    ::netcod::ffi::Router& m_router;
    std::vector<Port> m_ports;
    /// By face.
    std::vector<uint32_t> m_portOf;
};

} // namespace netcod_detail
} // namespace ns3

#endif
