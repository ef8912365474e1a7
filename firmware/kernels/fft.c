/*
 * The spectrum of real samples, by a complex FFT of half the size. The input is scaled up front so
 * that the largest possible bin is 2^30; no stage needs to scale, and none can overflow.
 */
#include "arithmetic.h"
#include "compute.h"

/* z * (cos - i sin) */
EF_INLINE ef_complex rotate_floor(ef_complex z, ef_twiddle w) {
    return (ef_complex){(int32_t)(((int64_t)z.re * w.cos + (int64_t)z.im * w.sin) >> 14),
                        (int32_t)(((int64_t)z.im * w.cos + (int64_t)z.re * -w.sin) >> 14)};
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

/* Even samples become real parts and odd ones imaginary, in bit-reversed order. */
static void load_reversed(ef_complex *out, const int16_t *in, uint32_t count, uint32_t size) {
    const int32_t gain = (int32_t)(16384 / size);
    uint32_t reversed = 0;
    for (uint32_t i = 0; i < size; i += 2) {
        out[reversed].re = i < count ? in[i] * gain : 0;
        out[reversed].im = i + 1 < count ? in[i + 1] * gain : 0;
        uint32_t bit = size / 4;
        for (; reversed & bit; bit >>= 1) {
            reversed ^= bit;
        }
        reversed |= bit;
    }
}

static void butterflies(ef_complex *z, uint32_t points, const ef_twiddle *twiddles) {
    for (uint32_t span = 1; span < points; span *= 2) {
        for (uint32_t k = 0; k < span; k++) {
            const ef_twiddle w = twiddles[k * (points / span)];
            for (uint32_t i = k; i < points; i += 2 * span) {
                const ef_complex kept = z[i];
                const ef_complex turned = rotate_floor(z[i + span], w);
                z[i] = add(kept, turned);
                z[i + span] = sub(kept, turned);
            }
        }
    }
}

/* Separates the spectra of the even and the odd samples, and joins them as one. */
static void untangle(ef_complex *z, uint32_t points, const ef_twiddle *twiddles) {
    z[points] = z[0];
    for (uint32_t k = 0; k <= points / 2; k++) {
        const ef_complex mirrored = conjugate(z[points - k]);
        const ef_complex even = add(z[k], mirrored);
        const ef_complex gap = sub(z[k], mirrored);
        const ef_complex odd = rotate_floor(conjugate((ef_complex){gap.im, gap.re}), twiddles[k]);
        z[k] = add(even, odd);
        z[points - k] = conjugate(sub(even, odd));
    }
}

void ef_real_fft(ef_complex *out, const int16_t *in, uint32_t count, uint32_t size,
                 const ef_twiddle *twiddles) {
    load_reversed(out, in, count, size);
    butterflies(out, size / 2, twiddles);
    untangle(out, size / 2, twiddles);
}
