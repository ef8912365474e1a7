/*
 * What the core offers. Every kernel has a plain form, and EF_PLAIN_KERNELS selects it everywhere.
 * The tuned forms are in the *_dsp.h files and in multiply.h, and give the same bits.
 */
#ifndef EF_CORES_H
#define EF_CORES_H

/* Packed arithmetic and unaligned loads: Cortex-M4, M7, M33 and the like. */
#if defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_UNALIGNED) && defined(__thumb2__) &&       \
    !defined(EF_PLAIN_KERNELS)
#define EF_DSP 1
#else
#define EF_DSP 0
#endif

/* No product wider than 32 bits, so that a 64-bit one is a library call: Cortex-M0+ and M23. */
#if defined(__thumb__) && !defined(__thumb2__) && !defined(EF_PLAIN_KERNELS)
#define EF_SHORT_MULTIPLIER 1
#else
#define EF_SHORT_MULTIPLIER 0
#endif

#define EF_INLINE static inline __attribute__((always_inline))

/* For a loop that needs every register to itself. */
#define EF_NOINLINE static __attribute__((noinline))

/* How many items a DSP loop has done. The plain loop after it does the rest, or all of them. */
#if EF_DSP
#define EF_DSP_PART(call) (call)
#else
#define EF_DSP_PART(call) 0u
#endif

#endif
