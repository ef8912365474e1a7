/* Runs the loaded module on the test's noise, and checksums its output. */
#include "wasm/known_answer.h"

#include "crc32.h"
#include "wasm/runtime.h"

/* Marsaglia's xorshift. Its top `bits` bits are a signed sample. */
static uint32_t next_sample(uint32_t *state, uint32_t bits) {
    *state ^= *state << 13;
    *state ^= *state >> 17;
    *state ^= *state << 5;
    return (*state >> (32 - bits)) - (1u << (bits - 1));
}

ef_status ef_known_answer_run(const ef_image *image, void (*between_blocks)(void)) {
    const ef_known_answer *test = &image->test;
    uint32_t noise = test->seed, crc = 0, windows = 0;
    ef_status status = ef_runtime_reset(false);
    for (uint32_t block = 0; block < test->blocks && status == EF_OK; block++) {
        for (uint32_t i = 0; i < image->block_frames * image->signal.channel_count; i++)
            ef_put_u32(ef_runtime_input() + 4 * i, next_sample(&noise, test->sample_bits));
        between_blocks();
        bool window_done;
        uint64_t cost = 0;
        status = ef_runtime_step(&window_done, &cost);
        if (window_done) {
            crc = ef_crc32(crc, ef_runtime_output(), 4 * test->words);
            windows++;
        }
    }
    if (status != EF_OK)
        return status;
    return windows > 0 && crc == test->crc ? EF_OK : EF_WRONG_ANSWER;
}
