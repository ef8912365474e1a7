/* Prints the predictions for a fixed signal, first for the average wearer, then with a profile. */
#include <eegforge.h>

#include <stdio.h>

static uint8_t memory[EEGFORGE_MEMORY_BYTES];
static uint64_t profile[512];

static void predict(void) {
    uint32_t noise = 1;
    for (int at = 0; at < 10 * EEGFORGE_SAMPLE_HZ; at++) {
        int32_t frame[EEGFORGE_CHANNEL_COUNT];
        for (int channel = 0; channel < EEGFORGE_CHANNEL_COUNT; channel++) {
            noise = noise * 1664525u + 1013904223u;
            frame[channel] = ((int32_t)(noise >> 27) - 16) * EEGFORGE_COUNTS_PER_MICROVOLT;
        }
        eegforge_prediction p;
        if (eegforge_push(frame, &p) != EEGFORGE_PREDICTED)
            continue;
        printf("window %d, novelty %d, saturated %d", (int)p.window, (int)p.novelty, (int)p.saturated);
        for (int t = 0; t < EEGFORGE_TARGET_COUNT; t++)
            printf(", %s %s %d %d", p.targets[t].name, p.targets[t].label, (int)p.targets[t].code,
                   (int)p.targets[t].thousandths);
        for (size_t channel = 0; eegforge_channel_name(channel); channel++)
            printf(", %s %d", eegforge_channel_name(channel), p.quality[channel]);
        printf("\n");
    }
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file)
        return 1;
    const size_t bytes = fread(profile, 1, sizeof profile, file);
    printf("init %d\n", eegforge_init(memory, sizeof memory));
    predict();
    printf("profile %d\n", eegforge_set_profile(profile, bytes));
    predict();
    printf("restart %d\n", eegforge_restart());
    return 0;
}
