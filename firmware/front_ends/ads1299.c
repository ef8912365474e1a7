/* The front end `ads1299`. It starts up one step per poll, so the host is answered meanwhile. */
#include "front_ends/front_end.h"

#if EF_SET_FRONT_END_ADS1299

#include "front_ends/ads1299_chip.h"
#include "front_ends/ads1299_sampler.h"
#include "port.h"
#include "spi_port.h"

/* Covers both the 2^18 clocks (128 ms) after power-up and the reference's 150 ms. */
#define SETTLING_MS 200u
#define SILENCE_MS 1000u
#define RESET_PULSE_MICROSECONDS 4u

static struct {
    unsigned configured_chips;
    bool sampling;
    bool test_current; /* As the chips are, or are being, configured. */
    uint32_t since_ms; /* When the latest start-up step or frame happened. */
    uint32_t lead_off; /* A bit for each input. */
    ef_status status;
    uint32_t restarts;
} driver;

static void begin(void) {
    ef_sampler_stop();
    ef_port_hold_reset(true);
    ef_port_delay_microseconds(RESET_PULSE_MICROSECONDS);
    ef_port_hold_reset(false);
    driver.configured_chips = 0;
    driver.sampling = false;
    driver.lead_off = 0;
}

static void give_up(ef_status status) {
    driver.status = status;
    driver.restarts++;
    begin();
}

/* Takes one start-up step. The second chip runs on the first chip's clock output, so it needs its
 * own settling time after the first is configured. */
static void take_next_step(bool wants_test_current) {
    /* Not sooner, since the ring may hold frames from before the restart until now. */
    if (driver.configured_chips == 0)
        driver.test_current = wants_test_current;
    if (driver.configured_chips < EF_SET_CHIPS) {
        const ef_status status =
            ef_ads1299_configure(driver.configured_chips++, driver.test_current);
        if (status != EF_OK)
            give_up(status);
        return;
    }
    ef_sampler_start();
    /* Start the first chip last, so that both have a sample ready when its DRDY falls. */
    for (unsigned chip = EF_SET_CHIPS; chip-- > 0;)
        ef_ads1299_start(chip);
    driver.sampling = true;
}

static void deliver(const ef_reading *reading, ef_delivery *delivery) {
    delivery->first = reading->number;
    delivery->frames = ef_amplifier_frame(reading->samples);
    delivery->has_test_current = driver.test_current;
    driver.status = EF_OK;
    driver.lead_off = 0;
    /* The comparators tell nothing while the current alternates. */
    for (unsigned chip = 0; chip < EF_SET_CHIPS && !driver.test_current; chip++)
        driver.lead_off |= (uint32_t)reading->lead_off[chip] << chip * EF_CHIP_INPUTS;
}

void ef_front_end_open(void) {
    ef_amplifier_declare(EF_SET_SAMPLE_RATE);
    ef_port_spi_open();
    begin();
    driver.since_ms = ef_port_milliseconds();
}

bool ef_front_end_poll(ef_delivery *delivery) {
    const uint32_t waited_ms = ef_port_milliseconds() - driver.since_ms;
    ef_reading reading;
    if (ef_sampler_take(&reading))
        deliver(&reading, delivery);
    else if (driver.sampling && driver.test_current != delivery->wants_test_current)
        begin();
    else if (driver.sampling && waited_ms >= SILENCE_MS)
        give_up(EF_FRONT_END_SILENT);
    else if (!driver.sampling && waited_ms >= SETTLING_MS)
        take_next_step(delivery->wants_test_current);
    else
        return false;
    driver.since_ms = ef_port_milliseconds();
    return true;
}

ef_front_end_health ef_front_end_check(void) {
    ef_front_end_health health = {
        .kind = EF_FRONT_END_ADS1299,
        .status = driver.status,
        .restarts = driver.restarts,
        .senses_lead_off = EF_SET_LEAD_OFF_ON,
        .lead_off = ef_amplifier_channel_bits(driver.lead_off),
        /* A pair's current crosses two electrodes. Counting it twice gives the mean of the two. */
        .test_nanoamperes = EF_TEST_NANOAMPERES * (EF_SET_REFERENCE_DIFFERENTIAL ? 2 : 1),
        .series_ohms = EF_SET_SERIES_OHMS,
    };
    ef_sampler_count(&health);
    return health;
}

#endif
