// The wiring, which follows the CNC shield V3.
#pragma once

#include <avr/io.h>

// Port D.
#define IN_STEP _BV(PD2)  // D2, X STEP
#define OUT_STEP _BV(PD3) // D3, Y STEP
#define IN_DIR _BV(PD5)   // D5, X DIR
#define OUT_DIR _BV(PD6)  // D6, Y DIR

// Port B.
#define DRIVERS_OFF _BV(PB0) // D8, EN, which is active low
#define TONE_OUT _BV(PB1)    // D9, OC1A
#define TONE_IN _BV(PB3)     // D11, PCINT3

// Port C.
#define REST_CONTACT _BV(PC0) // A0
#define NEAR_CONTACT _BV(PC1) // A1
