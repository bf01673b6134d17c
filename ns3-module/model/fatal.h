#ifndef NETCOD_FATAL_H
#define NETCOD_FATAL_H

#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <set>
#include <string>
#include <vector>

namespace ns3
{
namespace netcod_detail
{

constexpr int FAILURE = 1;
constexpr int BAD_INPUT = 2;

/**
 * Ends the program with a message and netcod's exit status, where NS_FATAL_ERROR would dump core.
 * No destructor runs, since a simulation may be in the middle of an event.
 */
[[noreturn]] inline void
Fatal(const std::string& message, int status = BAD_INPUT)
{
    const bool labelled = message.compare(0, 6, "error:") == 0;
    std::cout.flush();
    std::cerr << (labelled ? "" : "error: ") << message << std::endl;
    std::fflush(nullptr);
    std::_Exit(status);
}

/// Many nodes may find the same fault, and the user needs to hear of it once.
inline void
WarnOnce(const std::string& warning)
{
    static std::set<std::string> shown;
    if (shown.insert(warning).second)
    {
        std::cerr << warning << std::endl;
    }
}

/// For a message.
inline std::string
List(const std::vector<std::string>& items)
{
    std::string list;
    for (const std::string& item : items)
    {
        list += (list.empty() ? "" : ", ") + item;
    }
    return list;
}

} // namespace netcod_detail
} // namespace ns3

#endif
