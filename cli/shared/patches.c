// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/shared/patches.h"
#include "sysex/file/contents.h"
#include "sysex/instrument/patch_choice.h"
#include "sysex/instrument/patch_write.h"

#define PLACE_MAX 1000

/* @bank and @slot are the user's, from 1, or 0. */
struct placing {
	enum patch_goal goal;
	long bank;
	long slot;
	int device;
};

bool patches_wanted(const struct cli_args *args)
{
	return cli_flag(args, "patch") || cli_flag(args, "slot") || cli_flag(args, "bank");
}

static struct patch_target target_of(const struct patch *patch, const struct placing *placing,
				     size_t index, size_t count)
{
	struct patch_target target = {
		.bank = placing->bank ? placing->bank - 1 : patch->bank,
		.slot = placing->slot ? placing->slot - 1 + (long)index : patch->slot,
		.device = placing->device < 0 ? patch->device : placing->device,
	};

	if (placing->slot || placing->bank)
		return target;
	if (placing->goal == GOAL_EDIT_BUFFER || !patch_can_store(patch) ||
	    (placing->goal == GOAL_HARMLESS && count == 1 && !patch->alone && patch_can_audition(patch)))
		target.slot = SLOT_NONE;
	return target;
}

static int write_chosen(struct bytes *out, const struct patch_choice *choice,
			const struct placing *placing, struct error *err)
{
	size_t to_edit_buffer = 0;

	for (size_t i = 0; i < choice->count; i++) {
		const struct patch *patch = choice->patches[i];
		struct patch_target target = target_of(patch, placing, i, choice->count);

		if (target.slot == SLOT_NONE && placing->bank)
			return error_set(err, ERR_USAGE, "it names no slot for %s %u, so --bank needs --slot",
					 patch->kind->id, patch->number);
		if (placing->bank && !patch_can_choose_bank(patch) && kind_bank_count(patch->kind) > 1)
			return error_set(err, ERR_UNSUPPORTED,
					 "the %s stores a %s in the bank that is selected on it: leave out --bank",
					 patch->instrument->name, patch->kind->id);
		if (patch_write(out, patch, target, err))
			return error_result(err);
		if (out->length > DUMP_FILE_MAX)
			return error_set(err, ERR_LIMIT, "those patches make more than %d MiB",
					 DUMP_FILE_MAX >> 20);
		to_edit_buffer += target.slot == SLOT_NONE && patch->kind == choice->patches[0]->kind;
	}
	if (to_edit_buffer > 1)
		cli_warn("%zu patches go to the edit buffer, where each takes the place of the one before",
			 to_edit_buffer);
	return 0;
}

static int choose(struct patch_choice *choice, const struct patch_list *list, const char *text,
		  struct error *err)
{
	if (text || !list->count)
		return patches_choose(choice, list, text ?: "", err);
	choice->patches = calloc(list->count, sizeof(*choice->patches));
	if (!choice->patches)
		return error_no_memory(err);
	for (; choice->count < list->count; choice->count++)
		choice->patches[choice->count] = &list->patches[choice->count];
	return 0;
}

int patches_take(struct bytes *out, const struct patch_list *list, const char *path,
		 const struct cli_args *args, enum patch_goal goal, int device, struct error *err)
{
	struct placing placing = { .goal = goal, .device = device };
	struct patch_choice choice = {};
	int ret;

	if (cli_number(args, "bank", 1, PLACE_MAX, &placing.bank, err) ||
	    cli_number(args, "slot", 1, PLACE_MAX, &placing.slot, err))
		return error_result(err);
	if (goal == GOAL_EDIT_BUFFER && (placing.bank || placing.slot))
		return error_set(err, ERR_USAGE, "the edit buffer has no --slot or --bank");

	ret = choose(&choice, list, cli_value(args, "patch"), err) ?:
	      write_chosen(out, &choice, &placing, err);
	free(choice.patches);
	return ret ? error_prefix(err, "%s", cli_input_name(path)) : 0;
}
