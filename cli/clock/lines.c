// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/clock/lines.h"

/* What is typed while we are in the background is the shell's. */
static bool is_in_background(void)
{
	pid_t foreground = tcgetpgrp(STDIN_FILENO);

	return foreground > 0 && foreground != getpgrp();
}

bool lines_want_input(const struct lines *lines)
{
	return !lines->ended && !is_in_background();
}

void lines_read(struct lines *lines)
{
	ssize_t got;

	if (is_in_background())
		return;
	got = read(STDIN_FILENO, lines->buffer + lines->length, LINE_SIZE - lines->length);
	if (got > 0)
		lines->length += got;
	else if (!got || (errno != EINTR && errno != EAGAIN))
		lines->ended = true;
}

bool lines_take(struct lines *lines, char line[LINE_SIZE])
{
	bool skipped;

	do {
		const char *newline = memchr(lines->buffer, '\n', lines->length);
		size_t length = newline ? (size_t)(newline - lines->buffer) : lines->length;

		if (!newline && length < LINE_SIZE && !(lines->ended && length))
			return false;
		skipped = lines->skipping;
		lines->skipping = length == LINE_SIZE;
		/* A NUL would hide the rest of the line. */
		for (size_t i = 0; i < length; i++)
			line[i] = lines->buffer[i] ?: '?';
		if (lines->skipping)
			memcpy(line + LINE_SIZE - sizeof("..."), "...", sizeof("..."));
		else
			line[length] = '\0';
		lines->length -= length + !!newline;
		memmove(lines->buffer, lines->buffer + length + !!newline, lines->length);
	} while (skipped);
	return true;
}
