// As much of Arduino's core as the example calls.
#pragma once

#include <stdint.h>

struct SerialPort {
    void begin(unsigned long baud);
    void print(const char *text);
    void println(const char *text);
    explicit operator bool();
};
extern SerialPort Serial;

void delay(unsigned long milliseconds);
unsigned long millis();
long random(long least, long beyond);
void yield();

void setup();
void loop();
