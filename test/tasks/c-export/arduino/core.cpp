// Runs a sketch for one window on QEMU's mps2-an386, and prints through semihosting.
#include "Arduino.h"

#include <eegforge.h>

enum { WRITE_TEXT = 0x04, EXIT = 0x18, ENDED_WELL = 0x20026, STACK_TOP = 0x20100000 };

static void ask_host(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 asm("r0") = operation, r1 asm("r1") = argument;
    asm volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

SerialPort Serial;

void SerialPort::begin(unsigned long) {
}

void SerialPort::print(const char *text) {
    ask_host(WRITE_TEXT, (uintptr_t)text);
}

void SerialPort::println(const char *text) {
    print(text);
    print("\n");
}

SerialPort::operator bool() {
    return true;
}

// Only a sketch that has halted waits this long.
void delay(unsigned long milliseconds) {
    if (milliseconds >= 1000)
        ask_host(EXIT, 0);
}

unsigned long millis() {
    return 0;
}

long random(long least, long beyond) {
    static uint32_t state;
    state = state * 69069 + 1;
    return least + (long)(state >> 16) % (beyond - least);
}

void yield() {
}

static void print_number(uint32_t number) {
    if (number >= 10)
        print_number(number / 10);
    const char digit[] = {(char)('0' + number % 10), 0};
    Serial.print(digit);
}

static void report(const char *name, uint32_t used, uint32_t promised) {
    Serial.print(name);
    print_number(used);
    Serial.print(" of ");
    print_number(promised);
    Serial.println("");
}

// QEMU loads the data, and its RAM starts as zeros.
extern "C" void start() {
    setup();
    for (int frame = 0; frame < EEGFORGE_SAMPLE_HZ * (EEGFORGE_WINDOW_MS / 1000 + 1); frame++)
        loop();
    const volatile uint32_t *deepest = (const uint32_t *)(STACK_TOP - 0x80000);
    while (*deepest == 0)
        deepest++;
    report("memory ", eegforge_memory_used(), EEGFORGE_MEMORY_BYTES);
    report("stack ", STACK_TOP - (uintptr_t)deepest, EEGFORGE_STACK_BYTES);
    ask_host(EXIT, ENDED_WELL);
}

__attribute__((section(".vectors"), used)) extern const uintptr_t vectors[] = {STACK_TOP,
                                                                               (uintptr_t)start};
