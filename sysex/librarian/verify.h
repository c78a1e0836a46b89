/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the patches of a dump back from the instrument, and compares them. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_VERIFY_H
#define DINMIDI_SYSEX_LIBRARIAN_VERIFY_H

#include "sysex/instrument/patches.h"
#include "sysex/librarian/runner.h"

/* @steps are those of a request_plan that fetches every patch in @sent. All zero to begin. */
struct verification {
	const struct instrument *instrument;
	struct patch_list sent;
	struct bytes steps;
};

/* Fails with ERR_UNSUPPORTED if no request is known for some patch among @messages. */
int verification_prepare(struct verification *verification, const struct instrument *instrument,
			 const struct bytes *messages, struct error *err);
/* Fails with ERR_TRANSFER if a patch differs. */
int verification_run(struct runner *runner, const struct verification *verification, bool handshake,
		     struct error *err);
void verification_free(struct verification *verification);

#endif
