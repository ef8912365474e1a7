/* Two watchdogs: a timer tick aborts a module that hangs, and the chip's resets hung firmware. */
#include "pico.h"
#include "port.h"

#include <setjmp.h>

#define TICK_MS 20u

/* The counter has 24 bits, and takes two steps a microsecond (erratum RP2040-E1). */
#define RESTART_MS 8000u
#define RESTART_COUNT (2 * 1000 * RESTART_MS)

static jmp_buf abandoned;
static volatile uint32_t ticks_left;

void pico_feed_watchdog(void) {
    WATCHDOG->load = RESTART_COUNT;
}

void pico_start_watchdogs(void) {
    WATCHDOG_RESETS = ALL_BUT_OSCILLATORS;
    pico_feed_watchdog();
    WATCHDOG->control = WATCHDOG_ENABLE | WATCHDOG_PAUSE_IN_DEBUG;
    cortex_enable_interrupt(IRQ_ALARM0 + ALARM_WATCH, PRIORITY_WATCH);
}

/* After a fault nothing in RAM can be trusted, so reset the whole chip through its watchdog. Arm's
 * own reset request would restart only one core. */
_Noreturn void pico_restart(void) {
    WATCHDOG->control = WATCHDOG_TRIGGER;
    for (;;) {
    }
}

static void arm_tick(void) {
    cortex_mask_interrupts();
    TIMER->alarm[ALARM_WATCH] = TIMER->low + 1000 * TICK_MS;
    cortex_unmask_interrupts();
}

static _Noreturn void abandon(void) {
    longjmp(abandoned, 1);
}

__attribute__((used)) static void tick(cortex_frame *interrupted) {
    const uint32_t paused = pico_pause_cost();
    TIMER->raised = 1u << ALARM_WATCH;
    if (ticks_left > 1) {
        ticks_left--;
        pico_feed_watchdog();
        ef_still_working();
        arm_tick();
    } else if (ticks_left == 1) {
        cortex_return_into(interrupted, abandon);
    }
    pico_resume_cost(paused);
}

CORTEX_HANDLER_WITH_FRAME(pico_on_watch_tick, tick)

static void stop_ticks(void) {
    ticks_left = 0; /* So that a tick that is already pending does nothing. */
    TIMER->armed = 1u << ALARM_WATCH;
}

bool ef_port_watch(void (*work)(void)) {
    if (setjmp(abandoned)) {
        stop_ticks();
        ef_port_cost_stop();
        return false;
    }
    ticks_left = EF_WATCHDOG_MS / TICK_MS + 1;
    SET_BITS(TIMER->enabled, 1u << ALARM_WATCH);
    arm_tick();
    work();
    stop_ticks();
    return true;
}
