/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card's life: its making, suspend, and its end. For the lines, in this order. All may sleep. */
#ifndef DINMIDI_DRIVER_LIFECYCLE_H
#define DINMIDI_DRIVER_LIFECYCLE_H

#include "driver/line/line.h"

struct dinmidi_config {
	struct dinmidi_line_config line;
	struct device *parent;
	const char *tty_name;
	const char *id;
};

/* Makes a card, @line->card, with this line. After a failure, @line can be used again. */
int dinmidi_create(struct dinmidi_line *line, const struct dinmidi_config *config);
/* Once dinmidi_line_receive() can be called. */
void dinmidi_start(struct dinmidi_line *line);
/* Parts the line from its card. If the tty @still_works, first ends the notes on MIDI OUT. */
void dinmidi_stop(struct dinmidi_line *line, bool still_works);
/* After dinmidi_stop() and the last dinmidi_line_receive(). */
void dinmidi_remove(struct dinmidi_card *card);
/* Before the module goes. */
void dinmidi_wait_for_cards(void);

#endif
