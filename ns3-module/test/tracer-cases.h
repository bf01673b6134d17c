// Cases for the stock tracers that look into the PIT and the apps.

#ifndef NETCOD_TEST_TRACER_CASES_H
#define NETCOD_TEST_TRACER_CASES_H

#include "case.h"
#include "network.h"

#include "ns3/ndnSIM/utils/tracers/ndn-app-delay-tracer.hpp"
#include "ns3/ndnSIM/utils/tracers/ndn-l3-rate-tracer.hpp"

#include <fstream>
#include <iterator>

namespace ns3
{
namespace netcod_test
{

using Row = std::vector<std::string>;

/// A trace's rows, without its header.
inline std::vector<Row>
ReadRows(const std::string& path)
{
    std::ifstream file(path);
    std::vector<Row> rows;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);)
    {
        std::istringstream fields(line);
        rows.emplace_back(std::istream_iterator<std::string>(fields),
                          std::istream_iterator<std::string>());
    }
    return rows;
}

inline void
AppDelayTracerSeesEachPacket(Case& test)
{
    const std::string path = test.CreateTempDirFilename("delays.txt");
    Network network(3, CHAIN);
    network.Code({0, 1, 2}, {{"Forwarding", "uncoded"}});
    network.AddSource().Start(Seconds(1.5));
    network.AddClient("File", 0, {{"Packets", "1"}, {"FirstTitle", "1"}});
    network.AddClient("File", 0, {{"Packets", "30"}, {"Window", "1"}}).Start(Seconds(3));
    ndn::AppDelayTracer::InstallAll(path);
    Network::RunUntil(5);
    ndn::AppDelayTracer::Destroy();

    // Each of two links carries 80 and 1355 bytes at 2 Mbit/s, and takes 1 ms each way.
    const double roundTrip = 2 * ((80 + 1355) * 8 / 2e6 + 0.002);
    const std::vector<Row> rows = ReadRows(path);
    EXPECT(rows.size(), ==, 2 * 31U);
    for (size_t place = 0; place < rows.size(); ++place)
    {
        // The first packet is asked for at 0, 1 and 2 s.
        const bool isLate = place == 1;
        const Row& row = rows[place];
        EXPECT(row.at(2), ==, place < 2 ? "0" : "1");
        EXPECT(std::stoul(row.at(3)), ==, place < 2 ? 0 : place / 2 - 1);
        EXPECT(row.at(4), ==, place % 2 == 0 ? "LastDelay" : "FullDelay");
        EXPECT(std::abs(std::stod(row.at(5)) - roundTrip - (isLate ? 2 : 0)), <, 0.001);
        EXPECT(row.at(7), ==, isLate ? "3" : "1");
        EXPECT(row.at(8), ==, "2");
    }
}

inline void
L3RateTracerCountsSatisfiedAndTimedOut(Case& test)
{
    const std::string path = test.CreateTempDirFilename("settled.txt");
    Network network(4, {{0, 2}, {1, 2}, {2, 3}});
    network.Code({0, 1, 2, 3}, {{"Forwarding", "uncoded"}});
    network.AddSource().Stop(Seconds(2));
    for (const uint32_t client : {0, 1})
    {
        network.AddClient("File", client, {{"Packets", "100"}}).Start(Seconds(0.1));
    }
    auto late = network.AddClient("File", 0, {{"Packets", "7"}, {"FirstTitle", "1"}});
    late.Start(Seconds(3));
    // By then NFD's own commands have been answered.
    Network::RunUntil(0.05);
    ndn::L3RateTracer::InstallAll(path, Seconds(4.5));
    Network::RunUntil(4.6);
    ndn::L3RateTracer::Destroy();

    std::map<std::string, double> packets;
    for (const Row& row : ReadRows(path))
    {
        if (row.at(3).compare(0, 6, "netdev") == 0 || row.at(3) == "all")
        {
            packets[row.at(1) + " " + row.at(4)] += std::stod(row.at(7));
        }
    }
    // The router asks once for both clients.
    EXPECT(packets["0 OutSatisfiedInterests"], ==, 100);
    EXPECT(packets["2 InSatisfiedInterests"], ==, 200);
    EXPECT(packets["2 OutSatisfiedInterests"], ==, 100);
    EXPECT(packets["2 SatisfiedInterests"], ==, 100);
    EXPECT(packets["3 InSatisfiedInterests"], ==, 100);
    EXPECT(packets["0 OutTimedOutInterests"], ==, 7);
    EXPECT(packets["2 InTimedOutInterests"], ==, 7);
    EXPECT(packets["2 TimedOutInterests"], ==, 7);
    EXPECT(packets["1 TimedOutInterests"], ==, 0);
}

inline void
TracersChangeNoResult(Case& test)
{
    std::vector<Time> elapsed;
    for (const bool isTraced : {false, true})
    {
        Network network(3, CHAIN);
        network.Lose(0.05);
        network.Code({0, 1, 2}, MODERN);
        network.AddSource();
        network.AddClient("File", 0, {{"Packets", "300"}});
        const std::string delays = test.CreateTempDirFilename("delays.txt");
        if (isTraced)
        {
            ndn::L3RateTracer::InstallAll(test.CreateTempDirFilename("rates.txt"));
            ndn::AppDelayTracer::InstallAll(delays);
        }
        Network::RunUntil(5);
        ndn::L3RateTracer::Destroy();
        ndn::AppDelayTracer::Destroy();
        elapsed.push_back(network.delivered.at(0).elapsed);
        EXPECT(isTraced ? ReadRows(delays).size() : 600, ==, 600U);
    }
    EXPECT(elapsed[0], ==, elapsed[1]);
}

} // namespace netcod_test
} // namespace ns3

#endif
