/* For boards with a Cortex-M core: what the ARMv6-M and ARMv7-M architectures both define. */
#ifndef EF_CORTEX_M_H
#define EF_CORTEX_M_H

#include <stdint.h>

typedef struct {
    volatile uint32_t control, reload, value;
} cortex_systick;

enum { SYSTICK_ENABLE = 1, SYSTICK_INTERRUPT = 2, SYSTICK_CORE_CLOCK = 4 };

#define SYSTICK ((cortex_systick *)0xe000e010u)

/* A bit for each interrupt, 32 to a word. */
#define NVIC_SET_ENABLE ((volatile uint32_t *)0xe000e100u)
#define NVIC_CLEAR_ENABLE ((volatile uint32_t *)0xe000e180u)
#define NVIC_SET_PENDING ((volatile uint32_t *)0xe000e200u)
#define NVIC_CLEAR_PENDING ((volatile uint32_t *)0xe000e280u)

/* A byte for each interrupt. ARMv6-M takes only whole words. */
#define NVIC_PRIORITY ((volatile uint32_t *)0xe000e400u)

#define SCB_VTOR (*(volatile uint32_t *)0xe000ed08u)
#define SCB_AIRCR (*(volatile uint32_t *)0xe000ed0cu)
#define AIRCR_SYSTEM_RESET 0x05fa0004u

/* Priorities run from 0, the most urgent, to 3: every core has at least these two bits. */
static inline void cortex_enable_interrupt(unsigned irq, unsigned priority) {
    const unsigned shift = irq % 4 * 8;
    NVIC_PRIORITY[irq / 4] = (NVIC_PRIORITY[irq / 4] & ~(0xffu << shift)) | priority << 6 << shift;
    NVIC_SET_ENABLE[irq / 32] = 1u << irq % 32;
}

/* The interrupt's handler cannot start once this has returned. */
static inline void cortex_disable_interrupt(unsigned irq) {
    NVIC_CLEAR_ENABLE[irq / 32] = 1u << irq % 32;
    __asm volatile("dsb\n\tisb" ::: "memory");
}

static inline void cortex_mask_interrupts(void) {
    __asm volatile("cpsid i" ::: "memory");
}

static inline void cortex_unmask_interrupts(void) {
    __asm volatile("cpsie i\n\tisb" ::: "memory");
}

/* An enabled interrupt ends the sleep even while it is masked, or if it is already pending. */
static inline void cortex_await_interrupt(void) {
    __asm volatile("dsb\n\twfi" ::: "memory");
}

static inline _Noreturn void cortex_restart(void) {
    __asm volatile("dsb" ::: "memory");
    SCB_AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
    }
}

/* What the core pushes when it takes an exception. */
typedef struct {
    uint32_t r0, r1, r2, r3, r12, lr, pc, xpsr;
} cortex_frame;

#define XPSR_THUMB (1u << 24)
#define XPSR_STACK_PADDED (1u << 9)

/* Defines `handler` to call `void body(cortex_frame *)`, which must be marked as used. */
#define CORTEX_HANDLER_WITH_FRAME(handler, body)                                                   \
    __attribute__((naked)) void handler(void) {                                                    \
        __asm volatile("mov r0, sp\n\tpush {r0, lr}\n\tbl " #body "\n\tpop {r0, pc}");             \
    }

/* A handler cannot longjmp, because only a return leaves handler mode. This makes it return into
 * `escape`, outside any IT block. The handler must have the least urgent priority. */
static inline void cortex_return_into(cortex_frame *interrupted, void (*escape)(void)) {
    interrupted->pc = (uintptr_t)escape & ~1u;
    interrupted->xpsr = (interrupted->xpsr & XPSR_STACK_PADDED) | XPSR_THUMB;
}

#endif
