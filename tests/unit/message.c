// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages by name. The bytes that are expected are those of the standards and makers' manuals. */
#include "core/midi/midi.h"
#include "tests/lib/harness.h"
#include "sysex/file/dump.h"
#include "sysex/instrument/maker.h"
#include "sysex/message/describe.h"
#include "sysex/message/form.h"
#include "sysex/message/message.h"

#define JOIN(a, b, c)	a b c
#define THREE(text)	JOIN(text, text, text)
#define TWELVE(text)	JOIN(THREE(THREE(text)), THREE(text), "")

static struct bytes message;
static struct description description = { .full = true };

/* The bytes in hex, or the error. */
static const char *typed(const char *words)
{
	static char error[MESSAGE_ERROR_MAX];
	static struct bytes hex;

	message.length = 0;
	hex.length = 0;
	if (!message_from_text(&message, words, error))
		return error;
	hex_write(&hex, message.data, message.length);
	return bytes_text(&hex);
}

static const char *described(void)
{
	describe_message(&description, message.data, message.length);
	return bytes_text(&description.text);
}

TEST(words_and_bytes_agree_with_the_standards_both_ways)
{
	static const char *const pairs[][2] = {
		{ "ch 1  note on C4 (60) velocity 100", "90 3C 64" },
		{ "ch 16 note off C#-1 (1) velocity 0", "8F 01 00" },
		{ "ch 10 note on D2 (38) (Acoustic Snare) velocity 1", "99 26 01" },
		{ "ch 10 note on A5 (81) (Open Triangle) velocity 1", "99 51 01" },
		{ "ch 2  program 41 (Violin)", "C1 28" },
		{ "ch 2  program 128 (Gunshot)", "C1 7F" },
		{ "ch 1  controller 64 (sustain) value 127", "B0 40 7F" },
		{ "ch 1  controller 91 (reverb) value 40", "B0 5B 28" },
		{ "ch 1  local control off", "B0 7A 00" },
		{ "ch 1  omni off", "B0 7C 00" },
		{ "ch 1  mono channels 4", "B0 7E 04" },
		{ "ch 1  pitch bend 0", "E0 00 40" },
		{ "ch 1  pitch bend -8191", "E0 01 00" },
		{ "song position 129 sixteenths", "F2 01 01" },
		{ "gm on (General MIDI on)", "F0 7E 7F 09 01 F7" },
		{ "gm2 on device 3 (General MIDI 2 on)", "F0 7E 03 09 03 F7" },
		{ "gs reset (Roland) (checksum good)", "F0 41 10 42 12 40 00 7F 00 41 F7" },
		{ "xg on device 2 (Yamaha)", "F0 43 12 4C 00 00 7E 00 F7" },
		{ "identity reply maker-id 002032 (Behringer) family 129 member 2 version 01 02 03 04",
		  "F0 7E 7F 06 02 00 20 32 01 01 02 00 01 02 03 04 F7" },
		{ "master volume 100%", "F0 7F 7F 04 01 7F 7F F7" },
		{ "master balance -100%", "F0 7F 7F 04 02 00 00 F7" },
		{ "master fine tuning +50 cents", "F0 7F 7F 04 03 00 60 F7" },
		{ "master coarse tuning -12 semitones", "F0 7F 7F 04 04 00 34 F7" },
		{ "global parameter reverb type 4", "F0 7F 7F 04 05 01 01 01 01 01 00 04 F7" },
		{ "mtc 01:02:03:29 30fps (time code)", "F0 7F 7F 01 01 61 02 03 1D F7" },
		{ "cueing setup punch-in 00:00:01:02.50 25fps event 130",
		  "F0 7E 7F 04 01 20 00 01 02 32 02 01 F7" },
		{ "cueing event name event 1 name \"Go\"", "F0 7F 7F 05 0E 01 00 07 04 0F 06 F7" },
		{ "cueing event-start-with-info event 511 info 91 55 67",
		  "F0 7F 7F 05 07 7F 03 01 09 05 05 07 06 F7" },
		{ "cueing special system stop", "F0 7F 7F 05 00 04 00 F7" },
		{ "cueing setup special 00:00:00:00 30fps clear-event-list",
		  "F0 7E 7F 04 00 60 00 00 00 00 03 00 F7" },
		{ "bar -1 (notation)", "F0 7F 7F 03 01 7F 7F F7" },
		{ "bar not-running (notation)", "F0 7F 7F 03 01 00 40 F7" },
		{ "time signature 6/8 clocks-per-click 36 32nds-per-quarter 8 (notation)",
		  "F0 7F 7F 03 02 04 06 03 24 08 F7" },
		{ "msc sound go 235.6 list 36.6 path 59 (show control)",
		  "F0 7F 7F 02 10 01 32 33 35 2E 36 00 33 36 2E 36 00 35 39 F7" },
		{ "msc pyro fire macro 5 (show control)", "F0 7F 7F 02 60 07 05 F7" },
		{ "msc all all-off (show control)", "F0 7F 7F 02 7F 08 F7" },
		{ "msc fog load 1 (show control)", "F0 7F 7F 02 56 05 31 F7" },
		{ "msc lifts set control 510 value 128 (show control)",
		  "F0 7F 7F 02 23 06 7E 03 00 01 F7" },
		{ "msc sound timed-go 01:02:03:04.05 30fps 1 list 2 (show control)",
		  "F0 7F 7F 02 10 04 61 02 03 04 05 31 00 32 F7" },
		{ "msc flame abort data 01 02 03 04 05 06 (show control)",
		  "F0 7F 7F 02 63 26 01 02 03 04 05 06 F7" },
		{ "mmc locate 01:02:03:04 24fps then 03 (machine control)",
		  "F0 7F 7F 06 44 06 01 01 02 03 04 00 03 F7" },
		{ "mmc read data 01 then 02 (machine control)", "F0 7F 7F 06 42 01 01 02 F7" },
		{ "mmc response short selected-time-code data 24 00 (machine control)",
		  "F0 7F 7F 07 21 24 00 F7" },
		{ "mmc response track-mute data 20 (machine control)", "F0 7F 7F 07 62 01 20 F7" },
		{ "mmc response wait (machine control)", "F0 7F 7F 07 7C F7" },
		{ "mmc write data 4F 01 20 (machine control)", "F0 7F 7F 06 40 03 4F 01 20 F7" },
		{ "mmc response selected-time-code 01:00:00:00 30fps flags 00002008 (machine control)",
		  "F0 7F 7F 07 01 61 00 00 20 08 F7" },
		{ "tuning dump request bank 1 program 2", "F0 7E 7F 08 03 01 02 F7" },
		{ "note tuning program 0 keys A4:A4+50 C4:same",
		  "F0 7F 7F 08 02 00 02 45 45 40 00 3C 7F 7F 7F F7" },
		{ "scale tuning channels 1+8+16 offsets" TWELVE(" -64") " cents",
		  "F0 7F 7F 08 08 02 01 01" TWELVE(" 00") " F7" },
		{ "scale tuning setup fine channels all offsets" TWELVE(" +50") " cents",
		  "F0 7E 7F 08 09 03 7F 7F" TWELVE(" 60 00") " F7" },
		{ "controller destination channel pressure channel 7 destination pitch range 66",
		  "F0 7F 7F 09 01 06 00 42 F7" },
		{ "downloadable sounds on", "F0 7E 7F 0A 01 F7" },
		{ "sample request number 128 device 0", "F0 7E 00 03 00 01 F7" },
		{ "sample loop number 1 loop 2 loop-type alternating loop-start 3 loop-end 16384",
		  "F0 7E 7F 05 01 01 00 02 00 01 03 00 00 00 00 01 F7" },
		{ "sample loop extended number 1 loop 0 loop-type forward loop-start 3 loop-end 4",
		  "F0 7E 7F 05 06 01 00 00 00 00 03 00 00 00 00 04 00 00 00 00 F7" },
		{ "file reference close context 1 length 0 bytes", "F0 7E 7F 0B 04 01 00 00 00 F7" },
		{ "sample name number 1 language \"\" name \"a\\x1B\"",
		  "F0 7E 7F 05 03 01 00 00 02 61 1B F7" },
		{ "file header from 1 file-type \"BIN\" length 128 bytes name \"a b\"",
		  "F0 7E 7F 07 01 01 42 49 4E 20 00 01 00 00 61 20 62 F7" },
		{ "file packet 0 data 00 41 device 0 (checksum good)",
		  "F0 7E 00 07 02 00 01 00 41 3B F7" },
		{ "nak packet 5", "F0 7E 7F 7E 05 F7" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		EXPECT_STREQ(pairs[i][1], typed(pairs[i][0]));
		typed(pairs[i][1]);
		EXPECT_STREQ(pairs[i][0], described());
	}
}

TEST(short_forms_take_the_usual_values)
{
	EXPECT_STREQ("F0 43 10 4C 00 00 7E 00 F7", typed("XG-On"));
	EXPECT_STREQ("F0 7E 7F 06 01 F7", typed("identity"));
	EXPECT_STREQ("F0 7E 10 06 01 F7", typed("identity device=0x10"));
	EXPECT_STREQ("F0 7F 7F 04 01 32 66 F7", typed("master-volume 80%"));
	EXPECT_STREQ("F0 7F 7F 04 02 7F 7F F7", typed("master-balance +100"));
	EXPECT_STREQ("F0 7F 7F 06 02 F7", typed("mmc play"));
	EXPECT_STREQ("F0 7F 7F 06 44 06 01 01 02 03 04 00 F7", typed("mmc locate 01:02:03:04"));
	EXPECT_STREQ("F0 7F 7F 02 01 01 31 32 2E 35 F7", typed("msc lighting go 12.5"));
	EXPECT_STREQ("F0 7F 7F 02 01 0B F7", typed("msc lighting go off"));
	EXPECT_STREQ("F0 7F 7F 01 01 01 00 00 00 F7", typed("mtc 01:00:00:00"));
	EXPECT_STREQ("92 3A 40", typed("note-on Bb3 channel 3"));
	EXPECT_STREQ("C0 49", typed("program flute"));
	EXPECT_STREQ("B0 07 64", typed("controller volume 100"));
	EXPECT_STREQ("90 3C 40 90 3E 40 F8", typed("0x90,3c,40 3E40 F8"));
}

/* The controllers' numbers are those of MIDI 1.0's table III. */
TEST(banks_and_parameters_become_their_controllers)
{
	EXPECT_STREQ("B0 00 01 B0 20 00", typed("bank-select 1"));
	EXPECT_STREQ("B2 00 57 B2 20 40 C2 0B", typed("bank select 87 64 program 12 channel 3"));
	EXPECT_STREQ("BF 00 05 BF 20 00 CF 49", typed("ch 16 bank-select msb 5 program flute"));
	EXPECT_STREQ("B0 65 00 B0 64 00 B0 06 0C B0 65 7F B0 64 7F", typed("rpn pitch-bend-range 12"));
	EXPECT_STREQ("B0 65 00 B0 64 00 B0 06 02 B0 26 32 B0 65 7F B0 64 7F",
		     typed("rpn pitch bend range 2 semitones 50 cents"));
	EXPECT_STREQ("B0 65 00 B0 64 01 B0 06 20 B0 26 00 B0 65 7F B0 64 7F", typed("rpn fine-tuning -50"));
	EXPECT_STREQ("B0 65 00 B0 64 02 B0 06 34 B0 65 7F B0 64 7F", typed("rpn coarse-tuning -12"));
	EXPECT_STREQ("B1 65 00 B1 64 06 B1 06 0F B1 65 7F B1 64 7F", typed("rpn 0 6 15 channel 2"));
	EXPECT_STREQ("B0 63 01 B0 62 08 B0 06 40 B0 65 7F B0 64 7F", typed("nrpn 1 8 64"));
	EXPECT_STREQ("B0 63 01 B0 62 08 B0 06 40 B0 26 03 B0 65 7F B0 64 7F", typed("nrpn 1 8 64 3"));
	EXPECT_STREQ("B0 63 02 B0 62 2C B0 06 01 B0 26 48 B0 65 7F B0 64 7F", typed("nrpn 300 value 200"));
	EXPECT_STREQ("B0 63 00 B0 62 03 B0 06 00 B0 26 05 B0 65 7F B0 64 7F", typed("nrpn 3 value 5"));
}

TEST(a_checksum_is_filled_in_for_roland_and_yamaha)
{
	EXPECT_STREQ("F0 41 10 42 12 40 01 30 02 0D F7", typed("F0 41 10 42 12 40 01 30 02 cs F7"));
	EXPECT_STREQ("F0 41 10 42 12 40 00 40 00 00 F7", typed("F0 41 10 42 12 40 00 40 00 cs F7"));
	EXPECT_STREQ("C0 01 F0 43 00 4C 00 01 02 01 00 05 77 F7",
		     typed("C0 01 F0 43 00 4C 00 01 02 01 00 05 sum F7"));
}

TEST(what_cannot_be_sent_is_refused_with_the_reason)
{
	static const char *const pairs[][2] = {
		{ "", "empty" },
		{ "gm-onn", "neither hex nor a message's name (did you mean 'gm-on'?)" },
		{ "all notes of", "'all-notes-off'?" },
		{ "channel 2 progam 5", "'program'?" },
		{ "program-change 5", "'program'?" },
		{ "xyzzy", "name: 'dinmidi message --list'" },
		{ "mmc paly", "'play'?" },
		{ "controller volum 100", "'volume'?" },
		{ "cc 7 100", "write 'controller 7 100'" },
		{ "CC 7 90 channel 2", "write 'controller 7 90 channel 2'" },
		{ "rpn 0 12", "'rpn MSB LSB DATA'" },
		{ "nrpn 300 12", "'nrpn N value N'" },
		{ "nrpn 1 value 16384", "0 to 16383" },
		{ "bank-select 128", "0 to 127" },
		{ "gm-on now", "'now' is a word too many" },
		{ "master-volume 101%", "0 to 100 %" },
		{ "master-volume", "the volume is missing" },
		{ "program 0", "1 to 128" },
		{ "program 1.5", "1 to 128" },
		{ "poly channel 17", "1 to 16" },
		{ "note-on A9", "C-1 to G9" },
		{ "mmc dance", "give stop, play" },
		{ "mmc play 01", "too many" },
		{ "mtc 00:00:00:24", "25fps" },
		{ "mtc 24:00:00:00", "HH:MM:SS:FF" },
		{ "msc lighting go twelve", "such as 12.5" },
		{ "msc lighting go 1 path 5", "a path needs a list" },
		{ "msc lighting load", "the cue is missing" },
		{ "msc lighting open-cue-list", "the list is missing" },
		{ "msc kitchen go", "--list' shows all" },
		{ "cueing delete-punch-in event 1", "will not do as the command" },
		{ "cueing punch-in event 1 info 01", "too many" },
		{ "gs-reset device 32", "0 to 31" },
		{ "C0 05 ch 2", "'ch' is not a byte" },
		{ "F0 41 10 42 12 (40 00 7F) 00 41 F7", "no brackets" },
		{ "file-request 0 LONGER name", "at most 4 fit" },
		{ "F0 43 10", "no F7" },
		{ "F0 43 90 F7", "has 90 in it" },
		{ "90 3C", "two data bytes" },
		{ "3C 40", "begins no message" },
		{ "F4", "not defined" },
		{ "F0 7D 01 02 03 04 05 cs F7", "no checksum rule" },
		{ "F0 41 10 42 12 40 cs 00 F7", "put F7 after it" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		EXPECT_NE(NULL, strstr(typed(pairs[i][0]), pairs[i][1]))
			TH_LOG("'%s' gives '%s'", pairs[i][0], typed(pairs[i][0]));
		EXPECT_EQ(0, message.length);
	}
}

TEST(what_has_no_name_is_shown_as_hex)
{
	typed("F0 42 30 19 10 F7");
	EXPECT_STREQ("sysex Korg, 6 bytes: F0 42 30 19 10 F7", described());
	typed("F0 7F 7F 04 01 00 F7");
	EXPECT_STREQ("sysex Universal real time device control, 7 bytes: F0 7F 7F 04 01 00 F7",
		     described());
	typed("F0 F7");
	EXPECT_STREQ("sysex of an unknown maker, 2 bytes: F0 F7", described());
}

TEST(a_bulk_tuning_dump_with_a_makers_own_checksum_is_not_called_wrong)
{
	/* 7E ^ 7F ^ 08 ^ 01 = 08. The standard's text leaves the 08 out. */
	uint8_t dump[408] = { 0xf0, 0x7e, 0x7f, 0x08, 0x01, [406] = 0x08, 0xf7 };

	EXPECT_EQ(CHECKSUM_GOOD, checksum_judge(dump, sizeof(dump)));
	dump[406] = 0;
	describe_message(&description, dump, sizeof(dump));
	EXPECT_EQ(CHECKSUM_UNKNOWN, description.checksum);
	EXPECT_STREQ("tuning-dump", description.type);
}

static void add_random(size_t count, unsigned int limit)
{
	while (count--)
		bytes_add(&message, rand() % limit);
}

/* Bytes that are likely to be valid for the field. */
static void add_field(const struct field *field)
{
	size_t count = field->size ? field->size * (field->repeat ?: 1) : 4 * (1 + rand() % 3), names;

	for (names = 0; field->names && field->names[names].name; names++)
		;
	if (field->flags & FIELD_AFTER_ZERO)
		bytes_add(&message, 0);
	if (field->flags & FIELD_COUNTED)
		bytes_add(&message, count);

	if (field->flags & FIELD_ONLY_NAMES)
		bytes_add(&message, field->names[rand() % names].value);
	else if (field->type == &field_cue)
		bytes_printf(&message, "%g", rand() % 1000 / 8.0);
	else if (field->type == &field_note || !field->type->usage)
		add_random(1, 128);
	else if (field->type == &field_meter || field->type == &field_channels)
		add_random(field->type == &field_meter ? 2 : 3, 4);
	else if (field->type == &field_maker)
		bytes_add(&message, 1 + rand() % 127);
	else if (field->flags & FIELD_NIBBLES)
		add_random(count, 8);
	else
		add_random(count, field->highest ? field->highest + 1 : rand() % 2 ? 128 : 24);
}

static void make_message(const struct form *form)
{
	const struct field *field, *count = NULL;
	size_t count_at = 0;
	bool checksum = false;

	message.length = 0;
	bytes_add(&message, form->status + (form->status < MIDI_SYSEX ? rand() % 16 : 0));
	if (form->status == MIDI_SYSEX) {
		bytes_add(&message, form->maker);
		bytes_add(&message, form->maker == MAKER_YAMAHA ? 0x10 + rand() % 16 : rand() % 32);
	}
	bytes_append(&message, form->head, form->head_length);
	for (field = form->fields; field->type; field++) {
		if (field->flags & FIELD_OPTIONAL && rand() % 3 == 0)
			continue;
		if (field->type == &field_count) {
			count = field;
			count_at = message.length;
		}
		checksum = field->type == &field_checksum;
		add_field(field);
	}
	if (count)
		message.data[count_at] = (message.length - checksum - count_at - 1) / count->size -
					 count->zero;
	if (form->status == MIDI_SYSEX)
		bytes_add(&message, MIDI_SYSEX_END);
	if (checksum)
		message.data[message.length - 2] = checksum_expected(message.data, message.length);
}

TEST(any_message_of_any_form_is_sent_again_by_its_words)
{
	srand(1);
	for (const struct form *form = forms; form->name; form++) {
		int named = 0;

		if (form->expand)
			continue;
		for (int i = 0; i < 200; i++) {
			char error[MESSAGE_ERROR_MAX] = "";
			struct bytes again = {};

			make_message(form);
			ASSERT_EQ(message.length, dump_message_length(message.data, message.length))
				TH_LOG("of %s", form->name);
			described();
			if (!strcmp(description.type, "sysex"))
				continue;
			named++;
			message_from_text(&again, described(), error);
			ASSERT_TRUE(again.length == message.length &&
				    !memcmp(again.data, message.data, message.length))
				TH_LOG("'%s': %s", described(), error);
			bytes_free(&again);
		}
		EXPECT_GT(named, 50)
			TH_LOG("of %s", form->name);
	}
}

TEST(every_value_of_a_scale_keeps_its_exact_bytes)
{
	for (int value = 0; value < 2 << 14; value++) {
		uint8_t bytes[] = { 0xf0, 0x7f, 0x7f, 0x04, value >> 14 ? 1 : 3, value & 0x7f,
				    value >> 7 & 0x7f, 0xf7 };

		describe_message(&description, bytes, sizeof(bytes));
		typed(bytes_text(&description.text));
		ASSERT_EQ(sizeof(bytes), message.length);
		ASSERT_EQ(0, memcmp(bytes, message.data, sizeof(bytes)));
	}
}

TEST_HARNESS_MAIN
