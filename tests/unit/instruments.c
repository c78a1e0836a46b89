// SPDX-License-Identifier: GPL-2.0-or-later
/* The reader of instruments' files, and what must hold for each file that is shipped. */
#include "tests/lib/harness.h"
#include "sysex/file/dump.h"
#include "sysex/file/hex.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/instrument_file.h"
#include "sysex/instrument/patch_write.h"
#include "sysex/instrument/pauses.h"
#include "sysex/instrument/requests.h"

#define HEAD	"[instrument]\nformat = 1\nname = Test\n"
#define PATCH	"[patch tone]\nsize = 4\nslots = 2\n"

static struct error err;

static const char *refusal(const char *text)
{
	struct instrument *instrument;

	if (instrument_parse(&instrument, "test", NULL, text, &err))
		return err.code == ERR_BAD_FILE ? err.text : "another code";
	instrument_free(instrument);
	return "";
}

TEST(a_bad_file_is_refused_with_its_line)
{
	static const char *const files[][2] = {
		{ "", "line 1: the file must start with [instrument]" },
		{ "# a note\nname = x\n", "line 2: the file must start with [instrument]" },
		{ "[instrument]\nname = x\n", "line 1: this section needs the key format" },
		{ "[instrument]\nformat = 2\nnovelty = 1\n", "line 2: format 2 needs a newer dinmidi" },
		{ HEAD "colour = red\n", "line 4: unknown key 'colour'" },
		{ HEAD "name = Again\n", "line 4: name is given twice" },
		{ HEAD "device = 80\n", "line 4: device: '80' is not a byte" },
		{ HEAD "words\n", "line 4: expected [SECTION] or KEY = VALUE" },
		{ HEAD "[sound a]\n", "line 4: unknown section" },
		{ HEAD "[pauses]\n41 = soon\n", "line 5: " },
		{ HEAD PATCH "name = 2 3\n", "line 4: the name ends after" },
		{ HEAD PATCH PATCH, "line 7: there is a [patch tone] already" },
		{ HEAD "[message a]\n", "line 4: this section needs the key starts" },
		{ HEAD "[message a]\nstarts = F0 7D zz\n", "line 5: starts: " },
		{ HEAD "[message a]\nstarts = 7D 01\n", "line 4: a message starts with F0" },
		{ HEAD "[message a]\nstarts = F0 7D\nholds = tone\n", "line 6: holds: there is no" },
		{ HEAD "[message a]\nstarts = F0 7D\npacking = zip\n", "line 6: packing: 'zip' is not" },
		{ HEAD PATCH "[message a]\nstarts = F0 7D\nlength = 6\nholds = tone\n",
		  "line 7: what it holds needs a length of at least 7" },
		{ HEAD PATCH "[message a]\nstarts = F0 7D\n[request edit]\nsend = F0 7D\nanswers = a\n",
		  "line 9: a SysEx to send ends with F7" },
	};

	EXPECT_STREQ("", refusal(HEAD PATCH));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		const char *seen = refusal(files[i][0]);

		EXPECT_EQ(0, strncmp(files[i][1], seen, strlen(files[i][1])))
			TH_LOG("'%s' in place of '%s'", seen, files[i][1]);
	}
}

static const char *as_hex(const struct bytes *bytes)
{
	static struct bytes text;

	text.length = 0;
	hex_write(&text, bytes->data, bytes->length);
	return bytes_text(&text);
}

/* The first step's messages for the second slot, on device number 2. */
static const char *request(const char *id, enum request_scope scope)
{
	struct request_wish wish = { scope, .slot = 1 };
	static struct bytes out;
	struct request_plan plan;

	out.length = 0;
	if (request_plan(&plan, catalog_find(id), &wish, &err))
		return err.text;
	request_write(plan.steps, 2, &out);
	free(plan.steps);
	return as_hex(&out);
}

TEST(requests_are_those_of_the_manuals_and_editors)
{
	EXPECT_STREQ("F0 43 22 09 F7", request("dx7", SCOPE_EVERYTHING));
	EXPECT_STREQ("F0 43 22 7E 4C 4D 20 20 38 39 37 36 41 45 F7", request("TX81Z", SCOPE_EDIT));
	EXPECT_STREQ("F0 43 22 5E 11 00 01 F7", request("fs1r", SCOPE_PATCH));
	EXPECT_STREQ("F0 41 02 14 11 02 03 40 00 03 40 78 F7", request("D-50", SCOPE_PATCH));
	EXPECT_STREQ("F0 41 02 16 11 08 02 00 00 01 76 7F F7", request("mt32", SCOPE_PATCH));
	EXPECT_STREQ("F0 41 02 6A 11 11 01 00 00 00 00 00 48 26 F7", request("jv1080", SCOPE_PATCH));
	EXPECT_STREQ("C2 01 F0 42 32 03 10 F7", request("dw8000", SCOPE_PATCH));
	EXPECT_STREQ("F0 42 32 19 1C 00 F7", request("m1", SCOPE_BANK));
	EXPECT_STREQ("F0 40 02 00 00 04 00 01 F7", request("k4", SCOPE_PATCH));
	EXPECT_STREQ("F0 44 00 00 72 10 21", request("cz101", SCOPE_PATCH));
	EXPECT_STREQ("F0 01 2F 05 00 01 F7", request("rev2", SCOPE_PATCH));
	EXPECT_STREQ("F0 3E 0E 02 00 00 01 01 F7", request("microwave2", SCOPE_PATCH));
	EXPECT_STREQ("F0 00 20 33 01 02 32 01 F7", request("virus", SCOPE_BANK));
	EXPECT_STREQ("", request("juno106", SCOPE_BANK));
}

TEST(each_instrument_names_its_sources_and_has_an_id_of_its_own)
{
	const struct instrument *instrument;

	for (size_t i = 0; (instrument = catalog_at(i)); i++) {
		EXPECT_NE(0, instrument->source_count);
		EXPECT_EQ(instrument, catalog_find(instrument->id));
	}
	EXPECT_EQ(NULL, catalog_find("dx"));
}

/* Whether @patch, written for @slot, is a sound dump that gives it back. */
static bool comes_back(const struct patch *patch, int slot)
{
	struct patch_list list = {};
	struct bytes out = {};
	struct dump dump = {};
	bool same;

	same = !patch_write(&out, patch, (struct patch_target){ -1, slot, -1 }, &err) &&
	       dump_read(&dump, out.data, out.length, 0) == DUMP_OK && !dump.warning_count &&
	       !patches_read(&list, out.data, out.length, patch->instrument, &err) &&
	       list.count == 1 && !list.incomplete && list.patches->kind == patch->kind &&
	       list.patches->slot == slot && list.patches->size == patch->size &&
	       !memcmp(list.patches->data, patch->data, patch->size);
	patches_free(&list);
	dump_free(&dump);
	bytes_free(&out);
	return same;
}

TEST(a_patch_of_each_instrument_is_read_back_from_where_it_was_put)
{
	const struct instrument *instrument;
	uint8_t data[4096] = {};

	for (size_t i = 0; (instrument = catalog_at(i)); i++) {
		for (size_t n = 0; n < instrument->kind_count; n++) {
			const struct patch_kind *kind = &instrument->kinds[n];
			struct patch patch = { instrument, kind, .data = data, .size = kind->size ?: 82 };

			/* Kawai's patches have their checksums at the ends, and a count at 51. */
			for (size_t at = 0; at < patch.size; at++)
				data[at] = at && at != 51 && at + 1 < patch.size ? at % 127 : 0;
			EXPECT_TRUE(patch_can_store(&patch) || patch_can_audition(&patch));
			EXPECT_TRUE((!patch_can_store(&patch) || comes_back(&patch, kind->slots - 1)) &&
				    (!patch_can_audition(&patch) || comes_back(&patch, SLOT_NONE)))
				TH_LOG("%s %s", instrument->id, kind->id);
		}
	}
}

TEST(a_new_device_number_brings_a_new_checksum_where_that_covers_it)
{
	uint8_t single[267] = { 0xf0, 0x00, 0x20, 0x33, 0x01, 0x00, 0x10, 0x01, [265] = 0x11, 0xf7 };

	ASSERT_TRUE(message_set_device(NULL, single, sizeof(single), 5));
	EXPECT_EQ(5, single[5]);
	EXPECT_EQ(0x16, single[265]);
	EXPECT_EQ(CHECKSUM_GOOD, checksum_judge(single, sizeof(single)));
}

/* The bank has a head of 74 bytes, and then 48 packets of 131 that start with their count. */
TEST(an_fb01_gets_its_pauses_between_the_packets_of_a_bank)
{
	static uint8_t bank[6363] = { 0xf0, 0x43, 0x75, [8] = 0x40, [6362] = 0xf7 };
	struct pause pause = pause_for(&(struct pause_table){}, bank, sizeof(bank));

	for (size_t at = 74; at < 6362; at += 131)
		bank[at] = 1;
	EXPECT_EQ(100, pause.chunk_gap_ms);
	EXPECT_EQ(74, pause_chunk_length(&pause, bank, sizeof(bank), 0));
	for (size_t at = 74; at < 6362; at += 131)
		EXPECT_EQ(131, pause_chunk_length(&pause, bank, sizeof(bank), at));
	EXPECT_EQ(1, pause_chunk_length(&pause, bank, sizeof(bank), 6362));
}

TEST(a_users_file_wins_over_ours_and_the_configuration_over_both)
{
	static const uint8_t m1[] = { 0xf0, 0x42, 0x30, 0x19, 0x40, 0xf7 };
	struct pause_table table = {};
	struct instrument *mine;

	EXPECT_EQ(200, pause_for(&table, m1, sizeof(m1)).gap_ms);
	ASSERT_EQ(0, instrument_parse(&mine, "mine", NULL, HEAD "[pauses]\n42 3x = 7\n", &err));
	mine->origin = ORIGIN_USER;
	catalog_replace(&mine, 1);
	EXPECT_EQ(7, pause_for(&table, m1, sizeof(m1)).gap_ms);
	ASSERT_EQ(NULL, pause_table_add(&table, "42", "9"));
	EXPECT_EQ(9, pause_for(&table, m1, sizeof(m1)).gap_ms);
	EXPECT_EQ(9, pause_by_instrument(&table, NULL, m1, sizeof(m1)).gap_ms);
}

TEST(a_users_restore_pauses_win_over_the_pauses_beside_them)
{
	static const uint8_t dump[] = { 0xf0, 0x7d, 0x01, 0xf7 };
	struct pause_table table = {};
	struct instrument *mine;

	ASSERT_EQ(0, instrument_parse(&mine, "mine", NULL,
				      HEAD "[pauses]\n7D = 30\n[restore pauses]\n7D = 500\n", &err));
	mine->origin = ORIGIN_USER;
	catalog_replace(&mine, 1);
	EXPECT_EQ(30, pause_for(&table, dump, sizeof(dump)).gap_ms);
	EXPECT_EQ(500, pause_by_instrument(&table, mine, dump, sizeof(dump)).gap_ms);
}

TEST_HARNESS_MAIN
