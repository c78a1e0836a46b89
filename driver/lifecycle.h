/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A card's life: its making, suspend, and its end. All of these may sleep.
 *
 * A card lasts while anything holds it. Each line holds its card up to dinmidi_put(),
 * and a card that stays has one more hold, up to dinmidi_stop_staying().
 */
#ifndef DINMIDI_DRIVER_LIFECYCLE_H
#define DINMIDI_DRIVER_LIFECYCLE_H

#include "driver/line/line.h"

struct dinmidi_config {
	struct dinmidi_line_config line;
	const char *id;			/* NULL or empty for the default */
	unsigned int subdevices;	/* 0 for the module's parameter */
	unsigned int ports;		/* 0 for one */
	const char (*port_names)[DINMIDI_PORT_NAME_SIZE];	/* or NULL */
};

int dinmidi_lifecycle_init(void);
/* Waits until the last card has been freed. */
void dinmidi_lifecycle_exit(void);

/* For the lines, in this order. */

/* Makes a card, @line->card, with this line. After a failure, @line can be used again. */
int dinmidi_create(struct dinmidi_line *line, const struct dinmidi_config *config);
/* In place of that, for a card that stays. The caller has a hold on @card. */
int dinmidi_join(struct dinmidi_card *card, struct dinmidi_line *line,
		 const struct dinmidi_line_config *config);
/* Once dinmidi_line_receive() can be called. */
void dinmidi_start(struct dinmidi_line *line);
/* Parts the line from its card. If the tty @still_works, first ends the notes on MIDI OUT. */
void dinmidi_stop(struct dinmidi_line *line, bool still_works);
/* After dinmidi_stop() and the last dinmidi_line_receive(). */
void dinmidi_put(struct dinmidi_card *card);

/* Makes a card with no line. Of @config->line, only the mode counts. Fails with an ERR_PTR(). */
struct dinmidi_card *dinmidi_create_staying(const struct dinmidi_config *config);
void dinmidi_stop_staying(struct dinmidi_card *card);

#endif
