#include "motors.h"

#include <util/atomic.h>

#include "clock.h"
#include "pins.h"

struct motor {
    uint32_t position;
    uint32_t steps_left;
    // Steps a second.
    uint16_t speed;
    // Grows by the speed at each tick, and a step is due when it reaches TICKS_PER_SECOND.
    uint16_t phase;
    // How many steps up the ramp the motor is, and so how many it needs to come down.
    uint16_t ramp;
};

// Outside the interrupt these are touched only in atomic blocks, which are also memory barriers.
static struct motor motors[2];
static uint16_t rate = START_RATE;
static uint8_t still_ticks;

// Three straight pieces stand in for the square root of even acceleration, which would be too
// slow for the interrupt. They keep between 16,000 and 33,000 steps a second squared.
static uint16_t ramp_speed(uint16_t ramp) {
    uint16_t speed;
    if (ramp < 16) {
        speed = START_RATE + 32 * ramp;
    } else if (ramp < 80) {
        speed = START_RATE + 32 * 16 + 16 * (ramp - 16);
    } else {
        speed = START_RATE + 32 * 16 + 16 * 64 + 8 * (ramp - 80);
    }
    return speed < rate ? speed : rate;
}

static void halt(struct motor *motor) {
    motor->steps_left = 0;
    motor->ramp = 0;
    motor->phase = 0;
    motor->speed = ramp_speed(0);
}

void motors_init(void) {
    // EN is set before it becomes an output, so that the drivers are never on by accident.
    motors_power(false);
    DDRB |= DRIVERS_OFF;
    DDRD |= IN_STEP | OUT_STEP | IN_DIR | OUT_DIR;
    motors_stop();
}

void motors_power(bool on) {
    if (on) {
        PORTB &= (uint8_t)~DRIVERS_OFF;
    } else {
        PORTB |= DRIVERS_OFF;
    }
}

void motors_stop(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        halt(&motors[MOTOR_IN]);
        halt(&motors[MOTOR_OUT]);
    }
}

void motors_set_rate(uint16_t steps_per_second) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        rate = steps_per_second;
        motors[MOTOR_IN].speed = motors[MOTOR_OUT].speed = ramp_speed(0);
    }
}

void motors_zero(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        motors[MOTOR_IN].position = motors[MOTOR_OUT].position = 0;
    }
}

bool motor_raise_target(enum motor_name name, uint32_t target) {
    struct motor *motor = &motors[name];
    bool raised = false;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        raised = target > motor->position + motor->steps_left;
        if (raised) {
            motor->steps_left = target - motor->position;
            still_ticks = 0;
        }
    }
    return raised;
}

uint32_t motor_position(enum motor_name name) {
    uint32_t position = 0;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        position = motors[name].position;
    }
    return position;
}

bool motors_still_for(uint8_t milliseconds) {
    uint8_t ticks = 0;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        ticks = still_ticks;
    }
    return ticks >= milliseconds * TICKS_PER_MS;
}

int32_t motors_difference(void) {
    return (int32_t)(motors[MOTOR_IN].position - motors[MOTOR_OUT].position);
}

// Chooses the speed for the gap before the next step. The first and last gaps of a move are both
// at the foot of the ramp.
static void follow_ramp(struct motor *motor) {
    if (motor->ramp >= motor->steps_left) {
        motor->ramp = motor->steps_left == 0 ? 0 : (uint16_t)(motor->steps_left - 1);
    }
    motor->speed = ramp_speed(motor->ramp);
    if (motor->speed < rate && motor->steps_left > 0) {
        motor->ramp++;
    }
}

// True if the motor had a step to make. The phase runs on after the last step and then waits, so a
// new target is taken up at once, yet never sooner than a whole gap after that step.
static inline __attribute__((always_inline)) bool advance(struct motor *motor, uint8_t step_pin) {
    if (motor->phase < TICKS_PER_SECOND) {
        motor->phase += motor->speed;
    }
    if (motor->steps_left == 0) {
        if (motor->phase > TICKS_PER_SECOND) {
            motor->phase = TICKS_PER_SECOND;
        }
        return false;
    }
    if (motor->phase >= TICKS_PER_SECOND) {
        PORTD |= step_pin;
        motor->phase -= TICKS_PER_SECOND;
        motor->position++;
        motor->steps_left--;
        follow_ramp(motor);
    }
    return true;
}

void motors_tick(void) {
    // A pulse lasts one tick. At the top rate the steps are four ticks apart.
    if (PORTD & (IN_STEP | OUT_STEP)) {
        PORTD &= (uint8_t) ~(IN_STEP | OUT_STEP);
    }
    bool in_moving = advance(&motors[MOTOR_IN], IN_STEP);
    bool out_moving = advance(&motors[MOTOR_OUT], OUT_STEP);
    if (!in_moving && !out_moving && still_ticks < UINT8_MAX) {
        still_ticks++;
    }
}
