/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A simulated Mega with stored routes and no computer. */
#ifndef TESTS_FIRMWARE_LIB_BOX_H
#define TESTS_FIRMWARE_LIB_BOX_H

#include "tests/firmware/lib/routes.h"

#define BOX_PORTS	3
#define BOX_ALL_TO_ALL	"00 07 00 FF FF 00 00 01 07 00 FF FF 00 00 02 07 00 FF FF 00 00"

struct box {
	struct sim *sim;
	struct trace outs[BOX_PORTS];	/* with each start bit's time */
	u8 eeprom[SIM_EEPROM_SIZE];
};

/* Stores the table over a link, and powers up another board with that EEPROM. @box is all zero. */
bool box_start(struct box *box, const char *table);
void box_free(struct box *box);
void box_run(struct box *box, u64 ns);
void box_send_hex(struct box *box, unsigned int port, const char *hex);

/* What is sent to an IN, and what each OUT has to get. */
struct box_message {
	const char *sent, *expected;
};

/* One of each length and kind, with and without running status. The list ends with an empty one. */
extern const struct box_message box_messages[];

/*
 * Sends a message to an idle board @count times, at many phases of its loop. Returns the
 * longest time from the end of its last stop bit on a MIDI IN to the end of the last stop bit
 * on any MIDI OUT, or a second if an OUT got anything else.
 */
u64 box_worst_delay_ns(struct box *box, const struct box_message *message, unsigned int count);

#endif
