// The wire from the tone pin back to the tone input, with a frequency meter on it.
#pragma once

#include <stdbool.h>

void loop_attach(void);
void loop_drive_input(void);
void loop_set_cut(bool is_cut);
// Too short for the firmware to read, though it interrupts.
void loop_spike(void);

// Over the last 20 ms, on the sending side of any cut; 0 for silence.
double loop_hertz(void);
