// The commands and answers of the protocol in docs/board.md.
#pragma once

#include "lines.h"

void commands_announce_boot(void);

// Carries out a line, and sends its one answer.
void commands_answer(struct line *line);
