/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes a dump where nobody has said which instrument it is of. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_ASKING_H
#define DINMIDI_SYSEX_LIBRARIAN_ASKING_H

#include "sysex/librarian/runner.h"

/*
 * Sends @requests, which are whole messages, or with none waits for a dump from the panel.
 * What came is appended to @dump, after a failure too.
 */
int asking_run(struct runner *runner, const struct bytes *requests, struct bytes *dump,
	       struct error *err);

/* How many whole SysEx such a @dump has. */
size_t asking_count_messages(const struct bytes *dump);

#endif
