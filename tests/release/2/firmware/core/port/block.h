/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A block holds bytes as a program wrote them. A writer's queue is a list of blocks. */
#ifndef DINMIDI_CORE_PORT_BLOCK_H
#define DINMIDI_CORE_PORT_BLOCK_H

#include "core/midi/midi.h"

/* The port's owner allocates it, and fills it with the two functions below. */
struct midi_block {
	struct midi_block *next;
	u64 due_ns;		/* when the bytes should play; steady mode adds its delay */
	u16 length;		/* at least 1 */
	u16 spare;		/* room after those, which the owner may add */
	bool has_realtime;	/* if not, the search for a clock passes over the whole block */
	bool has_note_on;	/* as far as its status bytes tell */
	bool ends_stream;	/* the writer's stream breaks after the last byte */
	u8 bytes[];
};

/* A place in a list of blocks. */
struct midi_cursor {
	struct midi_block *block;	/* NULL at the end of the list */
	u16 at;
};

void midi_block_init(struct midi_block *block, u16 length, u64 due_ns);

/*
 * Copies bytes into a list of blocks, and moves @to on. Its work grows with
 * @length, so a long event is copied before the card's lock is taken.
 */
void midi_blocks_fill(struct midi_cursor *to, const u8 *bytes, size_t length);

/* @count must not reach past the end of the cursor's block. */
static inline void midi_cursor_advance(struct midi_cursor *cursor, u16 count)
{
	cursor->at += count;
	if (cursor->at < cursor->block->length)
		return;
	cursor->block = cursor->block->next;
	cursor->at = 0;
}

#endif
