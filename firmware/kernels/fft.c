/*
 * The spectrum of real samples, by a complex FFT of half the size. The input is scaled up front so
 * that the largest possible bin is 2^30; no stage needs to scale, and none can overflow.
 */
#include "kernels/compute.h"
#include "kernels/multiply.h"

#define Q14_ONE 16384

/* z * (cos - i sin) */
EF_INLINE ef_complex rotate_floor(ef_complex z, ef_twiddle w) {
    return (ef_complex){ef_mix_q14_floor(z.re, w.cos, z.im, w.sin),
                        ef_mix_q14_floor(z.im, w.cos, z.re, -w.sin)};
}

EF_INLINE ef_complex add(ef_complex a, ef_complex b) {
    return (ef_complex){ef_add_wrap(a.re, b.re), ef_add_wrap(a.im, b.im)};
}

EF_INLINE ef_complex sub(ef_complex a, ef_complex b) {
    return (ef_complex){ef_sub_wrap(a.re, b.re), ef_sub_wrap(a.im, b.im)};
}

EF_INLINE ef_complex conjugate(ef_complex z) {
    return (ef_complex){z.re, ef_sub_wrap(0, z.im)};
}

EF_INLINE ef_complex load(const ef_complex *z) {
#if EF_DSP
    const ef_pair pair = ef_load_pair(z);
    return (ef_complex){pair.first, pair.second};
#else
    return *z;
#endif
}

EF_INLINE void store(ef_complex *z, ef_complex value) {
#if EF_DSP
    ef_store_pair(z, value.re, value.im);
#else
    z->re = value.re;
    z->im = value.im;
#endif
}

/* Increments a bit-reversed counter. `points` is a power of two. */
EF_INLINE uint32_t next_reversed(uint32_t reversed, uint32_t points) {
    uint32_t bit = points / 2;
    for (; reversed & bit; bit >>= 1)
        reversed ^= bit;
    return reversed | bit;
}

/* Even samples become real parts and odd ones imaginary, in bit-reversed order. */
EF_NOINLINE void load_reversed(ef_complex *out, const int16_t *in, uint32_t count,
                               uint32_t points) {
    const int32_t gain = (int32_t)(Q14_ONE / 2 / points);
    uint32_t reversed = 0, i = 0;
    /* Consecutive points land `points / 2` apart, so one reversed index serves two. */
    for (; i + 4 <= count; i += 4, reversed = next_reversed(reversed, points / 2)) {
        store(out + reversed, (ef_complex){in[i] * gain, in[i + 1] * gain});
        store(out + reversed + points / 2, (ef_complex){in[i + 2] * gain, in[i + 3] * gain});
    }
    for (; i < 2 * points; i += 2, reversed = next_reversed(reversed, points)) {
        out[reversed].re = i < count ? in[i] * gain : 0;
        out[reversed].im = i + 1 < count ? in[i + 1] * gain : 0;
    }
}

EF_INLINE ef_complex keep(ef_complex z, ef_twiddle w) {
    (void)w;
    return z;
}

EF_INLINE ef_complex quarter_turn(ef_complex z, ef_twiddle w) {
    (void)w;
    return conjugate((ef_complex){z.im, z.re});
}

/* Every butterfly of one pass that has this twiddle. */
EF_INLINE void butterflies(ef_complex *z, uint32_t span, uint32_t count, ef_twiddle w,
                           ef_complex rotate(ef_complex, ef_twiddle)) {
    for (;; z += 2 * span) {
        const ef_complex turned = rotate(load(z + span), w);
        const ef_complex kept = load(z);
        store(z, add(kept, turned));
        store(z + span, sub(kept, turned));
        if (--count == 0)
            return;
    }
}

EF_NOINLINE void pass(ef_complex *z, uint32_t span, uint32_t count, const ef_twiddle *twiddles) {
    for (const ef_complex *end = z + span; z != end; z++, twiddles += 2 * count) {
        const ef_twiddle w = *twiddles;
        /* Over a third of the rotations are by 0 or 90 degrees, and need no multiplication. */
        if (__builtin_expect(w.sin == 0 && w.cos == Q14_ONE, 0)) {
            butterflies(z, span, count, w, keep);
        } else if (__builtin_expect(w.cos == 0 && w.sin == Q14_ONE, 0)) {
            butterflies(z, span, count, w, quarter_turn);
        } else {
            butterflies(z, span, count, w, rotate_floor);
        }
    }
}

/* Separates the spectra of the even and the odd samples, and joins them as one. */
EF_NOINLINE void untangle(ef_complex *z, uint32_t points, const ef_twiddle *twiddles) {
    z[points] = z[0];
    for (uint32_t k = 0; k <= points / 2; k++) {
        const ef_complex mirrored = conjugate(load(z + points - k)), here = load(z + k);
        const ef_complex even = add(here, mirrored);
        const ef_complex gap = sub(here, mirrored);
        const ef_complex odd = rotate_floor(conjugate((ef_complex){gap.im, gap.re}), twiddles[k]);
        store(z + k, add(even, odd));
        store(z + points - k, conjugate(sub(even, odd)));
    }
}

void ef_real_fft(ef_complex *out, const int16_t *in, uint32_t count, uint32_t size,
                 const ef_twiddle *twiddles) {
    const uint32_t points = size / 2;
    load_reversed(out, in, count, points);
    for (uint32_t span = 1, groups = points / 2; groups > 0; span *= 2, groups /= 2)
        pass(out, span, groups, twiddles);
    untangle(out, points, twiddles);
}
