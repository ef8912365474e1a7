/* The ADS1299's bus and its data-ready line. For single bytes, SPI is quicker than SPIM's DMA. */
#include "nrf.h"
#include "spi_port.h"

static const uint8_t select_pins[] = {EF_SET_SELECT_PIN, EF_SET_SECOND_SELECT_PIN};

static void (*volatile data_ready)(void);

void ef_port_spi_open(void) {
    /* Pins can be selected only while SPI is disabled, and it may have been opened before. */
    SPI_ENABLE = 0;
    nrf_make_output(select_pins[0], true);
    nrf_make_output(select_pins[1], true);
    nrf_make_output(EF_SET_RESET_PIN, false);
    nrf_make_output(EF_SET_SPI_CLOCK_PIN, false);
    nrf_make_output(EF_SET_SPI_MOSI_PIN, false);
    /* With these pulls, a missing chip reads as zeros and never signals data-ready. */
    nrf_make_input(EF_SET_SPI_MISO_PIN, PIN_PULL_DOWN);
    nrf_make_input(EF_SET_DATA_READY_PIN, PIN_PULL_UP);
    SPI_PSEL_SCK = EF_SET_SPI_CLOCK_PIN;
    SPI_PSEL_MOSI = EF_SET_SPI_MOSI_PIN;
    SPI_PSEL_MISO = EF_SET_SPI_MISO_PIN;
    SPI_FREQUENCY = SPI_FREQUENCY_M4;
    SPI_CONFIG = SPI_CPHA_TRAILING;
    SPI_EVENTS_READY = 0;
    SPI_ENABLE = SPI_ENABLED;
}

void ef_port_spi_select(unsigned chip, bool selected) {
    nrf_set_pin(select_pins[chip], !selected);
}

uint8_t ef_port_spi_exchange(uint8_t byte) {
    SPI_TXD = byte;
    while (!nrf_take_event(&SPI_EVENTS_READY)) {
    }
    return (uint8_t)SPI_RXD;
}

void ef_port_hold_reset(bool held) {
    nrf_set_pin(EF_SET_RESET_PIN, !held);
}

void nrf_on_data_ready(void) {
    if (!nrf_take_event(&GPIOTE_EVENTS_IN0))
        return;
    data_ready();
    nrf_work_pending = true;
}

void ef_port_on_data_ready(void (*handler)(void)) {
    cortex_disable_interrupt(IRQ_OF(GPIOTE));
    GPIOTE_CONFIG0 = 0;
    data_ready = handler;
    if (!handler)
        return;
    GPIOTE_CONFIG0 = GPIOTE_EVENT | EF_SET_DATA_READY_PIN << GPIOTE_PSEL_SHIFT | GPIOTE_HI_TO_LO;
    nrf_take_event(&GPIOTE_EVENTS_IN0);
    GPIOTE_INTENSET = GPIOTE_ON_IN0;
    cortex_enable_interrupt(IRQ_OF(GPIOTE), PRIORITY_DATA_READY);
}
