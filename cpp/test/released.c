/* A program written against release 0.1. It must keep compiling and passing: never edit it. */

#include <netcod.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(condition, __LINE__)

static void
expect(int holds, int line)
{
    if (!holds)
    {
        fprintf(stderr, "released.c:%d failed: %s\n", line, netcod_last_error());
        exit(EXIT_FAILURE);
    }
}

int
main(void)
{
    const uint8_t file[12] = "three parts";
    const netcod_generation name = {7, 3};
    const netcod_parameter ageing = {"ageing", 1};
    uint8_t packet[3 + 4];
    uint8_t copy[sizeof file];
    netcod_marks marks = {0, 0, 0, 0, 0, 0};
    netcod_encoder* encoder = NULL;
    netcod_recoder* recoder = NULL;
    netcod_decoder* decoder = NULL;
    netcod_store* store = NULL;
    uint64_t evicted = 0;

    EXPECT(sizeof marks == 8 && strlen(netcod_version()) > 0);
    EXPECT(netcod_store_new("lce-lur", NULL, 0, 3, 4, 2, 1, &store) < 0);
    EXPECT(netcod_store_new("lce-lfu", &ageing, 1, 3, 4, 2, 1, &store) == NETCOD_OK);
    EXPECT(netcod_encoder_new(3, 4, file, sizeof file, 1, &encoder) == NETCOD_OK);
    EXPECT(netcod_recoder_new(3, 4, 2, &recoder) == NETCOD_OK);
    EXPECT(netcod_decoder_new(3, 4, &decoder) == NETCOD_OK);

    EXPECT(netcod_store_request(store, 0, name, 0, &marks, packet, 7) == NETCOD_NOTHING);
    while (netcod_store_rank(store, name.name) < 3)
    {
        EXPECT(netcod_encoder_encode(encoder, packet, sizeof packet) == NETCOD_OK);
        EXPECT(netcod_store_offer(store, 0, name, &marks, packet, sizeof packet) >= 0);
        EXPECT(netcod_store_count_sent(store, name.name, 0) >= 0);
    }
    while (netcod_recoder_rank(recoder) < 3)
    {
        EXPECT(netcod_store_request(store, 1, name, 1, &marks, packet, 7) == NETCOD_OK);
        EXPECT(netcod_recoder_insert(recoder, packet, sizeof packet) >= 0);
    }
    while (netcod_decoder_rank(decoder) < 3)
    {
        EXPECT(netcod_recoder_recode(recoder, packet, sizeof packet) == NETCOD_OK);
        EXPECT(netcod_decoder_insert(decoder, packet, sizeof packet) >= 0);
    }
    EXPECT(netcod_decoder_decode(decoder, copy, sizeof copy) == NETCOD_OK);
    EXPECT(memcmp(copy, file, sizeof file) == 0);
    EXPECT(netcod_store_next_evicted(store, &evicted) == NETCOD_NOTHING);
    EXPECT(netcod_store_erase(store, 2, name.name) == NETCOD_OK);
    EXPECT(netcod_store_occupancy(store) == 0);

    netcod_store_free(store);
    netcod_decoder_free(decoder);
    netcod_recoder_free(recoder);
    netcod_encoder_free(encoder);
    return EXIT_SUCCESS;
}
