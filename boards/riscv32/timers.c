/* Timers: the clock and the watchdog on the machine timer, and instruction counts on minstret. */
#include "port.h"
#include "virt.h"

#include <setjmp.h>

#define TICK_MS 20u

static jmp_buf abandoned;
static volatile uint32_t ticks;
static uint64_t started;
static volatile uint32_t spent_in_ticks;

/* This and `retired` read again if the low word wrapped while the two words were being read. */
static uint64_t now(void) {
    uint32_t high, low;
    do {
        high = TIME->high;
        low = TIME->low;
    } while (high != TIME->high);
    return (uint64_t)high << 32 | low;
}

static uint64_t retired(void) {
    uint32_t high, low, high_after;
    do {
        CSR_READ(minstreth, high);
        CSR_READ(minstret, low);
        CSR_READ(minstreth, high_after);
    } while (high != high_after);
    return (uint64_t)high << 32 | low;
}

uint32_t ef_port_milliseconds(void) {
    return (uint32_t)(now() / (TIME_HZ / 1000));
}

/* Interrupts are off whenever this runs, so the half-written alarm does no harm. */
void virt_set_alarm(uint32_t milliseconds) {
    const uint64_t time = now() + milliseconds * (TIME_HZ / 1000);
    ALARM->high = (uint32_t)(time >> 32);
    ALARM->low = (uint32_t)time;
}

__attribute__((interrupt("machine"), aligned(4))) static void on_trap(void) {
    uint32_t before, after, cause;
    CSR_READ(minstret, before);
    CSR_READ(mcause, cause);
    if (cause != MCAUSE_TIMER)
        virt_restart();
    /* No mret is needed: the trap has only turned interrupts off, and they are to stay off. */
    if (++ticks > EF_WATCHDOG_MS / TICK_MS)
        longjmp(abandoned, 1);
    ef_still_working();
    virt_set_alarm(TICK_MS);
    /* Sending the busy event is not counted as the module's cost. */
    CSR_READ(minstret, after);
    spent_in_ticks += after - before;
}

void virt_start_timers(void) {
    CSR_WRITE(mtvec, on_trap);
}

/* Interrupts are enabled only while `work` runs. */
bool ef_port_watch(void (*work)(void)) {
    if (setjmp(abandoned))
        return false;
    ticks = 0;
    virt_set_alarm(TICK_MS);
    CSR_WRITE(mie, MIE_TIMER);
    CSR_WRITE(mstatus, MSTATUS_INTERRUPTS);
    work();
    CSR_WRITE(mstatus, 0);
    return true;
}

void ef_port_cost_start(void) {
    spent_in_ticks = 0;
    started = retired();
}

/* This and ef_port_cost_stop read again if a tick changed `spent_in_ticks` meanwhile. */
uint32_t ef_port_cost_so_far(void) {
    uint32_t count, spent;
    do {
        spent = spent_in_ticks;
        CSR_READ(minstret, count);
    } while (spent != spent_in_ticks);
    return count - (uint32_t)started - spent;
}

uint64_t ef_port_cost_stop(void) {
    uint64_t count;
    uint32_t spent;
    do {
        spent = spent_in_ticks;
        count = retired();
    } while (spent != spent_in_ticks);
    return count - started - spent;
}
