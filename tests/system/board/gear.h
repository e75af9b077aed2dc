// The commutator, worked out from the STEP pins alone.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum side { SIDE_IN, SIDE_OUT };

struct motor_log {
    uint64_t pulses;
    // Of the latest run of steps, in cycles; 0 until it has two pulses.
    uint64_t first_gap;
    uint64_t shortest_gap;
};

void gear_attach(long steps_per_tooth, long start_difference);
void gear_drive_contacts(void);

// One more of the motor's coming pulses will move nothing.
void gear_slip(enum side side);

bool gear_is_at_rest(void);
struct motor_log gear_log(enum side side);
