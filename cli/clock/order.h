/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines that a running clock takes on standard input, and the spelling of a tempo. No I/O. */
#ifndef CLI_CLOCK_ORDER_H
#define CLI_CLOCK_ORDER_H

#include <stdint.h>

#include "util/error.h"

#define ORDER_CHOICES "start, stop, continue, quit, a tempo such as 120.5, or a step such as +2"

enum order_kind {
	ORDER_EMPTY,
	ORDER_START,
	ORDER_STOP,
	ORDER_CONTINUE,
	ORDER_QUIT,
	ORDER_TEMPO,
};

struct order {
	enum order_kind kind;
	uint32_t tempo;		/* for ORDER_TEMPO, in the units of metronome.h */
};

/* These fail with ERR_USAGE. A step such as "+2" is from @tempo_now. */
int tempo_parse(const char *text, uint32_t *tempo, struct error *err);
int order_parse(char *line, uint32_t tempo_now, struct order *order, struct error *err);

#endif
