SOURCES = $(wildcard *.c)
WARNINGS = -Wall -Wextra -Werror -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
# As system headers, simavr's are not held to these warnings.
SIMAVR = -isystem /usr/include/simavr
CFLAGS ?= -O2

.PHONY: clean
.DELETE_ON_ERROR:

build/harness: $(SOURCES) $(wildcard *.h) Makefile
	@mkdir -p build
	$(CC) -std=gnu11 -D_GNU_SOURCE $(CFLAGS) $(WARNINGS) $(SIMAVR) -o $@ $(SOURCES) -lsimavr

clean:
	rm -rf build
