/* What `eegforge export` writes into exported.c. */
#ifndef EF_EXPORTED_H
#define EF_EXPORTED_H

#include "../eegforge.h"
#include "bytes.h"

#include <stdbool.h>

typedef struct {
    const char *name;
    const char *const *labels;
    uint32_t label_count;
    bool is_rating;
    /* For a rating: the ends of its scale in thousandths, and the least code that is high. */
    int32_t min;
    int32_t max;
    int32_t high_from;
} ef_target;

typedef struct {
    const char *board; /* The one that the image names. */
    ef_span image;
    const char *channels[EEGFORGE_CHANNEL_COUNT];
    ef_target targets[EEGFORGE_TARGET_COUNT];
    /* Positions in the output record, in words. */
    uint32_t saturated_at;
    uint32_t novelty_at;
    uint32_t quality_at;
    /* The CRC-32 of the reference's traced records for this many frames of the test signal. */
    uint32_t test_frames;
    uint32_t test_crc;
} ef_exported_model;

extern const ef_exported_model ef_exported;

#endif
