#include "chip.h"

#include <avr_extint.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <elf.h>
#include <err.h>
#include <sim_elf.h>
#include <stdio.h>
#include <string.h>

#define UCSR0B 0xC1
#define RXEN0 4

static avr_t *avr;
static void (*reset_listener)(void);
static bool was_reset;
// What the outside world holds on ports B, C and D.
static avr_ioport_external_t driven[3];

static void log_errors(avr_t *source, const int level, const char *format, va_list arguments) {
    (void)source;
    if (level <= LOG_ERROR) {
        vfprintf(stderr, format, arguments);
    }
}

// The harness keeps the pace itself, so the chip's sleep must take no real time.
static void skip_sleep(avr_t *sleeper, avr_cycle_count_t cycles) {
    (void)sleeper;
    (void)cycles;
}

static void note_reset(avr_io_t *module) {
    (void)module;
    was_reset = true;
}

// The STEP pins are also INT0 and INT1. While those are low simavr polls them at every cycle,
// enabled or not, which takes a whole core.
static void ignore_level_interrupts(void) {
    avr_extint_set_strict_lvl_trig(avr, 0, 0);
    avr_extint_set_strict_lvl_trig(avr, 1, 0);
}

// simavr's loader takes the kind of file on trust.
static void require_avr_image(const char *image) {
    FILE *file = fopen(image, "rb");
    if (file == NULL) {
        err(1, "%s", image);
    }
    Elf32_Ehdr header;
    if (fread(&header, sizeof header, 1, file) != 1 ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_machine != EM_AVR) {
        errx(1, "%s is not an ELF image for the AVR", image);
    }
    fclose(file);
}

void chip_load(const char *image, void (*after_reset)(void)) {
    static elf_firmware_t firmware;
    static avr_io_t reset_probe = {.kind = "harness", .reset = note_reset};
    require_avr_image(image);
    avr_global_logger_set(log_errors);
    avr = avr_make_mcu_by_name("atmega328p");
    if (avr == NULL || avr_init(avr) != 0 || elf_read_firmware(image, &firmware) != 0) {
        errx(1, "cannot load %s", image);
    }
    firmware.frequency = CYCLES_PER_US * 1000000;
    avr_load_firmware(avr, &firmware);
    avr->sleep = skip_sleep;
    ignore_level_interrupts();
    reset_listener = after_reset;
    avr_register_io(avr, &reset_probe);

    // By default the UART echoes to the console, and sleeps when it is polled.
    uint32_t no_flags = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
}

void chip_run_until(uint64_t cycle) {
    while (avr->cycle < cycle) {
        if (was_reset) {
            ignore_level_interrupts();
            reset_listener();
            was_reset = false;
        }
        int state = avr_run(avr);
        if (state == cpu_Done || state == cpu_Crashed) {
            errx(1, "the firmware crashed at 0x%x", avr->pc);
        }
    }
}

uint64_t chip_cycle(void) {
    return avr->cycle;
}

void chip_reset(void) {
    avr_reset(avr);
}

void chip_hang(void) {
    // A jump to itself, where a real board has its boot loader.
    uint8_t endless_loop[] = {0xFF, 0xCF};
    avr_flashaddr_t address = avr->flashend + 1 - 256;
    avr_loadcode(avr, endless_loop, sizeof endless_loop, address);
    avr->pc = address;
    avr->sreg[S_I] = 0;
    avr->interrupt_state = 0;
    avr->state = cpu_Running;
}

static avr_irq_t *pin_irq(struct pin pin) {
    return avr_io_getirq(avr, (uint32_t)AVR_IOCTL_IOPORT_GETIRQ(pin.port), pin.bit);
}

void chip_watch(struct pin pin, avr_irq_notify_t notify, void *context) {
    avr_irq_register_notify(pin_irq(pin), notify, context);
}

void chip_drive(struct pin pin, bool high) {
    // Unless the level is declared external, the pull-up wins at the next write to the port.
    avr_ioport_external_t *port = &driven[pin.port - 'B'];
    uint8_t mask = (uint8_t)(1 << pin.bit);
    port->mask |= mask;
    port->value = (uint8_t)(high ? port->value | mask : port->value & ~mask);
    avr_ioctl(avr, (uint32_t)AVR_IOCTL_IOPORT_SET_EXTERNAL(pin.port), port);

    // A reset clears the port's register, so even a level that is no news must get through.
    avr_irq_t *irq = pin_irq(pin);
    if (was_reset) {
        irq->flags |= IRQ_FLAG_INIT;
    }
    avr_raise_irq(irq, high);
}

bool chip_pulls_low(struct pin pin) {
    avr_ioport_state_t state = {0};
    avr_ioctl(avr, (uint32_t)AVR_IOCTL_IOPORT_GETSTATE(pin.port), &state);
    return (state.ddr & ~state.port) >> pin.bit & 1;
}

avr_irq_t *chip_uart_irq(int which) {
    return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), which);
}

bool chip_uart_is_listening(void) {
    return avr->data[UCSR0B] >> RXEN0 & 1;
}
