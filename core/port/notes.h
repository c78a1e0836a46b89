/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Which notes sound on MIDI OUT, whose they are, and which of them we have to end.
 * All that is said of notes here holds for pedals too.
 *
 * A writer claims each note that it starts, and a note off from anyone ends every claim
 * on that note. Two writers can claim one note. If one of them dies, the note sounds on.
 * After All Notes Off the claims stand, since the instrument may have ignored it. But the
 * next writer to start such a note has it alone.
 */
#ifndef DINMIDI_CORE_PORT_NOTES_H
#define DINMIDI_CORE_PORT_NOTES_H

#include "core/midi/held.h"

/* The notes of one writer. All zero is a claim on nothing. */
struct midi_claim {
	struct midi_held held;
	struct midi_claim *next;
	bool listed;			/* since its first note */
};

struct midi_notes {
	struct midi_held held;		/* once all that was sent has been played */
	struct midi_held maybe_held;	/* if some of it never is */
	struct midi_held meant;		/* as @held, if the instrument obeys All Notes Off */
	struct midi_held left;		/* by writers that closed, and meant them to sound on */
	struct midi_claim *claims;
	struct midi_held ended[2];	/* lately: since @ended_since_ns, and in the span before */
	u64 ended_since_ns;

	struct midi_held owed;		/* these get a note off of ours */
	bool owing;			/* midi_notes_take_owed() may have a message */
	bool newly_owing;		/* a writer's note has been added; the output clears this */
	bool silencing;			/* every note gets one: see core/midi/silence.h */
	u16 silenced;			/* how many of those messages have been taken */
};

/* Follows a message that goes out. @claim is its writer's, or NULL for one of ours. */
void midi_notes_sent(struct midi_notes *notes, struct midi_claim *claim,
		     const struct midi_message *message, u64 now_ns);
/* Before midi_notes_lost(): note offs that lately counted as played may have been lost too. */
void midi_notes_doubt_ends(struct midi_notes *notes, u64 now_ns);
/* Some of what was sent may never have been played. Ends all that may sound. */
void midi_notes_lost(struct midi_notes *notes);

/* These make note offs owed. */

void midi_notes_end_all(struct midi_notes *notes);
/* As that, and for the notes that we do not know of too. */
void midi_notes_silence(struct midi_notes *notes);
/* Ends one note if it sounds, whoever claims it. */
void midi_notes_end(struct midi_notes *notes, struct midi_key key);
/*
 * For a writer's note off that will not be sent: ends the note, unless another open writer
 * claims it. Returns the number of claims that it looked at.
 */
u32 midi_notes_let_go(struct midi_notes *notes, struct midi_claim *claim, struct midi_key key);
/* Ends the notes that only this claim has, and empties it. */
void midi_notes_end_claim(struct midi_notes *notes, struct midi_claim *claim);
/* As that, for those of its notes that are among @keys. */
void midi_notes_end_some(struct midi_notes *notes, struct midi_claim *claim,
			 const struct midi_held *keys);

/* Before a claim is freed. Its notes sound on. */
void midi_notes_leave(struct midi_notes *notes, struct midi_claim *claim);
bool midi_claim_is_empty(const struct midi_claim *claim);

/* Gives the next message that is owed, which the caller has to send. */
bool midi_notes_take_owed(struct midi_notes *notes, struct midi_message *message);

#endif
