// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "sysex/decode/decoder_controllers.h"
#include "sysex/decode/decoder_pulses.h"
#include "sysex/message/field_time.h"

/* Less than this is taken for jitter, and gets no line. */
#define TEMPO_CHANGE		0.005
/* Over several beats a tempo is known better, but a change as large as this is no jitter. */
#define TEMPO_JUMP		0.03
/* More than this is a burst from a buffer. */
#define TEMPO_MAX_BPM		1000
#define PIECES			8

static void begin_line(struct decoder *decoder, enum message_kind kind, const char *type)
{
	decoder_end_group(decoder);
	describe_begin(&decoder->description, kind, type, 0);
}

static double tempo_over(const struct decoder *decoder, size_t beats)
{
	uint64_t span_us = decoder->beats_us[0] - decoder->beats_us[beats];

	return span_us ? 60e6 * beats / span_us : TEMPO_MAX_BPM + 1;
}

static void take_beat(struct decoder *decoder, uint64_t now_us)
{
	size_t known = (decoder->clock.count - 1) / CLOCKS_PER_BEAT, beats = 1;
	double bpm;

	memmove(decoder->beats_us + 1, decoder->beats_us,
		sizeof(decoder->beats_us) - sizeof(decoder->beats_us[0]));
	decoder->beats_us[0] = now_us;
	if (!known)
		return;

	while (beats < known && beats + 1 < ARRAY_SIZE(decoder->beats_us) &&
	       fabs(tempo_over(decoder, beats + 1) / tempo_over(decoder, 1) - 1) <
	       TEMPO_JUMP / (beats + 1))
		beats++;
	bpm = round(tempo_over(decoder, beats) * 10) / 10;
	if (bpm > TEMPO_MAX_BPM || fabs(bpm - decoder->shown_bpm) < bpm * TEMPO_CHANGE)
		return;

	decoder->shown_bpm = bpm;
	begin_line(decoder, KIND_CLOCK, "clock-tempo");
	bytes_printf(&decoder->description.text, " %.1f bpm", bpm);
	describe_number(&decoder->description, "bpm", bpm);
	decoder_give(decoder, now_us, NULL, 0);
}

static void add_time_code(struct decoder *decoder)
{
	bytes_add(&decoder->description.text, ' ');
	if (!describe_time(&decoder->description, "time", decoder->time_code, 4))
		describe_remark(&decoder->description, "no valid time");
}

/* A line for each second of the time code. */
static void take_quarter_frame(struct decoder *decoder, uint8_t data, uint64_t now_us)
{
	int piece = data >> 4, step = (piece - decoder->last_piece + PIECES) % PIECES;
	int *run = &decoder->pieces_in_a_row;
	uint8_t time[4];
	bool same_second;

	if (decoder->quarter_frames.count == 1 || (step != 1 && step != PIECES - 1))
		*run = 0;
	else if (step == 1)
		*run = *run < 0 ? 1 : *run + (*run < PIECES);
	else
		*run = *run > 0 ? -1 : *run - (*run > -PIECES);
	decoder->last_piece = piece;
	decoder->nibbles[piece] = data & 0x0f;
	if (piece == PIECES - 1 ? *run < PIECES - 1 : piece || *run > 1 - PIECES)
		return;

	for (int i = 0; i < 4; i++)
		time[3 - i] = (decoder->nibbles[2 * i] | decoder->nibbles[2 * i + 1] << 4) &
			      (i == 3 ? 0x7f : i ? 0x3f : 0x1f);
	same_second = decoder->has_time_code && !memcmp(time, decoder->time_code, 3);
	memcpy(decoder->time_code, time, sizeof(time));
	decoder->has_time_code = true;
	if (same_second)
		return;

	begin_line(decoder, KIND_TIME_CODE, "time-code");
	add_time_code(decoder);
	if (*run < 0)
		describe_remark(&decoder->description, "backwards");
	decoder_give(decoder, now_us, NULL, 0);
}

bool decoder_take_pulse(struct decoder *decoder, const struct midi_message *message,
			uint64_t now_us)
{
	uint8_t status = message->bytes[0];
	struct decoder_pulse *pulse = status == MIDI_CLOCK ? &decoder->clock :
				      status == MIDI_QUARTER_FRAME ? &decoder->quarter_frames :
				      status == MIDI_ACTIVE_SENSING ? &decoder->sensing : NULL;

	if (!pulse)
		return false;
	pulse->count++;
	pulse->last_us = now_us;

	if (status == MIDI_QUARTER_FRAME) {
		take_quarter_frame(decoder, message->bytes[1], now_us);
		return true;
	}
	if (status == MIDI_CLOCK && pulse->count % CLOCKS_PER_BEAT == 1)
		take_beat(decoder, now_us);
	/* The first gets a line of its own, so that even a single one is seen. */
	return pulse->count > 1;
}

static void end_pulse(struct decoder *decoder, struct decoder_pulse *pulse)
{
	struct description *out = &decoder->description;

	if (pulse == &decoder->clock) {
		begin_line(decoder, KIND_CLOCK, "clock-ended");
		decoder->shown_bpm = 0;
	} else if (pulse == &decoder->quarter_frames) {
		begin_line(decoder, KIND_TIME_CODE, "time-code-ended");
		if (decoder->has_time_code)
			add_time_code(decoder);
		decoder->has_time_code = false;
	} else {
		begin_line(decoder, KIND_SENSING, "active-sensing-ended");
	}
	bytes_printf(&out->text, " after %" PRIu64 " message%s", pulse->count,
		     pulse->count == 1 ? "" : "s");
	describe_number(out, "count", pulse->count);
	pulse->count = 0;
	decoder_give(decoder, pulse->last_us, NULL, 0);
}

uint64_t decoder_end_pulses(struct decoder *decoder, uint64_t now_us)
{
	struct decoder_pulse *pulses[] = {
		&decoder->clock, &decoder->quarter_frames, &decoder->sensing
	};
	uint64_t next_us = DECODER_NEVER;

	for (size_t i = 0; i < ARRAY_SIZE(pulses); i++) {
		uint64_t end_us = pulses[i]->last_us + DECODER_SILENCE_US;

		if (pulses[i]->count && now_us >= end_us)
			end_pulse(decoder, pulses[i]);
		else if (pulses[i]->count && end_us < next_us)
			next_us = end_us;
	}
	return next_us;
}
