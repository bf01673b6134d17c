// Reaches the few private members of ns-3 and ndnSIM that an unpatched tree offers no other way to.

#ifndef NETCOD_REVEAL_H
#define NETCOD_REVEAL_H

namespace ns3
{
namespace netcod_detail
{

template <typename Name, typename Pointer, Pointer POINTER>
struct Reveal
{
    friend auto Member(Name /* name */)
    {
        return POINTER;
    }
};

} // namespace netcod_detail
} // namespace ns3

/// Makes `Member(Name{})` give `pointer`. An explicit instantiation may name a private member.
#define NETCOD_REVEAL(Name, pointer) \
    struct Name                      \
    {                                \
    };                               \
    auto Member(Name);               \
    template struct Reveal<Name, decltype(pointer), pointer>

#endif
