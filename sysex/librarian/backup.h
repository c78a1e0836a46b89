/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fetches a dump from an instrument whose file says how. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_BACKUP_H
#define DINMIDI_SYSEX_LIBRARIAN_BACKUP_H

#include "sysex/instrument/requests.h"
#include "sysex/librarian/runner.h"

/* How often one thing is asked for. */
#define BACKUP_TRIES		3
/* The waits, unless the user has chosen others: for an answer, and for a person at the panel. */
#define BACKUP_TIMEOUT_MS	3000
#define BACKUP_SILENCE_MS	2000
#define PANEL_TIMEOUT_MS	120000
#define PANEL_SILENCE_MS	10000

/**
 * struct backup - what is to be fetched
 * @instrument: from which
 * @plan: the steps
 * @device: its device number, or -1 to search for that
 * @panel: ask nothing, and wait for the dump from the panel
 * @handshake: ask with Roland's RQD, in place of its RQ1
 * @quiet: leave out the notes of the instrument's file
 */
struct backup {
	const struct instrument *instrument;
	struct request_plan plan;
	int device;
	bool panel;
	bool handshake;
	bool quiet;
};

/*
 * Appends the answers to @dump, as messages that the instrument takes back. After a failure
 * it has what came. Waits that @runner leaves at 0 are those above.
 */
int backup_run(struct runner *runner, const struct backup *backup, struct bytes *dump,
	       struct error *err);

#endif
