// The train-integrity tone: one is sent, and one is listened for.
#pragma once

#include <stdint.h>

#define LOWEST_TONE 300
#define HIGHEST_TONE 3400

void tone_init(void);

// All in hertz, with 0 for silence.
void tone_send(uint16_t hertz);
uint16_t tone_sent(void);
uint16_t tone_heard(void);

// To be called each millisecond.
void tone_listen(void);
