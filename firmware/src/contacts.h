// The gear's two contacts, debounced.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The time that the gear and its contacts get to settle after the last step.
#define SETTLE_MS 10

enum contact_name { CONTACT_REST, CONTACT_NEAR };

struct contact_record {
    bool closed;
    uint8_t changes;
    // In minus out, in steps, at the first edge of the last change.
    int32_t at;
};

void contacts_init(void);
void contacts_zero(void);
struct contact_record contact_read(enum contact_name name);
bool contact_is_bouncing(enum contact_name name);

// For the timer interrupt.
void contacts_tick(void);
