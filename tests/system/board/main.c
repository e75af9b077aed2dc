// Runs the board's firmware in simavr, in real time, on a model of the bench.
//
//     harness IMAGE.elf STEPS_PER_TOOTH [START_DIFFERENCE_IN_TEETH]
//
// The first line on stdout is the path of the board's serial port. After that, each line on stdin
// gets one in answer: `ok`, a report, or `error` and a reason. The end of stdin ends the harness.
//
//     slip in, slip out   that motor's next pulse moves nothing
//     cut, mend           the tone loop
//     cut among spikes    cut it, and put a spike on the tone input each millisecond
//     noise P             corrupt each byte, either way, with probability P
//     reset               reset the chip; the gear keeps its place
//     hang                stick the firmware in a loop, with interrupts off
//     report              in=PULSES out=PULSES rest=0|1 tone=HZ corrupted=BYTES
//                         first_gap=US shortest_gap=US (of the in motor's latest run)

#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cable.h"
#include "chip.h"
#include "gear.h"
#include "loop.h"

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SECOND (1000 * NS_PER_MS)
// Time lost beyond this is written off, since racing would shorten the firmware's time-outs.
#define MOST_LAG_NS (5 * NS_PER_MS)

static int answers;
static bool has_spikes;

static uint64_t microseconds(uint64_t cycles) {
    return (cycles + CYCLES_PER_US / 2) / CYCLES_PER_US;
}

static void report(void) {
    struct motor_log in = gear_log(SIDE_IN);
    dprintf(answers,
            "in=%" PRIu64 " out=%" PRIu64 " rest=%d tone=%.1f corrupted=%" PRIu64
            " first_gap=%" PRIu64 " shortest_gap=%" PRIu64 "\n",
            in.pulses, gear_log(SIDE_OUT).pulses, gear_is_at_rest(), loop_hertz(),
            cable_corrupted_bytes(), microseconds(in.first_gap), microseconds(in.shortest_gap));
}

static const char *set_noise(const char *text) {
    char *end;
    double probability = strtod(text, &end);
    if (end == text || *end != '\0' || !(probability >= 0 && probability <= 1)) {
        return "error noise takes a probability from 0 to 1";
    }
    cable_set_noise(probability);
    return "ok";
}

static void obey(const char *command) {
    const char *answer = "ok";
    if (strcmp(command, "report") == 0) {
        report();
        return;
    }
    if (strcmp(command, "slip in") == 0) {
        gear_slip(SIDE_IN);
    } else if (strcmp(command, "slip out") == 0) {
        gear_slip(SIDE_OUT);
    } else if (strcmp(command, "cut") == 0) {
        loop_set_cut(true);
    } else if (strcmp(command, "mend") == 0) {
        loop_set_cut(false);
    } else if (strcmp(command, "cut among spikes") == 0) {
        loop_set_cut(true);
        has_spikes = true;
    } else if (strncmp(command, "noise ", strlen("noise ")) == 0) {
        answer = set_noise(command + strlen("noise "));
    } else if (strcmp(command, "reset") == 0) {
        chip_reset();
    } else if (strcmp(command, "hang") == 0) {
        chip_hang();
    } else {
        answer = "error unknown command";
    }
    dprintf(answers, "%s\n", answer);
}

// Obeys at most one command, so that the chip runs between any two. False at the end of stdin.
static bool serve_stdin(void) {
    static char command[128];
    static size_t length;
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    while (poll(&input, 1, 0) > 0) {
        char character;
        if (read(STDIN_FILENO, &character, 1) != 1) {
            return false;
        }
        if (character == '\n') {
            command[length] = '\0';
            length = 0;
            obey(command);
            break;
        }
        if (length < sizeof command - 1) {
            command[length++] = character;
        }
    }
    return true;
}

static void await_next_millisecond(void) {
    static int64_t due;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    int64_t now = time.tv_sec * NS_PER_SECOND + time.tv_nsec;
    due += NS_PER_MS;
    if (due > now) {
        time = (struct timespec){.tv_sec = due / NS_PER_SECOND, .tv_nsec = due % NS_PER_SECOND};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
    } else if (now - due > MOST_LAG_NS) {
        due = now - MOST_LAG_NS;
    }
}

static void after_reset(void) {
    gear_drive_contacts();
    loop_drive_input();
    cable_after_reset();
}

static long parse_number(const char *text, long least, const char *what) {
    char *end;
    errno = 0;
    long number = strtol(text, &end, 10);
    if (errno != 0 || end == text || *end != '\0' || number < least) {
        errx(2, "'%s' is not a valid %s", text, what);
    }
    return number;
}

int main(int argc, char **argv) {
    if (argc != 3 && argc != 4) {
        errx(2, "usage: harness IMAGE.elf STEPS_PER_TOOTH [START_DIFFERENCE_IN_TEETH]");
    }
    long tooth = parse_number(argv[2], 1, "number of steps per tooth");
    long start = argc == 4 ? parse_number(argv[3], LONG_MIN, "start difference") : 0;

    // simavr prints remarks of its own on stdout, which must carry nothing but answers.
    answers = dup(STDOUT_FILENO);
    if (answers < 0 || freopen("/dev/null", "w", stdout) == NULL) {
        err(1, "stdout");
    }
    chip_load(argv[1], after_reset);
    gear_attach(tooth, start);
    loop_attach();
    dprintf(answers, "%s\n", cable_attach());

    for (uint64_t cycle = CYCLES_PER_MS; serve_stdin(); cycle += CYCLES_PER_MS) {
        chip_run_until(cycle);
        if (has_spikes) {
            loop_spike();
        }
        cable_pump();
        await_next_millisecond();
    }
    return 0;
}
