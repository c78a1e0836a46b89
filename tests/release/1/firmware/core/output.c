// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"
#include "core/running_status.h"

#define for_each_writer(writer, output) \
	for ((writer) = (output)->writers; (writer); (writer) = (writer)->next)

void midi_output_open(struct midi_port *port, struct midi_writer *writer)
{
	struct midi_output *output = &port->output;
	struct midi_writer **end = &output->writers;

	while (*end)
		end = &(*end)->next;
	*end = writer;
	writer->opened = ++output->order;
	output->writer_count++;
}

void midi_output_close(struct midi_port *port, struct midi_writer *writer)
{
	midi_writer_break(writer);
	writer->closed = ++port->output.order;
}

static void disown_sysex(struct midi_output *output, const struct midi_writer *writer)
{
	if (output->sysex_owner != writer)
		return;
	output->sysex_owner = NULL;
	output->sysex_end_owed = true;
}

void midi_output_drop(struct midi_port *port, struct midi_writer *writer)
{
	port->counters.out_dropped += midi_writer_discard(port, writer);
	midi_writer_break(writer);
	if (port->output.sysex_owner == writer) {
		port->counters.sysex_cut++;
		/* The F7 goes next, and the writer's drain waits for it. */
		writer->sent_to[MIDI_LANE_DATA] = port->output.sent[MIDI_LANE_DATA] + 1;
	}
	disown_sysex(&port->output, writer);
	/* What the writer itself gave up is not lost. */
	writer->parser.in_sysex = false;
	writer->skipping = false;
}

static bool in_flight(const struct midi_output *output, const struct midi_writer *writer)
{
	return writer->sent_to[MIDI_LANE_DATA] > output->left[MIDI_LANE_DATA] ||
	       writer->sent_to[MIDI_LANE_REALTIME] > output->left[MIDI_LANE_REALTIME];
}

u32 midi_output_unsent(const struct midi_port *port, const struct midi_writer *writer)
{
	return writer->queued + (midi_writer_has_more(writer) || in_flight(&port->output, writer));
}

u32 midi_output_queued(const struct midi_port *port)
{
	const struct midi_writer *writer;
	u32 queued = port->output.queued;

	for_each_writer(writer, &port->output)
		queued += writer->ready.length;
	return queued;
}

/*
 * What a program left behind at its close goes before anything from a program
 * that opened later, so that the commands of a script keep their order. Returns
 * the place in that order from which writers have to wait. A SysEx under way is
 * left out: it holds back messages anyway, and a start may pass it.
 */
static u64 first_unfinished_close(const struct midi_output *output)
{
	const struct midi_writer *writer;
	u64 first = ~0ULL;

	for_each_writer(writer, output)
		if (writer->closed && writer->closed < first && writer != output->sysex_owner &&
		    midi_writer_has_more(writer))
			first = writer->closed;
	return first;
}

bool midi_output_waits(const struct midi_port *port, const struct midi_writer *writer)
{
	const struct midi_output *output = &port->output;

	if (!midi_writer_has_more(writer))
		return false;
	if (output->sysex_owner)
		return output->sysex_owner != writer;
	return writer->opened > first_unfinished_close(output);
}

static bool is_wire_idle(const struct midi_output *output)
{
	return !memcmp(output->sent, output->left, sizeof(output->sent));
}

bool midi_output_idle(const struct midi_port *port)
{
	const struct midi_output *output = &port->output;
	const struct midi_writer *writer;

	for_each_writer(writer, output)
		if (midi_output_unsent(port, writer))
			return false;
	return !output->panic && !output->sysex_end_owed && is_wire_idle(output);
}

static void emit(struct midi_port *port, const struct midi_message *message, enum midi_lane lane,
		 u64 now_ns, struct midi_unit *unit)
{
	struct midi_output *output = &port->output;
	u8 first = message->bytes[0];
	bool runs;

	if (!port->settings.running_status || now_ns >= output->status_expires_ns)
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
	/* Until the first FE has gone, the receiver is not watching. */
	if (output->sensing_due_ns || first == MIDI_ACTIVE_SENSING)
		output->sensing_due_ns = now_ns + SENSING_SEND_NS;

	midi_held_track(&output->held, message);
	if (midi_may_hold(message))
		midi_held_track(&output->maybe_held, message);
	port->ops->sent(port, message, now_ns);
}

static bool emit_byte(struct midi_port *port, u8 byte, enum midi_lane lane, u64 now_ns,
		      struct midi_unit *unit)
{
	struct midi_message message = { .length = 1, .bytes = { byte } };

	emit(port, &message, lane, now_ns, unit);
	return true;
}

/* A flood of real-time bytes takes its turn like other data, or it would starve all else. */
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

/* Whether the writer's next message is a real-time one that need not wait for other writers. */
static bool may_pass_others(const struct midi_output *output, const struct midi_writer *writer,
			    u64 now_ns)
{
	u8 byte = writer->ready.bytes[0];

	/* A reset would spoil their dumps, and their running status. */
	if (!writer->ready.length || !midi_is_realtime(byte) || byte == MIDI_RESET ||
	    floods(writer, now_ns))
		return false;
	return midi_passes_data(byte) || writer->opened < first_unfinished_close(output);
}

static u8 take_realtime(struct midi_port *port, struct midi_writer *writer, u64 now_ns,
			u64 *written_ns)
{
	u64 left = port->output.left[MIDI_LANE_DATA];
	u8 byte;

	if (!midi_writer_prepare(port, writer) || writer->barrier_to > left ||
	    floods(writer, now_ns))
		return 0;
	byte = writer->ready.bytes[0];
	if (!midi_is_realtime(byte))
		return midi_writer_take_clock(writer, written_ns);
	if (!may_pass_others(&port->output, writer, now_ns) ||
	    (midi_is_barrier(byte) && writer->sent_to[MIDI_LANE_DATA] > left))
		return 0;
	writer->ready.length = 0;
	*written_ns = writer->ready_written_ns;
	return byte;
}

bool midi_output_pull_realtime(struct midi_port *port, enum midi_lane lane, u64 now_ns,
			       struct midi_unit *unit)
{
	struct midi_output *output = &port->output;
	struct midi_writer *writer;

	for_each_writer(writer, output) {
		u8 byte = take_realtime(port, writer, now_ns, &unit->written_ns);

		if (byte) {
			count_realtime(writer, now_ns);
			writer->sent_to[lane] = output->sent[lane] + 1;
			return emit_byte(port, byte, lane, now_ns, unit);
		}
	}
	if (!port->settings.send_sensing || port->finishing || now_ns < output->sensing_due_ns)
		return false;
	unit->written_ns = MIDI_NEVER;
	return emit_byte(port, MIDI_ACTIVE_SENSING, lane, now_ns, unit);
}

static u64 share_of(const struct midi_output *output, const struct midi_writer *writer)
{
	return writer->share > output->share ? writer->share : output->share;
}

/*
 * The wire is shared by bytes, not by messages: the writer that has had the
 * least goes next. So all the notes that waited for one message of a dump go
 * before its next. A writer saves up nothing while it is idle.
 */
static struct midi_writer *choose_writer(struct midi_port *port, u64 now_ns)
{
	struct midi_output *output = &port->output;
	struct midi_writer *writer, *best = NULL;
	u64 wait_from, most = output->share;

	for_each_writer(writer, output) {
		midi_writer_prepare(port, writer);
		if (may_pass_others(output, writer, now_ns)) {
			count_realtime(writer, now_ns);
			return writer;
		}
	}
	if (output->sysex_owner)
		return output->sysex_owner->ready.length ? output->sysex_owner : NULL;

	wait_from = first_unfinished_close(output);
	for_each_writer(writer, output) {
		if (writer->share > most)
			most = writer->share;
		if (writer->ready.length && writer->opened < wait_from &&
		    (!best || share_of(output, writer) < share_of(output, best)))
			best = writer;
	}
	output->share = best ? share_of(output, best) : most;
	return best;
}

static void emit_ready(struct midi_port *port, struct midi_writer *writer, u64 now_ns,
		       struct midi_unit *unit)
{
	struct midi_output *output = &port->output;
	u8 first = writer->ready.bytes[0];

	emit(port, &writer->ready, MIDI_LANE_DATA, now_ns, unit);
	unit->written_ns = writer->ready_written_ns;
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

bool midi_output_pull(struct midi_port *port, u32 room, u64 now_ns, struct midi_unit *unit)
{
	struct midi_output *output = &port->output;
	struct midi_message message;
	struct midi_writer *writer;

	if (!room)
		return false;
	unit->written_ns = MIDI_NEVER;
	if (output->sysex_end_owed) {
		output->sysex_end_owed = false;
		return emit_byte(port, MIDI_SYSEX_END, MIDI_LANE_DATA, now_ns, unit);
	}
	if (output->panic && !output->sysex_owner) {
		if (room < sizeof(message.bytes))
			return false;
		output->panic = midi_held_release(&output->held, &message);
		if (output->panic) {
			emit(port, &message, MIDI_LANE_DATA, now_ns, unit);
			return true;
		}
	}
	writer = choose_writer(port, now_ns);
	if (!writer || writer->ready.length > room)
		return false;
	emit_ready(port, writer, now_ns, unit);
	return true;
}

void midi_output_left(struct midi_port *port, enum midi_lane lane, u32 count)
{
	struct midi_output *output = &port->output;

	output->left[lane] += count;
	port->counters.out_bytes += count;
	if (count && output->left[MIDI_LANE_DATA] == output->sent[MIDI_LANE_DATA])
		output->maybe_held = output->held;
}

void midi_output_lost(struct midi_port *port)
{
	struct midi_output *output = &port->output;
	struct midi_writer *writer;
	int lane;

	for_each_writer(writer, output) {
		if (writer == output->sysex_owner)
			midi_writer_skip_sysex(port, writer);
		disown_sysex(output, writer);
		memset(writer->sent_to, 0, sizeof(writer->sent_to));
	}
	if (output->sysex_to > output->left[MIDI_LANE_DATA])
		output->sysex_end_owed = true;
	for (lane = 0; lane < MIDI_LANES; lane++) {
		port->counters.out_lost += output->sent[lane] - output->left[lane];
		output->left[lane] = output->sent[lane];
	}
	output->held = output->maybe_held;
	output->panic = true;
	output->status_in_force = 0;
	output->sensing_due_ns = 0;
}

void midi_output_discard(struct midi_port *port)
{
	struct midi_writer *writer;

	for_each_writer(writer, &port->output) {
		port->counters.out_lost += midi_writer_discard(port, writer);
		disown_sysex(&port->output, writer);
	}
}

static bool needs_sysex_ended(const struct midi_writer *writer)
{
	u8 byte = writer->ready.bytes[0];

	return writer->ready.length && (!midi_is_realtime(byte) || byte == MIDI_RESET);
}

static u64 stall_deadline_ns(const struct midi_output *output)
{
	const struct midi_writer *writer;
	bool wanted = output->panic;

	if (!output->sysex_owner || midi_writer_has_more(output->sysex_owner))
		return MIDI_NEVER;
	for_each_writer(writer, output)
		wanted |= needs_sysex_ended(writer);
	return wanted ? output->sysex_moved_ns + SYSEX_STALL_NS : MIDI_NEVER;
}

void midi_output_check_stall(struct midi_port *port, u64 now_ns)
{
	struct midi_output *output = &port->output;

	if (now_ns >= stall_deadline_ns(output))
		midi_writer_break(output->sysex_owner);
}

/* When a writer that the transport will not wake us for can go on. */
static u64 writer_deadline_ns(const struct midi_writer *writer, u64 now_ns)
{
	if (!writer->ready.length)
		return midi_writer_has_more(writer) ? now_ns + PARSE_PAUSE_NS : MIDI_NEVER;
	return floods(writer, now_ns) ? writer->realtime_ns - REALTIME_BURST_NS : MIDI_NEVER;
}

u64 midi_output_settle(struct midi_port *port, u64 now_ns)
{
	struct midi_output *output = &port->output;
	struct midi_writer **at = &output->writers;
	u64 deadline_ns = MIDI_NEVER;

	while (*at) {
		struct midi_writer *writer = *at;

		/* An idle transport has to look again at whatever this turns up. */
		if (!writer->ready.length && midi_writer_has_more(writer) && is_wire_idle(output))
			deadline_ns = midi_earlier(deadline_ns, now_ns + PARSE_PAUSE_NS);
		midi_writer_prepare(port, writer);
		deadline_ns = midi_earlier(deadline_ns, writer_deadline_ns(writer, now_ns));
		if (writer->closed && !midi_writer_has_more(writer)) {
			*at = writer->next;
			output->writer_count--;
			port->ops->free_writer(port, writer);
		} else {
			at = &writer->next;
		}
	}
	if (!port->settings.send_sensing)
		output->sensing_due_ns = 0;
	/* An FE that is due already waits for room, and the transport wakes us for that. */
	if (output->sensing_due_ns > now_ns)
		deadline_ns = midi_earlier(deadline_ns, output->sensing_due_ns);
	return midi_earlier(deadline_ns, stall_deadline_ns(output));
}
