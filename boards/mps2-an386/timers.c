/* Timers: the module's watchdog on SysTick, the instruction count on timer 0, and the clock. */
#include "mps2.h"
#include "port.h"

#include <setjmp.h>

/* Under `-icount shift=0` an instruction takes a nanosecond of the board's time. */
#define INSTRUCTIONS_PER_CLOCK (1000000000u / EF_CLOCK_HZ)

#define TICK_MS 20u
#define LONGEST_SLEEP_MS 100u

static jmp_buf abandoned;
static volatile uint32_t ticks;

static _Noreturn void abandon(void) {
    longjmp(abandoned, 1);
}

__attribute__((used)) static void tick(cortex_frame *interrupted) {
    /* Timer 0 is restored below, so that sending the busy event is not counted as the module's. */
    const uint32_t count = TIMER0->value;
    if (++ticks <= EF_WATCHDOG_MS / TICK_MS) {
        ef_still_working();
    } else {
        SYSTICK->control = 0;
        cortex_return_into(interrupted, abandon);
    }
    TIMER0->value = count;
}

CORTEX_HANDLER_WITH_FRAME(mps2_systick_handler, tick)

bool ef_port_watch(void (*work)(void)) {
    if (setjmp(abandoned))
        return false;
    ticks = 0;
    SYSTICK->reload = EF_CLOCK_HZ / 1000u * TICK_MS - 1;
    SYSTICK->value = 0;
    SYSTICK->control = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_CORE_CLOCK;
    work();
    SYSTICK->control = 0;
    return true;
}

/* Neither timer interrupts a running module, so its instruction count is repeatable. */
void mps2_start_clocks(void) {
    FPGA_PRESCALE = EF_CLOCK_HZ / 1000u - 1;
    FPGA_COUNTER = 0;
    TIMER1->reload = EF_CLOCK_HZ / 1000u * LONGEST_SLEEP_MS;
    TIMER1->control = TIMER_ENABLE | TIMER_INTERRUPT;
}

uint32_t ef_port_milliseconds(void) {
    return FPGA_COUNTER;
}

void ef_port_cost_start(void) {
    TIMER0->reload = UINT32_MAX;
    TIMER0->value = UINT32_MAX;
    TIMER0->control = TIMER_ENABLE;
}

uint32_t ef_port_cost_so_far(void) {
    return (UINT32_MAX - TIMER0->value) * INSTRUCTIONS_PER_CLOCK;
}

uint64_t ef_port_cost_stop(void) {
    const uint32_t clocks = UINT32_MAX - TIMER0->value;
    TIMER0->control = 0;
    return (uint64_t)clocks * INSTRUCTIONS_PER_CLOCK;
}
