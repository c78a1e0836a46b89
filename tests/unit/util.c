// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "tests/lib/harness.h"
#include "util/escape.h"
#include "util/file.h"
#include "util/nearest.h"
#include "util/number.h"

TEST(the_nearest_name_is_offered_only_if_it_is_near)
{
	static const char *const names[] = { "", "send", "set", "soft-thru", "steady", "steady-delay" };
	static const char *const cases[][2] = {
		{ "sned", "send" }, { "sen", "send" }, { "sett", "set" }, { "SET", "set" },
		{ "Soft_Thru", "soft-thru" }, { "soft-through", "soft-thru" }, { "thru", "soft-thru" },
		{ "stedy", "steady" }, { "delay", "steady-delay" },
		{ "" }, { "s" }, { "dy" }, { "panic" }, { "stop" },
		{ "sendsendsendsendsendsendsendsendsendsendsendsendsendsendsendsend" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct nearest nearest = nearest_to(cases[i][0], strlen(cases[i][0]));
		char hint[64] = "";

		for (size_t name = 0; name < ARRAY_SIZE(names); name++)
			nearest_offer(&nearest, names[name]);
		if (cases[i][1])
			snprintf(hint, sizeof(hint), " (did you mean '%s'?)", cases[i][1]);
		EXPECT_STREQ(hint, nearest.hint);
	}
}

TEST(numbers_are_decimal_or_hexadecimal_and_never_octal)
{
	struct error err;
	long value;

	ASSERT_EQ(0, number_parse("n", "010", 0, 99, &value, &err));
	EXPECT_EQ(10, value);
	ASSERT_EQ(0, number_parse("n", "0x7F", 0, 127, &value, &err));
	EXPECT_EQ(127, value);
	ASSERT_EQ(0, number_parse("n", "-1", -1, 0, &value, &err));
	EXPECT_EQ(-1, value);
}

TEST(what_is_not_wholly_a_number_in_range_is_refused)
{
	static const char *const bad[] = {
		"", " 1", "1 ", "+1", "1.5", "1e3", "0x", "12ms", "-1", "128", "99999999999999999999",
	};
	struct error err;
	long value;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(ERR_USAGE, number_parse("--gap", bad[i], 0, 127, &value, &err))
			TH_LOG("took '%s'", bad[i]);
	}
	number_parse("--gap", "x", 0, 127, &value, &err);
	EXPECT_STREQ("--gap: 'x' is not a whole number from 0 to 127", err.text);
}

TEST(escaping_keeps_text_and_defuses_all_else)
{
	static const char *const cases[][2] = {
		{ "Fl\xc3\xb6te \xf0\x9f\x8e\xb9", "Fl\xc3\xb6te \xf0\x9f\x8e\xb9" },
		{ "\x1b[2J\n\x7f", "\\x1B[2J\\x0A\\x7F" },
		{ "\xc2\x9b", "\\xC2\\x9B" },			/* the one-character CSI */
		{ "\xe2\x80\xae", "\\xE2\\x80\\xAE" },		/* right-to-left override */
		{ "\xc0\xaf", "\\xC0\\xAF" },			/* overlong */
		{ "\xed\xa0\x80", "\\xED\\xA0\\x80" },		/* a surrogate */
		{ "\xf4\x90\x80\x80", "\\xF4\\x90\\x80\\x80" },	/* past U+10FFFF */
		{ "a\xe2\x82", "a\\xE2\\x82" },			/* cut short */
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char once[64], twice[64];

		EXPECT_STREQ(cases[i][1], escape_text(once, sizeof(once), cases[i][0]));
		EXPECT_STREQ(once, escape_text(twice, sizeof(twice), once));
	}
}

TEST(escaped_text_is_cut_between_characters)
{
	char out[5];

	EXPECT_STREQ("abc", escape_text(out, sizeof(out), "abc\xc3\xb6"));
	EXPECT_STREQ("a", escape_text(out, sizeof(out), "a\n"));
}

FIXTURE(folder) {
	char path[32];
};

FIXTURE_SETUP(folder)
{
	snprintf(self->path, sizeof(self->path), "/tmp/dinmidi-XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->path));
	ASSERT_EQ(0, chdir(self->path));
}

/* The folder can go only if no temporary file was left in it. */
FIXTURE_TEARDOWN(folder)
{
	unlink("file");
	unlink("link");
	EXPECT_EQ(0, rmdir(self->path));
}

static bool holds(const char *path, const char *text)
{
	char line[32];

	return file_read_line(line, sizeof(line), "%s", path) && !strcmp(line, text);
}

TEST_F(folder, a_file_is_overwritten_only_on_request)
{
	struct error err;

	ASSERT_EQ(0, file_write("file", "old", 3, false, &err));
	EXPECT_EQ(ERR_OUTPUT, file_write("file", "new", 3, false, &err));
	EXPECT_TRUE(holds("file", "old"));
	EXPECT_EQ(0, file_write("file", "new", 3, true, &err));
	EXPECT_TRUE(holds("file", "new"));
}

TEST_F(folder, a_write_that_fails_part_way_leaves_the_old_file)
{
	struct rlimit usual, small;
	struct error err;
	int ret;

	ASSERT_EQ(0, file_write("file", "old", 3, false, &err));
	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &usual);
	small = (struct rlimit){ 4, usual.rlim_max };
	setrlimit(RLIMIT_FSIZE, &small);
	ret = file_write("file", "longer", 6, true, &err);
	setrlimit(RLIMIT_FSIZE, &usual);
	EXPECT_EQ(ERR_OUTPUT, ret);
	EXPECT_TRUE(holds("file", "old"));
}

static int folder_sync_errno;

/* Takes the C library's place, for a disk that fails between a file and its folder. */
int fsync(int fd)
{
	struct stat st;

	if (fstat(fd, &st) || !S_ISDIR(st.st_mode) || !folder_sync_errno)
		return fdatasync(fd);
	errno = folder_sync_errno;
	return -1;
}

TEST_F(folder, a_name_that_did_not_reach_the_disk_is_an_error_unless_none_can_be_synced)
{
	struct error err;

	folder_sync_errno = EINVAL;
	EXPECT_EQ(0, file_write("file", "old", 3, false, &err));
	folder_sync_errno = EIO;
	ASSERT_EQ(ERR_OUTPUT, file_write("file", "new", 3, true, &err));
	EXPECT_STREQ("file: cannot be written: Input/output error", err.text);
}

TEST_F(folder, a_replaced_file_keeps_its_mode_and_its_links)
{
	struct error err;
	struct stat st;

	ASSERT_EQ(0, file_write("file", "old", 3, false, &err));
	ASSERT_EQ(0, chmod("file", 0600) || symlink("file", "link"));
	ASSERT_EQ(0, file_write("link", "new", 3, true, &err));
	EXPECT_TRUE(holds("file", "new"));
	ASSERT_EQ(0, stat("file", &st));
	EXPECT_EQ(0600, st.st_mode & 0777);
}

TEST_F(folder, a_place_that_cannot_be_written_is_known_beforehand)
{
	static const char *const bad[] = { "", ".", "missing/file", "missing/" };
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(ERR_OUTPUT, file_check_writable(bad[i], true, &err));
}

TEST_F(folder, reading_stops_just_past_the_limit)
{
	struct error err;
	size_t length;
	uint8_t *data;

	ASSERT_EQ(0, file_write("file", "12345", 5, false, &err));
	ASSERT_EQ(0, file_read("file", 5, &data, &length, &err));
	EXPECT_STREQ("12345", (char *)data);
	free(data);
	EXPECT_EQ(ERR_LIMIT, file_read("file", 4, &data, &length, &err));
	EXPECT_EQ(ERR_LIMIT, file_read("/dev/zero", 1 << 20, &data, &length, &err));
	EXPECT_EQ(ERR_BAD_FILE, file_read(".", 5, &data, &length, &err));
}

TEST_HARNESS_MAIN
