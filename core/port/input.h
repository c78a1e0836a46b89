/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * MIDI IN: whole messages for the readers, and active sensing.
 *
 * What comes from the line waits here until it is due, and midi_input_run()
 * hands on a few messages at a time. So a burst, or a note off for every key,
 * never makes one run long.
 */
#ifndef DINMIDI_CORE_PORT_INPUT_H
#define DINMIDI_CORE_PORT_INPUT_H

#include "core/midi/held.h"
#include "core/midi/parser.h"
#include "core/port/counters.h"
#include "core/port/settings.h"

#define MIDI_INPUT_PIECE_MAX	64
/* A power of two. With more, the first is handed on before it is due. */
#define MIDI_INPUT_WAITING_MAX	512
/* The calls of deliver() after which a run stops. Several ports divide them. */
#define MIDI_INPUT_DELIVERIES	16

struct midi_input {
	/*
	 * Gets one whole message with its status, or a piece of one SysEx. It may
	 * add to a writer or break its stream, and call nothing else of the port.
	 */
	void (*deliver)(struct midi_input *input, const u8 *bytes, u32 length);
	/* As that, for the active sensing that the settings keep from it. It may be NULL. */
	void (*deliver_withheld)(struct midi_input *input, const u8 *bytes, u32 length);
	const struct midi_settings *settings;
	struct midi_counters *counters;

	/* A ring of bytes, and of the breaks and releases among them. */
	u16 waiting[MIDI_INPUT_WAITING_MAX];
	u64 due_ns[MIDI_INPUT_WAITING_MAX];
	u32 first, count;
	u32 hurried;				/* so many are due, whatever their time */
	u32 deliveries, deliveries_max;		/* in this run */

	struct midi_parser parser;
	struct midi_held held;
	u8 piece[MIDI_INPUT_PIECE_MAX];		/* of a SysEx, not yet delivered */
	u8 piece_length;
	u64 heard_ns;
	bool sensing;
	bool sensing_lost;			/* until the next FE */
};

/* The byte is handed on at @due_ns, or at once for 0, but never ahead of an earlier one. */
void midi_input_byte(struct midi_input *input, u8 byte, u64 due_ns, u64 now_ns);
/* Bytes are missing here: abandons the message that they belonged to. */
void midi_input_break(struct midi_input *input, u64 now_ns);
/* The sender is out of reach: hands on all that waits, then ends its SysEx, notes and pedals. */
void midi_input_release(struct midi_input *input, u64 now_ns);

/* The time by which a sender that uses active sensing has to send again, or MIDI_NEVER. */
u64 midi_input_sensing_due_ns(const struct midi_input *input);
/* The line is sure that it did not. */
void midi_input_lose_sensing(struct midi_input *input, u64 now_ns);

/* Whether a run would hand on more. The line should then bring no new bytes. */
bool midi_input_is_behind(const struct midi_input *input, u64 now_ns);
void midi_input_run(struct midi_input *input, u64 now_ns);
u64 midi_input_deadline_ns(const struct midi_input *input, u64 now_ns);

#endif
