// Finds rest, and tries both motors and the contact on the way.
#pragma once

#include <stdint.h>

enum homing_outcome { HOMING_BUSY, HOMING_DONE, HOMING_FAILED };

// Drops the targets.
void homing_start(uint8_t steps_per_tooth);

// To be called each millisecond for as long as the outcome is HOMING_BUSY.
enum homing_outcome homing_advance(void);
