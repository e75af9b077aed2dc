#include "control.h"

#include "contacts.h"
#include "homing.h"
#include "motors.h"
#include "tone.h"

static enum mode mode = MODE_NEW;
static uint8_t homing_number;
static uint8_t tooth;

enum mode control_mode(void) {
    return mode;
}

uint8_t control_homing_number(void) {
    return homing_number;
}

static void start_from_zero(void) {
    motors_zero();
    contacts_zero();
    mode = MODE_IDLE;
}

void control_setup(uint8_t steps_per_tooth, uint16_t steps_per_second) {
    motors_stop();
    tone_send(0);
    motors_set_rate(steps_per_second);
    motors_power(true);
    tooth = steps_per_tooth;
    homing_number = 0;
    start_from_zero();
}

void control_home(uint8_t number) {
    if (mode != MODE_NEW && number != homing_number) {
        homing_number = number;
        homing_start(tooth);
        mode = MODE_HOMING;
    }
}

void control_move(uint32_t in, uint32_t out) {
    if (mode != MODE_IDLE && mode != MODE_MOVING) {
        return;
    }
    bool in_raised = motor_raise_target(MOTOR_IN, in);
    bool out_raised = motor_raise_target(MOTOR_OUT, out);
    if (in_raised || out_raised) {
        mode = MODE_MOVING;
    }
}

void control_tone(uint16_t hertz) {
    if (mode != MODE_NEW) {
        tone_send(hertz);
    }
}

void control_shut_down(void) {
    motors_stop();
    motors_power(false);
    tone_send(0);
    mode = MODE_NEW;
}

void control_advance(void) {
    if (mode == MODE_MOVING && motors_still_for(SETTLE_MS)) {
        mode = MODE_IDLE;
    } else if (mode == MODE_HOMING) {
        enum homing_outcome outcome = homing_advance();
        if (outcome == HOMING_DONE) {
            start_from_zero();
        } else if (outcome == HOMING_FAILED) {
            mode = MODE_LOST;
        }
    }
}
