/* The signal-quality kernel, `watch`. It judges each channel in looks (runs of `look_samples`), and
 * keeps a fault's flag up for `held_looks` of them. */
#include "kernels/compute.h"
#include "kernels/multiply.h"

enum { FLAT = 1, RAILED = 2, MAINS = 4, MOVEMENT = 8 };

EF_INLINE int32_t follow(int32_t follower, int32_t target, uint32_t bits) {
    return ef_add_wrap(follower, ef_sub_wrap(target, follower) >> bits);
}

EF_INLINE int32_t mul_q29_floor(int32_t value, int32_t factor) {
    return (int32_t)(ef_mul_wide(value, factor) >> 29);
}

/* Levels and tones are tracked in separate passes, as no core has enough registers for both. */
EF_NOINLINE void track_levels(ef_watch_state *state, const int32_t *samples, uint32_t count,
                              const ef_watch_settings *settings) {
    ef_look *const look = &state->look;
    const uint32_t fast_bits = settings->fast_bits, slow_bits = settings->slow_bits;
    int32_t low = look->low, high = look->high, fast = state->fast, slow = state->slow;
    uint32_t most = look->swing;
    for (const int32_t *end = samples + count; samples != end;) {
        const int32_t sample = *samples++;
        if (__builtin_expect(sample <= low, 0)) {
            look->lows = sample < low ? 1 : (uint16_t)(look->lows + 1);
            look->low = low = sample;
        }
        if (__builtin_expect(sample >= high, 0)) {
            look->highs = sample > high ? 1 : (uint16_t)(look->highs + 1);
            look->high = high = sample;
        }
        fast = follow(fast, sample, fast_bits);
        slow = follow(slow, fast, slow_bits);
        const uint32_t swing = ef_magnitude(ef_sub_wrap(fast, slow));
        if (__builtin_expect(swing > most, 0))
            look->swing = most = swing;
    }
    state->fast = fast;
    state->slow = slow;
}

/* Goertzel's recurrence. 2^11 inputs of 16 bits stay below 2^30 at any tone that a plan names. */
EF_INLINE int32_t resonate(int32_t latest, int32_t earlier, int32_t ripple, int32_t tone) {
    return ef_add_wrap(ef_sub_wrap(ripple, earlier), mul_q29_floor(latest, tone));
}

EF_INLINE int32_t ripple_of(int32_t sample, int32_t first) {
    return EF_SATURATE(ef_sub_wrap(sample, first) >> 9, 16);
}

/* Takes two samples per iteration, so that each new value can reuse the oldest one's register. */
EF_NOINLINE void track_tones(ef_look *look, const int32_t *samples, uint32_t count,
                             const int32_t tones[2]) {
    const int32_t first = look->first, tone_a = tones[0], tone_b = tones[1];
    int32_t a0 = look->resonators[0][0], a1 = look->resonators[0][1];
    int32_t b0 = look->resonators[1][0], b1 = look->resonators[1][1];
    for (const int32_t *end = samples + (count & ~1u); samples != end; samples += 2) {
        int32_t ripple = ripple_of(samples[0], first);
        a1 = resonate(a0, a1, ripple, tone_a);
        b1 = resonate(b0, b1, ripple, tone_b);
        ripple = ripple_of(samples[1], first);
        a0 = resonate(a1, a0, ripple, tone_a);
        b0 = resonate(b1, b0, ripple, tone_b);
    }
    const bool odd = count % 2;
    look->resonators[0][0] = odd ? resonate(a0, a1, ripple_of(*samples, first), tone_a) : a0;
    look->resonators[0][1] = odd ? a0 : a1;
    look->resonators[1][0] = odd ? resonate(b0, b1, ripple_of(*samples, first), tone_b) : b0;
    look->resonators[1][1] = odd ? b0 : b1;
}

/* Whether a tone exceeds `amplitude`. Over n samples, amplitude A gives a power of (A n / 2)^2. */
static bool has_tone(const int32_t state[2], int32_t tone, uint32_t amplitude, uint32_t samples) {
    const int32_t rest = ef_sub_wrap(state[1], mul_q29_floor(state[0], tone));
    const uint64_t power =
        (uint64_t)((int64_t)state[0] * state[0]) + (uint64_t)((int64_t)state[1] * rest);
    const uint64_t limit = (uint64_t)amplitude * samples / 2;
    return (int64_t)power > (int64_t)(limit * limit);
}

static uint32_t judge(const ef_look *look, int32_t origin, const ef_watch_settings *settings) {
    const uint32_t range = (uint32_t)look->high - (uint32_t)look->low;
    if (range <= settings->flat) {
        const int32_t level = ef_add_wrap(look->high, EF_SATURATE(origin, 24) * 16);
        return ef_magnitude(level) >= settings->rail ? RAILED : FLAT;
    }
    const uint32_t stuck = look->lows > look->highs ? look->lows : look->highs;
    uint32_t faults = range >= settings->clip_range && stuck >= settings->clip_samples ? RAILED : 0;
    /* A step excites every frequency, so mains hum must also exceed an eighth of the range. */
    const uint32_t amplitude = settings->mains > range >> 12 ? settings->mains : range >> 12;
    for (uint32_t tone = 0; tone < 2; tone++) {
        if (has_tone(look->resonators[tone], settings->tones[tone], amplitude,
                     settings->look_samples)) {
            faults |= MAINS;
        }
    }
    return look->swing > settings->movement ? faults | MOVEMENT : faults;
}

static uint32_t hold(uint16_t holds[4], uint32_t faults, uint32_t looks) {
    uint32_t held = 0;
    for (uint32_t bit = 0; bit < 4; bit++) {
        if (faults >> bit & 1) {
            holds[bit] = (uint16_t)looks;
        } else if (holds[bit] > 0) {
            holds[bit]--;
        }
        held |= (uint32_t)(holds[bit] != 0) << bit;
    }
    return held;
}

void ef_watch(ef_block block, const int32_t *origins, ef_watch_state *states,
              const ef_watch_settings *settings, uint8_t *flags) {
    for (uint32_t row = 0; row < block.rows; row++) {
        ef_watch_state *const state = states + row;
        const int32_t *samples = block.samples + row * block.stride;
        uint32_t seen = state->seen % settings->look_samples;
        for (uint32_t left = block.count, run; left > 0; left -= run, samples += run) {
            if (seen == 0)
                state->look = (ef_look){.first = *samples, .low = *samples, .high = *samples};
            run = left < settings->look_samples - seen ? left : settings->look_samples - seen;
            track_levels(state, samples, run, settings);
            track_tones(&state->look, samples, run, settings->tones);
            seen += run;
            if (seen == settings->look_samples) {
                const uint32_t faults = judge(&state->look, origins[row], settings);
                const uint32_t held = hold(state->holds, faults, settings->held_looks);
                const uint32_t shift = row % 2 * 4;
                flags[row / 2] = (uint8_t)((flags[row / 2] & ~(15u << shift)) | held << shift);
                seen = 0;
            }
        }
        state->seen = seen;
    }
}
