/* Switches the clocks from the ring oscillator to the crystal and PLL, and resets peripherals. */
#include "pico.h"

#define CRYSTAL_MHZ 12u

/* 10 ms, in units of 256 periods. The Pico's crystal needs 1 ms, but a clone's may be slower. */
#define CRYSTAL_STARTUP (10 * CRYSTAL_MHZ * 1000 / 256)

/* The PLL's oscillator runs at 1500 MHz, within its range of 750 to 1600. */
enum { FEEDBACK = 125, FIRST_DIVIDER = 6, SECOND_DIVIDER = 2 };
_Static_assert(CRYSTAL_MHZ * 1000000 * FEEDBACK / FIRST_DIVIDER / SECOND_DIVIDER == EF_CLOCK_HZ,
               "clockHz must be what the PLL makes.");

/* Peripherals are reset explicitly, because a debugger's reset leaves them as they were. */
IN_FLASH static void reset_afresh(uint32_t peripherals) {
    SET_BITS(RESETS->held, peripherals);
    CLEAR_BITS(RESETS->held, peripherals);
    while (~RESETS->done & peripherals) {
    }
}

/* Changes only the low two bits of `control`: they alone switch the source without a glitch. */
IN_FLASH static void switch_source(rp_clock *clock, uint32_t source) {
    clock->control = (clock->control & ~3u) | source;
    while (clock->selected != 1u << source) {
    }
    clock->divider = CLOCK_UNDIVIDED;
}

IN_FLASH static void start_crystal(void) {
    CRYSTAL->startup = CRYSTAL_STARTUP;
    CRYSTAL->control = CRYSTAL_ENABLE | CRYSTAL_1_TO_15_MHZ;
    while (!(CRYSTAL->status & CRYSTAL_STABLE)) {
    }
}

IN_FLASH static void start_pll(void) {
    reset_afresh(RESET_PLL);
    PLL->control = 1; /* The crystal, undivided. */
    PLL->feedback_divider = FEEDBACK;
    CLEAR_BITS(PLL->power_down, PLL_CORE | PLL_VCO);
    while (!(PLL->control & PLL_LOCKED)) {
    }
    PLL->post_dividers = FIRST_DIVIDER << 16 | SECOND_DIVIDER << 12;
    CLEAR_BITS(PLL->power_down, PLL_POST_DIVIDERS);
}

IN_FLASH void pico_start_clocks(void) {
    start_crystal();
    switch_source(CLOCK_SYSTEM, SYSTEM_FROM_REFERENCE);
    switch_source(CLOCK_REFERENCE, REFERENCE_FROM_CRYSTAL);
    CLOCK_PERIPHERALS->control = 0;
    CLOCK_SYSTEM->control = 0; /* Selects the PLL as its auxiliary source. */
    start_pll();
    switch_source(CLOCK_SYSTEM, SYSTEM_FROM_PLL);
    CLOCK_PERIPHERALS->control = PERIPHERALS_FROM_SYSTEM;

    /* This 1 MHz tick drives the timer as well as the watchdog. */
    WATCHDOG->tick = TICK_ENABLE | CRYSTAL_MHZ;
    reset_afresh(RESET_IO | RESET_PADS | RESET_TIMER | RESET_UARTS | RESET_SPIS);
}
