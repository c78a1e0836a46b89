// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/transfer/answer.h"

#include "sysex/standard/file_dump.h"
#include "sysex/standard/roland.h"
#include "sysex/standard/sample_dump.h"
#include "util/macros.h"

#define MAKER_AKAI		0x47
#define MAKER_WALDORF		0x3e

#define UNIVERSAL_IDENTITY	0x06
#define IDENTITY_REPLY		0x02
#define MACHINE_COMMAND		0x06
#define MACHINE_RESPONSE	0x07

/* The high digit of the byte after Yamaha's ID. The low one is the channel. */
#define YAMAHA_DUMP		0x00
#define YAMAHA_DUMP_REQUEST	0x20
/* From here on the byte is the number of a model, such as 75 for the FB-01. */
#define YAMAHA_MODEL_MIN	0x40

/*
 * An answer has the same maker's ID as its request. For these makers it also repeats some of
 * the bytes after the ID, which give the channel and the model. The masks say which bits of
 * those bytes have to match.
 */
static const struct {
	uint8_t maker;
	uint8_t length;
	uint8_t masks[4];
} repeated[] = {
	{ MAKER_OBERHEIM,	1, { 0x7f } },
	{ MAKER_WALDORF,	1, { 0x7f } },
	{ MAKER_KAWAI,		4, { 0x0f, 0x00, 0x7f, 0x7f } },
	{ MAKER_ROLAND,		1, { 0x7f } },
	{ MAKER_KORG,		2, { 0x7f, 0x7f } },
	{ MAKER_YAMAHA,		1, { 0x0f } },
	{ MAKER_AKAI,		1, { 0x7f } },
};

static void expect(struct pattern *pattern, uint8_t byte, uint8_t mask)
{
	pattern->bytes[pattern->length] = byte;
	pattern->mask[pattern->length++] = mask;
}

static void expect_device(struct pattern *pattern, uint8_t device, uint8_t mask)
{
	expect(pattern, device, device == SYSEX_ALL_DEVICES ? 0 : mask);
}

static void expect_universal(struct pattern *pattern, const uint8_t *request)
{
	uint8_t sub1 = request[UNIVERSAL_SUB1];

	/* A File Dump has the number of the device that asked, not the one that was asked. */
	expect_device(pattern, request[UNIVERSAL_DEVICE], sub1 == FILE_DUMP ? 0 : 0x7f);
	if (request[1] == MAKER_REAL_TIME) {
		expect(pattern, sub1 == MACHINE_COMMAND ? MACHINE_RESPONSE : sub1, 0x7f);
	} else if (sub1 == SAMPLE_REQUEST) {
		expect(pattern, 0, 0x7f & ~(SAMPLE_HEADER | SAMPLE_PACKET));
	} else if (sub1 != FILE_DUMP) {
		expect(pattern, sub1, 0x7f);
		if (sub1 == UNIVERSAL_IDENTITY)
			expect(pattern, IDENTITY_REPLY, 0x7f);
	}
}

static void expect_repeated(struct pattern *pattern, const uint8_t *request, size_t length)
{
	struct roland_head head;

	/* Roland's older form has the operation before the channel and the model. */
	if (roland_read_head(&head, request, length) && roland_is_old(&head)) {
		expect(pattern, 0, 0);
		expect(pattern, request[3], 0x7f);
		expect(pattern, request[4], 0x7f);
		return;
	}
	/* Expect a dump only, or turning a knob would send what passes for the answer. */
	if (request[1] == MAKER_YAMAHA && (request[2] & 0xf0) == YAMAHA_DUMP_REQUEST) {
		expect(pattern, YAMAHA_DUMP | (request[2] & 0x0f), 0x7f);
		return;
	}
	if (request[1] == MAKER_YAMAHA && request[2] >= YAMAHA_MODEL_MIN)
		return;
	/* Only 42 3n is repeated. Korg's search, 42 50 00, is answered by 42 50 01. */
	if (request[1] == MAKER_KORG && (request[2] & 0xf0) != 0x30)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(repeated); i++) {
		if (repeated[i].maker != request[1] || length < repeated[i].length + 3u)
			continue;
		expect_device(pattern, request[2], repeated[i].masks[0]);
		for (size_t n = 1; n < repeated[i].length; n++)
			expect(pattern, request[2 + n], repeated[i].masks[n]);
	}
	/* Roland's request, RQ1, names a model in one byte or more. The first tells most apart. */
	if (request[1] == MAKER_ROLAND && length > 5 && request[4] == 0x11)
		expect(pattern, request[3], 0x7f);
}

static struct pattern usual_pattern(const uint8_t *request, size_t length)
{
	size_t id_length = maker_id_length(request + 1, length - 2);
	struct pattern pattern = { 0 };

	for (size_t i = 0; i < id_length; i++)
		expect(&pattern, request[1 + i], 0x7f);
	if (id_length != 1)
		return pattern;
	if (request[1] < MAKER_NON_REAL_TIME)
		expect_repeated(&pattern, request, length);
	else if (length > UNIVERSAL_SUB1 + 1)
		expect_universal(&pattern, request);
	return pattern;
}

struct answer_patterns answer_patterns(const uint8_t *request, size_t length)
{
	static const struct pattern identity_with_no_device = {
		3, { MAKER_NON_REAL_TIME, UNIVERSAL_IDENTITY, IDENTITY_REPLY }, { 0x7f, 0x7f, 0x7f },
	};
	struct answer_patterns patterns = { 1, { usual_pattern(request, length) } };

	if (universal_sub1(request, length) < 0)
		return patterns;
	/* Some instruments answer as "all devices", whichever number they were asked by. */
	patterns.any_of[patterns.count] = patterns.any_of[0];
	patterns.any_of[patterns.count++].bytes[UNIVERSAL_DEVICE - 1] = SYSEX_ALL_DEVICES;
	if (universal_sub1(request, length) == UNIVERSAL_IDENTITY)
		patterns.any_of[patterns.count++] = identity_with_no_device;
	return patterns;
}

bool makers_refusal(struct makers_refusal *refusal, const uint8_t *sysex, size_t length,
		    size_t index)
{
	static const struct {
		uint8_t function;
		const char *text;
	} korgs[] = {
		{ 0x22, "it could not store that: is its memory protected?" },
		{ 0x24, "it reports a load error: is its memory protected?" },
		{ 0x26, "it reports an error in the format of the data" },
	};
	/* After F0 42 3n comes a model of one byte, or of three if the first is 00. */
	size_t function_at = length > 3 && !sysex[3] ? 6 : 4;

	if (index >= ARRAY_SIZE(korgs) || length < function_at + 2 || sysex[1] != MAKER_KORG ||
	    (sysex[2] & 0xf0) != 0x30)
		return false;
	*refusal = (struct makers_refusal){ .text = korgs[index].text };
	for (size_t at = 1; at < function_at; at++)
		expect(&refusal->pattern, sysex[at], 0x7f);
	expect(&refusal->pattern, korgs[index].function, 0x7f);
	return true;
}
