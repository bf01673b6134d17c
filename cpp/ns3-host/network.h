#ifndef NETCOD_NS3_HOST_NETWORK_H
#define NETCOD_NS3_HOST_NETWORK_H

#include "netcod-ffi/src/simulation.rs.h"
#include "rust/cxx.h"

#include <ns3/net-device-container.h>
#include <ns3/net-device.h>
#include <ns3/node-container.h>

#include <cstdint>
#include <vector>

namespace netcod
{

/// A scenario's nodes and links in ns-3. It carries packets and keeps time, and decides nothing.
///
/// ns-3's node ids are the scenario's node numbers, and its device indexes are the faces.
class Network
{
  public:
    /// The bytes of the point-to-point device's header.
    static constexpr uint32_t FRAMING = 2;

    /// Builds the network and schedules its start. It must outlive the simulator's run.
    Network(ffi::Simulation& simulation, const ffi::Layout& layout);
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

  private:
    void AddLink(const ffi::LinkSpec& link);
    void AddMedium(const ffi::MediumSpec& medium);
    void Listen(const ns3::NetDeviceContainer& devices, double loss);
    bool Receive(ns3::Ptr<ns3::NetDevice> device, ns3::Ptr<const ns3::Packet> packet,
                 uint16_t protocol, const ns3::Address& from);
    void Wake(uint32_t timer);
    /// Does all that the simulation asks for.
    void CarryOut();

    ffi::Simulation& m_simulation;
    ns3::NodeContainer m_nodes;
    std::vector<uint8_t> m_received;
    int64_t m_nextStream = 0;
};

} // namespace netcod

#endif
