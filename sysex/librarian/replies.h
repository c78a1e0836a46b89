/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Puts what an instrument may say into a script. A @device of -1 stands for any. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_REPLIES_H
#define DINMIDI_SYSEX_LIBRARIAN_REPLIES_H

#include "sysex/instrument/instrument.h"
#include "sysex/transfer/script.h"

/* Adds the messages that answer @request, with their handshake. Returns a cue's @answers. */
uint64_t replies_add_answers(struct transfer_script *script, const struct instrument *instrument,
			     const struct instrument_request *request, int device);
/* The same for every message that the instrument has. */
uint64_t replies_add_all(struct transfer_script *script, const struct instrument *instrument);

/* Adds its confirmations and its errors. Returns whether it has any error. */
bool replies_add_verdicts(struct transfer_script *script, const struct instrument *instrument,
			  int device);
/* The same for whichever unit a whole message is sent to. @instrument may be NULL. */
bool replies_add_verdicts_on(struct transfer_script *script, const struct instrument *instrument,
			     const uint8_t *message, size_t length);

#endif
