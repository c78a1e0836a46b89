// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each program has its own way to log F0 7E 7F 06 01 F7:
 *
 *	 20:0   System exclusive           F0 7E 7F 06 01 F7
 *
 *	system-exclusive hex 7E 7F 06 01 dec
 *
 *	 00000BE7   2  --     F0  Buffer:     6 Bytes   System Exclusive
 *	 SYSX: F0 7E 7F 06 01 F7
 *
 * A line that is none of theirs is passed on as it is, for the reader of hex to judge.
 */
#include <stdio.h>
#include <string.h>

#include "sysex/file/log.h"

#define ASEQDUMP_MARK		"System exclusive"
#define RECEIVEMIDI_MARK	"system-exclusive"
#define MIDI_OX_MARK		"SYSX:"

/* Enough of a line to tell what it is. sscanf() would measure all the rest of the text. */
#define HEAD_MAX		100

#define SPACES			" \t"
#define TIME_CHARACTERS		"0123456789:." SPACES

static const char *const headings[] = {
	"Waiting for data", "Source  Event", "TIMESTAMP ", "Opened MIDI ", "Closed MIDI ",
};

static const char *const receivemidi_events[] = {
	"channel ", "midi-clock", "start", "stop", "continue", "active-sensing", "reset",
	"time-code", "song-position", "song-select", "tune-request",
};

static bool starts(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

static bool starts_any(const char *text, const char *const *list, size_t count)
{
	while (count--)
		if (starts(text, list[count]))
			return true;
	return false;
}

bool log_has_sysex(const char *text)
{
	return strstr(text, ASEQDUMP_MARK) || strstr(text, RECEIVEMIDI_MARK) ||
	       strstr(text, MIDI_OX_MARK);
}

/* What follows the time, or aseqdump's client and port, at the start of a line. */
static const char *after_numbers(const char *line)
{
	return line + strspn(line, TIME_CHARACTERS);
}

/* The word after the client and port has a letter that is no digit, unlike a listing's bytes. */
static bool is_aseqdump_event(const char *head)
{
	char word[HEAD_MAX];

	return sscanf(head, "%*3u:%*3u %99[A-Za-z]", word) == 1 && strpbrk(word, "ilnorstu");
}

/* MIDI-OX gives a time in eight digits, two ports, and the bytes. Some ports are words. */
static bool is_midi_ox_event(const char *head)
{
	char status[3];

	return strspn(head, "0123456789ABCDEF") == 8 &&
	       sscanf(head + 8, "%*[ ]%*3s %*3s %2[0-9A-F]", status) == 1 && !strchr(head, '|') &&
	       strpbrk(head, "ilnorstu");
}

/*
 * The line has no F7, so only the closing "dec" shows that it is whole. With the option "hex",
 * ReceiveMIDI prints neither word, and then only a letter shows that the bytes are not decimal.
 */
static bool add_receivemidi_sysex(struct bytes *out, const char *at, const char *end)
{
	bool whole = true;

	at += strspn(at, SPACES);
	while (end > at && strchr(SPACES, end[-1]))
		end--;
	if (end <= at)
		return false;
	if (starts(at, "hex")) {
		at += strlen("hex");
		whole = end - at >= 4 && starts(end - 4, " dec");
		end -= whole ? 4 : 0;
	} else if (strcspn(at, "ABCDEF\n") >= (size_t)(end - at)) {
		return false;
	}
	bytes_printf(out, "F0 %.*s%s", (int)(end - at), at, whole ? " F7" : "");
	return true;
}

/* Returns whether the line is an event that is left out. */
static bool add_line(struct bytes *out, const char *line, const char *end)
{
	const char *words = after_numbers(line), *from = line;
	char head[HEAD_MAX] = "";

	memcpy(head, line, end - line < HEAD_MAX ? end - line : HEAD_MAX - 1);
	if (starts(words, RECEIVEMIDI_MARK)) {
		if (add_receivemidi_sysex(out, words + strlen(RECEIVEMIDI_MARK), end))
			return false;
		/* So that it is refused by its line, and not skipped as a title. */
		bytes_printf(out, "F0 ");
	} else if (starts(words, ASEQDUMP_MARK)) {
		from = words + strlen(ASEQDUMP_MARK);
	} else if (starts(line, MIDI_OX_MARK)) {
		from = line + strlen(MIDI_OX_MARK);
	} else if (starts_any(line, headings, ARRAY_SIZE(headings))) {
		return false;
	} else if (is_midi_ox_event(head)) {
		return !strstr(head, "Buffer:");
	} else if (is_aseqdump_event(head) ||
		   starts_any(words, receivemidi_events, ARRAY_SIZE(receivemidi_events))) {
		return true;
	}
	bytes_append(out, from, end - from);
	return false;
}

size_t log_to_hex(struct bytes *out, const char *text)
{
	size_t left_out = 0;

	while (*text) {
		const char *end = strchrnul(text, '\n');

		left_out += add_line(out, text + strspn(text, SPACES), end);
		if (*end)
			bytes_add(out, *end++);
		text = end;
	}
	return left_out;
}
