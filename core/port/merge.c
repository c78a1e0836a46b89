// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/running_status.h"
#include "core/port/merge.h"
#include "core/timeouts.h"

/*
 * A run has interrupts off, so its work is counted in steps (see writer.h). On top of the
 * steps for reading the queues, pulls may take this many for each writer that the port can
 * have. So even when reading has used up its steps, enough are left to pull one real-time byte
 * and one message.
 */
#define PULL_STEPS_A_WRITER	8
/* In steps: what a pull costs beyond one for each writer, and what finding an owed note costs. */
#define PULL_STEPS		2
#define OWED_STEPS		32

/*
 * Bytes that a program left queued when it closed go before those of any program that opened
 * afterwards. Otherwise two commands of a shell script could be played out of order.
 *
 * Two kinds of closed writer make nobody wait here. One is in the middle of a SysEx, which
 * holds other messages back anyway, and which a Start should be able to pass. The other has
 * had its notes muted, by its death or by a panic. What it has left, such as controllers, can
 * take long to play.
 *
 * Call this for each writer in the order of the list, with @wait_from starting at
 * NOBODY_WAITS. A writer whose @opened is above @wait_from has to wait.
 */
#define NOBODY_WAITS (~0ULL)

static void note_close(const struct midi_output *output, const struct midi_writer *writer,
		       u64 *wait_from)
{
	if (writer->closed && writer->closed < *wait_from && writer != output->sysex_owner &&
	    midi_writer_has_more(writer) && !midi_writer_is_called_off(writer))
		*wait_from = writer->closed;
}

bool midi_output_waits(const struct midi_output *output, const struct midi_writer *writer)
{
	const struct midi_writer *earlier;
	u64 wait_from = NOBODY_WAITS;

	if (!midi_writer_has_more(writer))
		return false;
	if (output->sysex_owner || output->wire_taken)
		return output->sysex_owner != writer;
	for (earlier = output->writers; earlier != writer; earlier = earlier->next)
		note_close(output, earlier, &wait_from);
	return writer->opened > wait_from;
}

static void emit(struct midi_output *output, const struct midi_message *message, enum midi_lane lane,
		 u64 now_ns, struct midi_unit *unit)
{
	u8 first = message->bytes[0];
	bool runs;

	if (!output->settings->running_status || now_ns >= output->status_expires_ns)
		output->status_in_force = 0;
	runs = midi_status_runs(&output->status_in_force, first);
	if (midi_is_channel_status(first))
		output->status_expires_ns = now_ns + STATUS_REPEAT_NS;

	unit->length = message->length - runs;
	memcpy(unit->bytes, message->bytes + runs, unit->length);
	unit->continues_sysex = midi_is_sysex_part(first) && first != MIDI_SYSEX;
	output->sent[lane] += unit->length;
	if (midi_is_sysex_part(first))
		output->sysex_to = output->sent[lane];
	/*
	 * A receiver expects active sensing only once it has had an FE. From then on any byte shows
	 * that we are alive, and so puts the next FE off.
	 */
	if (output->sensing_due_ns || first == MIDI_ACTIVE_SENSING)
		output->sensing_due_ns = now_ns + SENSING_SEND_NS;
	output->ops->sent(output, message, now_ns);
}

static bool emit_byte(struct midi_output *output, u8 byte, enum midi_lane lane, u64 now_ns,
		      struct midi_unit *unit)
{
	struct midi_message message = { .length = 1, .bytes = { byte } };

	emit(output, &message, lane, now_ns, unit);
	return true;
}

/*
 * Real-time bytes go first, so a writer that sent nothing else could starve all the others.
 * Each byte moves its @realtime_ns on by a fixed spacing. Once that is too far ahead of the
 * clock, the writer's real-time bytes take their turn like ordinary data.
 */
static bool floods(const struct midi_writer *writer, u64 now_ns)
{
	return writer->realtime_ns > now_ns + REALTIME_BURST_NS;
}

static void count_realtime(struct midi_writer *writer, u64 now_ns)
{
	if (writer->realtime_ns < now_ns)
		writer->realtime_ns = now_ns;
	writer->realtime_ns += REALTIME_SPACING_NS;
}

static bool is_ready_and_due(const struct midi_writer *writer, u64 now_ns)
{
	return writer->ready.length && midi_is_due(midi_writer_release_ns(writer), now_ns);
}

/* Whether the writer's next message is a real-time one that need not wait for other writers. */
static bool may_pass_others(const struct midi_writer *writer, u64 wait_from, u64 now_ns)
{
	u8 byte = writer->ready.bytes[0];

	/* A Reset waits its turn: it would cut another writer's SysEx, and end running status. */
	if (!is_ready_and_due(writer, now_ns) || !midi_is_realtime(byte) || byte == MIDI_RESET ||
	    floods(writer, now_ns))
		return false;
	return midi_passes_data(byte) || writer->opened < wait_from;
}

/*
 * Takes the writer's next real-time byte if that may go now, and else returns 0.
 *
 * A board plays its real-time lane ahead of its data lane, so the order in which we send is
 * not enough to keep a barrier in its place. A barrier therefore waits until its writer's data
 * has been played, and a clock until a barrier that went as data has been played.
 */
static u8 take_realtime(struct midi_output *output, struct midi_writer *writer, u64 wait_from,
			u64 now_ns, u64 *due_ns)
{
	u64 played = output->played[MIDI_LANE_DATA];
	u8 byte;

	if (!midi_writer_prepare(writer) || writer->barrier_to > played || floods(writer, now_ns))
		return 0;
	byte = writer->ready.bytes[0];
	if (!midi_is_realtime(byte))
		return midi_writer_take_clock(writer, now_ns, due_ns);
	if (!may_pass_others(writer, wait_from, now_ns) ||
	    (midi_is_barrier(byte) && writer->sent_to[MIDI_LANE_DATA] > played))
		return 0;
	writer->ready.length = 0;
	*due_ns = writer->ready_due_ns;
	return byte;
}

static bool may_pull(struct midi_output *output)
{
	struct midi_pool *pool = &output->pool;

	if (pool->steps >= pool->read_steps_max + PULL_STEPS_A_WRITER * output->writers_max) {
		pool->cut_short = true;
		return false;
	}
	pool->steps += PULL_STEPS + output->writer_count;
	return true;
}

static bool pull_sensing(struct midi_output *output, enum midi_lane lane, u64 now_ns,
			 struct midi_unit *unit)
{
	if (!output->settings->send_sensing || output->finishing || now_ns < output->sensing_due_ns)
		return false;
	unit->due_ns = MIDI_NEVER;
	return emit_byte(output, MIDI_ACTIVE_SENSING, lane, now_ns, unit);
}

/* From its F0 being given to the line until its F7 has been played. */
static bool sysex_is_under_way(const struct midi_output *output)
{
	return output->sysex_owner || output->sysex_end_owed ||
	       output->played[MIDI_LANE_DATA] < output->sysex_to;
}

bool midi_output_pull_realtime(struct midi_output *output, enum midi_lane lane, u64 now_ns,
			       struct midi_unit *unit)
{
	u64 wait_from = NOBODY_WAITS;
	bool pure = output->settings->pure_sysex;
	struct midi_writer *writer;

	if ((pure && sysex_is_under_way(output)) || !may_pull(output))
		return false;
	/*
	 * With pure_sysex, no clock may land inside a SysEx. One in the real-time lane could, so
	 * the writers' clocks go in the data lane, where they keep their place.
	 */
	if (pure && lane == MIDI_LANE_REALTIME)
		return pull_sensing(output, lane, now_ns, unit);
	midi_for_each_writer(writer, output) {
		u8 byte = take_realtime(output, writer, wait_from, now_ns, &unit->due_ns);

		if (byte) {
			unit->due_ns = midi_pool_release_ns(&output->pool, unit->due_ns);
			count_realtime(writer, now_ns);
			writer->sent_to[lane] = output->sent[lane] + 1;
			return emit_byte(output, byte, lane, now_ns, unit);
		}
		note_close(output, writer, &wait_from);
	}
	return pull_sensing(output, lane, now_ns, unit);
}

static u64 share_of(const struct midi_output *output, const struct midi_writer *writer)
{
	return writer->share > output->share ? writer->share : output->share;
}

/*
 * Writers get equal numbers of bytes, not of messages: the one that has sent the fewest goes
 * next. So after one long message of a dump, all the notes that waited for it go before the
 * dump's next message. share_of() raises an idle writer's count to the output's, so that a
 * writer cannot earn a long turn by having been silent.
 */
static struct midi_writer *choose_writer(struct midi_output *output, u64 now_ns)
{
	u64 wait_from = NOBODY_WAITS, most = output->share;
	bool holds_realtime = output->settings->pure_sysex && output->sysex_owner;
	struct midi_writer *writer, *best = NULL;

	midi_for_each_writer(writer, output) {
		midi_writer_prepare(writer);
		if (!holds_realtime && may_pass_others(writer, wait_from, now_ns)) {
			count_realtime(writer, now_ns);
			return writer;
		}
		if (writer->share > most)
			most = writer->share;
		if (is_ready_and_due(writer, now_ns) && writer->opened < wait_from &&
		    (!best || share_of(output, writer) < share_of(output, best)))
			best = writer;
		note_close(output, writer, &wait_from);
	}
	if (output->sysex_owner)
		return is_ready_and_due(output->sysex_owner, now_ns) ? output->sysex_owner : NULL;
	output->share = best ? share_of(output, best) : most;
	return best;
}

static void emit_ready(struct midi_output *output, struct midi_writer *writer, u64 now_ns,
		       struct midi_unit *unit)
{
	u8 first = writer->ready.bytes[0];

	emit(output, &writer->ready, MIDI_LANE_DATA, now_ns, unit);
	midi_notes_sent(&output->pool.notes, &writer->claim, &writer->ready, now_ns);
	unit->due_ns = midi_writer_release_ns(writer);
	writer->ready.length = 0;
	writer->share = share_of(output, writer) + unit->length;
	writer->sent_to[MIDI_LANE_DATA] = output->sent[MIDI_LANE_DATA];
	if (midi_is_barrier(first))
		writer->barrier_to = output->sent[MIDI_LANE_DATA];
	if (midi_is_sysex_part(first)) {
		output->sysex_owner = first == MIDI_SYSEX_END ? NULL : writer;
		output->sysex_moved_ns = now_ns;
	}
}

static bool owes_note_offs(const struct midi_output *output)
{
	return output->pool.notes.owing && !output->sysex_owner;
}

/* The F7 of a SysEx that has lost its writer, and our own note offs, go ahead of all writers. */
static bool take_owed(struct midi_output *output, struct midi_message *message)
{
	if (output->sysex_end_owed) {
		output->sysex_end_owed = false;
		*message = (struct midi_message){ .length = 1, .bytes = { MIDI_SYSEX_END } };
		return true;
	}
	if (!owes_note_offs(output))
		return false;
	output->pool.steps += OWED_STEPS;
	return midi_notes_take_owed(&output->pool.notes, message);
}

/* A byte that a board still holds in its real-time lane could come out inside a new SysEx. */
static bool sysex_has_to_wait(const struct midi_output *output, const struct midi_writer *writer)
{
	return output->settings->pure_sysex && writer->ready.bytes[0] == MIDI_SYSEX &&
	       output->played[MIDI_LANE_REALTIME] < output->sent[MIDI_LANE_REALTIME];
}

bool midi_output_pull(struct midi_output *output, u32 room, u64 now_ns, struct midi_unit *unit)
{
	struct midi_message message;
	struct midi_writer *writer;

	if (room < (owes_note_offs(output) ? sizeof(message.bytes) : 1) || !may_pull(output))
		return false;
	unit->due_ns = MIDI_NEVER;
	if (take_owed(output, &message)) {
		emit(output, &message, MIDI_LANE_DATA, now_ns, unit);
		midi_notes_sent(&output->pool.notes, NULL, &message, now_ns);
		output->ended_to = output->sent[MIDI_LANE_DATA];
		return true;
	}
	writer = choose_writer(output, now_ns);
	/*
	 * choose_writer() reads the queues, and a note off that is muted there becomes owed. That
	 * has to go first, or it could end a note that this message is about to start.
	 */
	if (!writer || writer->ready.length > room || owes_note_offs(output) ||
	    sysex_has_to_wait(output, writer))
		return false;
	emit_ready(output, writer, now_ns, unit);
	return true;
}

static bool needs_sysex_ended(const struct midi_output *output, const struct midi_writer *writer)
{
	u8 byte = writer->ready.bytes[0];

	return writer->ready.length &&
	       (!midi_is_realtime(byte) || byte == MIDI_RESET || output->settings->pure_sysex);
}

/* Under a port's delay a running clock always has a byte waiting, which does not move a SysEx on. */
static bool has_stalled(const struct midi_writer *owner, u64 now_ns)
{
	if (owner->ready.length && midi_is_realtime(owner->ready.bytes[0]))
		return !is_ready_and_due(owner, now_ns);
	return !midi_writer_has_more(owner);
}

static u64 stall_deadline_ns(const struct midi_output *output, u64 now_ns)
{
	const struct midi_writer *writer;
	bool wanted = output->pool.notes.owing || output->wire_wanted;

	if (!output->sysex_owner || !has_stalled(output->sysex_owner, now_ns))
		return MIDI_NEVER;
	midi_for_each_writer(writer, output)
		wanted |= needs_sysex_ended(output, writer);
	return wanted ? output->sysex_moved_ns + MIDI_MS(MIDI_SYSEX_STALL_MS) : MIDI_NEVER;
}

void midi_output_check_stall(struct midi_output *output, u64 now_ns)
{
	if (now_ns < stall_deadline_ns(output, now_ns))
		return;
	midi_writer_break(output->sysex_owner);
	/* The break may have to wait behind delayed clocks, and must not be made again meanwhile. */
	output->sysex_moved_ns = now_ns;
}

static u64 unless_due(u64 release_ns, u64 now_ns)
{
	return midi_is_due(release_ns, now_ns) ? MIDI_NEVER : release_ns;
}

/*
 * The line runs us again whenever it has room for more. This gives the deadline for the waits
 * that the line knows nothing of, such as a message that is not due yet.
 */
static u64 writer_deadline_ns(const struct midi_output *output, struct midi_writer *writer,
			      u64 now_ns)
{
	bool was_ready = writer->ready.length, had_more = midi_writer_has_more(writer);
	u64 deadline_ns = MIDI_NEVER;

	if (midi_writer_prepare(writer))
		deadline_ns = unless_due(midi_writer_release_ns(writer), now_ns);
	/*
	 * The reading above may have found a message, or used up bytes that made other writers
	 * wait. An idle wire will not cause another run, so ask for one.
	 */
	if (!was_ready && had_more && midi_output_is_wire_idle(output))
		deadline_ns = midi_earlier(deadline_ns, now_ns + WORK_PAUSE_NS);
	else if (writer->ready.length && floods(writer, now_ns))
		deadline_ns = midi_earlier(deadline_ns, writer->realtime_ns - REALTIME_BURST_NS);
	/* The search for a clock stops at a block that is not due, and must go on when it is. */
	if (writer->scan.block) {
		u64 release_ns = midi_pool_release_ns(writer->pool, writer->scan.block->due_ns);

		deadline_ns = midi_earlier(deadline_ns, unless_due(release_ns, now_ns));
	}
	return deadline_ns;
}

u64 midi_output_pull_due_ns(struct midi_output *output, u64 now_ns)
{
	u64 deadline_ns = MIDI_NEVER;
	struct midi_writer *writer;

	midi_for_each_writer(writer, output)
		deadline_ns = midi_earlier(deadline_ns, writer_deadline_ns(output, writer, now_ns));
	if (!output->settings->send_sensing)
		output->sensing_due_ns = 0;
	/* An FE that is overdue only waits for room, and the line runs us when it has some. */
	if (output->sensing_due_ns > now_ns)
		deadline_ns = midi_earlier(deadline_ns, output->sensing_due_ns);
	return midi_earlier(deadline_ns, stall_deadline_ns(output, now_ns));
}
