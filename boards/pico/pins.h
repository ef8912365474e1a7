/* Finds the UART or SPI that each pin setting implies, and stops the build at an impossible one. */
#ifndef PINS_H
#define PINS_H

#define UART_OF(pin) (((pin) + 4) / 8 % 2)
#define SPI_OF(pin) ((pin) / 8 % 2)

#define HOST_UART UART_OF(EF_SET_HOST_TX_PIN)
#define SOURCE_UART UART_OF(EF_SET_SOURCE_TX_PIN)
#define FRONT_END_SPI SPI_OF(EF_SET_SPI_CLOCK_PIN)

_Static_assert(EF_SET_HOST_TX_PIN % 4 == 0,
               "hostTxPin must be 0, 12, 16 or 28 (UART0), or 4, 8, 20 or 24 (UART1).");
_Static_assert(EF_SET_HOST_RX_PIN % 4 == 1 && UART_OF(EF_SET_HOST_RX_PIN) == HOST_UART,
               "hostRxPin must be on the UART of hostTxPin: 1, 13, 17 or 29 (UART0), "
               "or 5, 9, 21 or 25 (UART1).");
_Static_assert(EF_SET_SOURCE_TX_PIN % 4 == 0 && SOURCE_UART != HOST_UART,
               "sourceTxPin must be on the UART that hostTxPin leaves free: 0, 12, 16 or 28 "
               "(UART0), or 4, 8, 20 or 24 (UART1).");
_Static_assert(EF_SET_SOURCE_RX_PIN % 4 == 1 && UART_OF(EF_SET_SOURCE_RX_PIN) == SOURCE_UART,
               "sourceRxPin must be on the UART of sourceTxPin: 1, 13, 17 or 29 (UART0), "
               "or 5, 9, 21 or 25 (UART1).");

#define UART_USES(pin)                                                                             \
    ((pin == EF_SET_HOST_TX_PIN) + (pin == EF_SET_HOST_RX_PIN) + (pin == EF_SET_SOURCE_TX_PIN) +   \
     (pin == EF_SET_SOURCE_RX_PIN))

_Static_assert(UART_USES(EF_SET_ACTION_PIN) == 0,
               "actionPin names a pin of the host's or the source's UART.");

#if EF_SET_FRONT_END_ADS1299
_Static_assert(EF_SET_SPI_CLOCK_PIN % 4 == 2,
               "spiClockPin must be 2, 6, 18 or 22 (SPI0), or 10, 14 or 26 (SPI1).");
_Static_assert(EF_SET_SPI_MOSI_PIN % 4 == 3 && SPI_OF(EF_SET_SPI_MOSI_PIN) == FRONT_END_SPI,
               "spiMosiPin must be on the SPI of spiClockPin: 3, 7, 19 or 23 (SPI0), "
               "or 11, 15 or 27 (SPI1).");
_Static_assert(EF_SET_SPI_MISO_PIN % 4 == 0 && SPI_OF(EF_SET_SPI_MISO_PIN) == FRONT_END_SPI,
               "spiMisoPin must be on the SPI of spiClockPin: 0, 4, 16 or 20 (SPI0), "
               "or 8, 12, 24 or 28 (SPI1).");

#define USES(pin)                                                                                  \
    (UART_USES(pin) + (pin == EF_SET_ACTION_PIN) + (pin == EF_SET_SPI_CLOCK_PIN) +                 \
     (pin == EF_SET_SPI_MOSI_PIN) + (pin == EF_SET_SPI_MISO_PIN) + (pin == EF_SET_SELECT_PIN) +    \
     (pin == EF_SET_SECOND_SELECT_PIN) + (pin == EF_SET_DATA_READY_PIN) +                          \
     (pin == EF_SET_RESET_PIN))
#define UNSHARED(pin, name) _Static_assert(USES(pin) == 1, name " needs a pin of its own.")

UNSHARED(EF_SET_SPI_CLOCK_PIN, "spiClockPin");
UNSHARED(EF_SET_SPI_MOSI_PIN, "spiMosiPin");
UNSHARED(EF_SET_SPI_MISO_PIN, "spiMisoPin");
UNSHARED(EF_SET_SELECT_PIN, "selectPin");
UNSHARED(EF_SET_SECOND_SELECT_PIN, "secondSelectPin");
UNSHARED(EF_SET_DATA_READY_PIN, "dataReadyPin");
UNSHARED(EF_SET_RESET_PIN, "resetPin");
#endif

#endif
