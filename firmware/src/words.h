// Takes a line apart. Text goes by its bounds, as a line may hold any byte, even NUL.
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct words {
    const uint8_t *next;
    const uint8_t *end;
    // Not the same as next == end, since a trailing space is followed by an empty word.
    bool finished;
};

// Each of these takes the next word if it is what was asked for, and otherwise returns false.
bool words_take(struct words *words, const char *expected);
bool words_take_number(struct words *words, uint32_t least, uint32_t most, uint32_t *number);
