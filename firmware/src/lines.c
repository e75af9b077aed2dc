#include "lines.h"

#include <stdlib.h>
#include <util/crc16.h>

#include "serial.h"

#define LONGEST_LINE 80
#define CRC_DIGITS 4
// CRC-16/CCITT-FALSE is XMODEM's CRC from another start.
#define CRC_START 0xFFFF

// One more than the longest line, for a carriage return.
static uint8_t incoming[LONGEST_LINE + 1];
static uint8_t incoming_length;
static bool incoming_overflowed;

static uint16_t outgoing_crc;

// The most significant digit is at place 0.
static uint8_t crc_digit(uint16_t crc, uint8_t place) {
    return (uint8_t) "0123456789ABCDEF"[(crc >> (12 - 4 * place)) & 0xF];
}

static bool crc_follows(const uint8_t *text, uint8_t length) {
    uint16_t crc = CRC_START;
    for (uint8_t i = 0; i < length; i++) {
        crc = _crc_xmodem_update(crc, text[i]);
    }
    for (uint8_t place = 0; place < CRC_DIGITS; place++) {
        if (text[length + 1 + place] != crc_digit(crc, place)) {
            return false;
        }
    }
    return text[length] == '*';
}

static bool unframe(const uint8_t *text, uint8_t length, struct line *line) {
    if (length > 0 && text[length - 1] == '\r') {
        length--;
    }
    if (length > LONGEST_LINE || length <= CRC_DIGITS) {
        return false;
    }
    uint8_t body_length = (uint8_t)(length - CRC_DIGITS - 1);
    line->words = (struct words){.next = text, .end = text + body_length, .finished = false};
    uint32_t sequence;
    if (!crc_follows(text, body_length) || !words_take_number(&line->words, 1, 255, &sequence)) {
        return false;
    }
    line->sequence = (uint8_t)sequence;
    return true;
}

bool line_receive(struct line *line) {
    uint8_t byte;
    // The count keeps endless noise from holding up the main loop.
    for (uint8_t count = 0; count < LONGEST_LINE && serial_read(&byte); count++) {
        if (byte == '\n') {
            bool sound = !incoming_overflowed && unframe(incoming, incoming_length, line);
            incoming_length = 0;
            incoming_overflowed = false;
            if (sound) {
                return true;
            }
        } else if (incoming_length < sizeof incoming) {
            incoming[incoming_length++] = byte;
        } else {
            incoming_overflowed = true;
        }
    }
    return false;
}

static void add_character(char character) {
    outgoing_crc = _crc_xmodem_update(outgoing_crc, (uint8_t)character);
    serial_write((uint8_t)character);
}

static void add_text(const char *text) {
    while (*text != '\0') {
        add_character(*text++);
    }
}

void line_begin(uint8_t sequence) {
    char digits[sizeof "255"] = "";
    outgoing_crc = CRC_START;
    add_text(utoa(sequence, digits, 10));
}

void line_add_word(const char *word) {
    add_character(' ');
    add_text(word);
}

void line_add_unsigned(char separator, uint32_t number) {
    char digits[sizeof "4294967295"] = "";
    add_character(separator);
    add_text(ultoa(number, digits, 10));
}

void line_add_signed(char separator, int32_t number) {
    char digits[sizeof "-2147483648"] = "";
    add_character(separator);
    add_text(ltoa(number, digits, 10));
}

void line_end(void) {
    serial_write('*');
    for (uint8_t place = 0; place < CRC_DIGITS; place++) {
        serial_write(crc_digit(outgoing_crc, place));
    }
    serial_write('\n');
}
