/* The RP2040's registers that this port uses. docs/reference/pico.md names the sources. */
#ifndef RP2040_H
#define RP2040_H

#include <stddef.h>
#include <stdint.h>

typedef volatile uint32_t reg;

#define AT(type, address) ((type *)(address))

/* A peripheral's registers have aliases that change single bits in one write. */
#define SET_BITS(target, bits) (*AT(reg, (uintptr_t) & (target) + 0x2000) = (bits))
#define CLEAR_BITS(target, bits) (*AT(reg, (uintptr_t) & (target) + 0x3000) = (bits))

typedef struct {
    reg held, watchdog_select, done;
} rp_resets;
#define RESETS AT(rp_resets, 0x4000c000u)
enum { RESET_IO = 1 << 5, RESET_PADS = 1 << 8, RESET_PLL = 1 << 12, RESET_SPIS = 3 << 16 };
enum { RESET_TIMER = 1 << 21, RESET_UARTS = 3 << 22 };

typedef struct {
    reg control, status, dormant, startup;
} rp_crystal;
#define CRYSTAL AT(rp_crystal, 0x40024000u)
enum { CRYSTAL_1_TO_15_MHZ = 0xaa0, CRYSTAL_ENABLE = 0xfab << 12 };
#define CRYSTAL_STABLE (1u << 31)

typedef struct {
    reg control, power_down, feedback_divider, post_dividers;
} rp_pll;
#define PLL AT(rp_pll, 0x40028000u)
enum { PLL_CORE = 1 << 0, PLL_POST_DIVIDERS = 1 << 3, PLL_VCO = 1 << 5 };
#define PLL_LOCKED (1u << 31)

/* `selected` has the bit whose number is the source in use. */
typedef struct {
    reg control, divider, selected;
} rp_clock;
#define CLOCK_REFERENCE AT(rp_clock, 0x40008030u)
#define CLOCK_SYSTEM AT(rp_clock, 0x4000803cu)
#define CLOCK_PERIPHERALS AT(rp_clock, 0x40008048u)
enum { REFERENCE_FROM_CRYSTAL = 2, SYSTEM_FROM_REFERENCE = 0, SYSTEM_FROM_PLL = 1 };
enum { CLOCK_UNDIVIDED = 1 << 8, PERIPHERALS_FROM_SYSTEM = 1 << 11 };

typedef struct {
    reg control, load, reason, scratch[8], tick;
} rp_watchdog;
#define WATCHDOG AT(rp_watchdog, 0x40058000u)
enum { WATCHDOG_PAUSE_IN_DEBUG = 7 << 24, WATCHDOG_ENABLE = 1 << 30, TICK_ENABLE = 1 << 9 };
#define WATCHDOG_TRIGGER (1u << 31)
#define WATCHDOG_RESETS (*AT(reg, 0x40010008u))
enum { ALL_BUT_OSCILLATORS = 0x1fffc };

/* Counts microseconds. Writing an alarm arms it; writing a bit of `armed` or `raised` clears it. */
typedef struct {
    reg latched[4], alarm[4], armed, high, low, pause_in_debug, pause, raised, enabled;
} rp_timer;
#define TIMER AT(rp_timer, 0x40054000u)

/* Arm's PL011. */
typedef struct {
    reg data, errors, gap[4], flags, gap2[2], divider, divider_64ths, line, control, levels,
        enabled;
} rp_uart;
#define UART(number) AT(rp_uart, 0x40034000u + 0x4000u * (number))
enum { UART_RX_EMPTY = 1 << 4, UART_TX_FULL = 1 << 5, UART_FIFOS = 1 << 4, UART_8N1 = 3 << 5 };
enum { UART_ENABLE = 1 << 0, UART_TX = 1 << 8, UART_RX = 1 << 9, UART_RX_AT_A_QUARTER = 1 << 3 };
enum { UART_ON_RX = 1 << 4, UART_ON_TX = 1 << 5, UART_ON_RX_PAUSE = 1 << 6 };

/* Arm's PL022. */
typedef struct {
    reg format, control, data, status, prescaler;
} rp_spi;
#define SPI(number) AT(rp_spi, 0x4003c000u + 0x4000u * (number))
enum { SPI_8_BITS = 7, SPI_SECOND_EDGE = 1 << 7, SPI_ENABLE = 1 << 1 };
enum { SPI_RECEIVED = 1 << 2, SPI_BUSY = 1 << 4 };

#define PIN_FUNCTION(pin) (*AT(reg, 0x40014004u + 8 * (pin)))
enum { FUNCTION_SPI = 1, FUNCTION_UART = 2, FUNCTION_SOFTWARE = 5 };
#define PIN_EVENTS(pin) (*AT(reg, 0x400140f0u + (pin) / 8 * 4))
#define PIN_EVENTS_ENABLED(pin) (*AT(reg, 0x40014100u + (pin) / 8 * 4))
#define PIN_FELL(pin) (4u << (pin) % 8 * 4)
#define PINS_SET (*AT(reg, 0xd0000014u))
#define PINS_CLEAR (*AT(reg, 0xd0000018u))
#define PINS_DRIVE (*AT(reg, 0xd0000024u))

#define PAD(pin) (*AT(reg, 0x4001c004u + 4 * (pin)))
#define FLASH_CLOCK_PAD (*AT(reg, 0x40020004u))
#define FLASH_DATA_PAD(line) (*AT(reg, 0x40020008u + 4 * (line)))
enum { PAD_FAST = 1 << 0, PAD_SCHMITT = 1 << 1, PAD_PULL_DOWN = 1 << 2, PAD_PULL_UP = 1 << 3 };
enum { PAD_4_MA = 1 << 4, PAD_8_MA = 2 << 4, PAD_INPUT = 1 << 6 };

/* The SSI, which maps the flash into memory. It accepts settings only while it is disabled. */
typedef struct {
    reg format, frames, enable, gap[2], divider, gap2[4], status, gap3[13], data, gap4[35],
        sample_delay, read_format;
} rp_ssi;
#define SSI AT(rp_ssi, 0x18000000u)
enum { SSI_BUSY = 1 << 0, SSI_TX_EMPTY = 1 << 2 };
enum { SSI_READ_WORDS = 31 << 16 | 3 << 8, SSI_QUAD = 2 << 21 };
enum { SSI_WIDE_ADDRESS = 1, SSI_WIDE_THROUGHOUT = 2, SSI_COMMAND_BYTE = 2 << 8 };
#define SSI_ADDRESS_BITS(bits) ((bits) / 4 << 2)
#define SSI_WAIT_CLOCKS(clocks) ((clocks) << 11)
#define SSI_PREFIX(byte) ((uint32_t)(byte) << 24)
#define FLASH_WINDOW 0x10000000u

typedef struct {
    reg dividend, divisor;
} rp_operands;

/* Writing an operand starts a division, which takes 8 cycles. */
typedef struct {
    rp_operands as_unsigned, as_signed;
    reg quotient, remainder, status;
} rp_divider;
#define DIVIDER AT(rp_divider, 0xd0000060u)
enum { DIVIDER_READY = 1 };

enum { IRQ_ALARM0 = 0, IRQ_PINS = 13, IRQ_UART0 = 20, IRQ_COUNT = 26 };

_Static_assert(offsetof(rp_watchdog, tick) == 0x2c && offsetof(rp_timer, enabled) == 0x38 &&
                   offsetof(rp_uart, enabled) == 0x38 && offsetof(rp_ssi, status) == 0x28 &&
                   offsetof(rp_ssi, data) == 0x60 && offsetof(rp_ssi, read_format) == 0xf4,
               "The registers must lie where the datasheet has them.");

#endif
