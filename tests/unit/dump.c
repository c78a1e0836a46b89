// SPDX-License-Identifier: GPL-2.0-or-later
/* Dump files as people have them. Each is made here from its format's description. */
#include "tests/lib/harness.h"
#include "sysex/file/dump.h"
#include "sysex/file/hex.h"
#include "sysex/file/smf.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"

#define ASK		"F0 7E 7F 06 01 F7"
#define GM_ON		"F0 7E 7F 09 01 F7"
#define GS_RESET	"F0 41 10 42 12 40 00 7F 00 41 F7"
#define SMF(format, tracks)	"4D 54 68 64 00 00 00 06 00 0" #format " 00 0" #tracks " 00 60"
#define END_OF_TRACK	" 00 FF 2F 00"

static struct bytes file;
static struct dump dump;

static void add(const char *hex)
{
	for (char *end; *hex; hex = end)
		bytes_add(&file, strtoul(hex, &end, 16));
}

static void fill(uint8_t byte, size_t count)
{
	while (count--)
		bytes_add(&file, byte);
}

static void add_track(const char *events)
{
	add("4D 54 72 6B 00 00 00");
	bytes_add(&file, (strlen(events) + 1) / 3);
	add(events);
}

static enum dump_result read_file(unsigned int flags)
{
	dump_free(&dump);
	return dump_read(&dump, file.data, file.length, flags | DUMP_OFFSETS);
}

/* The messages in hex, or the error. The file starts anew afterwards. */
static const char *outcome(unsigned int flags)
{
	static struct bytes text;
	enum dump_result result = read_file(flags);

	file.length = 0;
	text.length = 0;
	hex_write(&text, dump.bytes.data, dump.bytes.length);
	return result == DUMP_OK ? bytes_text(&text) : dump.error;
}

static const char *binary(const char *hex)
{
	add(hex);
	return outcome(0);
}

static const char *text(const char *content)
{
	bytes_append(&file, content, strlen(content));
	return outcome(0);
}

#define EXPECT_HAS(whole, part)						\
	do {								\
		const char *seen = whole;				\
									\
		EXPECT_NE(NULL, strstr(seen, part))			\
			TH_LOG("in '%s'", seen);			\
	} while (0)

/* A DX7 bank whose checksum is @checksum, saved as @saved. */
static void add_dx7_bank(uint8_t checksum, uint8_t saved)
{
	add("F0 43 00 09 20 00");
	fill(0, 4095);
	bytes_add(&file, -checksum & 0x7f);
	bytes_add(&file, saved);
	add("F7");
}

TEST(a_sound_file_gives_its_bytes_and_no_warning)
{
	EXPECT_STREQ(ASK " " GS_RESET, binary(ASK " " GS_RESET));
	EXPECT_EQ(2, dump.messages);
	EXPECT_EQ(6, ((uint32_t *)dump.offsets.data)[1]);
	EXPECT_EQ(0, dump.warning_count);
}

TEST(a_sysex_of_letters_only_is_not_text)
{
	EXPECT_STREQ("F0 43 41 42 F7", binary("48 69 20 F0 43 41 42 F7"));
}

TEST(channel_messages_around_dumps_are_kept_with_their_status)
{
	EXPECT_STREQ("B0 00 00 B0 20 00 C0 00 " ASK " C1 05 " ASK " C0 06",
		     binary("B0 00 00 20 00 C0 00 " ASK " C1 05 " ASK " C0 06"));
	EXPECT_EQ(0, dump.warning_count);
}

TEST(padding_is_skipped_with_a_warning)
{
	static const uint8_t pads[] = { 0x00, 0x1a, 0xff, 0x20, 0xe5, 0xf7 };

	for (size_t i = 0; i < sizeof(pads); i++) {
		add(ASK);
		fill(pads[i], 122);
		EXPECT_STREQ(ASK, outcome(0));
		EXPECT_HAS(dump.warnings[0], "skipped 122 bytes");
	}
}

TEST(padding_after_a_program_change_makes_no_more_of_them)
{
	EXPECT_STREQ(ASK " C0 05", binary(ASK " C0 05 00 00 00 00"));
	EXPECT_STREQ(ASK " C0 00 " ASK, binary(ASK " 0D 0A C0 00 0D 0A " ASK " 1A"));
	EXPECT_STREQ(ASK " C0 05", binary(ASK " C0 05 1A 1A 1A"));
	add(ASK " C0 05");
	fill(' ', 100);
	EXPECT_STREQ(ASK " C0 05", outcome(0));
}

TEST(a_librarians_header_is_skipped_though_it_has_status_bytes)
{
	EXPECT_STREQ(ASK, binary("4C 69 62 00 90 3C 40 F0 01 02 C3 00 F7 F0 00 00 " ASK));
	EXPECT_HAS(dump.warnings[0], "header of 16 bytes");
}

static void add_macbinary(uint8_t data_fork_length)
{
	add("00 04 42 61 6E 6B");
	fill(0, 80);
	bytes_add(&file, data_fork_length);
	/* The dates can look like anything. */
	add("00 00 00 00 F0 43 10 20 F7");
	fill(0, 128 - file.length);
}

TEST(only_the_data_fork_of_a_macbinary_file_is_read)
{
	add_macbinary(8);
	EXPECT_STREQ("C0 05 " ASK, binary("C0 05 " ASK " 00 00 " GM_ON));
	EXPECT_HAS(dump.warnings[0], "MacBinary");
	EXPECT_EQ(130, ((uint32_t *)dump.offsets.data)[1]);

	add_macbinary(12);
	EXPECT_HAS(binary(ASK), "before message 2 (offset 134)");
}

TEST(a_checksum_with_its_top_bit_set_is_mended_whatever_it_looks_like)
{
	for (int checksum = 0; checksum < 0x80; checksum++) {
		uint8_t roland[] = { 0xf0, 0x41, 0x10, 0x16, 0x12, 0, 0, 0, -checksum & 0x7f,
				     checksum | 0x80, 0xf7 };

		file.length = 0;
		add_dx7_bank(checksum, checksum | 0x80);
		bytes_append(&file, roland, sizeof(roland));
		ASSERT_EQ(DUMP_OK, read_file(0));
		ASSERT_EQ(4104 + sizeof(roland), dump.bytes.length);
		EXPECT_EQ(checksum, dump.bytes.data[4102]);
		EXPECT_EQ(checksum, dump.bytes.data[4104 + 9]);
		ASSERT_EQ(2, dump.warning_count);
		EXPECT_HAS(dump.warnings[1], "message 2 (offset 4104): its checksum was saved");
	}
}

TEST(real_active_sensing_is_left_out_and_not_taken_for_a_checksum)
{
	EXPECT_STREQ(GS_RESET, binary("FE F0 41 10 42 F8 12 40 00 7F 00 41 FE F7 FE"));
	EXPECT_HAS(dump.warnings[0], "recorded with it: 4");
	EXPECT_STREQ("F0 7D 01 F7", binary("F0 7D 01 FE F7"));
}

TEST(a_status_byte_that_no_rule_explains_is_damage)
{
	EXPECT_HAS(binary("F0 7D 01 90 F7"), "status byte 90 at offset 3");
}

TEST(a_wrong_checksum_is_kept_and_reported)
{
	add_dx7_bank(0x11, 0x12);
	ASSERT_EQ(DUMP_OK, read_file(0));
	EXPECT_EQ(0x12, dump.bytes.data[4102]);
	EXPECT_EQ(1, dump.bad_checksums);
	EXPECT_HAS(dump.warnings[0], "checksum 12 where 11 is right");
}

static enum checksum_verdict verdict(const char *hex)
{
	file.length = 0;
	add(hex);
	return checksum_judge(file.data, file.length);
}

TEST(checksums_are_judged_only_where_the_rule_is_known)
{
	/* Roland's own example, and one with a model ID of four bytes. */
	EXPECT_EQ(CHECKSUM_GOOD, verdict("F0 41 10 42 12 40 01 30 02 0D F7"));
	EXPECT_EQ(CHECKSUM_WRONG, verdict("F0 41 10 42 12 40 01 30 02 0E F7"));
	EXPECT_EQ(CHECKSUM_GOOD, verdict("F0 41 10 00 00 00 0E 12 18 00 00 00 01 67 F7"));
	/* An XG bulk dump's covers the count and the address: 1 + 2 + 1 + 5 = 9. */
	EXPECT_EQ(CHECKSUM_GOOD, verdict("F0 43 00 4C 00 01 02 01 00 05 77 F7"));
	EXPECT_EQ(CHECKSUM_GOOD, verdict("F0 43 00 04 00 02 01 02 7D F7"));
	/* A Juno-106 patch and an XG parameter have none. */
	EXPECT_EQ(CHECKSUM_UNKNOWN, verdict("F0 41 30 01 12 01 02 03 04 05 F7"));
	EXPECT_EQ(CHECKSUM_UNKNOWN, verdict("F0 43 10 4C 00 00 7E 00 F7"));
}

TEST(a_file_cut_at_any_byte_inside_a_message_is_refused_by_number_and_offset)
{
	for (size_t length = 7; length < 17; length++) {
		add(ASK " " GS_RESET);
		file.length = length;
		ASSERT_EQ(DUMP_CUT, read_file(0));
		EXPECT_STREQ("message 2 (offset 6) has no F7: the file is cut short", dump.error);
		EXPECT_STREQ(ASK, outcome(DUMP_PARTIAL));
		EXPECT_HAS(dump.warnings[0], "cut short");
	}
}

TEST(a_cut_is_found_behind_padding_a_header_or_more_messages)
{
	EXPECT_HAS(binary(ASK " F0 43 00 1A 1A 1A"), "message 2 (offset 6) has no F7");
	EXPECT_HAS(binary("4C 01 F0 43 00 09"), "message 1 (offset 2) has no F7");
	EXPECT_HAS(binary(ASK " F0 43 00 " ASK), "message 2 (offset 6) has no F7");
	EXPECT_HAS(binary(ASK " 43 00 01 F7 " ASK), "message 2 (offset 6) has an F7 but no F0");
	EXPECT_HAS(binary(ASK " C0"), "message 2 (offset 6) lacks a data byte");
}

TEST(other_files_are_refused_for_what_they_are)
{
	EXPECT_HAS(outcome(0), "empty");
	EXPECT_HAS(binary("50 4B 03 04 00 " ASK), "archive");
	EXPECT_HAS(text("RIFF....WAVEfmt "), "sound file");
	EXPECT_HAS(text("Dear Sir,\nno patches here.\n"), "no message");
	EXPECT_HAS(text(ASK "\n" ASK " \033[0m\n"), "control character 1B at offset 36");
	fill(3, 4096);
	EXPECT_HAS(outcome(0), "bare DX7 voice data");
}

TEST(a_dump_with_an_archives_mark_in_its_data_is_a_dump)
{
	add("C0 05 F0 7D");
	fill(1, 257 - file.length);
	add("75 73 74 61 72 F7");
	EXPECT_EQ(DUMP_OK, read_file(0));
}

TEST(no_more_than_the_limit_is_skipped_as_a_header)
{
	add("4C");
	fill(3, DUMP_JUNK_MAX - 1);
	EXPECT_STREQ(ASK, binary(ASK));
	add("4C");
	fill(3, DUMP_JUNK_MAX);
	EXPECT_HAS(binary("F0 7D 01 F7"), "at most 4096 are skipped");
}

/* Another program's data: every value occurs in it, F0 and F7 too. */
static void add_noise(size_t count)
{
	static uint32_t state = 1;

	while (count--) {
		state = state * 1103515245 + 12345;
		bytes_add(&file, state >> 16);
	}
}

TEST(sysex_is_taken_out_of_another_programs_container)
{
	static const char *const starts[] = {
		"43 63 6E 4B",					/* a VST bank */
		"46 4F 52 4D 00 00 10 00 53 59 53 58",		/* IFF, but no sound */
		"52 49 46 46 00 10 00 00 42 41 4E 4B",		/* RIFF, likewise */
		"4C 69 62 F7 F0 43 00",
	};

	for (size_t i = 0; i < 40; i++) {
		add(starts[i % ARRAY_SIZE(starts)]);
		add_noise(9000);
		add(GS_RESET);
		add_noise(50);
		add(GM_ON " F0 7D 01 F7");
		add_noise(9000);
		EXPECT_STREQ(GS_RESET " " GM_ON " F0 7D 01 F7", outcome(0));
		EXPECT_EQ(1, dump.warning_count);
		EXPECT_HAS(dump.warnings[0], "another program's file");
	}
}

TEST(a_chance_message_in_a_short_header_is_left_out)
{
	add("4C");
	add_noise(500);
	add("80 F0 43 11 22 F7");
	add_noise(500);
	EXPECT_STREQ(GS_RESET, binary("00 " GS_RESET));
}

TEST(a_containers_own_bytes_are_not_called_a_damaged_message)
{
	EXPECT_STREQ(GS_RESET, binary("4C 69 62 00 " GS_RESET " 45 4E 44 F7 01 02"));
	EXPECT_STREQ(GS_RESET, binary("4C 69 62 00 " GS_RESET " 00 00 00 9C"));
	add(GS_RESET " 4C");
	add_noise(9000);
	EXPECT_STREQ(GS_RESET, outcome(0));

	/* The length of the message, 247, stands before it. */
	fill('L', 20);
	add("00 F7 F0 7D");
	fill(1, 244);
	add("F7");
	ASSERT_EQ(DUMP_OK, read_file(0));
	EXPECT_EQ(247, dump.bytes.length);
}

TEST(a_damaged_message_in_a_container_is_still_refused)
{
	add("4C");
	add_noise(9000);
	EXPECT_HAS(binary(GS_RESET " 00 00 00 0B F0 41 10 42 12 40 00 00 00 0B " GS_RESET),
		   "message 2 (offset 9016) has no F7");
	fill('L', 9000);
	EXPECT_HAS(binary("F0 41 10 42 12 40 80 " GS_RESET), "message 1 (offset 9000) has no F7");
	add("4C");
	fill(3, 9000);
	EXPECT_HAS(binary(GS_RESET " 41 10 42 12 40 00 7F 00 41 F7 00 00 " GS_RESET),
		   "message 2 (offset 9012) has an F7 but no F0");
	fill(3, 100);
	EXPECT_HAS(binary("F7 " GS_RESET), "message 1 (offset 0) has an F7 but no F0");
}

TEST(a_file_of_other_data_is_not_called_a_cut_dump)
{
	for (int i = 0; i < 20; i++) {
		add("89 50 4E 47");
		add_noise(100000);
		EXPECT_HAS(outcome(0), "with no SysEx in them");
	}
}

TEST(top_bits_in_the_data_are_masked_if_the_checksum_is_then_right)
{
	for (int value = 0; value < 0x80; value++) {
		file.length = 0;
		add_dx7_bank(0x11, 0x11);
		file.data[100] = value | 0x80;
		file.data[200] = -value | 0x80;
		add(ASK);
		ASSERT_EQ(DUMP_OK, read_file(0));
		ASSERT_EQ(4104 + 6, dump.bytes.length);
		EXPECT_EQ(value, dump.bytes.data[100]);
		EXPECT_HAS(dump.warnings[0], "top bit set in 2 bytes");
	}
	file.data[100] = 0x90;
	EXPECT_HAS(outcome(0), "status byte 90 at offset 100");
}

TEST(bare_voices_become_a_bank_only_for_a_named_instrument)
{
	fill(3, 4096);
	ASSERT_EQ(DUMP_BAD, read_file(0));
	EXPECT_HAS(dump.error, "--instrument dx7");
	dump_free(&dump);
	EXPECT_EQ(DUMP_BAD, dump_read_as(&dump, file.data, 4096, catalog_find("d50"), 0));
	dump_free(&dump);
	EXPECT_EQ(DUMP_BAD, dump_read_as(&dump, file.data, 4095, catalog_find("dx7"), 0));
	dump_free(&dump);
	file.data[0] = 8;
	ASSERT_EQ(DUMP_OK, dump_read_as(&dump, file.data, 4096, catalog_find("dx7"), 0));
	ASSERT_EQ(4104, dump.bytes.length);
	EXPECT_EQ(0, memcmp(dump.bytes.data, "\xf0\x43\x00\x09\x20\x00\x08\x03", 8));
	EXPECT_EQ(0, memcmp(dump.bytes.data + 4101, "\x03\x7b\xf7", 3));
}

TEST(an_early_prophets_dump_is_whole_without_its_f7)
{
	for (int program = 0; program < 2; program++) {
		add("F0 01 04 05");
		fill(program, 64);
	}
	ASSERT_EQ(DUMP_OK, read_file(0));
	EXPECT_EQ(2, dump.messages);
	ASSERT_EQ(2 * 69, dump.bytes.length);
	EXPECT_EQ(0xf7, dump.bytes.data[68]);
	file.length--;
	EXPECT_HAS(outcome(0), "message 2 (offset 68) has no F7");
}

TEST(the_logs_of_monitors_are_read)
{
	static const char *const logs[] = {
		"Waiting for data. Press Ctrl+C to end.\n"
		"Source  Event                  Ch  Data\n"
		" 20:0   System exclusive           F0 7E 7F\n"
		" 20:0   Active Sensing\n"
		" 20:0   System exclusive           06 01 F7\n"
		"128:0   Control change          0, controller 7, value 100\n"
		"128:0   System exclusive           F0 7E 7F 09 01 F7",

		"system-exclusive hex 7E 7F 06 01 dec\n"
		"channel  1   control-change    74    64\n"
		"12:01:02.345   midi-clock\n"
		"12:01:02.350   system-exclusive 7E 7F 09 01\n",

		" TIMESTAMP IN PORT STATUS DATA1 DATA2 CHAN NOTE EVENT               \r\n"
		" Opened MIDI Input\r\n"
		" 00000BE7   2  --     F0  Buffer:     6 Bytes   System Exclusive      \r\n"
		" SYSX: F0 7E 7F 06\r\n"
		" SYSX: 01 F7\r\n"
		" 00000C00   2  --     B0    07    64    1  ---  CC: Volume            \r\n"
		" 00000C05 KEY   2     90    3C    64    1  C  4 Note On               \r\n"
		" 00000C0F MOX   2     F0  Buffer:     6 Bytes   System Exclusive      \r\n"
		" SYSX: F0 7E 7F 09 01 F7\r\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(logs); i++) {
		EXPECT_STREQ(ASK " " GM_ON, text(logs[i]));
		EXPECT_EQ(1, dump.warning_count);
		EXPECT_HAS(dump.warnings[0], "not SysEx: 2");
	}
	EXPECT_STREQ(ASK " " GM_ON, text(ASK "\nSYSX: " GM_ON));
	EXPECT_STREQ(ASK, text("# System exclusive\n00000000  f0 7e 7f 06 01 f7   |.~....|\n"));
	EXPECT_HAS(text("SYSX: " ASK "\nSYSX: F0 7E"), "line 2: message 2 (offset 6) has no F7");
	EXPECT_HAS(text("system-exclusive hex 7E 7F 06"), "line 1: message 1 (offset 0) has no F7");
	EXPECT_HAS(text("\nsystem-exclusive 67 16 76\n"), "line 2: 'system'");
}

TEST(hex_is_read_in_any_usual_spelling)
{
	static const char *const spellings[] = {
		"F0 7E 7F 06 01 F7", "f07e7f0601f7\n", "F0,7E,7F,6,1,F7,", "F0-7E-7F-06-01-F7",
		"0xF0, 0x7e, 0X7F, 0x6, 0x01, 0xf7", "$F0 $7E $7F $06 $01 $F7", "$F0$7E$7F$06$01$F7",
		"F0h 7EH 7Fh 06h 1h 0F7h", "&HF0 &H7E &H7F &H06 &H01 &HF7", "F0;7E;7F;06;01;F7;;",
		"\"\\xF0\\x7E\\x7F\\x06\\x01\\xF7\"", "F0\t7E\r\n7F\r06\n\n01 F7\r\n\x1a",
		"# F0 43 F7\nF0 7E ; 00 to 7F\n7F // all\n06 /* 02\n03 */ 01 F7 -- end",
		"F0 7E 7F;all of them\n06 01 F7", "F0 7E 7F ;00\n06 01 F7",
		"\xef\xbb\xbf# caf\xc3\xa9 \xf0\x9f\x8e\xb9\nF0\xc2\xa0$7E 7F 06 01 F7",
		"# caf\xe9\nF0 7E 7F 06 01 F7",
		"const char ask[] = {\n\t0xF0, 0x7E, 0x7F, 0x06, 0x01, 0xF7\n};\n",
		"Bank A, take 2\n\nF0 7E 7F 06 01 F7\nEnd of file\n",
		"00000000: f07e 7f06 01f7                           .~....\n",
		"00000000  f0 7e 7f 06 01 f7                  |.~....|\n00000006\n",
		"00  F0 7E 7F  | ~ |\n03  06 01 F7  |   |\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		EXPECT_STREQ(ASK, text(spellings[i]));
}

TEST(wide_text_is_read_in_either_order_with_or_without_its_mark)
{
	for (int form = 0; form < 8; form++) {
		int width = form & 4 ? 4 : 2, big_endian = form & 2;
		const char *content = "\n" ASK "\r\n";

		for (int i = form & 1; content[i]; i++) {
			uint32_t code = i ? (uint8_t)content[i] : 0xfeff;

			for (int byte = 0; byte < width; byte++)
				bytes_add(&file, code >> 8 * (big_endian ? width - 1 - byte : byte));
		}
		EXPECT_STREQ(ASK, outcome(0));
	}
}

TEST(a_slip_in_hex_is_refused_by_its_line)
{
	EXPECT_HAS(text(ASK "\nF0 7E\n7G F7\n"), "line 3: '7G' is not hex");
	EXPECT_HAS(text(ASK "\nFO 7E 7F 06 01 F7\n"), "line 2: 'FO'");
	EXPECT_HAS(text(ASK "\nF07E7FO601F7\n"), "line 2: 'F07E7FO601F7'");
	EXPECT_HAS(text("C0 O5\n" ASK), "line 1: 'O5'");
	EXPECT_HAS(text("F0 43 ch 09 F7\n"), "line 1: 'ch' is not hex");
	EXPECT_HAS(text("F07E7F0601F\n"), "odd number");
	EXPECT_HAS(text("240 126 127 6 1 247\n"), "decimal");
	EXPECT_HAS(text(ASK "\n7E 7F 06 01 F7\n"), "line 2: the byte 7E");
	EXPECT_HAS(text(ASK " /* " ASK), "no */");
	EXPECT_HAS(text("0000: F0 7E 7F\n0010: 06 01 F7\n"), "line 2: it begins with '0010'");
	EXPECT_HAS(text("# a\n" ASK "\nF0 7E\n7F 0x"), "line 3: message 2 (offset 6) has no F7");
}

TEST(a_sysex_split_across_events_is_joined)
{
	add(SMF(0, 1));
	add_track("00 F0 02 7E 7F 60 FF 01 01 41 81 00 F7 01 06 00 F7 02 01 F7" END_OF_TRACK);
	EXPECT_STREQ(ASK, outcome(0));
	EXPECT_EQ(DUMP_SMF, dump.kind);
}

TEST(a_sysex_in_an_escape_or_with_a_second_f0_is_read)
{
	add(SMF(0, 1));
	add_track("00 F7 06 " ASK " 00 F7 01 F8 00 F0 06 " GM_ON END_OF_TRACK);
	EXPECT_STREQ(ASK " " GM_ON, outcome(0));
}

TEST(tracks_merge_by_time_except_in_format_2)
{
	add(SMF(1, 2));
	add_track("10 F0 05 7E 7F 06 01 F7" END_OF_TRACK);
	add_track("05 F0 05 7E 7F 09 01 F7 05 C0 07" END_OF_TRACK);
	ASSERT_EQ(DUMP_OK, read_file(0));
	EXPECT_EQ(0, memcmp(dump.bytes.data, "\xf0\x7e\x7f\x09\x01\xf7\xc0\x07\xf0", 9));
	file.data[9] = 2;
	EXPECT_STREQ(ASK " " GM_ON " C0 07", outcome(0));
}

TEST(a_song_gives_its_sysex_and_the_program_changes_before_it)
{
	add(SMF(0, 1));
	add_track("00 B0 40 7F 00 C0 05 00 90 3C 40 00 F0 05 7E 7F 06 01 F7 10 3C 00 00 C0 06");
	EXPECT_STREQ("C0 05 " ASK, outcome(0));
	EXPECT_HAS(dump.warnings[0], "left out 4");
}

static uint32_t pause_before(size_t message)
{
	return ((uint32_t *)dump.pauses.data)[message];
}

/* Six bytes take 1.92 ms on the wire. */
TEST(the_pauses_of_a_midi_file_follow_its_tempo)
{
	add(SMF(1, 2));
	add_track("60 F0 05 7E 7F 06 01 F7 83 00 F0 05 7E 7F 09 01 F7 81 40 C0 05 00 C0 06" END_OF_TRACK);
	add_track("84 40 FF 51 03 0F 42 40" END_OF_TRACK);
	ASSERT_EQ(DUMP_OK, read_file(0));
	ASSERT_EQ(4 * sizeof(uint32_t), dump.pauses.length);
	EXPECT_EQ(0, pause_before(0));
	EXPECT_EQ(1998, pause_before(1));
	EXPECT_EQ(1498, pause_before(2));
	EXPECT_EQ(0, pause_before(3));

	/* 25 frames of 40 ticks make a tick a millisecond, whatever the tempo. */
	file.data[12] = -25;
	file.data[13] = 40;
	ASSERT_EQ(DUMP_OK, read_file(0));
	EXPECT_EQ(382, pause_before(1));
}

TEST(a_pause_starts_at_the_last_packet_and_a_song_has_none)
{
	add(SMF(0, 1));
	add_track("00 F0 02 7E 7F 60 F7 03 06 01 F7 60 F0 05 7E 7F 09 01 F7" END_OF_TRACK);
	EXPECT_STREQ(ASK " " GM_ON, outcome(0));
	EXPECT_EQ(500, pause_before(1));

	add(SMF(0, 1));
	add_track("00 F0 05 7E 7F 06 01 F7 60 90 3C 40 60 F0 05 7E 7F 09 01 F7" END_OF_TRACK);
	EXPECT_STREQ(ASK " " GM_ON, outcome(0));
	EXPECT_EQ(0, dump.pauses.length);
}

TEST(a_midi_file_behind_a_header_is_still_one)
{
	add("4C 69 62 00 " SMF(0, 1));
	add_track("00 F0 05 7E 7F 06 01 F7" END_OF_TRACK);
	EXPECT_STREQ(ASK, outcome(0));
	EXPECT_HAS(dump.warnings[0], "header of 4 bytes");
}

TEST(a_sysex_that_holds_the_start_of_a_midi_file_is_still_a_sysex)
{
	static const char * const files[] = {
		"F0 7D " SMF(0, 1) " F7",
		"C0 05 F0 7D " SMF(0, 1) " F7",
		ASK " F0 7D " SMF(0, 1) " F7",
	};

	for (size_t i = 0; i < sizeof(files) / sizeof(files[0]); i++) {
		add(files[i]);
		EXPECT_STREQ(files[i], outcome(0));
		EXPECT_EQ(0, dump.warning_count);
	}
}

TEST(rmid_is_read_past_other_chunks)
{
	add("52 49 46 46 00 00 00 00 52 4D 49 44 4C 49 53 54 01 00 00 00 F0 00");
	add("64 61 74 61 22 00 00 00 " SMF(0, 1));
	add_track("00 F0 05 7E 7F 06 01 F7" END_OF_TRACK);
	EXPECT_STREQ(ASK, outcome(0));
	EXPECT_EQ(DUMP_RMID, dump.kind);
}

TEST(a_midi_file_cut_at_any_byte_is_refused)
{
	add(SMF(1, 2));
	add_track("00 F0 05 7E 7F 06 01 F7" END_OF_TRACK);
	add_track("00 C0 01 00 F0 02 7E 7F 00 F7 03 09 01 F7" END_OF_TRACK);
	ASSERT_EQ(DUMP_OK, read_file(0));
	while (--file.length >= 4) {
		EXPECT_EQ(DUMP_CUT, read_file(0))
			TH_LOG("at %zu bytes", file.length);
	}
}

TEST(a_split_sysex_with_no_end_is_refused)
{
	add(SMF(0, 1));
	add_track("00 F0 02 7E 7F" END_OF_TRACK);
	EXPECT_HAS(outcome(0), "message 1 (offset 23) has no F7");
}

TEST(a_midi_file_with_too_many_events_is_refused)
{
	add(SMF(0, 1) " 4D 54 72 6B 7F 00 00 00 00 C0 00");
	fill(0, 2 * DUMP_SMF_EVENTS_MAX);
	EXPECT_HAS(outcome(0), "more than 4000000 events");
}

TEST_HARNESS_MAIN
