// netcod's C API as C++14 classes that free their handles, and throw netcod::Error on an error.
// netcod.h describes each call.

#ifndef NETCOD_HPP
#define NETCOD_HPP

#include "netcod.h"

#include <chrono>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace netcod
{

/// A packet (its coefficients, then its payload), or a generation's data.
using Bytes = std::vector<uint8_t>;

/// A call's error, with its cause as what().
class Error : public std::runtime_error
{
  public:
    explicit Error(netcod_status status)
        : std::runtime_error(netcod_last_error()),
          m_status(status)
    {
    }

    netcod_status Status() const
    {
        return m_status;
    }

  private:
    netcod_status m_status;
};

namespace detail
{

/// True for NETCOD_OK and false for NETCOD_NOTHING.
inline bool
Check(netcod_status status)
{
    if (status < 0)
    {
        throw Error(status);
    }
    return status == NETCOD_OK;
}

template <typename T>
using Handle = std::unique_ptr<T, void (*)(T*)>;

template <typename T, typename Make, typename... Arguments>
Handle<T>
Open(void (*close)(T*), Make make, Arguments... arguments)
{
    T* handle = nullptr;
    Check(make(arguments..., &handle));
    return {handle, close};
}

/// The bytes that `write` gives, or none if it has nothing.
template <typename Write, typename... Arguments>
Bytes
Read(size_t length, Write write, Arguments... arguments)
{
    Bytes bytes(length);
    if (!Check(write(arguments..., bytes.data(), bytes.size())))
    {
        bytes.clear();
    }
    return bytes;
}

} // namespace detail

/// Makes coded packets from one generation's data.
class Encoder
{
  public:
    Encoder(size_t generationSize, size_t payloadSize, const Bytes& data, uint64_t seed)
        : m_handle(detail::Open(netcod_encoder_free, netcod_encoder_new, generationSize,
                                payloadSize, data.data(), data.size(), seed)),
          m_packetLength(generationSize + payloadSize)
    {
    }

    Bytes Encode()
    {
        return detail::Read(m_packetLength, netcod_encoder_encode, m_handle.get());
    }

    /// Writes `count` packets, end to end, into the caller's buffer.
    void EncodeInto(size_t count, uint8_t* packets, size_t length)
    {
        detail::Check(netcod_encoder_encode_many(m_handle.get(), count, packets, length));
    }

  private:
    detail::Handle<netcod_encoder> m_handle;
    size_t m_packetLength;
};

/// Holds packets of one generation, and mixes them into new ones.
class Recoder
{
  public:
    Recoder(size_t generationSize, size_t payloadSize, uint64_t seed)
        : m_handle(detail::Open(netcod_recoder_free, netcod_recoder_new, generationSize,
                                payloadSize, seed)),
          m_packetLength(generationSize + payloadSize)
    {
    }

    /// Whether the packet raised the rank.
    bool Insert(const Bytes& packet)
    {
        return detail::Check(netcod_recoder_insert(m_handle.get(), packet.data(), packet.size()));
    }

    /// A packet; empty if none is held.
    Bytes Recode()
    {
        return detail::Read(m_packetLength, netcod_recoder_recode, m_handle.get());
    }

    /// Writes `count` packets, end to end, into the caller's buffer. False if none is held.
    bool RecodeInto(size_t count, uint8_t* packets, size_t length)
    {
        return detail::Check(netcod_recoder_recode_many(m_handle.get(), count, packets, length));
    }

    size_t Rank() const
    {
        return netcod_recoder_rank(m_handle.get());
    }

  private:
    detail::Handle<netcod_recoder> m_handle;
    size_t m_packetLength;
};

/// Collects packets of one generation until it can recover the data.
class Decoder
{
  public:
    Decoder(size_t generationSize, size_t payloadSize)
        : m_handle(
              detail::Open(netcod_decoder_free, netcod_decoder_new, generationSize, payloadSize)),
          m_generationSize(generationSize),
          m_payloadSize(payloadSize)
    {
    }

    /// Whether the packet raised the rank.
    bool Insert(const Bytes& packet)
    {
        return detail::Check(netcod_decoder_insert(m_handle.get(), packet.data(), packet.size()));
    }

    size_t Rank() const
    {
        return netcod_decoder_rank(m_handle.get());
    }

    bool IsComplete() const
    {
        return Rank() == m_generationSize;
    }

    /// The data; empty until complete.
    Bytes Decode() const
    {
        return detail::Read(m_generationSize * m_payloadSize, netcod_decoder_decode,
                            m_handle.get());
    }

    /// Writes the data into the caller's buffer. False until complete.
    bool DecodeInto(uint8_t* data, size_t length) const
    {
        return detail::Check(netcod_decoder_decode(m_handle.get(), data, length));
    }

  private:
    detail::Handle<netcod_decoder> m_handle;
    size_t m_generationSize;
    size_t m_payloadSize;
};

/// Coded packets of many generations, under a caching policy.
class Store
{
  public:
    using Time = std::chrono::duration<uint64_t, std::nano>;

    Store(const std::string& policy, size_t capacity, size_t payloadSize, uint32_t faces,
          uint64_t seed, const std::vector<netcod_parameter>& parameters = {})
        : m_handle(detail::Open(netcod_store_free, netcod_store_new, policy.c_str(),
                                parameters.data(), parameters.size(), capacity, payloadSize, faces,
                                seed)),
          m_payloadSize(payloadSize)
    {
    }

    /// A packet for the neighbour on `face`; empty on a miss.
    Bytes Request(Time now, netcod_generation generation, uint32_t face,
                  netcod_marks* marks = nullptr)
    {
        // A size past the limit is refused by the call, and must not be allocated first.
        const size_t size = generation.size <= NETCOD_MAX_GENERATION_SIZE ? generation.size : 0;
        return detail::Read(size + m_payloadSize, netcod_store_request, m_handle.get(), now.count(),
                            generation, face, marks);
    }

    /// Whether the packet was cached.
    bool Offer(Time now, netcod_generation generation, const Bytes& packet,
               netcod_marks* marks = nullptr)
    {
        return detail::Check(netcod_store_offer(m_handle.get(), now.count(), generation, marks,
                                                packet.data(), packet.size()));
    }

    void CountSent(uint64_t name, uint32_t face)
    {
        detail::Check(netcod_store_count_sent(m_handle.get(), name, face));
    }

    /// The generations that left to make room for the last offer.
    std::vector<uint64_t> TakeEvicted()
    {
        std::vector<uint64_t> names;
        for (uint64_t name = 0; detail::Check(netcod_store_next_evicted(m_handle.get(), &name));)
        {
            names.push_back(name);
        }
        return names;
    }

    /// Whether any of the generation was held.
    bool Erase(Time now, uint64_t name)
    {
        return detail::Check(netcod_store_erase(m_handle.get(), now.count(), name));
    }

    size_t Rank(uint64_t name) const
    {
        return netcod_store_rank(m_handle.get(), name);
    }

    size_t Occupancy() const
    {
        return netcod_store_occupancy(m_handle.get());
    }

  private:
    detail::Handle<netcod_store> m_handle;
    size_t m_payloadSize;
};

} // namespace netcod

#endif
