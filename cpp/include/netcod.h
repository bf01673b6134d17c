/*
 * netcod's C API: random linear coding over GF(2^8), and a coded content store.
 *
 * A packet is one buffer: a coefficient for each packet of its generation, then the payload.
 * With a payload size of 0, packets are coefficients alone. Every length is in bytes and exact.
 *
 * A pointer is null or valid for its stated length; none is kept after the call. Use a handle from
 * one thread at a time, and free it once. A function that makes a handle leaves null on an error.
 *
 * cbindgen writes this file from rust/ffi/src/c_api. To update it:
 *   NETCOD_WRITE_HEADER=1 cargo test --release -p netcod-ffi --test header
 */
// clang-format off

#ifndef NETCOD_H
#define NETCOD_H

#include <stddef.h>
#include <stdint.h>

/**
 * The most packets that a generation may hold.
 */
#define NETCOD_MAX_GENERATION_SIZE 1024

/**
 * The most bytes in a packet's payload.
 */
#define NETCOD_MAX_PAYLOAD_SIZE 65536

/**
 * The most faces that a store may have.
 */
#define NETCOD_MAX_FACES 65536

/**
 * How a call ended. Errors are negative, and later releases may add more of them.
 */
typedef enum netcod_status {
  /**
   * It was done.
   */
  NETCOD_OK = 0,
  /**
   * Nothing was wrong, but there is nothing to give or to keep. Each function says when.
   */
  NETCOD_NOTHING = 1,
  /**
   * A pointer that is needed was null. Nothing was changed.
   */
  NETCOD_ERROR_NULL = -1,
  /**
   * A size, length, face or name was not valid. Nothing was changed.
   */
  NETCOD_ERROR_ARGUMENT = -2,
  /**
   * The store's policy has failed. Free the store.
   */
  NETCOD_ERROR_POLICY = -3,
  /**
   * netcod has a bug. Free the handle.
   */
  NETCOD_ERROR_INTERNAL = -4,
} netcod_status;

/**
 * Collects packets of one generation until it can recover the data.
 */
typedef struct netcod_decoder netcod_decoder;

/**
 * Makes coded packets from one generation's data.
 */
typedef struct netcod_encoder netcod_encoder;

/**
 * Holds packets of one generation, and mixes them into new ones.
 */
typedef struct netcod_recoder netcod_recoder;

/**
 * Coded packets of many generations, under a caching policy.
 */
typedef struct netcod_store netcod_store;

/**
 * A setting of a policy. `netcod policies` lists them.
 */
typedef struct netcod_parameter {
  /**
   * Its name, such as "tau".
   */
  const char *name;
  /**
   * A number, a time in seconds, or 0 or 1 for a flag.
   */
  double value;
} netcod_parameter;

/**
 * What a store is asked for.
 */
typedef struct netcod_generation {
  /**
   * Any number that tells it from other generations.
   */
  uint64_t name;
  /**
   * The packets that it holds.
   */
  size_t size;
} netcod_generation;

/**
 * What the stores on a path tell each other about one Interest and its Data. Start from zeros.
 */
typedef struct netcod_marks {
  /**
   * In the Interest: not 0 if a store downstream will cache the reply.
   */
  uint8_t caching_down;
  /**
   * In the Interest: the links crossed since the client. The caller counts them.
   */
  uint8_t interest_hops;
  /**
   * In the Interest: a number for the policies' own use.
   */
  uint16_t interest_hint;
  /**
   * In the Data: not 0 if a store upstream has cached it.
   */
  uint8_t cached_up;
  /**
   * In the Data: the links crossed since the node that answered. The caller counts them.
   */
  uint8_t data_hops;
  /**
   * In the Data: `interest_hint` as the node that answered saw it.
   */
  uint16_t data_hint;
} netcod_marks;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, such as "0.1.0".
 */
const char *netcod_version(void);

/**
 * Makes an encoder from a copy of `data`, which is `generation_size` payloads end to end.
 */
enum netcod_status netcod_encoder_new(size_t generation_size,
                                      size_t payload_size,
                                      const uint8_t *data,
                                      size_t data_length,
                                      uint64_t seed,
                                      struct netcod_encoder **encoder);

/**
 * Writes a new coded packet.
 */
enum netcod_status netcod_encoder_encode(struct netcod_encoder *encoder,
                                         uint8_t *packet,
                                         size_t packet_length);

/**
 * Writes `count` new coded packets end to end, faster than so many calls, and the same ones.
 */
enum netcod_status netcod_encoder_encode_many(struct netcod_encoder *encoder,
                                              size_t count,
                                              uint8_t *packets,
                                              size_t packets_length);

/**
 * Frees an encoder. Null is allowed.
 */
void netcod_encoder_free(struct netcod_encoder *encoder);

/**
 * Makes an empty recoder. Give each one a seed of its own.
 */
enum netcod_status netcod_recoder_new(size_t generation_size,
                                      size_t payload_size,
                                      uint64_t seed,
                                      struct netcod_recoder **recoder);

/**
 * Keeps a copy of a packet. Gives `NETCOD_NOTHING` if it adds nothing to those held.
 */
enum netcod_status netcod_recoder_insert(struct netcod_recoder *recoder,
                                         const uint8_t *packet,
                                         size_t packet_length);

/**
 * Writes a random mix of the packets held. Gives `NETCOD_NOTHING` if there are none.
 */
enum netcod_status netcod_recoder_recode(struct netcod_recoder *recoder,
                                         uint8_t *packet,
                                         size_t packet_length);

/**
 * Writes `count` random mixes end to end, faster than so many calls, and the same ones.
 */
enum netcod_status netcod_recoder_recode_many(struct netcod_recoder *recoder,
                                              size_t count,
                                              uint8_t *packets,
                                              size_t packets_length);

/**
 * The number of independent packets held; 0 for null.
 */
size_t netcod_recoder_rank(const struct netcod_recoder *recoder);

/**
 * Frees a recoder. Null is allowed.
 */
void netcod_recoder_free(struct netcod_recoder *recoder);

/**
 * Makes an empty decoder.
 */
enum netcod_status netcod_decoder_new(size_t generation_size,
                                      size_t payload_size,
                                      struct netcod_decoder **decoder);

/**
 * Keeps a copy of a packet. Gives `NETCOD_NOTHING` if it adds nothing to those held.
 */
enum netcod_status netcod_decoder_insert(struct netcod_decoder *decoder,
                                         const uint8_t *packet,
                                         size_t packet_length);

/**
 * The number of independent packets received; 0 for null.
 */
size_t netcod_decoder_rank(const struct netcod_decoder *decoder);

/**
 * Writes the generation's data. Gives `NETCOD_NOTHING` until the rank is the generation's size.
 */
enum netcod_status netcod_decoder_decode(const struct netcod_decoder *decoder,
                                         uint8_t *data,
                                         size_t data_length);

/**
 * Frees a decoder. Null is allowed.
 */
void netcod_decoder_free(struct netcod_decoder *decoder);

/**
 * The cause of this thread's last error, or "" if it had none. It is valid until the next error.
 */
const char *netcod_last_error(void);

/**
 * Makes a store of `capacity` packets, for requests from faces 0 to `faces` - 1.
 *
 * `policy` is a name that `netcod policies` lists. Parameters that are not given keep their
 * defaults. Give each store a seed of its own.
 */
enum netcod_status netcod_store_new(const char *policy,
                                    const struct netcod_parameter *parameters,
                                    size_t parameter_count,
                                    size_t capacity,
                                    size_t payload_size,
                                    uint32_t faces,
                                    uint64_t seed,
                                    struct netcod_store **store);

/**
 * Asks for a packet on behalf of the neighbour on `face`, and writes it on a hit.
 *
 * Gives `NETCOD_NOTHING` on a miss: nothing held is likely to be new to that neighbour. `marks`
 * may be null. It comes back with the Interest's part to send upstream, and on a hit the Data's.
 */
enum netcod_status netcod_store_request(struct netcod_store *store,
                                        uint64_t now_ns,
                                        struct netcod_generation generation,
                                        uint32_t face,
                                        struct netcod_marks *marks,
                                        uint8_t *packet,
                                        size_t packet_length);

/**
 * Offers a packet that has arrived. Gives `NETCOD_NOTHING` if it was not cached, because it adds
 * nothing or the policy declined it.
 *
 * `marks` may be null. It holds the Interest's part as `netcod_store_request` left it, and the
 * Data's as it arrived. If the packet is cached, `cached_up` is set.
 */
enum netcod_status netcod_store_offer(struct netcod_store *store,
                                      uint64_t now_ns,
                                      struct netcod_generation generation,
                                      struct netcod_marks *marks,
                                      const uint8_t *packet,
                                      size_t packet_length);

/**
 * Notes that a packet just cached was also sent on `face`, so that it is not served there again.
 */
enum netcod_status netcod_store_count_sent(struct netcod_store *store,
                                           uint64_t name,
                                           uint32_t face);

/**
 * Writes the name of a generation that left the store to make room for the last offer. Gives
 * `NETCOD_NOTHING` when there are no more.
 */
enum netcod_status netcod_store_next_evicted(struct netcod_store *store, uint64_t *name);

/**
 * Removes a generation. Gives `NETCOD_NOTHING` if none of it was held.
 */
enum netcod_status netcod_store_erase(struct netcod_store *store, uint64_t now_ns, uint64_t name);

/**
 * The packets held of one generation; 0 for null.
 */
size_t netcod_store_rank(const struct netcod_store *store, uint64_t name);

/**
 * The packets held in all; 0 for null.
 */
size_t netcod_store_occupancy(const struct netcod_store *store);

/**
 * Frees a store. Null is allowed.
 */
void netcod_store_free(struct netcod_store *store);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* NETCOD_H */
