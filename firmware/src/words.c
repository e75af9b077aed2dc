#include "words.h"

#include <string.h>

static uint8_t next_length(const struct words *words) {
    const uint8_t *after = words->next;
    while (after != words->end && *after != ' ') {
        after++;
    }
    return (uint8_t)(after - words->next);
}

static void skip(struct words *words, uint8_t length) {
    words->next += length;
    if (words->next == words->end) {
        words->finished = true;
    } else {
        words->next++;
    }
}

bool words_take(struct words *words, const char *expected) {
    uint8_t length = next_length(words);
    if (length != strlen(expected) || memcmp(words->next, expected, length) != 0) {
        return false;
    }
    skip(words, length);
    return true;
}

bool words_take_number(struct words *words, uint32_t least, uint32_t most, uint32_t *number) {
    uint8_t length = next_length(words);
    uint32_t value = 0;
    for (uint8_t i = 0; i < length; i++) {
        uint8_t digit = (uint8_t)(words->next[i] - '0');
        if (digit > 9 || value > (UINT32_MAX - 9) / 10) {
            return false;
        }
        value = value * 10 + digit;
    }
    if (length == 0 || value < least || value > most) {
        return false;
    }
    skip(words, length);
    *number = value;
    return true;
}
