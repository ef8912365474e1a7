/* The DSP instructions that <arm_acle.h> lacks, or that a compiler will not choose by itself. */
#ifndef EF_DSP_H
#define EF_DSP_H

#include "kernels/cores.h"

#if EF_DSP
#include <arm_acle.h>
#include <stdint.h>
#include <string.h>

/* Two halfwords or four bytes in one load, at any alignment. */
EF_INLINE int32_t ef_load_packed(const void *address) {
    int32_t word;
    memcpy(&word, address, sizeof word);
    return word;
}

EF_INLINE void ef_store_packed(void *address, int32_t word) {
    memcpy(address, &word, sizeof word);
}

typedef struct {
    int32_t first, second;
} ef_pair;

typedef uint64_t __attribute__((may_alias, aligned(4))) ef_two_words;

/* Two words in one instruction. The address must be a multiple of 4. */
EF_INLINE ef_pair ef_load_pair(const void *address) {
    ef_pair pair;
    __asm("ldrd %0, %1, %2"
          : "=r"(pair.first), "=r"(pair.second)
          : "m"(*(const ef_two_words *)address));
    return pair;
}

EF_INLINE void ef_store_pair(void *address, int32_t first, int32_t second) {
    __asm("strd %1, %2, %0" : "=m"(*(ef_two_words *)address) : "r"(first), "r"(second));
}

/* The top halves of two words, as one. */
EF_INLINE int32_t ef_pack_tops(int32_t lower, int32_t upper) {
    int32_t word;
    __asm("pkhtb %0, %1, %2, asr #16" : "=r"(word) : "r"(upper), "r"(lower));
    return word;
}

/* The bottom halves of two words, as one. */
EF_INLINE int32_t ef_pack_bottoms(int32_t lower, int32_t upper) {
    int32_t word;
    __asm("pkhbt %0, %1, %2, lsl #16" : "=r"(word) : "r"(lower), "r"(upper));
    return word;
}

/* Bytes 1 and 3, each widened to a halfword: without their signs, and with them. */
EF_INLINE int32_t ef_odd_bytes(int32_t word) {
    __asm("uxtb16 %0, %1, ror #8" : "=r"(word) : "r"(word));
    return word;
}

EF_INLINE int32_t ef_odd_signed_bytes(int32_t word) {
    __asm("sxtb16 %0, %1, ror #8" : "=r"(word) : "r"(word));
    return word;
}
#endif

#endif
