/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the name that someone most likely meant, when what they typed is not a name. */
#ifndef DINMIDI_UTIL_NEAREST_H
#define DINMIDI_UTIL_NEAREST_H

#include <stddef.h>

/* Longer words and names are never near. */
#define NEAREST_LENGTH_MAX 63

/**
 * struct nearest - a search, which is offered each name in turn
 * @typed: the word that is wrong
 * @length: of that word, which need not end with a NUL
 * @distance: of the nearest name so far
 * @hint: for the error's text, such as " (did you mean 'send'?)"; empty while no name is near
 */
struct nearest {
	const char *typed;
	size_t length;
	unsigned int distance;
	char hint[NEAREST_LENGTH_MAX + 40];
};

struct nearest nearest_to(const char *typed, size_t length);

/*
 * @name is near if about one letter in three is wrong, missing, extra or swapped with the next,
 * or if the typed word is a part of it. Case does not count, and a hyphen, an underscore and a
 * space are alike. Of two names that are equally near, the first is kept.
 */
void nearest_offer(struct nearest *nearest, const char *name);
/* The same, but the hint has @prefix before the name, such as an option's "--". */
void nearest_offer_prefixed(struct nearest *nearest, const char *prefix, const char *name);
/* Makes @name the hint, for a caller who knows the typed word as another name for it. */
void nearest_suggest(struct nearest *nearest, const char *name);

#endif
