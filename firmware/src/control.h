// The board's mode, and what each order does in it.
#pragma once

#include <stdint.h>

enum mode { MODE_NEW, MODE_IDLE, MODE_MOVING, MODE_HOMING, MODE_LOST };

enum mode control_mode(void);
uint8_t control_homing_number(void);

void control_setup(uint8_t steps_per_tooth, uint16_t steps_per_second);
void control_home(uint8_t number);
void control_move(uint32_t in, uint32_t out);
void control_tone(uint16_t hertz);

// Stops the motors and the tone until the next setup.
void control_shut_down(void);

// To be called each millisecond.
void control_advance(void);
