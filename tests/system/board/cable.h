// The serial cable: a pty joined to the UART, with noise to order.
#pragma once

#include <stdint.h>

// Returns the path that the host opens.
const char *cable_attach(void);

// Carries what is waiting, both ways, and never blocks.
void cable_pump(void);

void cable_after_reset(void);
void cable_set_noise(double probability);
uint64_t cable_corrupted_bytes(void);
