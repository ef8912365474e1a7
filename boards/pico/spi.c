/* The SPI bus and control pins for one or two ADS1299s. */
#include "pico.h"
#include "pins.h"
#include "spi_port.h"

#define FASTEST_HZ 4000000u
#define PRESCALER 2u
#define CLOCK_DIVIDER ((EF_CLOCK_HZ - 1) / (PRESCALER * FASTEST_HZ) + 1)

#define BUS SPI(FRONT_END_SPI)
#define DATA_READY EF_SET_DATA_READY_PIN

static void (*volatile on_data_ready)(void);

void ef_port_spi_open(void) {
    pico_open_output(EF_SET_SELECT_PIN, true);
    pico_open_output(EF_SET_SECOND_SELECT_PIN, true);
    pico_open_output(EF_SET_RESET_PIN, false);
    pico_connect_pin(DATA_READY, FUNCTION_SOFTWARE);
    cortex_enable_interrupt(IRQ_PINS, PRIORITY_SAMPLES);

    BUS->control = 0;
    BUS->prescaler = PRESCALER;
    BUS->format = (CLOCK_DIVIDER - 1) << 8 | SPI_SECOND_EDGE | SPI_8_BITS;
    BUS->control = SPI_ENABLE;
    pico_connect_pin(EF_SET_SPI_CLOCK_PIN, FUNCTION_SPI);
    pico_connect_pin(EF_SET_SPI_MOSI_PIN, FUNCTION_SPI);
    pico_connect_pin(EF_SET_SPI_MISO_PIN, FUNCTION_SPI);
}

void ef_port_spi_select(unsigned chip, bool selected) {
    pico_drive(chip == 0 ? EF_SET_SELECT_PIN : EF_SET_SECOND_SELECT_PIN, !selected);
}

/* Returns only after the last clock edge, because the driver times its pauses from there. */
uint8_t ef_port_spi_exchange(uint8_t byte) {
    BUS->data = byte;
    while ((BUS->status & (SPI_RECEIVED | SPI_BUSY)) != SPI_RECEIVED) {
    }
    return (uint8_t)BUS->data;
}

void ef_port_hold_reset(bool held) {
    pico_drive(EF_SET_RESET_PIN, !held);
}

void pico_on_pin(void) {
    const uint32_t paused = pico_pause_cost();
    PIN_EVENTS(DATA_READY) = PIN_FELL(DATA_READY);
    if (on_data_ready)
        on_data_ready();
    pico_work_pending = true;
    pico_resume_cost(paused);
}

void ef_port_on_data_ready(void (*handler)(void)) {
    /* Clear any edge that was latched earlier: its frame may have been overwritten long ago. */
    PIN_EVENTS_ENABLED(DATA_READY) = 0;
    PIN_EVENTS(DATA_READY) = PIN_FELL(DATA_READY);
    on_data_ready = handler;
    PIN_EVENTS_ENABLED(DATA_READY) = handler ? PIN_FELL(DATA_READY) : 0;
}
