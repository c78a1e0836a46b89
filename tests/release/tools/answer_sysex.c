// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * answer_sysex RULES: an instrument on descriptor 3, until it is killed. It prints a fact for each
 * SysEx that it hears.
 *
 * A rule is a line "START = ANSWER", both in hex, with capitals and a space between bytes. A SysEx
 * that begins with START gets that answer. Other lines are passed over.
 */
#include <err.h>
#include <string.h>
#include <unistd.h>

#include "tests/release/tools/lib/packet.h"

#define WIRE		3
#define SYSEX_MAX	256

static void say(const char *hex)
{
	uint8_t bytes[SYSEX_MAX];
	ssize_t length = 0;
	int used;

	while (length < SYSEX_MAX && sscanf(hex, "%2hhx%n", &bytes[length], &used) == 1) {
		hex += used;
		length++;
	}
	if (write(WIRE, bytes, length) != length)
		err(TOOL_FAILED, "cannot answer");
}

static void answer(FILE *rules, const char *heard)
{
	char rule[6 * SYSEX_MAX];

	rewind(rules);
	while (fgets(rule, sizeof(rule), rules)) {
		const char *equals = strstr(rule, " = ");

		if (equals && !strncmp(rule, heard, equals - rule))
			say(equals + strlen(" = "));
	}
}

int main(int argc, char **argv)
{
	char heard[3 * SYSEX_MAX + 1];
	size_t length = 0;
	uint8_t byte;
	FILE *rules;

	if (argc != 2)
		errx(TOOL_FAILED, "usage: answer_sysex RULES");
	rules = open_or_end(argv[1], "r");
	while (read(WIRE, &byte, 1) == 1) {
		if (byte == 0xf0 || length == SYSEX_MAX)
			length = 0;
		snprintf(heard + 3 * length++, 4, "%02X ", byte);
		if (byte != 0xf7)
			continue;
		dprintf(STDOUT_FILENO, "the instrument hears %.*s\n", (int)(3 * length - 1), heard);
		answer(rules, heard);
	}
	err(TOOL_FAILED, "cannot listen");
}
