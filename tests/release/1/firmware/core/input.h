/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI IN: whole messages for the readers, and active sensing. */
#ifndef DINMIDI_CORE_INPUT_H
#define DINMIDI_CORE_INPUT_H

#include "core/held.h"
#include "core/parser.h"

struct midi_port;

#define MIDI_INPUT_PIECE_MAX 64

struct midi_input {
	struct midi_parser parser;
	struct midi_held held;
	u8 piece[MIDI_INPUT_PIECE_MAX];		/* of a SysEx, not yet delivered */
	u8 piece_length;
	u64 heard_ns;
	bool sensing;
	bool sensing_lost;			/* until the next FE */
};

void midi_input_byte(struct midi_port *port, u8 byte, u64 now_ns);
/* Delivers the SysEx bytes that are waiting. Call it after a run of bytes. */
void midi_input_flush(struct midi_port *port);
/* Bytes are missing here: abandons the message that they belonged to. */
void midi_input_break(struct midi_port *port);
/* The sender is out of reach: ends its SysEx, its notes and its pedals. */
void midi_input_release(struct midi_port *port);
/* Returns the next deadline. */
u64 midi_input_run(struct midi_port *port, u64 now_ns);

#endif
