/* Detects what the core offers. Every kernel has a plain C form, which EF_PLAIN_KERNELS forces. The
 * tuned forms are in the *_dsp.h files and in multiply.h, and give the same bits. */
#ifndef EF_CORES_H
#define EF_CORES_H

/* Packed arithmetic and unaligned loads: Cortex-M4, M7, M33 and the like. */
#if defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_UNALIGNED) && defined(__thumb2__) &&       \
    !defined(EF_PLAIN_KERNELS)
#define EF_DSP 1
#else
#define EF_DSP 0
#endif

/* Cortex-M0+ and M23 multiply only to 32 bits, so a 64-bit product is a library call. */
#if defined(__thumb__) && !defined(__thumb2__) && !defined(EF_PLAIN_KERNELS)
#define EF_SHORT_MULTIPLIER 1
#else
#define EF_SHORT_MULTIPLIER 0
#endif

#define EF_INLINE static inline __attribute__((always_inline))

/* Keeps a hot loop in a function of its own, where it has every register to itself. */
#define EF_NOINLINE static __attribute__((noinline))

/* How many items the DSP loop has done, or 0 without one. A plain loop then does the rest. */
#if EF_DSP
#define EF_DSP_PART(call) (call)
#else
#define EF_DSP_PART(call) 0u
#endif

#endif
