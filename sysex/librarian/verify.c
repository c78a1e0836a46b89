// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/verify.h"

#include <stdlib.h>
#include <string.h>

#include "sysex/librarian/backup.h"

/* No instrument has room for more, and the comparison takes the square of this. */
#define VERIFY_PATCHES_MAX 10000

/* A dump that names no bank is of the one that is selected, which has to be the same. */
static bool same_bank(const struct patch *one, const struct patch *other)
{
	return one->kind == other->kind && (one->slot == SLOT_NONE) == (other->slot == SLOT_NONE) &&
	       (one->bank == other->bank || one->bank < 0 || other->bank < 0);
}

/* The last patch in @list that has the place of @patch, or NULL. */
static const struct patch *in_place_of(const struct patch_list *list, const struct patch *patch)
{
	for (size_t i = list->count; i--;)
		if (same_bank(&list->patches[i], patch) && list->patches[i].slot == patch->slot)
			return &list->patches[i];
	return NULL;
}

static size_t count_in_bank(const struct patch_list *list, const struct patch *patch)
{
	size_t count = 0;

	for (size_t i = 0; i < list->count; i++)
		count += same_bank(&list->patches[i], patch);
	return count;
}

static struct request_wish wish_for(const struct patch_list *list, const struct patch *patch)
{
	const struct instrument *instrument = patch->instrument;
	const struct patch_kind *kind = patch->kind;
	bool has_bank = instrument_request(instrument, SCOPE_BANK, kind);
	struct request_wish wish = { SCOPE_BANK, kind, patch->bank < 0 ? 0 : patch->bank };

	if (patch->slot == SLOT_NONE) {
		wish.scope = SCOPE_EDIT;
	} else if (instrument_request(instrument, SCOPE_EVERYTHING, kind) && patch->bank < 0 &&
		   kind_bank_count(kind) > 1) {
		/* A request for one bank would select another than the dump went to. */
		wish = (struct request_wish){ SCOPE_EVERYTHING };
	} else if (instrument_request(instrument, SCOPE_PATCH, kind) &&
		   (!has_bank || count_in_bank(list, patch) * 2 < kind->slots)) {
		wish.scope = SCOPE_PATCH;
		wish.slot = patch->slot;
	} else if (!has_bank) {
		wish = (struct request_wish){ SCOPE_EVERYTHING };
	}
	return wish;
}

static bool has_step(const struct bytes *steps, const struct request_step *step)
{
	const struct request_step *known = (const struct request_step *)steps->data;

	for (size_t i = 0; i < steps->length / sizeof(*step); i++)
		if (known[i].request == step->request && known[i].bank == step->bank &&
		    known[i].slot == step->slot && known[i].values.address == step->values.address)
			return true;
	return false;
}

static int add_steps(struct verification *verification, const struct patch *patch, struct error *err)
{
	struct request_wish wish = wish_for(&verification->sent, patch);
	struct request_plan plan;

	if (request_plan(&plan, verification->instrument, &wish, err))
		return error_append(err, ": leave out --verify");
	for (size_t i = 0; i < plan.count; i++)
		if (!has_step(&verification->steps, &plan.steps[i]))
			bytes_append(&verification->steps, &plan.steps[i], sizeof(*plan.steps));
	free(plan.steps);
	return verification->steps.failed ? error_no_memory(err) : 0;
}

int verification_prepare(struct verification *verification, const struct instrument *instrument,
			 const struct bytes *messages, struct error *err)
{
	const struct patch_list *sent = &verification->sent;
	int ret;

	verification->instrument = instrument;
	ret = patches_read(&verification->sent, messages->data, messages->length, instrument, err);
	if (!ret && !sent->count)
		return error_set(err, ERR_UNSUPPORTED,
				 "the dump has no whole patch to read back: leave out --verify");
	if (!ret && sent->count > VERIFY_PATCHES_MAX)
		return error_set(err, ERR_LIMIT, "--verify compares at most %d patches",
				 VERIFY_PATCHES_MAX);
	/* The edit buffer goes first, since asking for a slot may fill it anew. */
	for (int stored = 0; stored < 2; stored++)
		for (size_t i = 0; !ret && i < sent->count; i++)
			if ((sent->patches[i].slot != SLOT_NONE) == stored)
				ret = add_steps(verification, &sent->patches[i], err);
	return ret;
}

static bool is_same(const struct patch *sent, const struct patch *read)
{
	const struct extent *name = &sent->kind->name;
	size_t end = name->at + name->length;

	if (!read || read->size != sent->size)
		return false;
	if (!sent->kind->name_is_lost || end > sent->size)
		return !memcmp(sent->data, read->data, sent->size);
	return !memcmp(sent->data, read->data, name->at) &&
	       !memcmp(sent->data + end, read->data + end, sent->size - end);
}

static int compare(struct runner *runner, const struct patch_list *sent, const struct patch_list *read,
		   struct error *err)
{
	const struct patch *first = NULL;
	size_t count = 0, wrong = 0;

	for (const struct patch *patch = sent->patches; patch < sent->patches + sent->count; patch++) {
		/* A later patch for the same place has replaced this one. */
		if (in_place_of(sent, patch) != patch)
			continue;
		count++;
		if (!is_same(patch, in_place_of(read, patch)) && !wrong++)
			first = patch;
	}
	if (first)
		return error_set(err, ERR_TRANSFER,
				 "%zu of %zu patches came back different, first %s %u%s%s: is the memory protected, or does the instrument need a longer --gap?",
				 wrong, count, first->kind->id, first->number, first->name[0] ? ", " : "",
				 first->name);
	runner_note(runner, "verified: %zu patch%s came back the same%s", count, count == 1 ? "" : "es",
		    sent->rest.length ? "; the dump's other data was not compared" : "");
	return 0;
}

int verification_run(struct runner *runner, const struct verification *verification, bool handshake,
		     struct error *err)
{
	const struct instrument *instrument = verification->instrument;
	struct backup backup = {
		.instrument = instrument,
		.plan = { (struct request_step *)verification->steps.data,
			  verification->steps.length / sizeof(struct request_step) },
		.device = verification->sent.patches->device,
		.handshake = handshake && instrument->handshake == INSTRUMENT_ROLAND,
		.quiet = true,
	};
	struct patch_list read = { 0 };
	struct bytes dump = { 0 };
	int ret = backup_run(runner, &backup, &dump, err);

	if (ret)
		error_prefix(err, "the dump was sent, but could not be read back");
	else
		ret = patches_read(&read, dump.data, dump.length, instrument, err) ?:
		      compare(runner, &verification->sent, &read, err);
	patches_free(&read);
	bytes_free(&dump);
	return ret;
}

void verification_free(struct verification *verification)
{
	patches_free(&verification->sent);
	bytes_free(&verification->steps);
}
