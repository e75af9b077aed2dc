#include "serial.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <util/atomic.h>

// The nearest to 115,200 baud that 16 MHz gives is 2.1% fast.
#define BAUD_TOL 3
#include <util/setbaud.h>

// With 256 bytes the indices wrap by themselves, and are read and written in one instruction.
struct ring {
    uint8_t head;
    uint8_t tail;
    uint8_t bytes[256];
};

static volatile struct ring received;
static volatile struct ring to_send;

static bool is_empty(const volatile struct ring *ring) {
    return ring->head == ring->tail;
}

static bool is_full(const volatile struct ring *ring) {
    return (uint8_t)(ring->head + 1) == ring->tail;
}

static void push(volatile struct ring *ring, uint8_t byte) {
    ring->bytes[ring->head] = byte;
    ring->head++;
}

static uint8_t pop(volatile struct ring *ring) {
    uint8_t byte = ring->bytes[ring->tail];
    ring->tail++;
    return byte;
}

void serial_init(void) {
    UCSR0A = USE_2X << U2X0;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UBRR0H = UBRRH_VALUE;
    UBRR0L = UBRRL_VALUE;
    UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

bool serial_read(uint8_t *byte) {
    if (is_empty(&received)) {
        return false;
    }
    *byte = pop(&received);
    return true;
}

void serial_write(uint8_t byte) {
    while (is_full(&to_send)) {
        sleep_cpu();
    }
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        push(&to_send, byte);
        UCSR0B |= _BV(UDRIE0);
    }
}

// A byte that is dropped or badly framed needs no note: its line fails the CRC.
ISR(USART_RX_vect) {
    uint8_t byte = UDR0;
    if (!is_full(&received)) {
        push(&received, byte);
    }
}

ISR(USART_UDRE_vect) {
    if (is_empty(&to_send)) {
        UCSR0B &= (uint8_t)~_BV(UDRIE0);
    } else {
        UDR0 = pop(&to_send);
    }
}
