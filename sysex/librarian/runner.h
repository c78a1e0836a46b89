/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The code in this folder knows the instruments' files. It writes the scripts of transfers,
 * and judges what they bring. A runner carries out each transfer for it: a command's runner
 * on a port, and a test's in simulated time.
 */
#ifndef DINMIDI_SYSEX_LIBRARIAN_RUNNER_H
#define DINMIDI_SYSEX_LIBRARIAN_RUNNER_H

#include "sysex/transfer/transfer_state.h"

/**
 * struct runner - a way to the instrument
 * @options: the user's; those of each transfer start as a copy
 * @run: returns when the transfer is over, and appends what came even after a failure
 * @tell: shows a note, or a warning
 */
struct runner {
	struct transfer_options options;
	int (*run)(struct runner *runner, const struct transfer_options *options,
		   const struct bytes *data, struct bytes *received, struct error *err);
	void (*tell)(struct runner *runner, bool warning, const char *text);
};

/* Runs a transfer of @kind, which is scripted unless @script is NULL. It frees @script. */
int runner_run(struct runner *runner, enum transfer_kind kind, struct transfer_script *script,
	       const struct bytes *data, struct bytes *received, struct error *err);

__printf(2, 3) void runner_note(struct runner *runner, const char *format, ...);
__printf(2, 3) void runner_warn(struct runner *runner, const char *format, ...);

#endif
