#include "commands.h"

#include <util/atomic.h>

#include "contacts.h"
#include "control.h"
#include "motors.h"
#include "tone.h"

#define PROTOCOL_VERSION "1"
#define FIRMWARE_VERSION "0.1.0"

#define LARGEST_TOOTH 64
#define LOWEST_RATE 10
#define HIGHEST_RATE 4000

static void add_versions(const char *kind) {
    line_add_word(kind);
    line_add_word(PROTOCOL_VERSION);
    line_add_word(FIRMWARE_VERSION);
}

static void add_board(void) {
    add_versions("BOARD");
}

static void add_contact(const struct contact_record *contact) {
    line_add_unsigned(' ', contact->closed);
    line_add_unsigned('/', contact->changes);
    line_add_signed('/', contact->at);
}

static void add_state(void) {
    static const char *const mode_names[] = {
        [MODE_NEW] = "new",       [MODE_IDLE] = "idle", [MODE_MOVING] = "moving",
        [MODE_HOMING] = "homing", [MODE_LOST] = "lost",
    };
    uint32_t in = 0, out = 0;
    struct contact_record rest = {0}, near = {0};
    // The host checks the contacts against the positions, so all must be of one instant.
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        in = motor_position(MOTOR_IN);
        out = motor_position(MOTOR_OUT);
        rest = contact_read(CONTACT_REST);
        near = contact_read(CONTACT_NEAR);
    }
    line_add_word("STATE");
    line_add_word(mode_names[control_mode()]);
    line_add_unsigned(' ', control_homing_number());
    line_add_unsigned(' ', in);
    line_add_unsigned(' ', out);
    add_contact(&rest);
    add_contact(&near);
    line_add_unsigned(' ', tone_sent());
    line_add_unsigned(' ', tone_heard());
}

static bool run_nothing(struct words *values) {
    return values->finished;
}

static bool run_setup(struct words *values) {
    uint32_t tooth, rate;
    if (!words_take_number(values, 1, LARGEST_TOOTH, &tooth) ||
        !words_take_number(values, LOWEST_RATE, HIGHEST_RATE, &rate) || !values->finished) {
        return false;
    }
    control_setup((uint8_t)tooth, (uint16_t)rate);
    return true;
}

static bool run_home(struct words *values) {
    uint32_t number;
    if (!words_take_number(values, 1, UINT8_MAX, &number) || !values->finished) {
        return false;
    }
    control_home((uint8_t)number);
    return true;
}

static bool run_move(struct words *values) {
    uint32_t in, out;
    if (!words_take_number(values, 0, INT32_MAX, &in) ||
        !words_take_number(values, 0, INT32_MAX, &out) || !values->finished) {
        return false;
    }
    control_move(in, out);
    return true;
}

static bool run_tone(struct words *values) {
    uint32_t hertz;
    if (!words_take_number(values, 0, HIGHEST_TONE, &hertz) || !values->finished ||
        (hertz != 0 && hertz < LOWEST_TONE)) {
        return false;
    }
    control_tone((uint16_t)hertz);
    return true;
}

struct command {
    const char *name;
    // False, with nothing done, if a value is wrong, missing or one too many.
    bool (*run)(struct words *values);
    void (*add_answer)(void);
};

static const struct command commands[] = {
    {"HELLO", run_nothing, add_board}, {"SETUP", run_setup, add_state},
    {"HOME", run_home, add_state},     {"MOVE", run_move, add_state},
    {"TONE", run_tone, add_state},     {"POLL", run_nothing, add_state},
};

static void add_error(const char *what) {
    line_add_word("ERROR");
    line_add_word(what);
}

static void dispatch(struct words *words) {
    for (uint8_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        if (words_take(words, commands[i].name)) {
            if (commands[i].run(words)) {
                commands[i].add_answer();
            } else {
                add_error("value");
            }
            return;
        }
    }
    add_error("command");
}

void commands_announce_boot(void) {
    line_begin(0);
    add_versions("BOOT");
    line_end();
}

void commands_answer(struct line *line) {
    line_begin(line->sequence);
    dispatch(&line->words);
    line_end();
}
