/* Peripherals of the AN386 image, from Arm's Cortex-M System Design Kit. */
#ifndef MPS2_H
#define MPS2_H

#include "cortex_m.h"

typedef struct {
    volatile uint32_t data, state, control, interrupts, baud_divider;
} mps2_uart;

enum { UART_STATE_TX_FULL = 1, UART_STATE_RX_FULL = 2 };
enum { UART_CONTROL_TX = 1, UART_CONTROL_RX = 2, UART_CONTROL_RX_INTERRUPT = 8 };
enum { UART_INTERRUPT_RX = 2 }; /* Written to clear it. */

#define UART0 ((mps2_uart *)0x40004000u)
#define UART1 ((mps2_uart *)0x40005000u)
#define UART_RX_IRQS (1u << 0 | 1u << 2)

/* Counts down at the board's clock. */
typedef struct {
    volatile uint32_t control, value, reload, interrupt;
} mps2_timer;

enum { TIMER_ENABLE = 1, TIMER_INTERRUPT = 8 };

#define TIMER0 ((mps2_timer *)0x40000000u)
#define TIMER1 ((mps2_timer *)0x40001000u)
#define TIMER1_IRQ (1u << 9)

/* The FPGA's counter goes up once in PRESCALE + 1 clocks. */
#define FPGA_COUNTER (*(volatile uint32_t *)0x40028018u)
#define FPGA_PRESCALE (*(volatile uint32_t *)0x4002801cu)

_Noreturn void mps2_reset(void);
void mps2_systick_handler(void);
void mps2_start_clocks(void);
void mps2_open_uarts(void);

#endif
