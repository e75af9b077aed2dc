#include "gear.h"

#include "chip.h"

#define TEETH_ROUND 600
#define NEAR_TEETH 2
#define RUN_ENDS_AFTER (150 * CYCLES_PER_MS)

static const struct pin IN_STEP = {'D', 2};
static const struct pin OUT_STEP = {'D', 3};
static const struct pin ENABLE = {'B', 0};
static const struct pin REST = {'C', 0};
static const struct pin NEAR = {'C', 1};

struct ratchet {
    bool pin_high;
    long steps;
    long slips_to_come;
    uint64_t last_pulse;
    struct motor_log log;
};

static struct ratchet ratchets[2];
static long tooth;
static long start;

static long difference(void) {
    long teeth = start + ratchets[SIDE_IN].steps / tooth - ratchets[SIDE_OUT].steps / tooth;
    return (teeth % TEETH_ROUND + TEETH_ROUND) % TEETH_ROUND;
}

bool gear_is_at_rest(void) {
    return difference() == 0;
}

void gear_drive_contacts(void) {
    bool near = difference() == NEAR_TEETH || difference() == TEETH_ROUND - NEAR_TEETH;
    // A closed contact grounds its pin.
    chip_drive(REST, !gear_is_at_rest());
    chip_drive(NEAR, !near);
}

static void log_pulse(struct ratchet *ratchet) {
    struct motor_log *log = &ratchet->log;
    uint64_t gap = chip_cycle() - ratchet->last_pulse;
    if (log->pulses == 0 || gap >= RUN_ENDS_AFTER) {
        log->first_gap = log->shortest_gap = 0;
    } else if (log->first_gap == 0) {
        log->first_gap = log->shortest_gap = gap;
    } else if (gap < log->shortest_gap) {
        log->shortest_gap = gap;
    }
    log->pulses++;
    ratchet->last_pulse = chip_cycle();
}

static void on_step_pin(avr_irq_t *irq, uint32_t level, void *context) {
    (void)irq;
    struct ratchet *ratchet = context;
    bool was_high = ratchet->pin_high;
    ratchet->pin_high = level & 1;
    if (was_high || !ratchet->pin_high) {
        return;
    }
    log_pulse(ratchet);
    if (ratchet->slips_to_come > 0) {
        ratchet->slips_to_come--;
    } else if (chip_pulls_low(ENABLE)) {
        ratchet->steps++;
        gear_drive_contacts();
    }
}

void gear_attach(long steps_per_tooth, long start_difference) {
    tooth = steps_per_tooth;
    start = start_difference % TEETH_ROUND;
    chip_watch(IN_STEP, on_step_pin, &ratchets[SIDE_IN]);
    chip_watch(OUT_STEP, on_step_pin, &ratchets[SIDE_OUT]);
    gear_drive_contacts();
}

void gear_slip(enum side side) {
    ratchets[side].slips_to_come++;
}

struct motor_log gear_log(enum side side) {
    return ratchets[side].log;
}
