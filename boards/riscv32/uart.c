/* Two polled 16550 UARTs. QEMU holds bytes until they are read, so a busy module loses none. */
#include "bare_metal.h"
#include "virt.h"

#define LONGEST_SLEEP_MS 100u

static virt_uart *const uarts[] = {[EF_WIRE_HOST] = UART0, [EF_WIRE_SOURCE] = CARD_UART};

static void open_uart(virt_uart *uart, uint32_t divisor, unsigned irq) {
    uart->line = UART_LINE_DIVISOR;
    uart->data = (uint8_t)divisor;
    uart->interrupts = (uint8_t)(divisor >> 8);
    uart->line = UART_LINE_8N1;
    uart->interrupts = UART_INTERRUPT_RX;
    PLIC_PRIORITY[irq] = 1;
    PLIC_ENABLE[irq / 32] |= 1u << irq % 32;
}

void virt_open_uarts(void) {
    CARD_HEADER->base_address = CARD_IO_PORT;
    CARD_HEADER->command = PCI_COMMAND_IO;
    open_uart(UART0, UART0_CLOCK_HZ / 16 / EF_SET_BAUD, UART0_IRQ);
    open_uart(CARD_UART, CARD_CLOCK_HZ / 16 / EF_SET_SOURCE_BAUD, CARD_IRQ);
}

int ef_port_read(ef_wire wire) {
    virt_uart *uart = uarts[wire];
    return uart->state & UART_STATE_RX_FULL ? uart->data : -1;
}

static bool has_room(ef_wire wire) {
    return uarts[wire]->state & UART_STATE_TX_EMPTY;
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

/* Interrupts are off, so one that is pending ends the sleep without a trap. */
void ef_port_idle(void) {
    /* The PLIC keeps an interrupt pending until it is claimed, even after its byte was read. */
    const uint32_t irq = PLIC_CLAIM;
    if (irq != 0)
        PLIC_CLAIM = irq;
    if ((UART0->state | CARD_UART->state) & UART_STATE_RX_FULL)
        return;
    virt_set_alarm(LONGEST_SLEEP_MS);
    CSR_WRITE(mie, MIE_TIMER | MIE_EXTERNAL);
    __asm volatile("wfi" ::: "memory");
}
