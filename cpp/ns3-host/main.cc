// Runs a netcod scenario on stock ns-3: netcod-ns3 --scenario=FILE --out=DIR

#include "../ns3-common/scenario-pump.h"

namespace
{

using namespace ns3;
using namespace ns3::netcod_detail;

/// The stock device carries only IPv4 and IPv6, so NDN goes under IPv4's number. No node has IP.
constexpr uint16_t PROTOCOL = 0x0800;

/// Carries packets on bare devices. Node ids are the scenario's numbers, and device indexes ports.
class DeviceHost : public ScenarioPump
{
  public:
    DeviceHost(const std::string& scenario, const std::string& out)
        : ScenarioPump(scenario, {}, out, ffi::LinkLayer::Ppp)
    {
        PointToPointHelper links;
        SimpleNetDeviceHelper media;
        links.DisableFlowControl();
        media.DisableFlowControl();
        BuildNetwork(links, media);
        for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
        {
            for (uint32_t port = 0; port < (*node)->GetNDevices(); ++port)
            {
                (*node)->GetDevice(port)->SetReceiveCallback(
                    MakeCallback(&DeviceHost::OnFrame, this));
            }
        }
    }

  private:
    // NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the callback's signature.
    bool OnFrame(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t /* protocol */,
                 const Address& /* from */)
    {
        m_received.resize(packet->GetSize());
        packet->CopyData(m_received.data(), m_received.size());
        Receive({device->GetNode()->GetId(), device->GetIfIndex(), 0, false, 0},
                {m_received.data(), m_received.size()});
        return true;
    }

    bool Send(const ffi::Envelope& to, ::rust::Slice<const uint8_t> packet) override
    {
        const auto device = m_nodes.Get(to.node)->GetDevice(to.port);
        return device->Send(Create<Packet>(packet.data(), packet.size()), device->GetBroadcast(),
                            PROTOCOL);
    }

    std::vector<uint8_t> m_received;
};

} // namespace

int
main(int argc, char* argv[])
{
    // ns-3's CommandLine is not used, because it cuts a value at the first space.
    std::string scenario;
    std::string out;
    for (int i = 1; i < argc; ++i)
    {
        const std::string argument = argv[i];
        const std::string flag = argument.substr(0, argument.find('=') + 1);
        if (flag != "--scenario=" && flag != "--out=")
        {
            std::cerr << "usage: " << argv[0] << " --scenario=FILE --out=DIR\n";
            return 2;
        }
        (flag == "--out=" ? out : scenario) = argument.substr(flag.size());
    }

    DeviceHost host(scenario, out);
    host.Run();
    const int status = host.Finish();
    Simulator::Destroy();
    return status;
}
