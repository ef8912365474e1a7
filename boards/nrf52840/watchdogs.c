/* Two watchdogs: a timer tick aborts a module that hangs, and the WDT resets hung firmware. */
#include "nrf.h"

#include <setjmp.h>

/* Must exceed the longest stretch without feeding the WDT, which is a signature check. */
#define HARDWARE_WATCHDOG_SECONDS 30u

static jmp_buf abandoned;
static volatile bool watching;
static volatile uint32_t ticks;

/* The WDT pauses while a debugger halts the core. It starts its own 32 kHz oscillator. */
void nrf_start_watchdog(void) {
    WDT_CONFIG = WDT_RUN_IN_SLEEP;
    WDT_CRV = HARDWARE_WATCHDOG_SECONDS * WDT_HZ;
    WDT_RREN = WDT_RR0_ENABLED;
    WDT_TASKS_START = 1;
    /* The WDT keeps running through a software reset, so it may be close to expiring. */
    nrf_feed_watchdog();
}

void nrf_feed_watchdog(void) {
    WDT_RR0 = WDT_RELOAD;
}

static _Noreturn void abandon(void) {
    longjmp(abandoned, 1);
}

void nrf_watch_tick(cortex_frame *interrupted) {
    if (!watching)
        return;
    nrf_feed_watchdog();
    if (++ticks <= EF_WATCHDOG_MS / TICK_MS) {
        ef_still_working();
    } else {
        watching = false;
        cortex_return_into(interrupted, abandon);
    }
}

bool ef_port_watch(void (*work)(void)) {
    if (setjmp(abandoned))
        return false;
    ticks = 0;
    watching = true;
    work();
    watching = false;
    return true;
}
