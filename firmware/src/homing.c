#include "homing.h"

#include "contacts.h"
#include "motors.h"

// Long enough for a step's first edge to reach the contact, and short enough for START_RATE.
#define LOOK_AFTER_MS 1

struct stage {
    enum motor_name motor;
    bool until_closed;
    uint16_t most_teeth;
};

static const struct stage stages[] = {
    {MOTOR_OUT, true, 601},
    {MOTOR_IN, false, 2},
    {MOTOR_OUT, true, 2},
};

static uint8_t tooth;
static uint8_t stage_index;
static uint16_t steps_made;

void homing_start(uint8_t steps_per_tooth) {
    motors_stop();
    tooth = steps_per_tooth;
    stage_index = 0;
    steps_made = 0;
}

// Steps are ordered singly, so the motor never leaves the foot of its ramp or overruns the contact.
enum homing_outcome homing_advance(void) {
    const struct stage *stage = &stages[stage_index];
    // Read in this order, a change that is believed in between is not missed.
    bool bouncing = contact_is_bouncing(CONTACT_REST);
    bool arrived = contact_read(CONTACT_REST).closed == stage->until_closed;
    bool exhausted = steps_made >= stage->most_teeth * tooth;

    // A stage begins and ends only on a gear that has settled.
    bool must_settle = steps_made == 0 || bouncing || arrived || exhausted;
    if (!motors_still_for(must_settle ? SETTLE_MS : LOOK_AFTER_MS)) {
        return HOMING_BUSY;
    }
    if (arrived) {
        steps_made = 0;
        stage_index++;
        return stage_index == sizeof stages / sizeof stages[0] ? HOMING_DONE : HOMING_BUSY;
    }
    if (exhausted) {
        return HOMING_FAILED;
    }
    motor_raise_target(stage->motor, motor_position(stage->motor) + 1);
    steps_made++;
    return HOMING_BUSY;
}
