/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From "this bank of that instrument" to the messages that ask for it. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_REQUESTS_H
#define DINMIDI_SYSEX_INSTRUMENT_REQUESTS_H

#include "sysex/instrument/instrument.h"
#include "util/error.h"

/**
 * struct request_wish - what is to be fetched
 * @scope: how much
 * @kind: of which patches; NULL for the first kind, or with SCOPE_EVERYTHING for all
 * @bank: its index among the kind's banks, from 0
 * @slot: for SCOPE_PATCH, from 0
 */
struct request_wish {
	enum request_scope scope;
	const struct patch_kind *kind;
	unsigned int bank;
	unsigned int slot;
};

/**
 * struct request_step - one question, with one answer of one or more messages
 * @request: says which messages answer it, and whether the panel has to start it
 * @values: for its templates, all but the device number
 * @bank: the index of the bank that is asked for, or -1
 * @slot: the slot, or the first of several, or -1
 * @bytes: how much data makes the answer whole, or 0 if the request's @messages says
 */
struct request_step {
	const struct instrument_request *request;
	struct template_values values;
	int bank;
	int slot;
	unsigned int bytes;
};

struct request_plan {
	struct request_step *steps;
	size_t count;
};

/*
 * Where the instrument has no request for so much at once, the plan asks for each bank or
 * each patch. Fails with ERR_UNSUPPORTED if it has none at all, or with ERR_USAGE for a
 * bank or slot that it lacks. The caller frees @plan->steps.
 */
int request_plan(struct request_plan *plan, const struct instrument *instrument,
		 const struct request_wish *wish, struct error *err);

/* Appends the messages to send for @step: none if the panel has to start the dump. */
void request_write(const struct request_step *step, unsigned int device, struct bytes *out);

#endif
