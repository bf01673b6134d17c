// Tests the C API and its C++ wrapper from the outside.

#include <netcod.hpp>

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <limits>

#define EXPECT(condition) Expect(condition, #condition, __LINE__)
#define EXPECT_REFUSED(call, words) Expect(IsRefused([&] { call; }, words), #call, __LINE__)

using namespace netcod;
using namespace std::chrono_literals;

namespace
{

void
Expect(bool holds, const char* text, int line)
{
    if (!holds)
    {
        std::cerr << __FILE__ << ':' << line << ": failed: " << text << '\n'
                  << "last error: " << netcod_last_error() << '\n';
        std::exit(1);
    }
}

template <typename Call>
bool
IsRefused(Call call, const std::string& words)
{
    try
    {
        call();
        return false;
    }
    catch (const Error& error)
    {
        return error.Status() == NETCOD_ERROR_ARGUMENT &&
               std::string(error.what()).find(words) != std::string::npos;
    }
}

/// FIPS 197, section 4.2, multiplies in the same field: {57} x {83} = {c1}, {57} x {13} = {fe}.
void
PacketsMadeByHandDecode()
{
    Decoder decoder(2, 1);
    EXPECT(decoder.Insert({0x83, 0x00, 0xc1}));
    EXPECT(!decoder.Insert({0x13, 0x00, 0xfe}));
    EXPECT(decoder.Decode().empty());
    EXPECT(decoder.Insert({0x13, 0x01, 0xfe ^ 0x2a}));
    EXPECT(decoder.Decode() == Bytes({0x57, 0x2a}));
}

void
CoefficientsAreTheSameWithoutPayloads()
{
    Encoder real(4, 2, Bytes(8, 7), 5);
    Encoder bare(4, 0, {}, 5);
    Recoder relay(4, 0, 6);
    Decoder client(4, 0);
    EXPECT(relay.Recode().empty());
    while (!client.IsComplete())
    {
        Bytes packet = real.Encode();
        packet.resize(4);
        EXPECT(packet == bare.Encode());
        relay.Insert(packet);
        client.Insert(relay.Recode());
    }
    EXPECT(relay.Rank() == 4);
}

void
ManyPacketsAreThoseOfManyCalls()
{
    const Bytes data = {1, 2, 3, 4, 5, 6};
    Encoder single(3, 2, data, 5);
    Encoder many(3, 2, data, 5);
    Recoder singleRelay(3, 2, 6);
    Recoder manyRelay(3, 2, 6);
    Decoder client(3, 2);
    Bytes packets(20);
    const auto packet = [&packets](ptrdiff_t place) {
        return Bytes(packets.begin() + 5 * place, packets.begin() + 5 * (place + 1));
    };
    many.EncodeInto(4, packets.data(), packets.size());
    EXPECT(!manyRelay.RecodeInto(4, packets.data(), packets.size()));
    for (int place = 0; place < 4; ++place)
    {
        EXPECT(packet(place) == single.Encode());
        singleRelay.Insert(packet(place));
        manyRelay.Insert(packet(place));
    }
    EXPECT(manyRelay.RecodeInto(4, packets.data(), packets.size()));
    for (int place = 0; place < 4; ++place)
    {
        EXPECT(packet(place) == singleRelay.Recode());
        client.Insert(packet(place));
    }
    Bytes decoded(6);
    EXPECT(client.DecodeInto(decoded.data(), decoded.size()) && decoded == data);
    EXPECT_REFUSED(many.EncodeInto(3, packets.data(), packets.size()), "3 of 5 bytes");
    EXPECT_REFUSED(manyRelay.RecodeInto(0, packets.data(), 0), "one or more");
}

void
OnePacketGenerationsLeaveInOrderOfUse()
{
    Store store("lce-lru", 2, 1, 1, 1);
    EXPECT(!store.Offer(0s, {1, 1}, {0, 0}));
    EXPECT(store.Offer(0s, {1, 1}, {3, 10}));
    EXPECT(store.Offer(0s, {2, 1}, {1, 20}));
    EXPECT(store.Request(1s, {1, 1}, 0) == Bytes({3, 10}));
    EXPECT(store.Offer(2s, {3, 1}, {1, 30}));
    EXPECT(store.TakeEvicted() == std::vector<uint64_t>{2});
    EXPECT(store.Erase(3s, 1) && !store.Erase(3s, 1));
    EXPECT(store.Occupancy() == 1 && store.Rank(3) == 1);
}

/// Equation 9 caches only what another face has asked for within the last tau.
void
PopNetCodFollowsItsParametersAndMarks()
{
    for (const double tau : {1.0, 5.0})
    {
        Store store("popnetcod", 10, 0, 2, 1, {{"tau", tau}, {"flag_hits", 1}});
        netcod_marks marks{};
        EXPECT(store.Request(0s, {1, 2}, 0, &marks).empty() && marks.caching_down == 0);
        EXPECT(store.Request(2s, {1, 2}, 1, &marks).empty());
        const bool cached = store.Offer(2s, {1, 2}, {1, 2}, &marks);
        EXPECT(cached == (tau > 2));
        EXPECT(marks.caching_down == cached && marks.cached_up == cached);
    }
}

void
BadArgumentsAreNamed()
{
    const size_t huge = std::numeric_limits<size_t>::max();
    EXPECT_REFUSED(Decoder(0, 1), "not 0");
    EXPECT_REFUSED(Recoder(NETCOD_MAX_GENERATION_SIZE + 1, 1, 1), "not 1025");
    EXPECT_REFUSED(Decoder(1, huge), "at most 65536");
    EXPECT_REFUSED(Encoder(2, 2, Bytes(5), 1), "not 5 bytes");
    EXPECT_REFUSED(Decoder(2, 2).Insert(Bytes(3)), "not 3 bytes");
    EXPECT_REFUSED(Store("lur", 1, 1, 1, 1), "unknown policy \"lur\"");
    EXPECT_REFUSED(Store("lce-lru", 1, 1, 0, 1), "faces");
    EXPECT_REFUSED(Store("lce-lru", 1, 1, 1, 1, {{"tau", 1}}), "no parameter \"tau\"");
    EXPECT_REFUSED(Store("popnetcod", 1, 1, 1, 1, {{"tau", std::nan("")}}), "for tau");
    EXPECT_REFUSED(Store("popnetcod", 1, 1, 1, 1, {{"flag_hits", 2}}), "true or false");

    Store store("lce-lru", 4, 0, 1, 1);
    EXPECT(store.Offer(0s, {1, 2}, {1, 2}));
    EXPECT_REFUSED(store.Offer(0s, {1, 3}, {1, 2, 3}), "size of 2");
    EXPECT_REFUSED(store.Request(0s, {1, huge}, 0), "a generation holds");
    EXPECT_REFUSED(store.Request(0s, {1, 2}, 1), "no face 1");
    EXPECT(store.Occupancy() == 1);
}

void
NullIsAnErrorAndNeverACrash()
{
    uint8_t packet[2] = {};
    netcod_decoder* decoder = nullptr;
    EXPECT(netcod_decoder_new(1, 1, nullptr) == NETCOD_ERROR_NULL);
    EXPECT(netcod_decoder_insert(nullptr, packet, 2) == NETCOD_ERROR_NULL);
    EXPECT(netcod_decoder_new(1, 1, &decoder) == NETCOD_OK);
    EXPECT(netcod_decoder_insert(decoder, nullptr, 2) == NETCOD_ERROR_NULL);
    EXPECT(netcod_decoder_decode(decoder, nullptr, 1) == NETCOD_ERROR_NULL);
    EXPECT(std::string(netcod_last_error()) == "data is null");
    netcod_decoder_free(decoder);
    EXPECT(netcod_decoder_new(0, 1, &decoder) == NETCOD_ERROR_ARGUMENT && decoder == nullptr);
    netcod_decoder_free(nullptr);
    EXPECT(netcod_store_occupancy(nullptr) == 0);
}

} // namespace

int
main()
try
{
    PacketsMadeByHandDecode();
    CoefficientsAreTheSameWithoutPayloads();
    ManyPacketsAreThoseOfManyCalls();
    OnePacketGenerationsLeaveInOrderOfUse();
    PopNetCodFollowsItsParametersAndMarks();
    BadArgumentsAreNamed();
    NullIsAnErrorAndNeverACrash();
    std::cout << "The C API of netcod " << netcod_version() << " passed.\n";
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
