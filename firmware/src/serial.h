// The UART, with a ring buffer each way.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void serial_init(void);

// False if no byte is waiting.
bool serial_read(uint8_t *byte);

// Waits for room, so interrupts must be on.
void serial_write(uint8_t byte);
