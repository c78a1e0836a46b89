/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A decoder's state and its lines, which all of its parts use. */
#ifndef DINMIDI_SYSEX_DECODE_DECODER_STATE_H
#define DINMIDI_SYSEX_DECODE_DECODER_STATE_H

#include "core/midi/parser.h"
#include "sysex/message/describe.h"

/* Of a longer SysEx, only the start and the length are shown. */
#define DECODER_SYSEX_MAX	(1 << 20)
/* How long a controller waits for the next one that belongs with it. */
#define DECODER_GROUP_US	20000
/* The silence after which a clock, a time code or active sensing has ended. */
#define DECODER_SILENCE_US	1000000
#define DECODER_NEVER		UINT64_MAX

#define CLOCKS_PER_BEAT		24

/**
 * struct decoded - a line
 * @time_us: when its first message came, or the last of those that it sums up
 * @description: its words
 * @bytes: its messages; none for a line that sums many up
 * @length: of @bytes
 */
struct decoded {
	uint64_t time_us;
	struct description *description;
	const uint8_t *bytes;
	size_t length;
};

/* A message that comes again and again. */
struct decoder_pulse {
	uint64_t last_us;
	uint64_t count;		/* 0 while it is silent */
};

struct decoder_channel {
	uint8_t high[32];	/* of each pair of controllers */
	uint32_t high_known;
	uint8_t parameter[2];	/* low byte first */
	uint8_t parameter_known;
	bool registered;
};

/**
 * struct decoder - all zero to begin, but for the first three
 * @line: called for each line
 * @each: make a line of every message, and put nothing together
 * @description: the caller may set its @full
 * @parser: the rest is private
 * @sysex: the SysEx so far
 * @sysex_length: its true length
 * @sysex_us: when it began
 * @channels: what controllers have set
 * @group: controllers that wait for the next one
 * @group_length: of @group
 * @group_us: when the first of them came
 * @clock: its pulse
 * @beats_us: when the last beats came, the latest first
 * @shown_bpm: the tempo last shown, or 0
 * @quarter_frames: their pulse
 * @nibbles: of the time code so far
 * @last_piece: the last quarter frame's number
 * @pieces_in_a_row: negative if they run backwards
 * @time_code: the last whole time
 * @has_time_code: there has been one in this run
 * @sensing: its pulse
 */
struct decoder {
	void (*line)(struct decoder *decoder, const struct decoded *line);
	bool each;
	struct description description;

	struct midi_parser parser;
	struct bytes sysex;
	uint64_t sysex_length;
	uint64_t sysex_us;

	struct decoder_channel channels[MIDI_CHANNELS];
	uint8_t group[12];
	size_t group_length;
	uint64_t group_us;

	struct decoder_pulse clock;
	uint64_t beats_us[5];
	double shown_bpm;

	struct decoder_pulse quarter_frames;
	uint8_t nibbles[8];
	int last_piece;
	int pieces_in_a_row;
	uint8_t time_code[4];
	bool has_time_code;

	struct decoder_pulse sensing;
};

/* Gives the line whose words are in the decoder's description. */
static inline void decoder_give(struct decoder *decoder, uint64_t time_us, const uint8_t *bytes,
				size_t length)
{
	struct decoded line = { time_us, &decoder->description, bytes, length };

	decoder->line(decoder, &line);
}

#endif
