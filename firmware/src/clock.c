#include "clock.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "contacts.h"
#include "motors.h"

#define PRESCALER 8

static volatile uint16_t ticks;

void clock_init(void) {
    TCCR2A = _BV(WGM21);
    TCCR2B = _BV(CS21);
    OCR2A = F_CPU / PRESCALER / TICKS_PER_SECOND - 1;
    TIMSK2 = _BV(OCIE2A);
}

uint16_t clock_ticks(void) {
    uint16_t now = 0;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        now = ticks;
    }
    return now;
}

ISR(TIMER2_COMPA_vect) {
    ticks++;
    // The contacts go first, so that an edge is put down to a step that has been made.
    contacts_tick();
    motors_tick();
}
