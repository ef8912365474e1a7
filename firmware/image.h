/* A model as it lies in flash. docs/image.md gives the bytes. */
#ifndef EF_IMAGE_H
#define EF_IMAGE_H

#include "signal_format.h"

#define EF_IMAGE_VERSION 1u

typedef struct {
    ef_span whole;
    ef_span description;
    ef_span module;
    ef_span tables;
    ef_signal_format signal;
    uint32_t block_frames;
    uint32_t memory_bytes;
    uint32_t output_words;
    uint32_t prediction_words;
} ef_image;

/* Checks that `bytes` are a whole image that this firmware can run. `image` points into them. */
ef_status ef_image_parse(ef_span bytes, ef_image *image);

#endif
