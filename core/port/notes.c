// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/silence.h"
#include "core/port/notes.h"
#include "core/timeouts.h"

#define for_each_claim(claim, notes) \
	for ((claim) = (notes)->claims; (claim); (claim) = (claim)->next)

#define for_each_word(at) for ((at) = 0; (at) < MIDI_HELD_WORDS; (at)++)

static bool is_empty(const struct midi_held *held)
{
	u64 any = 0;
	int at;

	for_each_word(at)
		any |= held->words[at];
	return !any;
}

bool midi_claim_is_empty(const struct midi_claim *claim)
{
	return is_empty(&claim->held);
}

static void end_claims(struct midi_notes *notes, struct midi_key key)
{
	struct midi_claim *claim;

	midi_held_set(&notes->left, key, false);
	for_each_claim(claim, notes)
		midi_held_set(&claim->held, key, false);
}

static void press(struct midi_notes *notes, struct midi_claim *claim, struct midi_key key)
{
	/*
	 * Held but not meant: All Notes Off has been sent, and the old claims were kept only in
	 * case the instrument ignored it. So the writer that starts the note again has it alone.
	 */
	if (midi_held_has(&notes->held, key) && !midi_held_has(&notes->meant, key))
		end_claims(notes, key);
	midi_held_set(&notes->maybe_held, key, true);
	midi_held_set(&claim->held, key, true);
	if (claim->listed)
		return;
	claim->listed = true;
	claim->next = notes->claims;
	notes->claims = claim;
}

/*
 * A USB tty seems to go on sending for a while after its cable is pulled, so the last note
 * offs before an unplug may have been lost. ended[] remembers them for one to two such spans,
 * which is cheaper than keeping a time for each note.
 */
static void forget_old_ends(struct midi_notes *notes, u64 now_ns)
{
	u64 age_ns = now_ns - notes->ended_since_ns;

	if (age_ns < UART_UNPLUG_SEEN_NS)
		return;
	notes->ended[1] = age_ns < 2 * UART_UNPLUG_SEEN_NS ? notes->ended[0] : (struct midi_held){ };
	notes->ended[0] = (struct midi_held){ };
	notes->ended_since_ns = now_ns;
}

static void release(struct midi_notes *notes, struct midi_key key, u64 now_ns)
{
	forget_old_ends(notes, now_ns);
	if (midi_held_has(&notes->held, key))
		midi_held_set(&notes->ended[0], key, true);
	midi_held_set(&notes->owed, key, false);
	end_claims(notes, key);
}

void midi_notes_sent(struct midi_notes *notes, struct midi_claim *claim,
		     const struct midi_message *message, u64 now_ns)
{
	struct midi_key key;

	if (midi_key_of(message, &key)) {
		if (key.down)
			press(notes, claim, key);
		else
			release(notes, key, now_ns);
		midi_held_set(&notes->held, key, key.down);
	}
	midi_held_obey(&notes->meant, message);
}

void midi_notes_doubt_ends(struct midi_notes *notes, u64 now_ns)
{
	int at;

	forget_old_ends(notes, now_ns);
	for_each_word(at)
		notes->maybe_held.words[at] |= notes->ended[0].words[at] | notes->ended[1].words[at];
}

void midi_notes_end_all(struct midi_notes *notes)
{
	notes->owed = notes->held;
	notes->owing = notes->silencing || !is_empty(&notes->owed);
}

void midi_notes_lost(struct midi_notes *notes)
{
	notes->held = notes->maybe_held;
	notes->silenced = 0;
	midi_notes_end_all(notes);
}

void midi_notes_silence(struct midi_notes *notes)
{
	notes->silencing = true;
	notes->silenced = 0;
	midi_notes_end_all(notes);
}

static void owe(struct midi_notes *notes)
{
	notes->owing = true;
	notes->newly_owing = true;
}

void midi_notes_end(struct midi_notes *notes, struct midi_key key)
{
	if (!midi_held_has(&notes->held, key))
		return;
	midi_held_set(&notes->owed, key, true);
	owe(notes);
}

u32 midi_notes_let_go(struct midi_notes *notes, struct midi_claim *claim, struct midi_key key)
{
	u32 count = 0;

	if (!midi_held_has(&claim->held, key) && !midi_held_has(&notes->left, key))
		return 0;
	midi_held_set(&claim->held, key, false);
	midi_held_set(&notes->left, key, false);
	for_each_claim(claim, notes) {
		count++;
		if (midi_held_has(&claim->held, key))
			return count;
	}
	midi_notes_end(notes, key);
	return count;
}

void midi_notes_end_some(struct midi_notes *notes, struct midi_claim *claim,
			 const struct midi_held *keys)
{
	struct midi_held alone;
	const struct midi_claim *other;
	int at;

	for_each_word(at) {
		alone.words[at] = claim->held.words[at] & keys->words[at];
		claim->held.words[at] &= ~alone.words[at];
	}
	if (is_empty(&alone))
		return;
	/* A note sounds on if another writer claims it, or a closed one has left it sounding. */
	for_each_claim(other, notes)
		for_each_word(at)
			alone.words[at] &= ~other->held.words[at];
	for_each_word(at) {
		alone.words[at] &= ~notes->left.words[at];
		notes->owed.words[at] |= alone.words[at];
	}
	if (!is_empty(&alone))
		owe(notes);
}

void midi_notes_end_claim(struct midi_notes *notes, struct midi_claim *claim)
{
	midi_notes_end_some(notes, claim, &claim->held);
}

void midi_notes_leave(struct midi_notes *notes, struct midi_claim *claim)
{
	struct midi_claim **link = &notes->claims;
	int at;

	if (!claim->listed)
		return;
	for_each_word(at)
		notes->left.words[at] |= claim->held.words[at];
	while (*link != claim)
		link = &(*link)->next;
	*link = claim->next;
}

/*
 * Silencing sends controllers such as All Notes Off, and then a note off for every key, which
 * takes over a second. The notes that are known to sound go between the two, so that they stop
 * early even on an instrument that ignores the controllers.
 */
bool midi_notes_take_owed(struct midi_notes *notes, struct midi_message *message)
{
	u16 end = notes->silencing ? MIDI_SILENCE_MESSAGES : 0;

	if ((!end || notes->silenced >= MIDI_SILENCE_CONTROLLERS) &&
	    midi_held_release(&notes->owed, message))
		return true;
	notes->owing = notes->silenced < end;
	if (notes->owing)
		*message = midi_silence_message(notes->silenced++);
	return notes->owing;
}
