/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI OUT: its writers, from their opening to their end. merge.h makes one stream of them. */
#ifndef DINMIDI_CORE_PORT_OUTPUT_H
#define DINMIDI_CORE_PORT_OUTPUT_H

#include "core/port/settings.h"
#include "core/port/writer.h"

/* A run looks at each writer several times. Several ports divide these among them. */
#define MIDI_WRITERS_MAX	256
/* The blocks that one run may free, which several ports divide too. */
#define MIDI_FREED_BLOCKS_MAX	64

#define MIDI_PANIC_ALL		0x01	/* end the notes that we do not know of too */
#define MIDI_PANIC_NOW		0x02	/* cut a SysEx, and discard all that is queued */

/* How a writer goes, which decides what becomes of its notes. */
enum midi_leaving {
	MIDI_CLOSED,		/* they sound on, unless the settings say otherwise */
	MIDI_DISCONNECTED,	/* they end once its queue has been played */
	MIDI_DEAD,		/* they end now, and those in its queue are dropped */
};

struct midi_output;

/* All are needed, and none may call back into the port. */
struct midi_output_ops {
	/* A copy of what goes to MIDI OUT. */
	void (*sent)(struct midi_output *output, const struct midi_message *message, u64 now_ns);
	void (*free_block)(struct midi_output *output, struct midi_block *block);
	void (*free_writer)(struct midi_output *output, struct midi_writer *writer);
};

struct midi_output {
	const struct midi_output_ops *ops;
	const struct midi_settings *settings;
	struct midi_pool pool;

	struct midi_writer *writers;	/* in the order of their opening */
	u32 writer_count, writers_max;	/* the owner keeps to the second */
	u32 freed_blocks_max;
	u64 order;			/* counts opens and closes */
	u64 share;			/* that of the message last begun */

	struct midi_writer *sysex_owner;
	u64 sysex_moved_ns;
	u64 sysex_to;			/* the data lane's position after the last SysEx byte */
	bool sysex_end_owed;		/* a SysEx is open on the wire, and has no owner */
	/* A line sets these two where ports share one wire. */
	bool wire_taken;		/* another port's SysEx holds it */
	bool wire_wanted;		/* another port waits for the end of ours */

	u8 status_in_force;
	u64 status_expires_ns;
	u64 sensing_due_ns;

	u64 ended_to;			/* the data lane's position after our own note offs */
	u64 panic_ns, panic_now_ns;	/* when each kind of panic last came, or 0 */
	bool finishing;			/* only the ends of notes and of a SysEx still go */

	u64 sent[MIDI_LANES];		/* bytes given to the line */
	u64 played[MIDI_LANES];		/* of those, the ones that have gone out on the wire */
};

#define midi_for_each_writer(writer, output) \
	for ((writer) = (output)->writers; (writer); (writer) = (writer)->next)

static inline bool midi_output_is_wire_idle(const struct midi_output *output)
{
	return !memcmp(output->sent, output->played, sizeof(output->sent));
}

/* Whether a SysEx is open, after the bytes that the line has taken. */
static inline bool midi_output_is_in_sysex(const struct midi_output *output)
{
	return output->sysex_owner || output->sysex_end_owed;
}

/* For the port's owner. */

/* @writer must be all zero. */
void midi_output_open(struct midi_output *output, struct midi_writer *writer);
/* What is queued still goes out, as far as @how allows. Then a run calls free_writer(). */
void midi_output_close(struct midi_output *output, struct midi_writer *writer,
		       enum midi_leaving how);
/* Ends the writer's notes, and drops those that it has queued. */
void midi_output_end_notes(struct midi_output *output, struct midi_writer *writer);
/*
 * For a message that could not be queued, for lack of memory or of a @writer. If it
 * is a note off, that note ends now, and this returns true. The writer's other notes
 * end too, since the note on may still be in its queue.
 */
bool midi_output_salvage(struct midi_output *output, struct midi_writer *writer,
			 const struct midi_message *message);
/* Drops all queued notes, and ends those that sound. @flags are MIDI_PANIC_ bits. */
void midi_output_panic(struct midi_output *output, u32 flags, u64 now_ns);
/* Whether note offs of ours, or the F7 of a SysEx that we cut, have yet to be played. */
bool midi_output_is_ending(const struct midi_output *output);
/* Throws away what is queued, at the writer's wish. */
void midi_output_drop(struct midi_output *output, struct midi_writer *writer);
/* Frees every writer and block, however long that takes. The port does not run again. */
void midi_output_free(struct midi_output *output);
/* Roughly the writer's bytes that have not been played; 0 exactly when all have. */
u32 midi_output_unplayed(const struct midi_output *output, const struct midi_writer *writer);
/* The bytes of all writers that the line has yet to take. */
u32 midi_output_queued(const struct midi_output *output);
/* Whether nothing is queued, owed or on its way. */
bool midi_output_idle(const struct midi_output *output);

/* For the lines. */

void midi_output_played(struct midi_output *output, enum midi_lane lane, u32 count);
/* What was on its way will not be reported. Puts the wire in order when it is back. */
void midi_output_lost(struct midi_output *output);

/* For port.c. */

/* Throws away all that is queued, and counts it as lost. */
void midi_output_discard(struct midi_output *output);
/* Frees what is done with, and returns the next deadline after @now_ns. */
u64 midi_output_end_run(struct midi_output *output, u64 now_ns);

#endif
