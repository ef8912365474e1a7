/* What the ADS1299 driver needs from a board. Only boards that offer that front end implement it.
 */
#ifndef EF_SPI_PORT_H
#define EF_SPI_PORT_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Sets up SPI mode 1, most significant bit first, at 4 MHz or less. The chip selects go high, and
 * RESET low. START and PWDN are strapped: low and high.
 */
void ef_port_spi_open(void);

/* Each of the two chips has its own chip select, which is active low. */
void ef_port_spi_select(unsigned chip, bool selected);

uint8_t ef_port_spi_exchange(uint8_t byte);

/* The chips share RESET, which is active low. */
void ef_port_hold_reset(bool held);

/* Waits at least this long. */
void ef_port_delay_microseconds(uint32_t microseconds);

/* Since start-up, modulo 2^32. It runs on while interrupts are off, and may be read in one. */
uint32_t ef_port_microseconds(void);

/*
 * Calls `handler` from an interrupt at each falling edge of the first chip's DRDY, also while a
 * module runs. NULL ends the calls.
 */
void ef_port_on_data_ready(void (*handler)(void));

#endif
