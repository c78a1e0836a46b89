// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/pauses.h"

#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum_rule.h"

/*
 * For whole makers and standards. Documentation/reference/librarian.md says where each figure comes
 * from.
 */
static const struct {
	const char *pattern;
	struct pause pause;
} general[] = {
	{ "00 00 29",			{ 250, 1, 15 } },	/* Rocktron */
	/* Most need 20 ms, but those that need 40 cannot be told from their messages. */
	{ "41",				{ 40, 0, 0 } },		/* Roland */
	{ "41 xx 42 12 00 00 7F",	{ 100, 0, 0 } },	/* GS system mode */
	{ "41 xx 42 12 40 00 7F",	{ 100, 0, 0 } },	/* GS reset */
	{ "43 1x",			{ 50, 0, 0 } },		/* Yamaha parameter change */
	{ "43 1x 4C 00 00 7E",		{ 100, 0, 0 } },	/* XG on */
	{ "43 1x 4C 00 00 7F",		{ 100, 0, 0 } },	/* XG reset */
	{ "7E xx 01",			{ 2000, 0, 0 } },	/* sample header */
	{ "7E xx 02",			{ 20, 0, 0 } },		/* sample packet */
	{ "7E xx 06",			{ 20, 0, 0 } },		/* identity */
	{ "7E xx 07 01",		{ 200, 0, 0 } },	/* file header */
	{ "7E xx 07 02",		{ 50, 0, 0 } },		/* file packet */
	{ "7E xx 09",			{ 100, 0, 0 } },	/* General MIDI */
	{ "7F",				{ 20, 0, 0 } },		/* universal real time */
};

const char *pause_table_add(struct pause_table *table, const char *key, const char *value)
{
	struct pause_rule rule;
	const char *fault = pause_rule_parse(&rule, key, value);

	if (fault)
		return fault;
	if (table->count == PAUSE_RULES_MAX)
		return "there are at most " NUMBER_TEXT(PAUSE_RULES_MAX) " pauses";
	table->rules[table->count++] = rule;
	return NULL;
}

/* The search for a message's pause. @fixed_bits is those of the best rule so far, or -1. */
struct choice {
	const uint8_t *sysex;
	size_t length;
	int fixed_bits;
	struct pause pause;
};

/* The rule that fixes most bits wins, and of equal ones the last. Returns whether one has. */
static bool consider(struct choice *choice, const struct pause_rule *rules, size_t count)
{
	for (const struct pause_rule *rule = rules; rule < rules + count; rule++) {
		int fixed_bits = 0;

		if (pattern_match(&rule->pattern, choice->sysex, choice->length) != PATTERN_YES)
			continue;
		for (size_t i = 0; i < rule->pattern.length; i++)
			fixed_bits += __builtin_popcount(rule->pattern.mask[i]);
		if (fixed_bits >= choice->fixed_bits) {
			choice->fixed_bits = fixed_bits;
			choice->pause = rule->pause;
		}
	}
	return choice->fixed_bits >= 0;
}

static bool consider_instruments(struct choice *choice, enum instrument_origin origin)
{
	const struct instrument *instrument;

	for (size_t i = 0; (instrument = catalog_at(i)); i++)
		if (instrument->origin == origin)
			consider(choice, instrument->pauses.rules, instrument->pauses.count);
	return choice->fixed_bits >= 0;
}

static bool consider_restore(struct choice *choice, const struct instrument *instrument)
{
	return consider(choice, instrument->restore_pauses.rules, instrument->restore_pauses.count);
}

static struct pause choose(const struct pause_table *table, const struct instrument *instrument,
			   const uint8_t *sysex, size_t length)
{
	struct choice choice = { sysex, length, -1, { PAUSE_DEFAULT_MS, 0, 0 } };

	/* A user's own pauses win over a shipped file's, but not over that user's restore pauses. */
	if (consider(&choice, table->rules, table->count) ||
	    (instrument && instrument->origin == ORIGIN_USER && consider_restore(&choice, instrument)) ||
	    consider_instruments(&choice, ORIGIN_USER) ||
	    (instrument && consider_restore(&choice, instrument)))
		return choice.pause;

	for (size_t i = 0; i < ARRAY_SIZE(general); i++) {
		struct pause_rule rule = { .pause = general[i].pause };

		pattern_parse(&rule.pattern, general[i].pattern);
		consider(&choice, &rule, 1);
	}
	consider_instruments(&choice, ORIGIN_BUILT_IN);
	consider_instruments(&choice, ORIGIN_SYSTEM);
	return choice.pause;
}

struct pause pause_for(const struct pause_table *table, const uint8_t *sysex, size_t length)
{
	return choose(table, NULL, sysex, length);
}

struct pause pause_by_instrument(const struct pause_table *table,
				 const struct instrument *instrument, const uint8_t *sysex,
				 size_t length)
{
	return choose(table, instrument ?: catalog_instrument_of(sysex, length), sysex, length);
}

size_t pause_chunk_length(const struct pause *pause, const uint8_t *message, size_t length,
			  size_t sent)
{
	struct checksum_place packet_end = {};
	size_t chunk = pause->chunk_bytes;
	struct form_match match;

	if (!chunk || length - sent <= chunk)
		return length - sent;
	match = catalog_match(message, length);
	if (!match.fits || match.form->checksum != CHECKSUM_EACH_PACKET)
		return chunk;
	while (checksum_rule_next(match.form, message, length, &packet_end) &&
	       packet_end.at < sent + pause->chunk_bytes)
		if (packet_end.at >= sent)
			chunk = packet_end.at + 1 - sent;
	return chunk;
}
