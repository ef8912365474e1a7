/* Devices of QEMU's virt machine, and the control registers of its core. */
#ifndef VIRT_H
#define VIRT_H

#include <stdint.h>

/* -march=rv32imc_zicsr matches none of the compiler's libraries, so enable Zicsr where needed. */
#define ZICSR(instruction) ".option push\n.option arch, +zicsr\n" instruction "\n.option pop"

#define CSR_READ(name, into) __asm volatile(ZICSR("csrr %0, " #name) : "=r"(into)::"memory")
#define CSR_WRITE(name, value) __asm volatile(ZICSR("csrw " #name ", %0")::"r"(value) : "memory")

enum { MSTATUS_INTERRUPTS = 1 << 3 };
enum { MIE_TIMER = 1 << 7, MIE_EXTERNAL = 1 << 11 };
#define MCAUSE_TIMER 0x80000007u

/* The timer's interrupt is pending for as long as the time is at or past the alarm. */
typedef struct {
    volatile uint32_t low, high;
} virt_time;

#define TIME_HZ 10000000u
#define TIME ((virt_time *)0x0200bff8u)
#define ALARM ((virt_time *)0x02004000u)

/* The interrupt controller, as the first core's machine mode sees it. */
#define PLIC_PRIORITY ((volatile uint32_t *)0x0c000000u)
#define PLIC_ENABLE ((volatile uint32_t *)0x0c002000u)
#define PLIC_CLAIM (*(volatile uint32_t *)0x0c200004u)

/* A 16550. While `line` has UART_LINE_DIVISOR, the first two registers hold the divisor. */
typedef struct {
    volatile uint8_t data, interrupts, fifo, line, modem, state;
} virt_uart;

enum { UART_INTERRUPT_RX = 1 };
enum { UART_LINE_8N1 = 3, UART_LINE_DIVISOR = 0x80 };
enum { UART_STATE_RX_FULL = 1, UART_STATE_TX_EMPTY = 0x20 };

#define UART0 ((virt_uart *)0x10000000u)
#define UART0_CLOCK_HZ 3686400u
#define UART0_IRQ 10u

/* The second 16550 is a PCI card in the slot that board.json names. */
typedef struct {
    volatile uint32_t identity, command, class, header, base_address;
} pci_header;

enum { PCI_COMMAND_IO = 1 };

#define CARD_SLOT 1u
#define CARD_HEADER ((pci_header *)(0x30000000u + (CARD_SLOT << 15)))
#define CARD_IO_PORT 0x1000u
#define CARD_UART ((virt_uart *)(0x03000000u + CARD_IO_PORT))
#define CARD_CLOCK_HZ 1843200u
#define CARD_IRQ (32u + CARD_SLOT % 4)

/* Written to the test device, this resets the machine. */
#define TEST_DEVICE (*(volatile uint32_t *)0x00100000u)
#define TEST_RESET 0x7777u

/* After a fault nothing in RAM can be trusted, so restart. The stored model survives. */
static inline _Noreturn void virt_restart(void) {
    TEST_DEVICE = TEST_RESET;
    for (;;) {
    }
}

void virt_start_timers(void);
void virt_set_alarm(uint32_t milliseconds);
void virt_open_uarts(void);

#endif
