// The two steppers. Each turns one way, towards its target, with a ramp up and down.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The steps a second at which a motor can start and stop with no ramp.
#define START_RATE 500U

enum motor_name { MOTOR_IN, MOTOR_OUT };

void motors_init(void);
void motors_power(bool on);

// Stops both motors at once and drops their targets.
void motors_stop(void);

// These two are for motors that stand still.
void motors_set_rate(uint16_t steps_per_second);
void motors_zero(void);

// False, with nothing changed, unless the target is beyond the one that the motor has.
bool motor_raise_target(enum motor_name name, uint32_t target);

uint32_t motor_position(enum motor_name name);

// Whether both have been at their targets for so long, which may be up to 15 ms.
bool motors_still_for(uint8_t milliseconds);

// These two are for the timer interrupt.
int32_t motors_difference(void);
void motors_tick(void);
