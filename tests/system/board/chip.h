// The emulated ATmega328P.
#pragma once

#include <sim_avr.h>
#include <stdbool.h>
#include <stdint.h>

#define CYCLES_PER_US 16
#define CYCLES_PER_MS (1000 * (uint64_t)CYCLES_PER_US)

struct pin {
    char port;
    uint8_t bit;
};

// `after_reset` is called whenever the chip restarts, whatever the cause.
void chip_load(const char *image, void (*after_reset)(void));
void chip_run_until(uint64_t cycle);
uint64_t chip_cycle(void);
void chip_reset(void);
void chip_hang(void);

void chip_watch(struct pin pin, avr_irq_notify_t notify, void *context);
void chip_drive(struct pin pin, bool high);
bool chip_pulls_low(struct pin pin);

avr_irq_t *chip_uart_irq(int which);
bool chip_uart_is_listening(void);
