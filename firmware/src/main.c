// The firmware of treadle's board: start-up, the main loop and the two watchdogs.

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "clock.h"
#include "commands.h"
#include "contacts.h"
#include "control.h"
#include "lines.h"
#include "motors.h"
#include "serial.h"
#include "tone.h"

#define HOST_SILENCE_TICKS (500 * TICKS_PER_MS)

// After it has fired, the watchdog runs on at 16 ms for as long as its flag in MCUSR stands. The C
// start-up code takes a fraction of that, so the top of main is early enough to clear it.
static void restart_watchdog(void) {
    MCUSR = 0;
    wdt_enable(WDTO_250MS);
}

// Returns only while the step timer runs, so the watchdog starves if that stops.
static uint16_t await_next_millisecond(uint16_t last) {
    for (;;) {
        uint16_t now = clock_ticks();
        if ((uint16_t)(now - last) >= TICKS_PER_MS) {
            return now - now % TICKS_PER_MS;
        }
        sleep_cpu();
    }
}

int main(void) {
    restart_watchdog();
    motors_init();
    contacts_init();
    tone_init();
    serial_init();
    clock_init();
    // The mode after a reset is idle, in which the timers and the UART run on.
    sleep_enable();
    sei();
    commands_announce_boot();

    uint16_t now = 0;
    uint16_t last_line = 0;
    for (;;) {
        now = await_next_millisecond(now);
        wdt_reset();
        tone_listen();
        control_advance();

        struct line line;
        if (line_receive(&line)) {
            last_line = now;
            commands_answer(&line);
        } else if (control_mode() != MODE_NEW &&
                   (uint16_t)(now - last_line) >= HOST_SILENCE_TICKS) {
            control_shut_down();
        }
    }
}
