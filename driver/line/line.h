/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A line as the driver has it: core/'s line, on the tty of a line discipline or of serdev. */
#ifndef DINMIDI_DRIVER_LINE_LINE_H
#define DINMIDI_DRIVER_LINE_LINE_H

#include <linux/kfifo.h>
#include <linux/workqueue.h>

#include "driver/card.h"

struct dinmidi_line;

struct dinmidi_line_ops {
	/* Returns the number of bytes taken, or an error. */
	int (*write)(struct dinmidi_line *line, const u8 *bytes, size_t length);
	unsigned int (*backlog)(struct dinmidi_line *line);
	/* Needed for a link. It may sleep. */
	void (*set_speed)(struct dinmidi_line *line, unsigned int baud);
};

struct dinmidi_line_config {
	const struct dinmidi_line_ops *ops;
	/* Whether write() and backlog() bear the card's lock. If not, a worker calls them. */
	bool atomic;
	enum midi_line_mode mode;
	unsigned int baud;		/* of a plain UART */
	u8 link_speeds;
};

/* It is part of the state of its line discipline or serdev device. */
struct dinmidi_line {
	const struct dinmidi_line_ops *ops;
	struct dinmidi_card *card;
	struct midi_line midi;

	struct delayed_work work;	/* does all that may sleep */
	unsigned int tty_baud;		/* the worker's own */
	/* These two serve a tty that is not atomic. */
	DECLARE_KFIFO(unwritten, u8, 512);
	unsigned int tty_backlog;	/* when the worker last looked */
};

/* @line must be all zero. It becomes the line of @card, which nothing else can reach yet. */
void dinmidi_line_connect(struct dinmidi_line *line, struct dinmidi_card *card,
			  const struct dinmidi_line_config *config);
/* Sleeps until the worker has given the tty what waits for it, as far as the tty takes that. */
void dinmidi_line_flush(struct dinmidi_line *line);
/* After the card has let go of the line: sleeps until the tty is no longer used. */
void dinmidi_line_stop(struct dinmidi_line *line);

/* Bytes from the tty. It may sleep. @flags are the tty's, or NULL. */
void dinmidi_line_receive(struct dinmidi_line *line, const u8 *bytes, const u8 *flags,
			  size_t length);

#endif
