#ifndef NETCOD_SCENARIO_PUMP_H
#define NETCOD_SCENARIO_PUMP_H

#include "pump.h"

#include "netcod-ffi/src/simulation/mod.rs.h"

#include "ns3/data-rate.h"
#include "ns3/error-model.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/queue-size.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/uinteger.h"

#include <iostream>

namespace ns3
{
namespace netcod_detail
{

/// A scenario's run on ns-3's nodes and devices, with or without ndnSIM.
class ScenarioPump : public Pump<ffi::Simulation>
{
  public:
    /// Sets up the run and shows its warnings. The arguments are those of ffi::new_simulation.
    /// Leave `layout` out: it only holds Rust's answer until there is a member for it.
    ScenarioPump(const std::string& scenario, const std::vector<std::string>& flags,
                 const std::string& out, ffi::LinkLayer linkLayer, ffi::Layout&& layout = {})
        : Pump(ffi::new_simulation(scenario, flags, out, linkLayer, layout)),
          m_layout(std::move(layout))
    {
        for (const auto& warning : m_layout.warnings)
        {
            std::cerr << std::string(warning) << "\n";
        }
    }

    bool HasFailed()
    {
        return Rust().failure().exit_code != 0;
    }

    /// Runs to the end, unless the set-up has failed.
    void Run()
    {
        if (!HasFailed())
        {
            Simulator::Stop(NanoSeconds(m_layout.duration_ns));
            Simulator::ScheduleNow(&ScenarioPump::Drain, this);
            Simulator::Run();
        }
    }

    /// Stores the results, prints their summary or the error, and returns the exit status.
    int Finish()
    {
        const ffi::Ending ending = Rust().finish(Now().GetNanoSeconds());
        std::cout << std::string(ending.summary) << std::flush;
        std::cerr << std::string(ending.error);
        return ending.exit_code;
    }

  protected:
    /// Makes the nodes, and their devices in the order of their ports.
    void BuildNetwork(PointToPointHelper links, SimpleNetDeviceHelper media)
    {
        // Only the scenario decides the losses, whatever NS_GLOBAL_VALUE says.
        RngSeedManager::SetSeed(1);
        RngSeedManager::SetRun(m_layout.seed);
        m_nodes.Create(static_cast<uint32_t>(m_layout.nodes.size()));
        // A scenario's packet is one frame in every host.
        links.SetDeviceAttribute("Mtu", UintegerValue(UINT16_MAX));
        for (const auto& link : m_layout.links)
        {
            // A packet passes through the queue even on an idle link, so it needs one place.
            const QueueSize queue(QueueSizeUnit::PACKETS, std::max(link.queue, 1U));
            links.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", QueueSizeValue(queue));
            links.SetDeviceAttribute("DataRate", DataRateValue(DataRate(link.bits_per_second)));
            links.SetChannelAttribute("Delay", TimeValue(NanoSeconds(link.delay_ns)));
            AddLoss(links.Install(m_nodes.Get(link.a), m_nodes.Get(link.b)), link.loss);
        }
        for (const auto& medium : m_layout.media)
        {
            NodeContainer members;
            for (const uint32_t node : medium.nodes)
            {
                members.Add(m_nodes.Get(node));
            }
            media.SetChannelAttribute("Delay", TimeValue(NanoSeconds(medium.delay_ns)));
            AddLoss(media.Install(members), medium.loss);
        }
    }

    const ffi::Layout m_layout;
    NodeContainer m_nodes;

  private:
    /// The timers beyond the nodes' are those of the run as a whole.
    uint32_t ContextOf(uint32_t timer) const override
    {
        return timer < m_nodes.GetN() ? m_nodes.Get(timer)->GetId() : Simulator::NO_CONTEXT;
    }

    void AddLoss(const NetDeviceContainer& devices, double loss)
    {
        for (uint32_t device = 0; loss > 0 && device < devices.GetN(); ++device)
        {
            const auto model = CreateObject<RateErrorModel>();
            model->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
            model->SetRate(loss);
            m_nextStream += model->AssignStreams(m_nextStream);
            devices.Get(device)->SetAttribute("ReceiveErrorModel", PointerValue(model));
        }
    }

    int64_t m_nextStream = 0;
};

} // namespace netcod_detail
} // namespace ns3

#endif
