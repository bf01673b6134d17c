#include "scenario-flags.h"

#include "../model/fatal.h"

#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/string.h"

#include <map>

namespace ns3
{
namespace netcod_detail
{
namespace
{

bool
Record(std::vector<Flag>* flags, std::string name, std::string value)
{
    flags->push_back({std::move(name), std::move(value)});
    return true;
}

/// CommandLine passes over a stray word, and exits with 1 on an unknown flag.
void
Check(const std::string& argument, const std::map<std::string, std::string>& known)
{
    const size_t start = argument.find_first_not_of('-');
    if (start == 0 || start > 2)
    {
        Fatal("unexpected argument \"" + argument + "\"\nhelp: write flags as --flag=value");
    }
    const size_t equals = argument.find('=');
    const std::string name = argument.substr(start, equals - start);
    const std::string value = equals == std::string::npos ? "" : argument.substr(equals + 1);
    if (known.count(name) != 0)
    {
        if (value.empty() && name != "traces")
        {
            Fatal("--" + name + " has no value\nhelp: write --" + name + "=VALUE");
        }
        return;
    }
    if (name == "RngSeed" || name == "RngRun")
    {
        Fatal("--" + name + " has no effect on a scenario file\nhelp: use --seed");
    }
    if (name != "help" && name.compare(0, 5, "Print") != 0 &&
        !Config::SetGlobalFailSafe(name, StringValue(value)) &&
        !Config::SetDefaultFailSafe(name, StringValue(value)))
    {
        std::string names;
        for (const auto& flag : known)
        {
            names += " --" + flag.first;
        }
        Fatal("cannot use \"" + argument + "\"\nhelp: the flags are" + names);
    }
}

} // namespace

std::vector<Flag>
ParseFlags(int argc, char** argv, bool takesScenario)
{
    std::map<std::string, std::string> known = {
        {"profile", "A set of defaults: paper, upstream or modern"},
        {"strategy", "Which next hop gets an Interest; `netcod policies` lists them"},
        {"transport", "What decides a client's Interests in flight; `netcod policies` lists them"},
        {"policy", "The caching policy; `netcod policies` lists them"},
        {"capacity", "Each router's store: packets, bytes such as 10MB, or a share such as 1%"},
        {"trace", "A request trace, in place of the scenario's requests"},
        {"warmup", "What the totals leave out: a time, or a share such as 10%"},
        {"seed", "The seed of every random draw"},
        {"forwarding", "coded, coded-aware or uncoded"},
        {"topology", "A topology file, in place of the scenario's network"},
        {"duration", "The simulated time, in seconds"},
        {"payload", "real, or coefficients for the same metrics in less time"},
        {"traces", "Also write the rate, cache and DASH traces"},
        {"set", "KEY=VALUE: any key of the scenario; may be given many times"},
        {"out", "The folder for the results"},
    };
    if (takesScenario)
    {
        known["scenario"] = "A TOML file, or a built-in such as two-tier";
    }
    for (int place = 1; place < argc; ++place)
    {
        Check(argv[place], known);
    }
    std::vector<Flag> flags;
    CommandLine line;
    for (const auto& flag : known)
    {
        line.AddValue(flag.first, flag.second, MakeBoundCallback(&Record, &flags, flag.first));
    }
    line.Parse(argc, argv);
    return flags;
}

} // namespace netcod_detail
} // namespace ns3
