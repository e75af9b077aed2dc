# The speed of the line to the host.
BAUD = 115200
# Where `make flash` finds the board, and the speed of its boot loader: 57600 for an old Nano's.
PORT = /dev/ttyACM0
FLASH_BAUD = 115200

MCU = atmega328p
IMAGE = build/treadle-board
SOURCES = $(wildcard src/*.c)
HEADERS = $(wildcard src/*.h)
HARNESS = ../tests/system/board

DEFINES = -DF_CPU=16000000UL -DBAUD=$(BAUD)UL
WARNINGS = -Wall -Wextra -Werror -Wpedantic -Wconversion -Wshadow -Wundef -Wcast-qual -Wvla \
	-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wlogical-op -Wswitch-enum
# Link-time optimisation folds the modules' tick functions into the one timer interrupt.
AVR_FLAGS = -mmcu=$(MCU) -std=gnu11 -O2 -flto $(DEFINES) $(WARNINGS)
CPPCHECK = cppcheck --quiet --error-exitcode=1 --std=c11 --inline-suppr \
	--enable=warning,style,performance,portability

.PHONY: all flash lint format clean FORCE
.DELETE_ON_ERROR:

all: $(IMAGE).elf $(IMAGE).hex

$(IMAGE).elf: $(SOURCES) $(HEADERS) build/flags
	avr-gcc $(AVR_FLAGS) -o $@ $(SOURCES)

$(IMAGE).hex: $(IMAGE).elf
	avr-objcopy -O ihex -j .text -j .data $< $@

# Rewritten only when the flags differ, so that another BAUD rebuilds the image.
build/flags: FORCE
	@mkdir -p build
	@echo '$(AVR_FLAGS)' | cmp -s - $@ || echo '$(AVR_FLAGS)' > $@

flash: $(IMAGE).hex
	avrdude -p $(MCU) -c arduino -P $(PORT) -b $(FLASH_BAUD) -D -U flash:w:$<:i

lint:
	$(CPPCHECK) --platform=avr8 --library=avr $(DEFINES) src
	$(CPPCHECK) --library=posix $(HARNESS)/*.c
	clang-format --style=file:.clang-format --dry-run -Werror src/*.[ch] $(HARNESS)/*.[ch]

format:
	clang-format --style=file:.clang-format -i src/*.[ch] $(HARNESS)/*.[ch]

clean:
	rm -rf build
