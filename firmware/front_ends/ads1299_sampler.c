/* The ADS1299's data-ready interrupt: reads each frame, and numbers it by the clock. */
#include "front_ends/front_end.h"

#if EF_SET_FRONT_END_ADS1299

#include "front_ends/ads1299_chip.h"
#include "front_ends/ads1299_sampler.h"
#include "spi_port.h"

#include <stdatomic.h>
#include <stddef.h>

#define PERIOD (1000000u / EF_SET_SAMPLE_RATE)
/* An interrupt this long before an edge is due counts as that edge. */
#define EARLY (PERIOD / 4)
/* How much longer than PERIOD the chip's own oscillator may make a period. */
#define DRIFT (PERIOD / 32)
/* A read must end this soon after its edge, or the next conversion may silently overwrite it. */
#define DEADLINE (PERIOD - PERIOD / 8)

/* Only the interrupt writes `stored`, and only the main loop `taken`, so neither needs a lock. */
static ef_reading ring[EF_SET_BUFFER_FRAMES];
static volatile uint32_t stored, taken;
static volatile uint32_t damaged, overruns, missed;

static struct {
    enum { NEVER, PAUSED, RUNNING } state;
    uint32_t edge; /* The best estimate of when DRDY last fell, in microseconds. */
    uint32_t next_number;
} pace;

/* Returns how many sample periods have passed, by the clock. The chip does not number its frames,
 * and several edges that come while interrupts are off raise only one interrupt. */
static uint32_t count_periods(uint32_t now) {
    const uint32_t periods = (now - pace.edge + EARLY) / PERIOD;
    const int32_t late = (int32_t)(now - pace.edge - periods * PERIOD);
    /* A late interrupt must not drag the estimate with it. But a second one within a period shows
     * that the first was late and this one is on time. */
    const bool delayed = periods > 0 && late > (int32_t)DRIFT;
    pace.edge = delayed ? pace.edge + periods * PERIOD + DRIFT : now;
    return periods;
}

static void resume(uint32_t now) {
    /* Skip at least one frame number, so that no window spans the pause. */
    if (pace.state == PAUSED)
        pace.next_number += 1 + (now - pace.edge) / PERIOD;
    pace.state = RUNNING;
    pace.edge = now - PERIOD;
}

static void on_data_ready(void) {
    const uint32_t now = ef_port_microseconds();
    if (pace.state != RUNNING)
        resume(now);
    const uint32_t periods = count_periods(now);
    pace.next_number += periods;

    ef_reading reading = {.number = pace.next_number - 1};
    bool whole = true;
    for (unsigned chip = 0; chip < EF_SET_CHIPS; chip++)
        whole &=
            ef_ads1299_read(chip, reading.samples + chip * EF_CHIP_BYTES, &reading.lead_off[chip]);

    if (periods != 1 || ef_port_microseconds() - pace.edge > DEADLINE) {
        missed += periods;
    } else if (!whole) {
        damaged++;
    } else if (stored - taken == EF_SET_BUFFER_FRAMES) {
        overruns++;
    } else {
        ring[stored % EF_SET_BUFFER_FRAMES] = reading;
        atomic_signal_fence(memory_order_release);
        stored++;
    }
}

void ef_sampler_start(void) {
    ef_port_on_data_ready(on_data_ready);
}

void ef_sampler_stop(void) {
    ef_port_on_data_ready(NULL);
    if (pace.state == RUNNING)
        pace.state = PAUSED;
}

bool ef_sampler_take(ef_reading *reading) {
    if (taken == stored)
        return false;
    atomic_signal_fence(memory_order_acquire);
    *reading = ring[taken % EF_SET_BUFFER_FRAMES];
    atomic_signal_fence(memory_order_release);
    taken++;
    return true;
}

void ef_sampler_count(ef_front_end_health *health) {
    health->damaged = damaged;
    health->overruns = overruns;
    health->missed = missed;
}

#endif
