#include "cable.h"

#include <avr_uart.h>
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "chip.h"

static int master;
static int slave;
static int closings;
static bool uart_is_full;
static uint8_t to_host[65536];
static size_t to_host_length;

static double noise;
static uint64_t corrupted;
// A generator each way, so that which bytes are hit does not depend on how the two interleave.
static unsigned short to_chip_seed[3] = {0x1872, 0x1943, 0x1972};
static unsigned short to_host_seed[3] = {0x0600, 0x0084, 0x0060};

static uint8_t add_noise(uint8_t byte, unsigned short seed[3]) {
    if (noise <= 0 || erand48(seed) >= noise) {
        return byte;
    }
    corrupted++;
    return byte ^ (uint8_t)(1 + nrand48(seed) % 255);
}

static void on_uart_output(avr_irq_t *irq, uint32_t byte, void *context) {
    (void)irq;
    (void)context;
    // As on a real line, a host that never reads loses bytes in the end.
    if (to_host_length < sizeof to_host) {
        to_host[to_host_length++] = add_noise((uint8_t)byte, to_host_seed);
    }
}

static void on_uart_xoff(avr_irq_t *irq, uint32_t full, void *context) {
    (void)irq;
    (void)context;
    uart_is_full = full;
}

static const char *open_pty(void) {
    master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (master < 0 || grantpt(master) != 0 || unlockpt(master) != 0) {
        err(1, "cannot make a pty");
    }
    const char *path = ptsname(master);
    if (path == NULL) {
        err(1, "cannot name the pty");
    }
    // Holding the host's end open too keeps the pty from hanging up when the host closes it.
    slave = open(path, O_RDWR | O_NOCTTY);
    struct termios settings;
    if (slave < 0 || tcgetattr(slave, &settings) != 0) {
        err(1, "%s", path);
    }
    cfmakeraw(&settings);
    closings = inotify_init1(IN_NONBLOCK);
    if (tcsetattr(slave, TCSANOW, &settings) != 0 || closings < 0 ||
        inotify_add_watch(closings, path, IN_CLOSE) < 0) {
        err(1, "%s", path);
    }
    return path;
}

const char *cable_attach(void) {
    avr_irq_register_notify(chip_uart_irq(UART_IRQ_OUTPUT), on_uart_output, NULL);
    avr_irq_register_notify(chip_uart_irq(UART_IRQ_OUT_XOFF), on_uart_xoff, NULL);
    return open_pty();
}

// A real port drops its exclusive lock when it is closed. A pty would keep that of a killed host.
static void unlock_if_closed(void) {
    char events[256];
    if (read(closings, events, sizeof events) > 0) {
        ioctl(slave, TIOCNXCL);
    }
}

void cable_pump(void) {
    unlock_if_closed();
    uint8_t byte;
    while (chip_uart_is_listening() && !uart_is_full && read(master, &byte, 1) == 1) {
        avr_raise_irq(chip_uart_irq(UART_IRQ_INPUT), add_noise(byte, to_chip_seed));
    }
    ssize_t written = to_host_length > 0 ? write(master, to_host, to_host_length) : 0;
    if (written > 0) {
        to_host_length -= (size_t)written;
        memmove(to_host, to_host + written, to_host_length);
    }
}

void cable_after_reset(void) {
    // A reset empties the UART without saying so.
    avr_raise_irq(chip_uart_irq(UART_IRQ_OUT_XOFF), 0);
}

void cable_set_noise(double probability) {
    noise = probability;
}

uint64_t cable_corrupted_bytes(void) {
    return corrupted;
}
