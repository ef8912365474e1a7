/*
 * Fuzzes the kernels with corrupted calls. The memory, the tables and the profile are each in a
 * block of their own, so that AddressSanitizer sees any access beyond one. Usage: bounds ROUNDS
 *
 * Standard input is 32-bit words: the tables' length in bytes, the tables, the memory's length, the
 * address of the settings, and then calls. For each kernel it prints how many were done and
 * refused.
 */
#include "kernels/kernels.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SETTINGS = 12, OPERANDS = 16 };

typedef struct {
    uint32_t kernel, operand_count, setting_count;
    uint32_t settings[SETTINGS], operands[OPERANDS];
} valid_call;

static uint32_t next_random(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(state >> 32);
}

static uint32_t below(uint32_t limit) {
    return next_random() % limit;
}

static uint32_t corrupted(uint32_t valid, const ef_kernel_space *space) {
    const uint32_t ends[] = {space->memory_bytes, space->table_bytes,
                             EF_PROFILE_OFFSET + space->profile_bytes};
    switch (below(8)) {
    case 0:
        return ends[below(3)] - (below(1u << below(12)) << below(3));
    case 1:
        return (1u << below(32)) + below(3) - 1;
    case 2:
        return valid + (1u << (16 + below(16))); /* A product with it may wrap to a small one. */
    case 3:
        return valid + below(9) - 4;
    case 4:
        return 0u - below(9);
    case 5:
        return valid + EF_PROFILE_OFFSET;
    default:
        return next_random() >> below(32);
    }
}

static void *read_block(uint32_t bytes) {
    void *block = malloc(bytes);
    if (fread(block, 1, bytes, stdin) != bytes)
        exit(2);
    return block;
}

static uint32_t read_word(void) {
    uint32_t word;
    if (fread(&word, sizeof word, 1, stdin) != 1)
        exit(2);
    return word;
}

static bool try_call(const valid_call *call, const ef_kernel_space *space, uint32_t settings_at) {
    const ef_kernel *kernel = &ef_kernels[call->kernel];
    const uint32_t count = call->operand_count + call->setting_count;
    uint32_t words[OPERANDS + SETTINGS];
    memcpy(words, call->operands, 4 * call->operand_count);
    memcpy(words + call->operand_count, call->settings, 4 * call->setting_count);
    for (uint32_t left = below(4); left > 0; left--) {
        uint32_t *word = &words[below(count)];
        *word = corrupted(*word, space);
    }
    memcpy(space->memory + settings_at, words + call->operand_count, 4 * call->setting_count);

    const uint32_t results = kernel->signature[0] != 'v';
    uint64_t *slots = calloc(results + call->operand_count, sizeof *slots);
    /* Above an i32, wasm3 leaves whatever the slot held. */
    for (uint32_t i = 0; i < call->operand_count; i++)
        slots[results + i] = words[i] | (uint64_t)(below(2) ? next_random() : 0) << 32;
    const bool done = kernel->call(space, slots);
    free(slots);
    return done;
}

int main(int argc, char **argv) {
    ef_kernel_space space = {.table_bytes = read_word()};
    space.tables = read_block(space.table_bytes);
    space.memory_bytes = read_word();
    space.memory = malloc(space.memory_bytes);
    const uint32_t settings_at = read_word();
    /* The profile is the tables again, but corrupted, so that its indices lead anywhere. */
    uint32_t *profile = malloc(space.profile_bytes = space.table_bytes);
    space.profile = (const uint8_t *)profile;

    uint32_t(*counts)[2] = calloc(ef_kernel_count, sizeof *counts);
    for (valid_call call; argc == 2 && fread(&call, sizeof call, 1, stdin) == 1;) {
        const uint32_t shift = below(32);
        for (uint32_t at = 0; at < space.memory_bytes / 4; at++)
            ((int32_t *)(void *)space.memory)[at] = (int32_t)next_random() >> shift;
        memcpy(profile, space.tables, space.table_bytes);
        for (uint32_t at = below(16); at < space.profile_bytes / 4; at += 1 + below(16))
            profile[at] = corrupted(profile[at], &space);
        ef_kernel_space swapped = space;
        swapped.tables = space.profile;
        swapped.profile = space.tables;
        for (int round = atoi(argv[1]); round > 0; round--)
            counts[call.kernel][try_call(&call, below(4) ? &space : &swapped, settings_at)]++;
    }
    for (size_t i = 0; i < ef_kernel_count; i++)
        printf("%s %u %u\n", ef_kernels[i].name, counts[i][true], counts[i][false]);
    fflush(stdout);
    _Exit(0);
}
