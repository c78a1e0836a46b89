/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The messages of the Sample Dump Standard, which are also what an .sds file holds. */
#ifndef DINMIDI_SYSEX_STANDARD_SAMPLE_DUMP_H
#define DINMIDI_SYSEX_STANDARD_SAMPLE_DUMP_H

#include "sysex/standard/handshake.h"

/* Sub-ID 1. */
#define SAMPLE_HEADER		0x01
#define SAMPLE_PACKET		0x02
#define SAMPLE_REQUEST		0x03
#define SAMPLE_EXTENSION	0x05
/* Sub-ID 2 of an extension. */
#define SAMPLE_LOOP		0x01
#define SAMPLE_LOOP_REQUEST	0x02
#define SAMPLE_NAME		0x03
#define SAMPLE_NAME_REQUEST	0x04
#define SAMPLE_EXTENDED_HEADER	0x05

#define SAMPLE_HEADER_LENGTH	21
#define SAMPLE_PACKET_LENGTH	127
#define SAMPLE_REQUEST_LENGTH	7

#define SAMPLE_NUMBER_MAX	16383
#define SAMPLE_BITS_MIN		8
#define SAMPLE_BITS_MAX		28
#define SAMPLE_FIELD_MAX	2097151		/* of the period, the length and loop points */
#define SAMPLE_NAME_MAX		127
#define SAMPLE_LOOPS_MAX	16
#define SAMPLE_ERROR_MAX	160

#define SAMPLE_LOOP_FORWARD	0x00
#define SAMPLE_LOOP_ALTERNATING	0x01
#define SAMPLE_LOOP_NONE	0x7f
#define SAMPLE_ALL_LOOPS	0x3fff

/* @last is played, and lies after @first. @number is the dump's; encoding goes by the order. */
struct sample_loop {
	uint32_t first;
	uint32_t last;
	uint8_t type;
	uint16_t number;
};

/**
 * struct sample - a sound, and where it goes
 * @device: the sampler's
 * @number: the sample's, in the sampler
 * @bits: that count in each word
 * @period_ns: from one word to the next
 * @length: in words
 * @words: signed and left-justified; from malloc()
 * @loops: the first is the sustain loop
 * @loop_count: 0 for a sound that plays once
 * @name: printable ASCII, or empty
 * @loops_left_out: by decoding: those of another type, or past SAMPLE_LOOPS_MAX
 * @packets_left_out: by decoding: those after @length words
 * @words_missing: by decoding: how many more than @length the header states
 */
struct sample {
	uint8_t device;
	uint16_t number;
	uint8_t bits;
	uint32_t period_ns;
	uint32_t length;
	int32_t *words;
	struct sample_loop loops[SAMPLE_LOOPS_MAX];
	size_t loop_count;
	char name[SAMPLE_NAME_MAX + 1];
	uint32_t loops_left_out;
	uint32_t packets_left_out;
	uint32_t words_missing;
};

/* Sets up @sample, with no words, from a whole message. Returns NULL, or what is wrong. */
const char *sample_dump_read_header(struct sample *sample, const uint8_t *sysex, size_t length);
uint32_t sample_dump_packets(const struct sample *sample);

/* Appends the header, the packets, any loops after the first, and any name. */
void sample_dump_encode(struct bytes *out, const struct sample *sample);
void sample_dump_request(struct bytes *out, uint8_t device, uint16_t number);

/*
 * From whole messages. A dump that stops early gives the words that it has, and sets
 * @sample->words_missing. On success the caller frees @sample->words.
 */
bool sample_dump_decode(struct sample *sample, const uint8_t *dump, size_t length,
			char error[SAMPLE_ERROR_MAX]);

/* Keeps as much of @name as fits, with '_' for each byte that is not printable ASCII. */
void sample_set_name(struct sample *sample, const char *name, size_t length);

/* A period is whole nanoseconds, so the rate is the usual one that gives it, if any does. */
uint32_t sample_rate_hz(uint32_t period_ns);
uint32_t sample_period_ns(uint32_t rate_hz);

#endif
