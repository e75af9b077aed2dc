#include "loop.h"

#include <stddef.h>

#include "chip.h"

#define METER_WINDOW (20 * CYCLES_PER_MS)
#define RISES_KEPT 128

static const struct pin TONE_OUT = {'B', 1};
static const struct pin TONE_IN = {'B', 3};

static bool cut;
static bool high;
static uint64_t rises[RISES_KEPT];
static uint64_t rise_count;

void loop_drive_input(void) {
    // A cut wire leaves the input to its pull-up.
    chip_drive(TONE_IN, cut || high);
}

static void on_tone_pin(avr_irq_t *irq, uint32_t level, void *context) {
    (void)irq;
    (void)context;
    // The timer sets flags above the level's bit.
    if ((level & 1) == high) {
        return;
    }
    high = !high;
    if (high) {
        rises[rise_count++ % RISES_KEPT] = chip_cycle();
    }
    loop_drive_input();
}

void loop_attach(void) {
    chip_watch(TONE_OUT, on_tone_pin, NULL);
    loop_drive_input();
}

void loop_set_cut(bool is_cut) {
    cut = is_cut;
    loop_drive_input();
}

void loop_spike(void) {
    chip_drive(TONE_IN, false);
    loop_drive_input();
}

static uint64_t rise_before_latest(uint64_t back) {
    return rises[(rise_count - 1 - back) % RISES_KEPT];
}

double loop_hertz(void) {
    uint64_t recent = 0;
    while (recent < rise_count && recent < RISES_KEPT &&
           chip_cycle() - rise_before_latest(recent) <= METER_WINDOW) {
        recent++;
    }
    if (recent < 2) {
        return 0;
    }
    uint64_t periods = recent - 1;
    uint64_t cycles = rise_before_latest(0) - rise_before_latest(periods);
    return (double)(periods * 1000 * CYCLES_PER_MS) / (double)cycles;
}
