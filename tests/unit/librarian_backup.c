// SPDX-License-Identifier: GPL-2.0-or-later
/* Backups and restores of model instruments, in simulated time. */
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/patches.h"
#include "sysex/librarian/backup.h"
#include "sysex/librarian/restore.h"
#include "tests/lib/harness.h"
#include "tests/unit/lib/studio.h"

#define OPEN(id, ...) open_studio(id, (struct synth_script){ __VA_ARGS__ })
#define EXPECT_ERROR(words) EXPECT_NE(NULL, strstr(studio.err.text, words)) TH_LOG("%s", studio.err.text)
#define EXPECT_DONE(call) EXPECT_EQ(0, call) TH_LOG("%s: %s", instrument->id, studio.err.text)
#define BACKUP(...) back_up((struct request_wish){ __VA_ARGS__ }, (struct backup){ .device = -1 })
#define RESTORE(...) restore((struct restore){ __VA_ARGS__ })

static const struct instrument *instrument;
static struct studio studio;
/* The file of the last backup that was kept, and the memory that it came from. */
static struct bytes file;
static uint8_t original[SYNTH_MEMORY_MAX];

static void open_studio(const char *id, struct synth_script script)
{
	instrument = catalog_find(id);
	studio_open(&studio, id, script);
}

static int back_up(struct request_wish wish, struct backup backup)
{
	int ret = request_plan(&backup.plan, instrument, &wish, &studio.err);

	backup.instrument = instrument;
	ret = ret ?: backup_run(&studio.runner, &backup, &studio.dump, &studio.err);
	free(backup.plan.steps);
	return ret;
}

static void keep_file(void)
{
	file.length = 0;
	bytes_append(&file, studio.dump.data, studio.dump.length);
	memcpy(original, studio.synth.memory, sizeof(original));
}

static int make_file(const char *id)
{
	int ret;

	OPEN(id);
	studio.presses = 1;
	ret = BACKUP(SCOPE_EVERYTHING);
	keep_file();
	return ret;
}

static int restore(struct restore how)
{
	int ret;

	how.sending.instrument = instrument;
	bytes_append(&how.sending.messages, file.data, file.length);
	ret = restore_run(&studio.runner, &how, &studio.err);
	sending_free(&how.sending);
	return ret;
}

static bool is_restored(void)
{
	return !memcmp(studio.synth.memory, original, sizeof(original)) && !studio.synth.faults &&
	       !studio.synth.rushed;
}

static bool dump_is_the_file(void)
{
	return studio.dump.length == file.length && !memcmp(studio.dump.data, file.data, file.length);
}

/* Each instrument is busy for nearly as long as its documented pause. */
TEST(a_backup_from_one_unit_fills_another_with_another_number)
{
	static const struct {
		const char *id;
		uint32_t busy_ms;
	} models[] = {
		{ "dx7", 49 }, { "d50", 20 }, { "alphajuno", 20 }, { "m1", 199 }, { "dw8000", 74 },
		{ "cz101", 99 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		OPEN(models[i].id, .device = 9, .seed = 1);
		studio.presses = 2;
		EXPECT_DONE(BACKUP(SCOPE_EVERYTHING));
		EXPECT_EQ(0, studio.synth.faults);
		keep_file();

		OPEN(models[i].id, .device = 3, .seed = 2, .busy_ms = models[i].busy_ms);
		studio.presses = 1;
		EXPECT_DONE(RESTORE(.device = 3, .verify = true));
		EXPECT_TRUE(is_restored())
			TH_LOG("%s", models[i].id);
		EXPECT_TRUE(studio_was_told(&studio, "verified: "));
		EXPECT_FALSE(studio_was_told(&studio, "warning"))
			TH_LOG("%s: %s", models[i].id, bytes_text(&studio.told));
	}
}

TEST(a_backup_ends_with_the_last_byte_of_a_dump_whose_size_is_known)
{
	OPEN("dx7");
	EXPECT_DONE(BACKUP(SCOPE_EVERYTHING));
	EXPECT_EQ((5 + 4104) * 320, studio.cable.now_us);
}

TEST(the_search_for_a_dw8000_changes_no_other_instruments_program)
{
	OPEN("dw8000", .device = 5);
	EXPECT_DONE(BACKUP(SCOPE_PATCH, .slot = 7));
	EXPECT_TRUE(studio_was_told(&studio, "found it as device 5"));
	for (size_t i = 0; i < studio.cable.out.bytes.length; i++)
		if (studio.cable.out.bytes.data[i] >> 4 == 0xc)
			EXPECT_EQ(0xc5, studio.cable.out.bytes.data[i]);
	ASSERT_EQ(57 + 7, studio.dump.length);
	EXPECT_EQ(0, memcmp(studio.dump.data + 5, studio.synth.memory + 7 * 51, 51));
	EXPECT_EQ(0, memcmp(studio.dump.data + 57, "\xf0\x42\x35\x03\x11\x07\xf7", 7));
}

TEST(one_patch_and_the_edit_buffer_can_be_fetched)
{
	OPEN("d50");
	EXPECT_DONE(BACKUP(SCOPE_PATCH, .slot = 2));
	ASSERT_EQ(448 + 2 * 10, studio.dump.length);
	EXPECT_EQ(0, memcmp(studio.dump.data + 8, studio.synth.memory + 2 * 448, 256));

	OPEN("cz101");
	EXPECT_DONE(BACKUP(SCOPE_EDIT));
	ASSERT_EQ(264, studio.dump.length);
	EXPECT_EQ(0, memcmp(studio.dump.data, "\xf0\x44\x00\x00\x70\x20\x60", 7));
}

TEST(what_was_damaged_or_lost_is_asked_for_again)
{
	static const struct {
		const char *id;
		struct synth_script script;
		uint64_t lose_at_us;
	} cases[] = {
		{ "dx7", { .damage_at = 1 } },
		{ "m1", { .shorten_at = 1 } },
		{ "m1", {}, 100000 },
		{ "d50", { .skip_at = 70 } },
		{ "d50", { .skip_at = 1 } },
		{ "matrix1000", { .skip_at = 8 } },
		{ "matrix1000", { .skip_at = 181 } },
		{ "dw8000", { .skip_at = 9, .shorten_at = 30 } },
		{ "cz101", { .shorten_at = 3 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_DONE(make_file(cases[i].id));
		open_studio(cases[i].id, cases[i].script);
		studio.lose_at_us = cases[i].lose_at_us;
		EXPECT_DONE(BACKUP(SCOPE_EVERYTHING));
		EXPECT_TRUE(dump_is_the_file() && studio_was_told(&studio, "asking again"))
			TH_LOG("case %zu", i);
	}
	/* Only the damaged patch was asked for twice. */
	EXPECT_EQ(17, studio.synth.said);
}

TEST(a_dump_that_is_damaged_three_times_is_a_failure)
{
	OPEN("dx7", .damage_at = 1, .damage_every = 1);
	EXPECT_EQ(ERR_TRANSFER, BACKUP(SCOPE_EVERYTHING));
	EXPECT_ERROR("wrong checksum");
	EXPECT_EQ(3, studio.synth.said);
	EXPECT_EQ(4104, studio.dump.length);
}

TEST(an_instrument_that_falls_silent_is_a_failure_and_what_came_is_kept)
{
	OPEN("matrix1000", .stop_at = 8);
	EXPECT_EQ(ERR_TIMEOUT, BACKUP(SCOPE_EVERYTHING));
	EXPECT_ERROR("stopped after 7 of 100");
	EXPECT_EQ(7 * 275, studio.dump.length);

	OPEN("dw8000", .stop_at = 12);
	EXPECT_EQ(ERR_TIMEOUT, BACKUP(SCOPE_EVERYTHING));
	EXPECT_ERROR("program 11: no answer came; 54 of 64");
	EXPECT_EQ(10 * 64, studio.dump.length);
	EXPECT_GT(60000000, studio.cable.now_us);
}

TEST(a_refusal_is_a_failure_and_is_not_asked_for_again)
{
	OPEN("m1", .device = 2);
	EXPECT_EQ(ERR_TRANSFER, BACKUP(SCOPE_BANK, .bank = 1));
	EXPECT_ERROR("bank 2: the instrument refused: it reports a load error");
	EXPECT_EQ(1, studio.synth.said);
	EXPECT_EQ(0, studio.dump.length);
}

TEST(an_instrument_that_answers_no_request_is_waited_for)
{
	static const char *const ids[] = { "dx7", "d50" };

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
		EXPECT_DONE(make_file(ids[i]));
		OPEN(ids[i], .mute = 1);
		studio.presses = 1;
		EXPECT_DONE(BACKUP(SCOPE_EVERYTHING));
		EXPECT_TRUE(studio_was_told(&studio, "on the panel"));
		EXPECT_TRUE(dump_is_the_file());
	}
	OPEN("dx7", .mute = 1, .damage_at = 1);
	studio.presses = 2;
	EXPECT_DONE(BACKUP(SCOPE_EVERYTHING));
	EXPECT_TRUE(studio_was_told(&studio, "start the dump again"));
}

TEST(a_knob_that_is_turned_during_a_dump_is_not_saved)
{
	EXPECT_DONE(make_file("d50"));
	OPEN("d50");
	cable_feed(&studio.cable, 0, (const uint8_t *)"\xf0\x41\x00\x14\x12\x00\x00\x05\x10\x6b\xf7", 11);
	EXPECT_DONE(BACKUP(SCOPE_EVERYTHING));
	EXPECT_TRUE(dump_is_the_file());
}

TEST(silence_is_a_failure_for_every_instrument)
{
	for (size_t i = 0; (instrument = catalog_at(i)); i++) {
		studio_open(&studio, NULL, (struct synth_script){ 0 });
		EXPECT_EQ(ERR_TIMEOUT, BACKUP(instrument->forms->unended ? SCOPE_EDIT : SCOPE_EVERYTHING))
			TH_LOG("%s: %s", instrument->id, studio.err.text);
		EXPECT_GT(150000000, studio.cable.now_us);
	}
}

TEST(a_d50_can_be_asked_with_its_handshake)
{
	EXPECT_DONE(make_file("d50"));
	OPEN("d50", .damage_at = 40);
	EXPECT_DONE(back_up((struct request_wish){ SCOPE_EVERYTHING },
			    (struct backup){ .device = 0, .handshake = true }));
	EXPECT_TRUE(dump_is_the_file());
	EXPECT_EQ(136 + 1 + 1, studio.synth.said);
	EXPECT_EQ(SYNTH_IDLE, studio.synth.handshake);
}

TEST(both_of_rolands_handshakes_send_a_message_again_when_asked)
{
	static const char *const ids[] = { "d50", "alphajuno" };

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
		EXPECT_DONE(make_file(ids[i]));
		OPEN(ids[i], .seed = 5, .complain_at = 3);
		EXPECT_DONE(RESTORE(.device = -1, .handshake = true));
		EXPECT_TRUE(is_restored());
		EXPECT_EQ(i ? 17 : 137, studio.synth.dats);

		OPEN(ids[i], .protect = 1);
		EXPECT_EQ(ERR_TRANSFER, RESTORE(.device = -1, .handshake = true));
		EXPECT_ERROR("rejected");

		OPEN(ids[i], .stop_at = 5);
		EXPECT_EQ(ERR_TIMEOUT, RESTORE(.device = -1, .handshake = true));
		EXPECT_ERROR("stopped answering at message 5");
		EXPECT_EQ(SYNTH_IDLE, studio.synth.handshake);

		OPEN(ids[i], .device = 1);
		EXPECT_EQ(ERR_TIMEOUT, RESTORE(.device = -1, .handshake = true));
		EXPECT_ERROR("does not answer the handshake");
	}
}

TEST(verify_finds_a_protected_memory_and_an_overflow)
{
	EXPECT_DONE(make_file("dx7"));
	OPEN("dx7", .seed = 1, .protect = 1);
	EXPECT_EQ(ERR_TRANSFER, RESTORE(.device = -1, .verify = true));
	EXPECT_ERROR("32 of 32 patches came back different");

	EXPECT_DONE(make_file("d50"));
	OPEN("d50", .seed = 1, .busy_ms = 30);
	EXPECT_EQ(ERR_TRANSFER, RESTORE(.device = -1, .verify = true));
	EXPECT_LT(0, studio.synth.rushed);
}

TEST(verify_knows_that_a_matrix_1000_keeps_no_names)
{
	EXPECT_DONE(make_file("matrix1000"));
	OPEN("matrix1000", .seed = 1, .busy_ms = 200);
	EXPECT_DONE(RESTORE(.device = -1, .verify = true));
	EXPECT_NE(0, memcmp(studio.synth.memory, original, 16));
	EXPECT_EQ(0, memcmp(studio.synth.memory + 16, original + 16, 252));
	EXPECT_EQ(NULL, memmem(studio.cable.out.bytes.data, studio.cable.out.bytes.length,
			       "\xf0\x10\x06\x0a", 4));
}

TEST(a_restore_stops_at_a_refusal_or_when_the_confirmations_stop)
{
	EXPECT_DONE(make_file("dw8000"));
	OPEN("dw8000", .protect = 1);
	EXPECT_EQ(ERR_TRANSFER, RESTORE(.device = -1));
	EXPECT_ERROR("at message 2: it could not store that");
	EXPECT_EQ(64, studio.cable.out.bytes.length);

	OPEN("dw8000", .stop_at = 10);
	EXPECT_EQ(ERR_TIMEOUT, RESTORE(.device = -1));
	EXPECT_ERROR("confirmed only 9 of 10");
}

TEST(what_cannot_be_done_is_refused_before_a_byte_is_sent)
{
	EXPECT_DONE(make_file("dx7"));
	OPEN("dx7");
	EXPECT_EQ(ERR_UNSUPPORTED, RESTORE(.device = -1, .handshake = true));
	file.length = 0;
	bytes_append(&file, "\xf0\x43\x10\x01\x02\x03\xf7", 7);
	EXPECT_EQ(ERR_UNSUPPORTED, RESTORE(.device = -1, .verify = true));
	EXPECT_EQ(ERR_UNSUPPORTED, RESTORE(.device = 2));
	EXPECT_EQ(0, studio.cable.out.bytes.length);
}

TEST_HARNESS_MAIN
