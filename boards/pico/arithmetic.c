/*
 * Fast 64-bit multiplication and 32-bit division. The core has no instruction for either, so the
 * compiler calls these functions of Arm's run-time ABI. They replace libgcc's, which would take a
 * third of a window's cycles.
 */
#include "pico.h"

/* r1:r0 times r3:r2. The low words are multiplied in 16-bit halves. Products with a high word
 * affect only the result's high word. */
__attribute__((naked)) void __aeabi_lmul(void) {
    __asm volatile(".syntax unified\n"
                   "muls r1, r2\n"
                   "muls r3, r0\n"
                   "adds r1, r3\n"
                   "mov ip, r1\n"
                   "lsrs r1, r0, #16\n"
                   "lsrs r3, r2, #16\n"
                   "muls r1, r3\n"
                   "add ip, r1\n" /* The terms that affect only the high word. */
                   "lsrs r1, r0, #16\n"
                   "uxth r0, r0\n"
                   "uxth r2, r2\n"
                   "muls r3, r0\n"
                   "muls r1, r2\n" /* The two cross terms affect both words. */
                   "muls r0, r2\n"
                   "lsls r2, r1, #16\n"
                   "lsrs r1, r1, #16\n"
                   "adds r0, r2\n"
                   "mov r2, ip\n"
                   "adcs r1, r2\n"
                   "lsls r2, r3, #16\n"
                   "lsrs r3, r3, #16\n"
                   "adds r0, r2\n"
                   "adcs r1, r3\n"
                   "bx lr");
}

/* Returns the quotient in r0 and the remainder in r1. Interrupts are masked meanwhile, because a
 * handler may use the hardware divider too. */
__attribute__((always_inline)) static inline uint64_t divide(rp_operands *operands,
                                                             uint32_t dividend, uint32_t divisor) {
    uint32_t mask;
    __asm volatile("mrs %0, primask\n\tcpsid i" : "=r"(mask) : : "memory");
    operands->dividend = dividend;
    operands->divisor = divisor;
    while (!(DIVIDER->status & DIVIDER_READY)) {
    }
    const uint32_t remainder = DIVIDER->remainder;
    const uint32_t quotient = DIVIDER->quotient;
    __asm volatile("msr primask, %0" : : "r"(mask) : "memory");
    return (uint64_t)remainder << 32 | quotient;
}

uint64_t __aeabi_uidivmod(uint32_t dividend, uint32_t divisor) {
    return divide(&DIVIDER->as_unsigned, dividend, divisor);
}

uint64_t __aeabi_idivmod(uint32_t dividend, uint32_t divisor) {
    return divide(&DIVIDER->as_signed, dividend, divisor);
}

uint64_t __aeabi_uidiv(uint32_t, uint32_t) __attribute__((alias("__aeabi_uidivmod")));
uint64_t __aeabi_idiv(uint32_t, uint32_t) __attribute__((alias("__aeabi_idivmod")));
