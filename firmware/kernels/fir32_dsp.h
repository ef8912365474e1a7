/* The inner loop of fir32.c, in assembly: it needs all 14 registers, and GCC would spill some. */
#ifndef EF_FIR32_DSP_H
#define EF_FIR32_DSP_H

#include <stdint.h>

#define EF_IN_REGISTER __attribute__((unused))

/* Three outputs share each load. Their sums are in r4 to r9. The samples rotate through r10, r11
 * and r12, so that none has to be moved; after three taps they are back in their places. */
static __attribute__((naked, noinline)) void
ef_sum_three_outputs(EF_IN_REGISTER uint64_t sums[3], EF_IN_REGISTER const int32_t *samples,
                     EF_IN_REGISTER const int32_t *taps, EF_IN_REGISTER uint32_t tap_count) {
    __asm(".macro ef_add_tap tap, oldest, middle, newest\n"
          "    ldr \\newest, [r1], #4\n"
          "    smlal r4, r5, \\oldest, \\tap\n"
          "    smlal r6, r7, \\middle, \\tap\n"
          "    smlal r8, r9, \\newest, \\tap\n"
          ".endm\n"
          "    push {r0, r4-r11, lr}\n"
          ".irp half, r4, r5, r6, r7, r8, r9\n"
          "    movs \\half, #0\n"
          ".endr\n"
          "    ldmia r1!, {r10, r11}\n"
          "    subs r3, #12\n"
          "    blo 2f\n"
          "1:\n"
          ".rept 2\n"
          "    ldmia r2!, {r0, lr}\n"
          "    ef_add_tap r0, r10, r11, r12\n"
          "    ef_add_tap lr, r11, r12, r10\n"
          "    ldmia r2!, {r0, lr}\n"
          "    ef_add_tap r0, r12, r10, r11\n"
          "    ef_add_tap lr, r10, r11, r12\n"
          "    ldmia r2!, {r0, lr}\n"
          "    ef_add_tap r0, r11, r12, r10\n"
          "    ef_add_tap lr, r12, r10, r11\n"
          ".endr\n"
          "    subs r3, #12\n"
          "    bhs 1b\n"
          "2:  adds r3, #12\n"
          "    beq 4f\n"
          "3:  ldr r0, [r2], #4\n"
          "    ef_add_tap r0, r10, r11, r12\n"
          "    mov r10, r11\n"
          "    mov r11, r12\n"
          "    subs r3, #1\n"
          "    bne 3b\n"
          "4:  pop {r0}\n"
          "    stmia r0, {r4-r9}\n"
          "    pop {r4-r11, pc}\n"
          ".purgem ef_add_tap");
}

#endif
