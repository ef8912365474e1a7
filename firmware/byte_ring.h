/* For boards: a lock-free byte queue between an interrupt and the main loop, in one direction. */
#ifndef EF_BYTE_RING_H
#define EF_BYTE_RING_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    volatile uint8_t *bytes;
    uint32_t size; /* A power of two, because both counts wrap at 2^32. */
    volatile uint32_t added, taken;
} ef_ring;

/* Initialises a ring at file scope, with storage of its own. */
#define EF_RING(size)                                                                              \
    { (uint8_t[size]){0}, size, 0, 0 }

static inline uint32_t ef_ring_held(const ef_ring *ring) {
    return ring->added - ring->taken;
}

static inline bool ef_ring_is_full(const ef_ring *ring) {
    return ef_ring_held(ring) == ring->size;
}

/* Returns false, and drops the byte, if the ring is full. */
static inline bool ef_ring_add(ef_ring *ring, uint8_t byte) {
    if (ef_ring_is_full(ring))
        return false;
    const uint32_t at = ring->added;
    ring->bytes[at & (ring->size - 1)] = byte;
    ring->added = at + 1;
    return true;
}

/* Returns -1 if the ring is empty. */
static inline int ef_ring_take(ef_ring *ring) {
    if (ef_ring_held(ring) == 0)
        return -1;
    const uint32_t at = ring->taken;
    const uint8_t byte = ring->bytes[at & (ring->size - 1)];
    ring->taken = at + 1;
    return byte;
}

#endif
