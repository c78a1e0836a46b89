/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A runner for sysex/librarian/ in simulated time, with a model synthesizer on its cables. */
#ifndef TESTS_STUDIO_H
#define TESTS_STUDIO_H

#include "sysex/librarian/runner.h"
#include "tests/unit/lib/cable.h"

/**
 * struct studio - it is large, so keep it static
 * @runner: for the code under test
 * @cable: its logs go on from one transfer to the next
 * @synth: at the far end
 * @presses: how often a person will still start the dump, when we are told to wait for that
 * @lose_at_us: when the port reports lost input, or 0
 * @transfers: how many have run
 * @told: the notes and the warnings, a line for each
 * @dump: for what is fetched
 * @err: for the result
 */
struct studio {
	struct runner runner;
	struct cable cable;
	struct synth synth;
	unsigned int presses;
	uint64_t lose_at_us;
	unsigned int transfers;
	struct bytes told;
	struct bytes dump;
	struct error err;
};

/* Starts anew. With no @model, only what is fed to the cable comes in. */
void studio_open(struct studio *studio, const char *model, struct synth_script script);
bool studio_was_told(struct studio *studio, const char *text);

#endif
