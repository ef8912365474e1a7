#include "crc32.h"
#include "hosting.h"
#include "names.h"
#include "runtime.h"

#include <string.h>

#define PROFILE_HEADER_BYTES 24u
#define PROFILE_VERSION 1u

static const ef_span NO_PROFILE = {NULL, 0};

static struct {
    bool running;
    ef_image image;
    ef_span profile;
    uint32_t frames_in_block;
    uint32_t windows;
} model;

static eegforge_status stop(eegforge_status cause) {
    model.running = false;
    return cause;
}

/* Takes the outcome of loading or resetting the module. */
static eegforge_status begin_stream(ef_status status) {
    if (status != EF_OK)
        return stop(status == EF_OUT_OF_MEMORY ? EEGFORGE_ERROR_MEMORY : EEGFORGE_ERROR_FAULT);
    model.running = true;
    model.frames_in_block = 0;
    model.windows = 0;
    return EEGFORGE_OK;
}

static eegforge_status check_and_load(ef_span profile) {
    if (ef_image_parse(ef_exported.image, &model.image) != EF_OK)
        return stop(EEGFORGE_ERROR_DAMAGED);
    return begin_stream(ef_runtime_load(&model.image, profile));
}

static eegforge_status take_frame(const int32_t *frame) {
    const size_t frame_bytes = EEGFORGE_CHANNEL_COUNT * sizeof *frame;
    memcpy(ef_runtime_input() + model.frames_in_block * frame_bytes, frame, frame_bytes);
    if (++model.frames_in_block < model.image.block_frames)
        return EEGFORGE_OK;
    model.frames_in_block = 0;
    bool window_done;
    uint64_t cost = 0;
    if (ef_runtime_step(&window_done, &cost) != EF_OK)
        return stop(EEGFORGE_ERROR_FAULT);
    return window_done ? EEGFORGE_PREDICTED : EEGFORGE_OK;
}

eegforge_status eegforge_init(void *memory, size_t bytes) {
    if (memory == NULL)
        return stop(EEGFORGE_ERROR_ARGUMENT);
    ef_hosting_give_memory(memory, bytes);
    model.profile = NO_PROFILE;
    return check_and_load(model.profile);
}

eegforge_status eegforge_push(const int32_t frame[EEGFORGE_CHANNEL_COUNT],
                              eegforge_prediction *prediction) {
    if (!model.running)
        return EEGFORGE_ERROR_STOPPED;
    if (frame == NULL || prediction == NULL)
        return EEGFORGE_ERROR_ARGUMENT;
    const eegforge_status status = take_frame(frame);
    if (status != EEGFORGE_PREDICTED)
        return status;
    prediction->window = model.windows++;
    return ef_read_record(ef_runtime_output(), prediction) ? status : stop(EEGFORGE_ERROR_FAULT);
}

eegforge_status eegforge_restart(void) {
    return model.running ? begin_stream(ef_runtime_reset(false)) : EEGFORGE_ERROR_STOPPED;
}

/* Smoothed noise of about EEG's size. host/export/self-test.ts has its twin. */
static void next_test_frame(int32_t *frame, uint32_t *seed) {
    for (uint32_t i = 0; i < EEGFORGE_CHANNEL_COUNT; i++) {
        *seed = *seed * 1664525u + 1013904223u;
        frame[i] += (int32_t)(*seed >> 22) - 512 - frame[i] / 8;
    }
}

static eegforge_status check_answers(void (*keep_alive)(void)) {
    eegforge_status status = begin_stream(ef_runtime_reset(true));
    int32_t frame[EEGFORGE_CHANNEL_COUNT] = {0};
    uint32_t seed = 1;
    uint32_t crc = 0;
    for (uint32_t i = 0; i < ef_exported.test_frames && status >= 0; i++) {
        if (keep_alive != NULL)
            keep_alive();
        next_test_frame(frame, &seed);
        status = take_frame(frame);
        if (status == EEGFORGE_PREDICTED)
            crc = ef_crc32(crc, ef_runtime_output(), 4 * model.image.output_words);
    }
    if (status < 0)
        return status;
    return crc == ef_exported.test_crc ? EEGFORGE_OK : stop(EEGFORGE_ERROR_MISMATCH);
}

eegforge_status eegforge_self_test(void (*keep_alive)(void)) {
    if (!model.running)
        return EEGFORGE_ERROR_STOPPED;
    eegforge_status status = check_and_load(NO_PROFILE);
    if (status == EEGFORGE_OK)
        status = check_answers(keep_alive);
    if (status != EEGFORGE_OK)
        return status;
    return begin_stream(ef_runtime_load(&model.image, model.profile));
}

/* eegforge's docs/export.md gives the bytes. Whatever follows them, such as padding, is ignored. */
static bool parse_profile(const uint8_t *file, size_t bytes, ef_span *profile) {
    if (bytes < PROFILE_HEADER_BYTES || memcmp(file, "EEGP", 4) != 0)
        return false;
    *profile = (ef_span){file + PROFILE_HEADER_BYTES, ef_get_u32(file + 12)};
    return ef_get_u32(file + 4) == PROFILE_VERSION && ef_get_u32(file + 8) == EEGFORGE_MODEL_ID &&
           profile->bytes <= bytes - PROFILE_HEADER_BYTES &&
           ef_get_u32(file + 16) == ef_crc32(0, profile->start, profile->bytes);
}

eegforge_status eegforge_set_profile(const void *file, size_t bytes) {
    if (!model.running)
        return EEGFORGE_ERROR_STOPPED;
    if ((uintptr_t)file % 8 != 0)
        return EEGFORGE_ERROR_ARGUMENT;
    ef_span profile = NO_PROFILE;
    if (file != NULL && !parse_profile(file, bytes, &profile))
        return EEGFORGE_ERROR_PROFILE;
    model.profile = profile;
    return begin_stream(ef_runtime_load(&model.image, profile));
}
