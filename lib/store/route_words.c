// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/midi/midi.h"
#include "lib/store/route_words.h"

#define FORMAT		1
#define LEFT_OUT_MAX	(DINMIDI_ROUTE_CLOCK | DINMIDI_ROUTE_SYSEX | DINMIDI_ROUTE_SENSING)

/* Takes the character @before, unless that is 0, and a decimal number. Gives -1 if it cannot. */
static long take_number(const char **text, char before, long max)
{
	const char *digits = *text + !!before;
	char *end;
	long number;

	if ((before && **text != before) || !isdigit((unsigned char)*digits))
		return -1;
	number = strtol(digits, &end, 10);
	*text = end;
	return number <= max ? number : -1;
}

int route_channels_parse(const char *text, uint16_t *channels, struct error *err)
{
	const char *rest = text;

	*channels = 0;
	if (!strcasecmp(text, "none"))
		return 0;
	do {
		long first = take_number(&rest, rest == text ? 0 : ',', MIDI_CHANNELS);
		long last = *rest == '-' ? take_number(&rest, '-', MIDI_CHANNELS) : first;

		if (first < 1 || last < first)
			return error_set(err, ERR_USAGE,
					 "'%s' is not a list of channels from 1 to 16, such as 1,3-5", text);
		while (first <= last)
			*channels |= 1 << (first++ - 1);
	} while (*rest);
	return 0;
}

const char *route_channels_print(uint16_t channels, char text[ROUTE_CHANNELS_SIZE])
{
	char *end = text;

	for (int first = 0, last; first < MIDI_CHANNELS; first = last + 1) {
		last = first;
		if (!(channels >> first & 1))
			continue;
		while (channels >> (last + 1) & 1)
			last++;
		end += sprintf(end, "%s%d", end == text ? "" : ",", first + 1);
		if (last > first)
			end += sprintf(end, "-%d", last + 1);
	}
	return channels ? text : "none";
}

const char *route_words_print(const struct dinmidi_routes *routes, char words[ROUTE_WORDS_SIZE])
{
	char *end = words + sprintf(words, "%d", FORMAT);

	for (const struct dinmidi_route *at = routes->routes; at < routes->routes + routes->count; at++)
		end += sprintf(end, " %u,%u,%u,%u,%u", at->from, at->to, at->channels, at->move_to,
			       at->left_out);
	return words;
}

bool route_words_parse(const char *words, struct dinmidi_routes *routes)
{
	struct dinmidi_routes found = { 0 };

	if (take_number(&words, 0, FORMAT) != FORMAT)
		return false;
	while (*words) {
		long from = take_number(&words, ' ', DINMIDI_PORTS_MAX - 1);
		long to = take_number(&words, ',', UINT16_MAX);
		long channels = take_number(&words, ',', UINT16_MAX);
		long move_to = take_number(&words, ',', MIDI_CHANNELS);
		long left_out = take_number(&words, ',', LEFT_OUT_MAX);

		if (from < 0 || to < 1 || channels < 0 || move_to < 0 || left_out < 0 ||
		    found.count == DINMIDI_ROUTES_MAX)
			return false;
		found.routes[found.count++] = (struct dinmidi_route){
			.from = from, .to = to, .channels = channels, .move_to = move_to,
			.left_out = left_out,
		};
	}
	*routes = found;
	return true;
}
