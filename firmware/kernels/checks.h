/* Turns a module's addresses into pointers, refusing any range that is misaligned or outside. */
#ifndef EF_CHECKS_H
#define EF_CHECKS_H

#include "kernels/arithmetic.h"
#include "kernels/kernels.h"

/* Argument `index` of a kernel without a result, and of one with a result. */
#define EF_ARG(index) ((uint32_t)slots[(index)])
#define EF_ARG_AFTER_RESULT(index) ((uint32_t)slots[(index) + 1])

/* One kernel call. `valid` stays true while every check passes. */
typedef struct {
    const ef_kernel_space *space;
    bool valid;
} ef_checks;

EF_INLINE void ef_require(ef_checks *checks, bool condition) {
    checks->valid &= condition;
}

/* Returns `address`, or 0 for a bad range, so that no out-of-bounds pointer is ever formed. */
EF_INLINE uint32_t ef_checked_range(ef_checks *checks, uint32_t limit, uint32_t address,
                                    uint64_t count, uint32_t size, uint32_t alignment) {
    const bool inside =
        address <= limit && count <= (limit - address) / size && address % alignment == 0;
    ef_require(checks, inside);
    return inside ? address : 0;
}

/* `count` items of `type` in the module's memory. */
#define EF_MEMORY(checks, type, address, count)                                                    \
    ((type *)(void *)((checks)->space->memory +                                                    \
                      ef_checked_range((checks), (checks)->space->memory_bytes, (address),         \
                                       (count), sizeof(type), _Alignof(type))))

/* Every table starts on a multiple of 4, and lies wholly in the image or wholly in the profile. */
EF_INLINE const void *ef_checked_table(ef_checks *checks, uint32_t offset, uint64_t count,
                                       uint32_t size) {
    const ef_kernel_space *space = checks->space;
    const bool in_profile = offset >= EF_PROFILE_OFFSET;
    const uint8_t *start = in_profile ? space->profile : space->tables;
    const uint32_t limit = in_profile ? space->profile_bytes : space->table_bytes;
    const uint32_t within = in_profile ? offset - EF_PROFILE_OFFSET : offset;
    return start + ef_checked_range(checks, limit, within, count, size, 4);
}

/* `count` items of `type` in a table. */
#define EF_TABLE(checks, type, offset, count)                                                      \
    ((const type *)ef_checked_table((checks), (offset), (count), sizeof(type)))

/* Whether two checked ranges do not overlap. */
EF_INLINE bool ef_disjoint(const void *a, size_t a_bytes, const void *b, size_t b_bytes) {
    return (const uint8_t *)a + a_bytes <= (const uint8_t *)b ||
           (const uint8_t *)b + b_bytes <= (const uint8_t *)a;
}

#endif
