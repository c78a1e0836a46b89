// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/layout.h"

#define K5000_MAP_BYTES		19
#define K5000_COMMON_BYTES	82
#define K5000_SOURCE_COUNT_AT	51
#define K5000_SOURCES_MAX	6
#define K5000_SOURCE_BYTES	86
#define K5000_WAVE_AT		28
#define K5000_ADDITIVE_WAVE	512
#define K5000_ADDITIVE_BYTES	806

/* Appends, as a byte of its own, the field of @width bits that starts at the bit @low. */
static void add_bits(struct bytes *out, uint8_t byte, int low, int width)
{
	bytes_add(out, byte >> low & ((1 << width) - 1));
}

/* The names are those of Yamaha's tables of the two formats. */
static void expand_dx7(struct bytes *out, const uint8_t *voice)
{
	for (const uint8_t *op = voice; op < voice + 6 * 17; op += 17) {
		bytes_append(out, op, 11);	/* envelope, break point, depths */
		add_bits(out, op[11], 0, 2);	/* left curve */
		add_bits(out, op[11], 2, 2);	/* right curve */
		add_bits(out, op[12], 0, 3);	/* rate scaling */
		add_bits(out, op[13], 0, 2);	/* modulation sensitivity */
		add_bits(out, op[13], 2, 3);	/* velocity sensitivity */
		bytes_add(out, op[14]);		/* level */
		add_bits(out, op[15], 0, 1);	/* fixed frequency */
		add_bits(out, op[15], 1, 5);	/* coarse */
		bytes_add(out, op[16]);		/* fine */
		add_bits(out, op[12], 3, 4);	/* detune */
	}
	bytes_append(out, voice + 102, 8);	/* pitch envelope */
	add_bits(out, voice[110], 0, 5);	/* algorithm */
	add_bits(out, voice[111], 0, 3);	/* feedback */
	add_bits(out, voice[111], 3, 1);	/* oscillator sync */
	bytes_append(out, voice + 112, 4);	/* LFO speed, delay, depths */
	add_bits(out, voice[116], 0, 1);	/* LFO sync */
	add_bits(out, voice[116], 1, 3);	/* LFO wave */
	add_bits(out, voice[116], 4, 3);	/* pitch sensitivity */
	bytes_append(out, voice + 117, 11);	/* transpose, name */
}

/* Gives the 93 bytes that all these instruments have, and then the TX81Z's 23. */
static void expand_four_operator(struct bytes *out, const uint8_t *voice)
{
	for (const uint8_t *op = voice; op < voice + 4 * 10; op += 10) {
		bytes_append(out, op, 6);	/* envelope, level scaling */
		add_bits(out, op[9], 3, 2);	/* rate scaling */
		add_bits(out, op[6], 3, 3);	/* envelope bias sensitivity */
		add_bits(out, op[6], 6, 1);	/* amplitude modulation */
		add_bits(out, op[6], 0, 3);	/* velocity sensitivity */
		bytes_append(out, op + 7, 2);	/* level, frequency */
		add_bits(out, op[9], 0, 3);	/* detune */
	}
	add_bits(out, voice[40], 0, 3);		/* algorithm */
	add_bits(out, voice[40], 3, 3);		/* feedback */
	bytes_append(out, voice + 41, 4);	/* LFO speed, delay, depths */
	add_bits(out, voice[40], 6, 1);		/* LFO sync */
	add_bits(out, voice[45], 0, 2);		/* LFO wave */
	add_bits(out, voice[45], 4, 3);		/* pitch sensitivity */
	add_bits(out, voice[45], 2, 2);		/* amplitude sensitivity */
	bytes_add(out, voice[46]);		/* transpose */
	add_bits(out, voice[48], 3, 1);		/* mono */
	bytes_add(out, voice[47]);		/* bend range */
	add_bits(out, voice[48], 0, 1);		/* portamento mode */
	bytes_append(out, voice + 49, 2);	/* portamento time, foot volume */
	add_bits(out, voice[48], 2, 1);		/* sustain switch */
	add_bits(out, voice[48], 1, 1);		/* portamento switch */
	add_bits(out, voice[48], 4, 1);		/* chorus */
	bytes_append(out, voice + 51, 22);	/* wheel, breath, name, pitch envelope */

	for (const uint8_t *op = voice + 73; op < voice + 73 + 4 * 2; op += 2) {
		add_bits(out, op[0], 3, 1);	/* fixed frequency */
		add_bits(out, op[0], 0, 3);	/* its range */
		add_bits(out, op[1], 0, 4);	/* fine */
		add_bits(out, op[1], 4, 3);	/* wave */
		add_bits(out, op[0], 4, 2);	/* envelope shift */
	}
	bytes_append(out, voice + 81, 3);	/* reverb, foot controller */
}

/* An Alpha Juno's bank spreads each switch over the top bits of several bytes, highest first. */
static void add_switch(struct bytes *out, const uint8_t *first, int bits)
{
	uint8_t value = 0;

	while (bits--)
		value = value << 1 | *first++ >> 7;
	bytes_add(out, value);
}

static void add_levels(struct bytes *out, const uint8_t *first, int count)
{
	while (count--)
		add_bits(out, *first++, 0, 7);
}

/* The bank keeps only the top four bits of these. */
static void add_coarse_level(struct bytes *out, uint8_t nibble)
{
	bytes_add(out, (nibble & 0x0f) << 3);
}

static void expand_alpha_juno(struct bytes *out, const uint8_t *tone)
{
	add_switch(out, tone + 5, 2);		/* DCO envelope mode */
	add_switch(out, tone + 7, 2);		/* VCF envelope mode */
	add_switch(out, tone + 9, 2);		/* VCA envelope mode */
	add_switch(out, tone + 17, 2);		/* pulse */
	add_switch(out, tone + 14, 3);		/* sawtooth */
	add_switch(out, tone + 11, 3);		/* sub wave */
	add_switch(out, tone + 21, 2);		/* range */
	add_switch(out, tone + 23, 2);		/* sub level */
	add_switch(out, tone + 25, 2);		/* noise level */
	add_switch(out, tone + 19, 2);		/* high-pass filter */
	add_switch(out, tone + 4, 1);		/* chorus */
	add_levels(out, tone + 3, 2);		/* DCO by LFO and envelope */
	add_coarse_level(out, tone[0] >> 4);	/* DCO by aftertouch */
	add_levels(out, tone + 5, 4);		/* pulse width, its rate, cutoff, resonance */
	add_levels(out, tone + 10, 1);		/* VCF by LFO */
	add_levels(out, tone + 9, 1);		/* VCF by envelope */
	add_coarse_level(out, tone[0]);		/* VCF by key */
	add_coarse_level(out, tone[1] >> 4);	/* VCF by aftertouch */
	add_levels(out, tone + 11, 1);		/* VCA level */
	add_coarse_level(out, tone[1]);		/* VCA by aftertouch */
	add_levels(out, tone + 12, 9);		/* LFO, envelope */
	add_coarse_level(out, tone[2] >> 4);	/* envelope by key */
	bytes_add(out, tone[27] >> 6 | tone[28] >> 6 << 2 | tone[29] >> 6 << 4 |
		       (tone[30] & 0x40));	/* chorus rate */
	add_bits(out, tone[2], 0, 4);		/* bend range */
	for (int i = 21; i < 31; i++)
		add_bits(out, tone[i], 0, 6);	/* name */
}

static const struct {
	struct layout_sizes sizes;
	void (*expand)(struct bytes *out, const uint8_t *record);
} rules[LAYOUT_K5000_BANK + 1] = {
	[LAYOUT_DX7_BANK] = { { 128, 155 }, expand_dx7 },
	[LAYOUT_FOUR_OPERATOR_BANK] = { { 128, 116 }, expand_four_operator },
	[LAYOUT_ALPHA_JUNO_BANK] = { { 32, 46 }, expand_alpha_juno },
};

struct layout_sizes layout_sizes(enum layout_rule rule)
{
	return rules[rule].sizes;
}

void layout_expand(struct bytes *out, enum layout_rule rule, const uint8_t *record, size_t size)
{
	if (rules[rule].expand)
		rules[rule].expand(out, record);
	else
		bytes_append(out, record, size);
}

size_t layout_record_size(const struct message_form *form, const struct patch_kind *kind)
{
	if (form->layout == LAYOUT_K5000 || form->layout == LAYOUT_K5000_BANK)
		return 0;
	return rules[form->layout].sizes.in_bank ?: form->part.length ?: kind->size;
}

size_t layout_map_length(enum layout_rule rule)
{
	return rule == LAYOUT_K5000_BANK ? K5000_MAP_BYTES : 0;
}

bool layout_map_has(const uint8_t *map, unsigned int slot)
{
	return slot / 7 < K5000_MAP_BYTES && map[slot / 7] >> slot % 7 & 1;
}

size_t k5000_summed_size(const uint8_t *patch)
{
	return K5000_COMMON_BYTES + patch[K5000_SOURCE_COUNT_AT] * K5000_SOURCE_BYTES;
}

size_t k5000_patch_size(const uint8_t *patch, size_t length)
{
	size_t sources_end, size;

	if (length < K5000_COMMON_BYTES || patch[K5000_SOURCE_COUNT_AT] > K5000_SOURCES_MAX)
		return 0;
	sources_end = k5000_summed_size(patch);
	size = sources_end;
	for (size_t at = K5000_COMMON_BYTES; at < sources_end && size <= length;
	     at += K5000_SOURCE_BYTES) {
		const uint8_t *wave = patch + at + K5000_WAVE_AT;

		if (((wave[0] & 0x07) << 7 | wave[1]) == K5000_ADDITIVE_WAVE)
			size += K5000_ADDITIVE_BYTES;
	}
	return size <= length ? size : 0;
}
