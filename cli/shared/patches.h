/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The option --patch, and where the patches that it chooses are to go. */
#ifndef DINMIDI_CLI_SHARED_PATCHES_H
#define DINMIDI_CLI_SHARED_PATCHES_H

#include "cli/cli.h"
#include "sysex/instrument/patches.h"

/* patches_take() reads these. */
#define PATCH_OPTIONS									\
	{ "patch", 0, "LIST", "take only these patches, by number or name, as in 1,5-8,STRINGS",	\
	  .adds_up = true },								\
	{ "slot", 0, "N", "store them from this slot on, counted from 1" },		\
	{ "bank", 0, "N", "store them in this bank, counted from 1" }

/* Where patches go when neither --slot nor --bank says. */
enum patch_goal {
	GOAL_HARMLESS,		/* as GOAL_OWN_SLOT, but one patch out of a bank to the edit buffer */
	GOAL_OWN_SLOT,		/* or the edit buffer, if no message takes one alone to a slot */
	GOAL_EDIT_BUFFER,
};

bool patches_wanted(const struct cli_args *args);

/*
 * Appends the messages that give an instrument the patches of @list that --patch chooses, or
 * all without that option. With a @device of -1, each keeps its own. @path is for errors.
 */
int patches_take(struct bytes *out, const struct patch_list *list, const char *path,
		 const struct cli_args *args, enum patch_goal goal, int device, struct error *err);

#endif
