/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sends a dump by the rules of its instrument's file, and can read it back. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_RESTORE_H
#define DINMIDI_SYSEX_LIBRARIAN_RESTORE_H

#include "sysex/librarian/sending.h"

/* For how long the opening of a handshake is repeated, unless the user has chosen. */
#define RESTORE_HANDSHAKE_MS 60000

/**
 * struct restore - what is to be done
 * @sending: the dump, with its instrument; restore_run() may change its messages
 * @device: the device number to send it to, or -1 for the dump's own
 * @handshake: send it by Roland's handshake
 * @verify: read its patches back, and fail unless they are the same
 */
struct restore {
	struct sending sending;
	int device;
	bool handshake;
	bool verify;
};

/* What cannot be done as it is asked is refused before a byte is sent. */
int restore_run(struct runner *runner, struct restore *restore, struct error *err);

#endif
