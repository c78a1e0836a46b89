/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a master clock sends, and when. It does no I/O and reads no clock.
 *
 * A metronome gives out its events in the order of their times, and a copy of it gives the same
 * ones. An order, such as metronome_stop(), acts at the time @at_ns. The events before that time
 * must have been taken, and no later one.
 */
#ifndef CLI_CLOCK_METRONOME_H
#define CLI_CLOCK_METRONOME_H

#include <stdbool.h>
#include <stdint.h>

/* A tempo is in thousandths of a beat per minute. */
#define TEMPO_UNITS_PER_BPM	1000
#define TEMPO_MIN		(10 * TEMPO_UNITS_PER_BPM)
#define TEMPO_MAX		(999 * TEMPO_UNITS_PER_BPM)

/**
 * struct metronome_event - one message
 * @due_ns: when it is to be played
 * @status: MIDI_CLOCK, MIDI_START, MIDI_CONTINUE, MIDI_STOP or MIDI_SONG_POSITION
 * @sixteenths: the value of a song position
 * @for_latecomers: it is from metronome_bring_in(), and the other instruments must not get it
 */
struct metronome_event {
	uint64_t due_ns;
	uint8_t status;
	uint16_t sixteenths;
	bool for_latecomers;
};

/**
 * struct metronome - a master clock
 * @tempo: of the pulses from the next one on
 * @origin_ns: the time of a pulse, from which those after it are worked out
 * @pulses: how many have been taken since that time
 * @playing: the last message that was taken is Start or Continue, not Stop
 * @position: the next pulse's number in the song
 * @ending: no more pulses come
 * @cue_count: how many @cues there are
 * @cues: the messages of the last order that have yet to be taken
 */
struct metronome {
	uint32_t tempo;
	uint64_t origin_ns;
	uint64_t pulses;
	bool playing;
	uint64_t position;
	bool ending;
	unsigned int cue_count;
	struct metronome_event cues[3];
};

/* It is stopped. Pulses come all the same, so that the instruments know the tempo. */
void metronome_init(struct metronome *metronome, uint32_t tempo, uint64_t at_ns);

/* The time of the next event, or UINT64_MAX after the last. */
uint64_t metronome_due_ns(const struct metronome *metronome);
/* Takes the next event, if it is due before @before_ns. */
bool metronome_take(struct metronome *metronome, uint64_t before_ns, struct metronome_event *event);
/* Puts off all that is to come, so that the next event is at @at_ns. */
void metronome_put_off(struct metronome *metronome, uint64_t at_ns);

/* While it is busy with one order, it takes no other but metronome_end(). */
static inline bool metronome_is_busy(const struct metronome *metronome)
{
	return metronome->cue_count || metronome->ending;
}

/* The next pulse keeps its time, and those after it have the new spacing. */
void metronome_set_tempo(struct metronome *metronome, uint32_t tempo);
void metronome_start(struct metronome *metronome, uint64_t at_ns);
void metronome_stop(struct metronome *metronome, uint64_t at_ns);
/* From the first sixteenth note that has not been played. */
void metronome_continue(struct metronome *metronome, uint64_t at_ns);
/* Stops instruments that have missed pulses. If the song plays, they join it at a sixteenth note. */
void metronome_bring_in(struct metronome *metronome, uint64_t at_ns);
/* Stop is then the last event. */
void metronome_end(struct metronome *metronome, uint64_t at_ns);

#endif
