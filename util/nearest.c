// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "util/nearest.h"

/* Any name has one or two given letters in it somewhere, so those prove nothing. */
#define PART_LENGTH_MIN	3
#define SLIPS_MAX	3

/* A slip counts two, so that a part of a name can rank between one slip and two. */
#define SLIP_DISTANCE	2
#define PART_DISTANCE	3

static void fold(char *folded, const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++)
		folded[i] = text[i] == '_' || text[i] == ' ' ? '-' : tolower((unsigned char)text[i]);
	folded[length] = '\0';
}

/* The edit distance. slips[i][j] is that between the first i letters of @a and the first j of @b. */
static unsigned int count_slips(const char *a, const char *b)
{
	unsigned char slips[NEAREST_LENGTH_MAX + 1][NEAREST_LENGTH_MAX + 1];
	size_t a_length = strlen(a), b_length = strlen(b);

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			int fewest = i + j;

			if (i && j)
				fewest = MIN(slips[i - 1][j - 1] + (a[i - 1] != b[j - 1]),
					     MIN(slips[i - 1][j], slips[i][j - 1]) + 1);
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				fewest = MIN(fewest, slips[i - 2][j - 2] + 1);
			slips[i][j] = fewest;
		}
	}
	return slips[a_length][b_length];
}

struct nearest nearest_to(const char *typed, size_t length)
{
	return (struct nearest){ .typed = typed, .length = length, .distance = UINT_MAX };
}

static void keep(struct nearest *nearest, unsigned int distance, const char *prefix, const char *name)
{
	nearest->distance = distance;
	snprintf(nearest->hint, sizeof(nearest->hint), " (did you mean '%s%s'?)", prefix, name);
}

void nearest_suggest(struct nearest *nearest, const char *name)
{
	keep(nearest, 0, "", name);
}

void nearest_offer_prefixed(struct nearest *nearest, const char *prefix, const char *name)
{
	char typed[NEAREST_LENGTH_MAX + 1], offered[NEAREST_LENGTH_MAX + 1];
	unsigned int slips, distance = UINT_MAX;
	size_t length = strlen(name);

	if (!length || length > NEAREST_LENGTH_MAX || nearest->length > NEAREST_LENGTH_MAX)
		return;
	fold(typed, nearest->typed, nearest->length);
	fold(offered, name, length);

	slips = count_slips(typed, offered);
	if (slips <= MIN(MAX(nearest->length, length) / 3, SLIPS_MAX))
		distance = slips * SLIP_DISTANCE;
	if (nearest->length >= PART_LENGTH_MIN && strstr(offered, typed))
		distance = MIN(distance, PART_DISTANCE);
	if (distance < nearest->distance)
		keep(nearest, distance, prefix, name);
}

void nearest_offer(struct nearest *nearest, const char *name)
{
	nearest_offer_prefixed(nearest, "", name);
}
