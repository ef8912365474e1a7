// Obeys its arguments in order, and prints a line of JSON for each status and prediction.
#include <eegforge.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

alignas(8) static uint8_t memory[EEGFORGE_MEMORY_BYTES + 1];
alignas(8) static uint8_t profile[65536];
static unsigned kept_alive;

static void print_text(const char *text) {
    for (putchar('"'); *text; text++)
        printf(*text == '"' || *text == '\\' || (uint8_t)*text < 32 ? "\\u%04x" : "%c", *text);
    putchar('"');
}

static void print_prediction(const eegforge_prediction &prediction) {
    printf("{\"window\":%u,\"novelty\":%d,\"saturated\":%d,\"targets\":{", prediction.window,
           prediction.novelty, prediction.saturated);
    for (const eegforge_target &target : prediction.targets) {
        fputs(&target == prediction.targets ? "" : ",", stdout);
        print_text(target.name);
        printf(":[%d,%d,", target.code, target.thousandths);
        print_text(target.label);
        putchar(']');
    }
    printf("},\"quality\":{");
    for (size_t channel = 0; eegforge_channel_name(channel); channel++) {
        fputs(channel ? "," : "", stdout);
        print_text(eegforge_channel_name(channel));
        printf(":%d", prediction.quality[channel]);
    }
    printf("},\"usable\":%s,\"reasons\":%u}\n", prediction.usable ? "true" : "false",
           prediction.reasons);
}

static eegforge_status push_file(const char *path) {
    FILE *file = fopen(path, "rb");
    int32_t frame[EEGFORGE_CHANNEL_COUNT];
    eegforge_status status = EEGFORGE_OK;
    while (status >= 0 && fread(frame, sizeof frame, 1, file) == 1) {
        eegforge_prediction prediction;
        status = eegforge_push(frame, &prediction);
        if (status == EEGFORGE_PREDICTED)
            print_prediction(prediction);
    }
    fclose(file);
    return status < 0 ? status : EEGFORGE_OK;
}

static eegforge_status set_profile(const char *path) {
    FILE *file = fopen(path, "rb");
    const size_t bytes = fread(profile, 1, sizeof profile, file);
    fclose(file);
    return eegforge_set_profile(profile, bytes);
}

static int obey(const char *command, const char *operand) {
    // The memory is dirty and misaligned, as a caller's may be.
    if (!strcmp(command, "init")) {
        memset(memory, 0xa5, sizeof memory);
        return eegforge_init(memory + 1, operand ? strtoul(operand, NULL, 10) : sizeof memory - 1);
    }
    if (!strcmp(command, "push"))
        return operand ? push_file(operand) : eegforge_push(NULL, NULL);
    if (!strcmp(command, "profile"))
        return operand ? set_profile(operand) : eegforge_set_profile(NULL, 0);
    if (!strcmp(command, "test"))
        return eegforge_self_test([] { kept_alive++; });
    if (!strcmp(command, "kept-alive"))
        return (int)kept_alive;
    if (!strcmp(command, "used"))
        return (int)eegforge_memory_used();
    return eegforge_restart();
}

int main(int, char **arguments) {
    while (*++arguments) {
        const char *command = strtok(*arguments, "=");
        printf("%d\n", obey(command, strtok(NULL, "")));
    }
}
