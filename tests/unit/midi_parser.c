// SPDX-License-Identifier: GPL-2.0-or-later
/* The parser and running status, against alsa-lib's snd_midi_event on seeded streams. */
#include <alsa/asoundlib.h>

#include "core/midi/parser.h"
#include "core/midi/running_status.h"
#include "tests/lib/harness.h"

#define SEEDS	300
#define LENGTH	3000

struct stream {
	u8 bytes[4 * LENGTH];
	size_t length;
};

static void add(struct stream *stream, const u8 *bytes, size_t length)
{
	memcpy(stream->bytes + stream->length, bytes, length);
	stream->length += length;
}

/* Any bytes but FF, which ends running status in MIDI 1.0 and not in alsa-lib. */
static void make_noise(struct stream *stream, unsigned int seed)
{
	for (stream->length = 0; stream->length < LENGTH; stream->length++) {
		int kind = rand_r(&seed) % 20, any = rand_r(&seed) >> 8;
		u8 byte = any % 128;

		if (kind == 0)
			byte = 0xf0 + any % 15;
		else if (kind == 1)
			byte = any % 2 ? 0xf0 : 0xf7;
		else if (kind == 2)
			byte = 0x80 + any % 0x70;
		else if (kind == 3)
			byte = 0x90;
		stream->bytes[stream->length] = byte;
	}
}

/* Whole messages with their status. A SysEx stands where it ends, if it has its own F7. */
static void read_as_alsa(const struct stream *from, struct stream *to)
{
	snd_midi_event_t *encoder, *decoder;
	snd_seq_event_t event;
	size_t i;

	snd_midi_event_new(LENGTH, &encoder);
	snd_midi_event_new(0, &decoder);
	snd_midi_event_no_status(decoder, 1);
	for (i = 0, to->length = 0; i < from->length; i++)
		if (snd_midi_event_encode_byte(encoder, from->bytes[i], &event) == 1)
			to->length += snd_midi_event_decode(decoder, to->bytes + to->length, LENGTH,
							    &event);
	snd_midi_event_free(encoder);
	snd_midi_event_free(decoder);
}

static void read_as_ours(const struct stream *from, struct stream *to)
{
	struct midi_message messages[MIDI_PARSE_MAX], *message;
	struct midi_parser parser = { };
	static struct stream sysex;
	size_t i;

	for (i = 0, to->length = 0, sysex.length = 0; i < from->length; i++) {
		u8 count = midi_parse(&parser, from->bytes[i], messages);

		for (message = messages; message < messages + count; message++) {
			add(midi_is_sysex_part(message->bytes[0]) ? &sysex : to, message->bytes,
			    message->length);
			if (message->bytes[0] != 0xf7)
				continue;
			if (from->bytes[i] == 0xf7)
				add(to, sysex.bytes, sysex.length);
			sysex.length = 0;
		}
	}
}

static void rewrite(const struct stream *from, struct stream *to, bool running_status)
{
	struct midi_message messages[MIDI_PARSE_MAX], *message;
	struct midi_parser parser = { };
	u8 in_force = 0;
	size_t i;

	for (i = 0, to->length = 0; i < from->length; i++) {
		u8 count = midi_parse(&parser, from->bytes[i], messages);

		for (message = messages; message < messages + count; message++) {
			bool runs = running_status && midi_status_runs(&in_force, message->bytes[0]);

			add(to, message->bytes + runs, message->length - runs);
		}
	}
}

static bool same(const struct stream *a, const struct stream *b)
{
	return a->length == b->length && !memcmp(a->bytes, b->bytes, a->length);
}

static struct stream noise, ours, theirs, plain, compressed;

TEST(any_bytes_give_the_messages_that_alsa_lib_finds)
{
	unsigned int seed;

	for (seed = 1; seed <= SEEDS; seed++) {
		make_noise(&noise, seed);
		read_as_alsa(&noise, &theirs);
		read_as_ours(&noise, &ours);
		ASSERT_GT(theirs.length, LENGTH / 4);
		ASSERT_TRUE(same(&ours, &theirs))
			TH_LOG("seed %u", seed);
	}
}

TEST(alsa_lib_reads_the_same_messages_with_running_status_as_without)
{
	unsigned int seed;

	for (seed = 1; seed <= SEEDS; seed++) {
		make_noise(&noise, seed);
		rewrite(&noise, &plain, false);
		rewrite(&noise, &compressed, true);
		ASSERT_LT(compressed.length, plain.length);
		read_as_alsa(&plain, &theirs);
		read_as_alsa(&compressed, &ours);
		ASSERT_TRUE(same(&ours, &theirs))
			TH_LOG("seed %u", seed);
	}
}

TEST_HARNESS_MAIN
