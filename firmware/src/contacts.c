#include "contacts.h"

#include <util/atomic.h>
#include <util/delay.h>

#include "motors.h"
#include "pins.h"

// 312 microseconds.
#define DEBOUNCE_TICKS 5

struct contact {
    struct contact_record record;
    bool last_sample;
    // How much longer the level must hold to be believed; 0 once it is.
    uint8_t ticks_to_hold;
    int32_t first_edge_at;
};

// Outside the interrupt these are touched only in atomic blocks, which are also memory barriers.
static struct contact contacts[2];

static void adopt(struct contact *contact, bool closed) {
    contact->record.closed = contact->last_sample = closed;
}

void contacts_init(void) {
    PORTC |= REST_CONTACT | NEAR_CONTACT;
    // The pull-ups have the wiring to charge.
    _delay_us(200);
    adopt(&contacts[CONTACT_REST], !(PINC & REST_CONTACT));
    adopt(&contacts[CONTACT_NEAR], !(PINC & NEAR_CONTACT));
}

static void zero(struct contact *contact) {
    contact->record.changes = 0;
    contact->record.at = contact->first_edge_at = 0;
}

void contacts_zero(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        zero(&contacts[CONTACT_REST]);
        zero(&contacts[CONTACT_NEAR]);
    }
}

struct contact_record contact_read(enum contact_name name) {
    struct contact_record record = {0};
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        record = contacts[name].record;
    }
    return record;
}

bool contact_is_bouncing(enum contact_name name) {
    bool bouncing = false;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        bouncing = contacts[name].ticks_to_hold > 0;
    }
    return bouncing;
}

static inline __attribute__((always_inline)) void sample(struct contact *contact, bool closed) {
    if (closed != contact->last_sample) {
        // The motors run on while the contact bounces, so the place is noted now.
        if (contact->ticks_to_hold == 0) {
            contact->first_edge_at = motors_difference();
        }
        contact->last_sample = closed;
        contact->ticks_to_hold = DEBOUNCE_TICKS;
    } else if (contact->ticks_to_hold > 0) {
        contact->ticks_to_hold--;
        if (contact->ticks_to_hold == 0 && closed != contact->record.closed) {
            contact->record.closed = closed;
            contact->record.changes++;
            contact->record.at = contact->first_edge_at;
        }
    }
}

void contacts_tick(void) {
    uint8_t levels = PINC;
    sample(&contacts[CONTACT_REST], !(levels & REST_CONTACT));
    sample(&contacts[CONTACT_NEAR], !(levels & NEAR_CONTACT));
}
