// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "cli/clock/metronome.h"
#include "core/midi/midi.h"

#define PULSES_PER_BEAT		24
#define PULSES_PER_SIXTEENTH	6
/* A song position has 14 bits, which is 1,024 bars of 4/4. After that it starts again. */
#define SONG_SIXTEENTHS		(1 << 14)

/* At any tempo T, exactly T pulses take this long. So no time is ever rounded twice. */
#define CYCLE_NS	(60000000000ULL * TEMPO_UNITS_PER_BPM / PULSES_PER_BEAT)

/*
 * From Start or Continue to its pulse. The standard asks for 1 ms, and the sequencer's own tick
 * may take another. The pulses of TEMPO_MAX are further apart than this.
 */
#define LEAD_NS		2000000ULL
/* From a song position to Continue, for an instrument to find the place. */
#define LOCATE_NS	50000000ULL

/* The time of the pulse that follows the next one by @ahead. */
static uint64_t pulse_ns(const struct metronome *metronome, uint64_t ahead)
{
	return metronome->origin_ns + (metronome->pulses + ahead) * CYCLE_NS / metronome->tempo;
}

/* How many pulses come before the first that a message at @at_ns or later can lead. */
static uint64_t pulses_to_pass(const struct metronome *metronome, uint64_t at_ns)
{
	uint64_t ahead = 0;

	while (pulse_ns(metronome, ahead) < at_ns + LEAD_NS)
		ahead++;
	return ahead;
}

static uint64_t next_sixteenth(uint64_t position)
{
	return (position + PULSES_PER_SIXTEENTH - 1) / PULSES_PER_SIXTEENTH;
}

static struct metronome_event *cue(struct metronome *metronome, uint8_t status, uint64_t due_ns)
{
	struct metronome_event *event = &metronome->cues[metronome->cue_count++];

	*event = (struct metronome_event){ .due_ns = due_ns, .status = status };
	return event;
}

static void cue_before_pulse(struct metronome *metronome, uint8_t status, uint64_t ahead)
{
	cue(metronome, status, pulse_ns(metronome, ahead) - LEAD_NS);
}

void metronome_init(struct metronome *metronome, uint32_t tempo, uint64_t at_ns)
{
	*metronome = (struct metronome){ .tempo = tempo, .origin_ns = at_ns + LEAD_NS };
}

static bool cue_is_next(const struct metronome *metronome)
{
	return metronome->cue_count &&
	       (metronome->ending || metronome->cues[0].due_ns <= pulse_ns(metronome, 0));
}

uint64_t metronome_due_ns(const struct metronome *metronome)
{
	if (cue_is_next(metronome))
		return metronome->cues[0].due_ns;
	return metronome->ending ? UINT64_MAX : pulse_ns(metronome, 0);
}

static void take_cue(struct metronome *metronome, struct metronome_event *event)
{
	*event = metronome->cues[0];
	memmove(metronome->cues, metronome->cues + 1, --metronome->cue_count * sizeof(*event));
	if (event->for_latecomers || event->status == MIDI_SONG_POSITION)
		return;
	metronome->playing = event->status != MIDI_STOP;
	if (event->status == MIDI_START)
		metronome->position = 0;
}

static void take_pulse(struct metronome *metronome, struct metronome_event *event)
{
	*event = (struct metronome_event){ .due_ns = pulse_ns(metronome, 0), .status = MIDI_CLOCK };
	metronome->position += metronome->playing;
	/* This keeps the product in pulse_ns() within 64 bits. */
	if (++metronome->pulses == metronome->tempo) {
		metronome->origin_ns += CYCLE_NS;
		metronome->pulses = 0;
	}
}

bool metronome_take(struct metronome *metronome, uint64_t before_ns, struct metronome_event *event)
{
	if (metronome_due_ns(metronome) >= before_ns)
		return false;
	if (cue_is_next(metronome))
		take_cue(metronome, event);
	else
		take_pulse(metronome, event);
	return true;
}

void metronome_put_off(struct metronome *metronome, uint64_t at_ns)
{
	uint64_t by_ns = at_ns - metronome_due_ns(metronome);

	metronome->origin_ns += by_ns;
	for (unsigned int i = 0; i < metronome->cue_count; i++)
		metronome->cues[i].due_ns += by_ns;
}

void metronome_set_tempo(struct metronome *metronome, uint32_t tempo)
{
	if (tempo == metronome->tempo)
		return;
	metronome->origin_ns = pulse_ns(metronome, 0);
	metronome->pulses = 0;
	metronome->tempo = tempo;
}

void metronome_start(struct metronome *metronome, uint64_t at_ns)
{
	/* An instrument that is playing may ignore Start. */
	if (metronome->playing) {
		metronome_stop(metronome, at_ns);
		at_ns += LEAD_NS;
	}
	cue_before_pulse(metronome, MIDI_START, pulses_to_pass(metronome, at_ns));
}

void metronome_stop(struct metronome *metronome, uint64_t at_ns)
{
	cue(metronome, MIDI_STOP, at_ns);
}

void metronome_continue(struct metronome *metronome, uint64_t at_ns)
{
	uint64_t sixteenths = next_sixteenth(metronome->position);

	if (metronome->playing)
		return;
	metronome->position = sixteenths * PULSES_PER_SIXTEENTH;
	cue(metronome, MIDI_SONG_POSITION, at_ns)->sixteenths = sixteenths % SONG_SIXTEENTHS;
	cue_before_pulse(metronome, MIDI_CONTINUE, pulses_to_pass(metronome, at_ns + LOCATE_NS));
}

void metronome_bring_in(struct metronome *metronome, uint64_t at_ns)
{
	uint64_t locate_ns = at_ns + LEAD_NS;
	uint64_t sixteenths = next_sixteenth(metronome->position +
					     pulses_to_pass(metronome, locate_ns + LOCATE_NS));

	metronome_stop(metronome, at_ns);
	if (metronome->playing) {
		cue(metronome, MIDI_SONG_POSITION, locate_ns)->sixteenths = sixteenths % SONG_SIXTEENTHS;
		cue_before_pulse(metronome, MIDI_CONTINUE,
				 sixteenths * PULSES_PER_SIXTEENTH - metronome->position);
	}
	for (unsigned int i = 0; i < metronome->cue_count; i++)
		metronome->cues[i].for_latecomers = true;
}

void metronome_end(struct metronome *metronome, uint64_t at_ns)
{
	metronome->cue_count = 0;
	metronome->ending = true;
	metronome_stop(metronome, at_ns);
}
