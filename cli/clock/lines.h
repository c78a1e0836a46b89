/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Standard input as lines, for a program that must never wait for it. */
#ifndef CLI_CLOCK_LINES_H
#define CLI_CLOCK_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define LINE_SIZE 256

/* It starts as zeroes. */
struct lines {
	char buffer[LINE_SIZE];
	size_t length;
	bool ended;
	bool skipping;		/* the rest of a line that was too long */
};

/* Whether to poll standard input. Take all the lines that there are before asking. */
bool lines_want_input(const struct lines *lines);
/* Reads once, when poll() says so. */
void lines_read(struct lines *lines);
/* Gives the next whole line, with no newline. One that is too long ends in "...". */
bool lines_take(struct lines *lines, char line[LINE_SIZE]);

#endif
