#include "tone.h"

#include <avr/interrupt.h>
#include <stdbool.h>
#include <util/atomic.h>

#include "clock.h"
#include "pins.h"

// Whole periods are timed over at least this long, so that an error of one tick is 0.16%.
#define GATE_TICKS (40 * TICKS_PER_MS)
#define SILENCE_TICKS (20 * TICKS_PER_MS)
// A gate with more periods than this, some 10 kHz, holds no tone of ours.
#define MOST_PERIODS 400
// More edges than this within a tick are noise, which could starve the step timer.
#define MOST_EDGES_PER_TICK 2

struct gate {
    uint16_t periods;
    uint16_t ticks;
};

static uint16_t sent;

// Outside the interrupt these are touched only in atomic blocks, which are also memory barriers.
static bool hearing;
static bool was_high;
static uint16_t gate_opened;
static uint16_t periods;
static uint16_t last_edge;
static uint16_t last_rise;
static uint8_t edges_in_tick;
static struct gate last_gate;

void tone_init(void) {
    DDRB |= TONE_OUT;
    // The pull-up keeps a broken wire silent.
    PORTB |= TONE_IN;
    PCMSK0 = TONE_IN;
    PCICR = _BV(PCIE0);
}

void tone_send(uint16_t hertz) {
    // A repeat must not break the wave.
    if (hertz == sent) {
        return;
    }
    sent = hertz;
    TCCR1B = 0;
    if (hertz == 0) {
        TCCR1A = 0;
        PORTB &= (uint8_t)~TONE_OUT;
        return;
    }
    // Timer 1 counts the undivided clock, and toggles the pin itself every half period.
    uint16_t half_period = (uint16_t)((F_CPU / 2 + hertz / 2) / hertz);
    TCNT1 = 0;
    OCR1A = half_period - 1;
    TCCR1A = _BV(COM1A0);
    TCCR1B = _BV(WGM12) | _BV(CS10);
}

uint16_t tone_sent(void) {
    return sent;
}

uint16_t tone_heard(void) {
    struct gate gate = {0};
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        gate = last_gate;
    }
    if (gate.periods == 0 || gate.periods > MOST_PERIODS) {
        return 0;
    }
    return (uint16_t)(((uint32_t)gate.periods * TICKS_PER_SECOND + gate.ticks / 2) / gate.ticks);
}

static void forget(void) {
    hearing = false;
    last_gate.periods = 0;
}

void tone_listen(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        // Spikes are edges too, and must not keep a tone alive that has gone.
        if ((uint16_t)(clock_ticks() - last_rise) >= SILENCE_TICKS) {
            forget();
        }
        // Undoes the deafness that a burst of noise brought on.
        PCMSK0 = TONE_IN;
    }
}

static void count_period(uint16_t now) {
    if (hearing) {
        uint16_t ticks = now - gate_opened;
        periods++;
        if (ticks < GATE_TICKS) {
            return;
        }
        last_gate = (struct gate){.periods = periods, .ticks = ticks};
    }
    hearing = true;
    gate_opened = now;
    periods = 0;
}

ISR(PCINT0_vect) {
    // A spike that is over before the pin is read does not count as a rise.
    bool high = PINB & TONE_IN;
    bool rising = high && !was_high;
    was_high = high;
    uint16_t now = clock_ticks();
    if (now != last_edge) {
        last_edge = now;
        edges_in_tick = 0;
    }
    if (edges_in_tick == MOST_EDGES_PER_TICK) {
        PCMSK0 = 0;
        forget();
        return;
    }
    edges_in_tick++;
    if (rising) {
        last_rise = now;
        count_period(now);
    }
}
