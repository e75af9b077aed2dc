// The one timer interrupt, which keeps the time, samples the contacts and steps the motors.
#pragma once

#include <stdint.h>

#define TICKS_PER_MS 16U
#define TICKS_PER_SECOND (1000U * TICKS_PER_MS)

void clock_init(void);

// Wraps round every four seconds, so only differences shorter than that mean anything.
uint16_t clock_ticks(void);
