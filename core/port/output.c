// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/output.h"
#include "core/timeouts.h"

/* To end the notes of one writer, we look at those of all the others. */
#define FREED_CLAIMS_MAX	2

void midi_output_open(struct midi_output *output, struct midi_writer *writer)
{
	struct midi_writer **end = &output->writers;

	while (*end)
		end = &(*end)->next;
	*end = writer;
	writer->pool = &output->pool;
	writer->opened = ++output->order;
	output->writer_count++;
}

void midi_output_end_notes(struct midi_output *output, struct midi_writer *writer)
{
	midi_writer_mute(writer);
	midi_notes_end_claim(&output->pool.notes, &writer->claim);
}

void midi_output_close(struct midi_output *output, struct midi_writer *writer,
		       enum midi_leaving how)
{
	if (how == MIDI_DEAD)
		midi_output_end_notes(output, writer);
	writer->ends_notes = how != MIDI_CLOSED || output->settings->end_on_close;
	midi_writer_break(writer);
	writer->closed = ++output->order;
}

bool midi_output_salvage(struct midi_output *output, struct midi_writer *writer,
			 const struct midi_message *message)
{
	struct midi_key key;

	if (!message->length || !midi_key_of(message, &key) || key.down)
		return false;
	if (writer)
		midi_output_end_notes(output, writer);
	midi_notes_end(&output->pool.notes, key);
	return true;
}

static void disown_sysex(struct midi_output *output, const struct midi_writer *writer)
{
	if (output->sysex_owner != writer)
		return;
	output->sysex_owner = NULL;
	output->sysex_end_owed = true;
}

void midi_output_drop(struct midi_output *output, struct midi_writer *writer)
{
	midi_writer_drop(writer);
	if (output->sysex_owner == writer) {
		output->pool.counters->sysex_cut++;
		/* The F7 goes next, and the writer's drain waits for it. */
		writer->sent_to[MIDI_LANE_DATA] = output->sent[MIDI_LANE_DATA] + 1;
	}
	disown_sysex(output, writer);
}

void midi_output_panic(struct midi_output *output, u32 flags, u64 now_ns)
{
	struct midi_writer *writer;

	output->pool.counters->panics++;
	output->panic_ns = now_ns;
	if (flags & MIDI_PANIC_NOW) {
		output->panic_now_ns = now_ns;
		output->pool.counters->sysex_cut += !!output->sysex_owner;
		midi_output_discard(output);
	}
	midi_for_each_writer(writer, output)
		midi_writer_mute(writer);
	if (flags & MIDI_PANIC_ALL)
		midi_notes_silence(&output->pool.notes);
	else
		midi_notes_end_all(&output->pool.notes);
	/* The writers' own note offs may be on their way. */
	output->ended_to = output->sent[MIDI_LANE_DATA];
}

bool midi_output_is_ending(const struct midi_output *output)
{
	return output->pool.notes.owing || output->sysex_end_owed ||
	       output->ended_to > output->played[MIDI_LANE_DATA];
}

static bool in_flight(const struct midi_output *output, const struct midi_writer *writer)
{
	return writer->sent_to[MIDI_LANE_DATA] > output->played[MIDI_LANE_DATA] ||
	       writer->sent_to[MIDI_LANE_REALTIME] > output->played[MIDI_LANE_REALTIME];
}

u32 midi_output_unplayed(const struct midi_output *output, const struct midi_writer *writer)
{
	return writer->queued - writer->to_drop +
	       (midi_writer_has_more(writer) || in_flight(output, writer));
}

u32 midi_output_queued(const struct midi_output *output)
{
	const struct midi_writer *writer;
	u32 queued = 0;

	midi_for_each_writer(writer, output)
		queued += midi_writer_backlog(writer) + writer->ready.length;
	return queued;
}

bool midi_output_idle(const struct midi_output *output)
{
	const struct midi_writer *writer;

	midi_for_each_writer(writer, output)
		if (midi_output_unplayed(output, writer))
			return false;
	return !midi_output_is_ending(output) && midi_output_is_wire_idle(output);
}

void midi_output_played(struct midi_output *output, enum midi_lane lane, u32 count)
{
	struct midi_notes *notes = &output->pool.notes;

	output->played[lane] += count;
	output->pool.counters->out_bytes += count;
	if (count && output->played[MIDI_LANE_DATA] == output->sent[MIDI_LANE_DATA])
		notes->maybe_held = notes->held;
}

void midi_output_lost(struct midi_output *output)
{
	struct midi_writer *writer;
	int lane;

	midi_for_each_writer(writer, output) {
		if (writer == output->sysex_owner)
			midi_writer_skip_sysex(writer);
		disown_sysex(output, writer);
		memset(writer->sent_to, 0, sizeof(writer->sent_to));
	}
	if (output->sysex_to > output->played[MIDI_LANE_DATA])
		output->sysex_end_owed = true;
	for (lane = 0; lane < MIDI_LANES; lane++) {
		output->pool.counters->out_lost += output->sent[lane] - output->played[lane];
		output->played[lane] = output->sent[lane];
	}
	midi_notes_lost(&output->pool.notes);
	output->status_in_force = 0;
	output->sensing_due_ns = 0;
}

void midi_output_discard(struct midi_output *output)
{
	struct midi_writer *writer;

	midi_for_each_writer(writer, output) {
		midi_writer_discard(writer);
		disown_sysex(output, writer);
	}
}

static void free_writer(struct midi_output *output, struct midi_writer **at)
{
	struct midi_writer *writer = *at;

	*at = writer->next;
	output->writer_count--;
	if (writer->ends_notes)
		midi_notes_end_claim(&output->pool.notes, &writer->claim);
	midi_notes_leave(&output->pool.notes, &writer->claim);
	output->ops->free_writer(output, writer);
}

static void free_spent_blocks(struct midi_output *output, u32 most)
{
	struct midi_pool *pool = &output->pool;

	while (pool->spent && most--) {
		struct midi_block *block = pool->spent;

		pool->spent = block->next;
		output->ops->free_block(output, block);
	}
}

u64 midi_output_end_run(struct midi_output *output, u64 now_ns)
{
	struct midi_writer **at = &output->writers;
	struct midi_pool *pool = &output->pool;
	u64 deadline_ns = MIDI_NEVER;
	u32 claims = 0;

	while (*at) {
		if (!(*at)->closed || midi_writer_has_more(*at)) {
			at = &(*at)->next;
		} else if ((*at)->claim.listed && claims++ >= FREED_CLAIMS_MAX) {
			pool->cut_short = true;
			at = &(*at)->next;
		} else {
			free_writer(output, at);
		}
	}
	/* The line has yet to see the note offs that this run has made owed. */
	pool->cut_short |= pool->notes.newly_owing;
	pool->notes.newly_owing = false;
	pool->notes.silencing &= midi_output_is_ending(output);
	free_spent_blocks(output, output->freed_blocks_max);
	if (pool->cut_short || pool->spent)
		deadline_ns = now_ns + WORK_PAUSE_NS;
	pool->steps = 0;
	pool->cut_short = false;
	return deadline_ns;
}

void midi_output_free(struct midi_output *output)
{
	while (output->writers) {
		midi_writer_clear(output->writers);
		free_writer(output, &output->writers);
	}
	free_spent_blocks(output, ~0U);
}
