// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/standard/sample_dump.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sysex/file/dump.h"
#include "sysex/instrument/checksum.h"
#include "util/macros.h"

#define PACKET_DATA		5	/* where it starts */
#define PACKET_DATA_LENGTH	120
#define SIGN_BIT		UINT32_C(0x80000000)
#define NS_PER_S		1000000000

static unsigned int bytes_per_word(const struct sample *sample)
{
	return (sample->bits + 6) / 7;
}

static unsigned int words_per_packet(const struct sample *sample)
{
	return PACKET_DATA_LENGTH / bytes_per_word(sample);
}

uint32_t sample_dump_packets(const struct sample *sample)
{
	return (sample->length + words_per_packet(sample) - 1) / words_per_packet(sample);
}

static void remove_loop(struct sample *sample, uint16_t number)
{
	size_t kept = 0;

	for (size_t i = 0; i < sample->loop_count; i++)
		if (number != SAMPLE_ALL_LOOPS && sample->loops[i].number != number)
			sample->loops[kept++] = sample->loops[i];
	sample->loop_count = kept;
}

/* Samplers mark "no loop" with the type, with equal points, or with points past the end. */
static void set_loop(struct sample *sample, uint16_t number, uint8_t type, const uint8_t *points)
{
	struct sample_loop loop = {
		septets_get(points, 3), septets_get(points + 3, 3), type, number
	};
	size_t at;

	remove_loop(sample, number);
	if (loop.last == sample->length)
		loop.last--;
	if (type == SAMPLE_LOOP_NONE || loop.first >= loop.last || loop.last >= sample->length)
		return;
	/* The list of loops can repeat the header's under another number. */
	for (size_t i = 0; i < sample->loop_count; i++) {
		if (sample->loops[i].first == loop.first && sample->loops[i].last == loop.last)
			return;
	}
	if (type > SAMPLE_LOOP_ALTERNATING || sample->loop_count == SAMPLE_LOOPS_MAX) {
		sample->loops_left_out++;
		return;
	}
	for (at = sample->loop_count++; at && sample->loops[at - 1].number > number; at--)
		sample->loops[at] = sample->loops[at - 1];
	sample->loops[at] = loop;
}

const char *sample_dump_read_header(struct sample *sample, const uint8_t *sysex, size_t length)
{
	*sample = (struct sample){ 0 };
	if (universal_is(sysex, length, SAMPLE_EXTENSION, SAMPLE_EXTENDED_HEADER))
		return "it has an extended header, which is not supported";
	if (universal_sub1(sysex, length) != SAMPLE_HEADER || length != SAMPLE_HEADER_LENGTH)
		return "it does not start with a sample header of 21 bytes";
	sample->device = sysex[UNIVERSAL_DEVICE];
	sample->number = septets_get(sysex + 4, 2);
	sample->bits = sysex[6];
	sample->period_ns = septets_get(sysex + 7, 3);
	sample->length = septets_get(sysex + 10, 3);
	if (sample->bits < SAMPLE_BITS_MIN || sample->bits > SAMPLE_BITS_MAX)
		return "its words are not of 8 to 28 bits";
	if (!sample->length)
		return "the sample is empty";
	if (!sample->period_ns)
		return "its sample period is 0";
	set_loop(sample, 0, sysex[19], sysex + 13);
	return NULL;
}

static void add_points(struct bytes *out, const struct sample_loop *loop)
{
	septets_add(out, loop->first, 3);
	septets_add(out, loop->last, 3);
}

static void encode_header(struct bytes *out, const struct sample *sample)
{
	/* Samplers older than the type 7F take a loop of no length at the end for none. */
	const struct sample_loop none = {
		.first = sample->length - 1, .last = sample->length - 1, .type = SAMPLE_LOOP_NONE
	};
	const struct sample_loop *sustain = sample->loop_count ? sample->loops : &none;

	universal_begin(out, sample->device, SAMPLE_HEADER);
	septets_add(out, sample->number, 2);
	bytes_add(out, sample->bits);
	septets_add(out, sample->period_ns, 3);
	septets_add(out, sample->length, 3);
	add_points(out, sustain);
	bytes_add(out, sustain->type);
	bytes_add(out, MIDI_SYSEX_END);
}

/* Rounds to the nearest value of @bits bits, and makes it unsigned. */
static uint32_t wire_word(int32_t word, unsigned int bits)
{
	uint32_t step = UINT32_C(1) << (32 - bits);
	uint32_t value = (uint32_t)word ^ SIGN_BIT;

	if (value <= UINT32_MAX - step / 2)
		value += step / 2;
	return value & ~(step - 1);
}

static void encode_packet(struct bytes *out, const struct sample *sample, uint32_t packet)
{
	size_t start = out->length;
	uint32_t at = packet * words_per_packet(sample);

	universal_begin(out, sample->device, SAMPLE_PACKET);
	bytes_add(out, packet % PACKET_NUMBERS);
	for (unsigned int i = 0; i < words_per_packet(sample); i++, at++) {
		uint32_t value = 0;

		if (at < sample->length)
			value = wire_word(sample->words[at], sample->bits);
		for (unsigned int n = 0; n < bytes_per_word(sample); n++, value <<= 7)
			bytes_add(out, value >> 25);
	}
	packet_end(out, start);
}

static void begin_extension(struct bytes *out, const struct sample *sample, uint8_t sub2)
{
	universal_begin(out, sample->device, SAMPLE_EXTENSION);
	bytes_add(out, sub2);
	septets_add(out, sample->number, 2);
}

void sample_dump_encode(struct bytes *out, const struct sample *sample)
{
	size_t name_length = strlen(sample->name);

	encode_header(out, sample);
	for (uint32_t packet = 0; packet < sample_dump_packets(sample); packet++)
		encode_packet(out, sample, packet);

	for (size_t i = 1; i < sample->loop_count; i++) {
		begin_extension(out, sample, SAMPLE_LOOP);
		septets_add(out, i, 2);
		bytes_add(out, sample->loops[i].type);
		add_points(out, &sample->loops[i]);
		bytes_add(out, MIDI_SYSEX_END);
	}

	if (!name_length)
		return;
	begin_extension(out, sample, SAMPLE_NAME);
	bytes_add(out, 0);	/* the length of a language tag */
	bytes_add(out, name_length);
	bytes_append(out, sample->name, name_length);
	bytes_add(out, MIDI_SYSEX_END);
}

void sample_dump_request(struct bytes *out, uint8_t device, uint16_t number)
{
	universal_begin(out, device, SAMPLE_REQUEST);
	septets_add(out, number, 2);
	bytes_add(out, MIDI_SYSEX_END);
}

void sample_set_name(struct sample *sample, const char *name, size_t length)
{
	if (length > SAMPLE_NAME_MAX)
		length = SAMPLE_NAME_MAX;
	/* Samplers fill a name to their own length. */
	while (length && (name[length - 1] == ' ' || !name[length - 1]))
		length--;
	for (size_t i = 0; i < length; i++)
		sample->name[i] = name[i] >= ' ' && name[i] <= '~' ? name[i] : '_';
	sample->name[length] = '\0';
}

static void decode_words(struct sample *sample, uint32_t packet, const uint8_t *data)
{
	uint32_t at = packet * words_per_packet(sample);

	for (unsigned int i = 0; i < words_per_packet(sample) && at < sample->length; i++) {
		uint32_t value = 0;

		for (unsigned int n = 0; n < bytes_per_word(sample); n++)
			value |= (uint32_t)*data++ << (25 - 7 * n);
		sample->words[at++] = (int32_t)(value ^ SIGN_BIT);
	}
}

static void decode_extension(struct sample *sample, const uint8_t *sysex, size_t length)
{
	size_t name;

	if (length < 10 || septets_get(sysex + 5, 2) != sample->number)
		return;
	if (sysex[UNIVERSAL_SUB2] == SAMPLE_LOOP) {
		/* One message can list several, of 9 bytes each. */
		for (size_t at = 7; at + 9 < length; at += 9)
			set_loop(sample, septets_get(sysex + at, 2), sysex[at + 2], sysex + at + 3);
	} else if (sysex[UNIVERSAL_SUB2] == SAMPLE_NAME) {
		name = 9 + sysex[7];
		if (name < length && name + sysex[name - 1] < length)
			sample_set_name(sample, (const char *)sysex + name, sysex[name - 1]);
	}
}

static const char *packet_fault(const uint8_t *sysex, size_t length, uint32_t packet)
{
	if (length != SAMPLE_PACKET_LENGTH)
		return "is not 127 bytes long";
	if (sysex[UNIVERSAL_SUB2] != packet % PACKET_NUMBERS)
		return "is missing or out of order";
	if (checksum_judge(sysex, length) != CHECKSUM_GOOD)
		return "has a wrong checksum";
	return NULL;
}

static void shorten(struct sample *sample, uint32_t length)
{
	size_t kept = 0;

	sample->words_missing = sample->length - length;
	sample->length = length;
	for (size_t i = 0; i < sample->loop_count; i++) {
		struct sample_loop loop = sample->loops[i];

		if (loop.last >= length)
			loop.last = length - 1;
		if (loop.first < loop.last)
			sample->loops[kept++] = loop;
	}
	sample->loop_count = kept;
}

static bool decode_body(struct sample *sample, const uint8_t *dump, size_t length,
			char error[SAMPLE_ERROR_MAX])
{
	uint32_t packet = 0;
	size_t step;

	for (size_t at = SAMPLE_HEADER_LENGTH; at < length; at += step) {
		const char *fault;
		int sub1;

		step = dump_message_length(dump + at, length - at);
		if (!step)
			break;
		sub1 = universal_sub1(dump + at, step);
		if (sub1 == SAMPLE_HEADER) {
			snprintf(error, SAMPLE_ERROR_MAX,
				 "a second sample starts at offset %zu: a file holds one", at);
			return false;
		}
		if (sub1 == SAMPLE_EXTENSION)
			decode_extension(sample, dump + at, step);
		if (sub1 != SAMPLE_PACKET)
			continue;
		if (packet == sample_dump_packets(sample)) {
			sample->packets_left_out++;
			continue;
		}
		fault = packet_fault(dump + at, step, packet);
		if (fault) {
			snprintf(error, SAMPLE_ERROR_MAX, "packet %u (offset %zu) %s", packet + 1,
				 at, fault);
			return false;
		}
		decode_words(sample, packet++, dump + at + PACKET_DATA);
	}
	if (packet == sample_dump_packets(sample))
		return true;
	if (!packet) {
		snprintf(error, SAMPLE_ERROR_MAX, "it has a header, but no packet");
		return false;
	}
	shorten(sample, packet * words_per_packet(sample));
	return true;
}

bool sample_dump_decode(struct sample *sample, const uint8_t *dump, size_t length,
			char error[SAMPLE_ERROR_MAX])
{
	const char *fault = sample_dump_read_header(sample, dump,
						    dump_message_length(dump, length));

	if (!fault) {
		sample->words = calloc(sample->length, sizeof(*sample->words));
		if (!sample->words)
			fault = "out of memory";
	}
	if (fault) {
		snprintf(error, SAMPLE_ERROR_MAX, "%s", fault);
		return false;
	}
	if (decode_body(sample, dump, length, error))
		return true;
	free(sample->words);
	sample->words = NULL;
	return false;
}

uint32_t sample_period_ns(uint32_t rate_hz)
{
	return (NS_PER_S + rate_hz / 2) / rate_hz;
}

uint32_t sample_rate_hz(uint32_t period_ns)
{
	static const uint32_t usual_hz[] = {
		11025, 22050, 24000, 30000, 44100, 48000, 88200, 96000, 176400, 192000,
	};

	/* Some senders round the period, and some cut it. */
	for (size_t i = 0; i < ARRAY_SIZE(usual_hz); i++) {
		if (period_ns - NS_PER_S / usual_hz[i] <= 1)
			return usual_hz[i];
	}
	return (NS_PER_S + period_ns / 2) / period_ns;
}
