// The framing of messages: sequence number, words, CRC and newline.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "words.h"

struct line {
    uint8_t sequence;
    struct words words;
};

// True if a sound line has come in. Its words last until the next call.
bool line_receive(struct line *line);

// A line is sent piece by piece, between a begin and an end.
void line_begin(uint8_t sequence);
void line_add_word(const char *word);
void line_add_unsigned(char separator, uint32_t number);
void line_add_signed(char separator, int32_t number);
void line_end(void);
