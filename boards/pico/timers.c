/* Timers: the clock and sleep on the microsecond timer, and the cycle count on SysTick. */
#include "pico.h"
#include "port.h"
#include "spi_port.h"

#define LONGEST_SLEEP_US 100000u

/* An alarm fires only on an exact match, so one set sooner than this could be missed. */
#define SHORTEST_SLEEP_US 50u

#define SYSTICK_BITS 24
#define SYSTICK_MASK ((1u << SYSTICK_BITS) - 1)

volatile bool pico_work_pending;

static volatile uint32_t cost_wraps;

void pico_start_timers(void) {
    /* By default the timer stops while a debugger halts either core. */
    TIMER->pause_in_debug = 0;
    SET_BITS(TIMER->enabled, 1u << ALARM_WAKE);
    cortex_enable_interrupt(IRQ_ALARM0 + ALARM_WAKE, PRIORITY_BRIEF);
}

uint32_t ef_port_microseconds(void) {
    return TIMER->low;
}

uint32_t ef_port_milliseconds(void) {
    uint32_t high, low;
    do {
        high = TIMER->high;
        low = TIMER->low;
    } while (high != TIMER->high);
    return (uint32_t)(((uint64_t)high << 32 | low) / 1000);
}

void pico_on_wake(void) {
    TIMER->raised = 1u << ALARM_WAKE;
}

/* Call this with interrupts masked. Any pending interrupt ends the sleep early. */
static void sleep_at_most(uint32_t microseconds) {
    TIMER->alarm[ALARM_WAKE] = TIMER->low + microseconds;
    cortex_await_interrupt();
    TIMER->armed = 1u << ALARM_WAKE;
}

void ef_port_idle(void) {
    cortex_mask_interrupts();
    if (!pico_work_pending)
        sleep_at_most(LONGEST_SLEEP_US);
    cortex_unmask_interrupts();
    pico_work_pending = false;
}

void ef_port_delay_microseconds(uint32_t microseconds) {
    /* The first microsecond has already begun, so it does not count. */
    const uint32_t start = TIMER->low;
    for (uint32_t passed = 0; passed <= microseconds; passed = TIMER->low - start) {
        if (microseconds - passed < SHORTEST_SLEEP_US)
            continue;
        cortex_mask_interrupts();
        sleep_at_most(microseconds - passed);
        cortex_unmask_interrupts();
    }
}

void pico_on_cost_wrap(void) {
    cost_wraps++;
}

void ef_port_cost_start(void) {
    SYSTICK->reload = SYSTICK_MASK;
    SYSTICK->value = 0;
    cost_wraps = 0;
    SYSTICK->control = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_CORE_CLOCK;
}

uint32_t ef_port_cost_so_far(void) {
    uint32_t wraps, value;
    do {
        wraps = cost_wraps;
        value = SYSTICK->value;
    } while (wraps != cost_wraps);
    return wraps << SYSTICK_BITS | (-value & SYSTICK_MASK);
}

uint64_t ef_port_cost_stop(void) {
    SYSTICK->control = SYSTICK_CORE_CLOCK;
    /* The barrier lets a pending SysTick interrupt count its wrap before the total is read. */
    __asm volatile("dsb\n\tisb" ::: "memory");
    return (uint64_t)cost_wraps << SYSTICK_BITS | ef_port_cost_so_far();
}
