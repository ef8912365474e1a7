/*
 * Both UARTs are polled. QEMU holds bytes back until they are read, so none is lost while a module
 * runs, and no interrupt disturbs the count of its instructions.
 */
#include "bare_metal.h"
#include "mps2.h"

#define WAKING_IRQS (UART_RX_IRQS | TIMER1_IRQ)

static mps2_uart *const uarts[] = {[EF_WIRE_HOST] = UART0, [EF_WIRE_SOURCE] = UART1};

void mps2_open_uarts(void) {
    const uint32_t rates[] = {[EF_WIRE_HOST] = EF_SET_BAUD, [EF_WIRE_SOURCE] = EF_SET_SOURCE_BAUD};
    for (size_t i = 0; i < 2; i++) {
        uarts[i]->baud_divider = EF_CLOCK_HZ / rates[i];
        uarts[i]->control = UART_CONTROL_TX | UART_CONTROL_RX | UART_CONTROL_RX_INTERRUPT;
    }
}

int ef_port_read(ef_wire wire) {
    mps2_uart *uart = uarts[wire];
    return uart->state & UART_STATE_RX_FULL ? (int)(uart->data & 0xff) : -1;
}

static bool has_room(ef_wire wire) {
    return !(uarts[wire]->state & UART_STATE_TX_FULL);
}

static size_t send(ef_wire wire, const uint8_t *bytes, size_t count) {
    size_t sent = 0;
    while (sent < count && ef_await_room(wire, has_room))
        uarts[wire]->data = bytes[sent++];
    return sent;
}

size_t ef_port_write(const uint8_t *bytes, size_t count) {
    return send(EF_WIRE_HOST, bytes, count);
}

void ef_port_write_source(const uint8_t *bytes, size_t count) {
    send(EF_WIRE_SOURCE, bytes, count);
}

void ef_port_idle(void) {
    cortex_mask_interrupts();
    UART0->interrupts = UART_INTERRUPT_RX;
    UART1->interrupts = UART_INTERRUPT_RX;
    TIMER1->interrupt = 1;
    NVIC_CLEAR_PENDING[0] = WAKING_IRQS;
    NVIC_SET_ENABLE[0] = WAKING_IRQS;
    /* A byte that comes after this test leaves its interrupt pending, which ends the sleep. */
    if (!((UART0->state | UART1->state) & UART_STATE_RX_FULL))
        cortex_await_interrupt();
    NVIC_CLEAR_ENABLE[0] = WAKING_IRQS;
    __asm volatile("dsb\n\tisb" ::: "memory");
    cortex_unmask_interrupts();
}
