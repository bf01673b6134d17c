#include "ranks.h"

#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace netcod_detail
{
namespace
{

class RemoteApps : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type =
            TypeId("ns3::NetcodRemoteApps").SetParent<Object>().SetGroupName("Netcod");
        return type;
    }

    std::vector<Ptr<Application>> apps;
};

} // namespace

bool
IsDistributed()
{
    // By name, so that the module links in a tree that has no MPI.
    const std::string simulator = Simulator::GetImplementation()->GetInstanceTypeId().GetName();
    return simulator == "ns3::DistributedSimulatorImpl" ||
           simulator == "ns3::NullMessageSimulatorImpl";
}

bool
IsLocal(const Ptr<Node>& node)
{
    return node->GetSystemId() == Simulator::GetSystemId() || !IsDistributed();
}

void
AddRemoteApp(const Ptr<Node>& node, const Ptr<Application>& app)
{
    if (!node->GetObject<RemoteApps>())
    {
        node->AggregateObject(CreateObject<RemoteApps>());
    }
    node->GetObject<RemoteApps>()->apps.push_back(app);
}

std::vector<Ptr<Application>>
AppsOf(const Ptr<Node>& node)
{
    const auto remote = node->GetObject<RemoteApps>();
    std::vector<Ptr<Application>> apps = remote ? remote->apps : std::vector<Ptr<Application>>();
    for (uint32_t app = 0; app < node->GetNApplications(); ++app)
    {
        apps.push_back(node->GetApplication(app));
    }
    return apps;
}

} // namespace netcod_detail
} // namespace ns3
