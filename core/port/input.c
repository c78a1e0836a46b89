// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/input.h"
#include "core/timeouts.h"

/* What waits among the bytes. */
#define ITEM_BREAK	0x100
#define ITEM_RELEASE	0x101

static void deliver(struct midi_input *input, const u8 *bytes, u32 length)
{
	input->deliveries++;
	input->deliver(input, bytes, length);
}

static void deliver_piece(struct midi_input *input)
{
	if (input->piece_length)
		deliver(input, input->piece, input->piece_length);
	input->piece_length = 0;
}

static void take_message(struct midi_input *input, const struct midi_message *message)
{
	u8 first = message->bytes[0];

	if (midi_is_sysex_part(first)) {
		input->piece[input->piece_length++] = first;
		if (first == MIDI_SYSEX_END || input->piece_length == sizeof(input->piece))
			deliver_piece(input);
		return;
	}
	if (first == MIDI_ACTIVE_SENSING) {
		input->sensing = true;
		input->sensing_lost = false;
		if (!input->settings->pass_sensing) {
			if (input->deliver_withheld) {
				input->deliveries++;
				input->deliver_withheld(input, message->bytes, message->length);
			}
			return;
		}
	}
	deliver_piece(input);
	midi_held_obey(&input->held, message);
	deliver(input, message->bytes, message->length);
}

static void parse(struct midi_input *input, u8 byte)
{
	struct midi_message messages[MIDI_PARSE_MAX];
	u8 count = midi_parse(&input->parser, byte, messages), i;

	for (i = 0; i < count; i++)
		take_message(input, &messages[i]);
}

/* Takes the first item. A release stays first until its last note has ended. */
static void step(struct midi_input *input, u64 now_ns)
{
	u16 item = input->waiting[input->first];
	struct midi_message message;

	if (item < ITEM_BREAK) {
		input->counters->in_bytes++;
		input->heard_ns = now_ns;
	}
	parse(input, item < ITEM_BREAK ? item : MIDI_STREAM_BREAK);
	if (item == ITEM_RELEASE) {
		input->sensing = false;
		if (midi_held_release(&input->held, &message)) {
			deliver(input, message.bytes, message.length);
			return;
		}
	}
	input->first = (input->first + 1) % MIDI_INPUT_WAITING_MAX;
	input->count--;
	input->hurried -= !!input->hurried;
}

static void add(struct midi_input *input, u16 item, u64 due_ns, u64 now_ns)
{
	u32 at;

	while (input->count == MIDI_INPUT_WAITING_MAX)
		step(input, now_ns);
	at = (input->first + input->count++) % MIDI_INPUT_WAITING_MAX;
	input->waiting[at] = item;
	input->due_ns[at] = due_ns;
}

void midi_input_byte(struct midi_input *input, u8 byte, u64 due_ns, u64 now_ns)
{
	add(input, byte, due_ns, now_ns);
}

void midi_input_break(struct midi_input *input, u64 now_ns)
{
	add(input, ITEM_BREAK, 0, now_ns);
}

void midi_input_release(struct midi_input *input, u64 now_ns)
{
	add(input, ITEM_RELEASE, 0, now_ns);
	input->hurried = input->count;
}

bool midi_input_is_behind(const struct midi_input *input, u64 now_ns)
{
	return input->hurried || (input->count && input->due_ns[input->first] <= now_ns);
}

static u64 silence_allowed_ns(const struct midi_input *input)
{
	if (!input->parser.in_sysex)
		return SENSING_LOST_NS;
	return midi_held_any(&input->held) ? SENSING_SYSEX_NOTES_NS : SENSING_SYSEX_NS;
}

u64 midi_input_sensing_due_ns(const struct midi_input *input)
{
	/* A byte that waits has come, so the sender is not silent. */
	if (!input->sensing || input->count)
		return MIDI_NEVER;
	return input->heard_ns + silence_allowed_ns(input);
}

void midi_input_lose_sensing(struct midi_input *input, u64 now_ns)
{
	input->sensing = false;
	if (!input->settings->watch_sensing)
		return;
	input->sensing_lost = true;
	input->counters->sensing_losses++;
	midi_input_release(input, now_ns);
}

void midi_input_run(struct midi_input *input, u64 now_ns)
{
	while (input->deliveries < input->deliveries_max && midi_input_is_behind(input, now_ns))
		step(input, now_ns);
	deliver_piece(input);
	input->deliveries = 0;
}

u64 midi_input_deadline_ns(const struct midi_input *input, u64 now_ns)
{
	if (midi_input_is_behind(input, now_ns))
		return now_ns + WORK_PAUSE_NS;
	return input->count ? input->due_ns[input->first] : MIDI_NEVER;
}
