/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The harness, and fixtures that give each test a rig of its own:
 *
 *	RIG_FIXTURE(output);
 *	RIG_VARIANT(output, din);
 *
 *	TEST_F(output, a_note_reaches_the_wire)
 *	{
 *		put_hex(card_writer(self->card), "90 3c 7f");
 *		ASSERT_TRUE(expect_only(self->wire, "90 3c 7f"));
 *	}
 */
#ifndef TESTS_GUEST_LIB_FIXTURE_H
#define TESTS_GUEST_LIB_FIXTURE_H

#include <unistd.h>

#include "tests/guest/lib/rig.h"
#include "tests/lib/harness.h"

/* The library's waits end sooner, and say more. This is for a call that hangs. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 90

/* The rig's card is the only one, and so has the default id. */
#define RIG_FIXTURE(name)					\
	FIXTURE(name) {						\
		struct rig rig;					\
		int card;					\
		int wire;					\
	};							\
	FIXTURE_VARIANT(name) {					\
		const char *setup;				\
	};							\
	FIXTURE_SETUP(name)					\
	{							\
		serdev_unbind();				\
		self->rig = rig_open(variant->setup, NULL);	\
		self->card = self->rig.card;			\
		self->wire = self->rig.wire;			\
	}							\
	FIXTURE_TEARDOWN(name)					\
	{							\
		rig_close(&self->rig);				\
	}							\
	struct rig /* takes the semicolon */

#define RIG_VARIANT(name, which) FIXTURE_VARIANT_ADD(name, which) { .setup = #which }

#endif
