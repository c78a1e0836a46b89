// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * While one byte is on the wire, the next is on offer to the interrupt handler,
 * so that no gap opens. The offer can be changed until its start bit, which is
 * how a clock passes a dump. A byte stays in its queue until it is taken.
 */
#include "core/midi/running_status.h"
#include "firmware/hal/din.h"
#include "firmware/port/player.h"
#include "firmware/timer.h"

#define UNSTAMPED	0xffff
/* The most that can pass between choosing a byte and its start on an idle wire. */
#define CHOICE_TICKS	US_TO_TICKS(100)
/* The most that data waits for a real-time byte whose frame has begun. */
#define EXPECT_TICKS	US_TO_TICKS(600)
/* A byte that starts later than this is not offered yet: the chip's timer cannot reach so far. */
#define OFFER_TICKS	MS_TO_TICKS(4)
/*
 * The computer gives up on a board whose data queue does not move. So after this many note
 * offs in a row, a panic lets one queued message through.
 */
#define RELEASES_IN_A_ROW_MAX	255

enum source {
	FROM_NOWHERE,
	FROM_REALTIME,
	FROM_DATA,
	FROM_MERGE,
	FROM_RUNNING_STATUS,	/* the data queue's, sent again after a merge */
};

static u16 ticks_ahead(u16 stamp)
{
	return (stamp - timer.now) & LINK_STAMP_MASK;
}

static u16 stamp_arrives(struct port *port, const u8 *bytes)
{
	u16 stamp = link_stamp_ticks(bytes[1], bytes[2]);

	if (ticks_ahead(stamp) > LINK_STAMP_AHEAD_MAX) {
		port->counts.late++;
		port->counts.changed = true;
	}
	return stamp;
}

bool player_in_sysex(const struct port *port)
{
	return port->player.parser.in_sysex;
}

u8 player_data_room(const struct port *port)
{
	return PLAYER_DATA_CREDITS - (u8)(port->player.data_head - port->player.data_tail);
}

bool player_queue_data(struct port *port, const u8 *bytes, u8 length)
{
	struct player *player = &port->player;
	u8 head = player->data_head;

	if (length > player_data_room(port))
		return false;
	if (head == player->data_tail)
		player->changed = true;
	for (; length; length--, bytes++) {
		u8 byte = *bytes;

		if (byte == LINK_STAMP) {
			if (length > LINK_STAMP_SIZE)
				stamp_arrives(port, bytes);
			else
				byte = MIDI_FILLER;
		}
		player->data[head++ % PLAYER_DATA_CREDITS] = byte;
	}
	player->data_head = head;
	return true;
}

void player_queue_message(struct port *port, const struct midi_message *message)
{
	u8 skip;

	/*
	 * Use running status only while bytes are waiting. With an empty queue there is time to
	 * send the status, which a receiver that has just been plugged in needs.
	 */
	if (player_data_room(port) == PLAYER_DATA_CREDITS)
		port->player.status_queued = 0;
	skip = midi_status_runs(&port->player.status_queued, message->bytes[0]);
	player_queue_data(port, message->bytes + skip, message->length - skip);
}

bool player_queue_realtime(struct port *port, const u8 *bytes, u8 length)
{
	struct player *player = &port->player;
	u8 index = player->realtime_head % PLAYER_REALTIME_CREDITS;
	u16 stamp = UNSTAMPED;

	if ((u8)(player->realtime_head - player->realtime_tail) == PLAYER_REALTIME_CREDITS)
		return false;
	if (bytes[0] == LINK_STAMP && length > LINK_STAMP_SIZE) {
		stamp = stamp_arrives(port, bytes);
		bytes += LINK_STAMP_SIZE;
	}
	/* This queue cuts into messages, so it must hold nothing that would break one. */
	player->realtime[index] = midi_is_realtime(*bytes) && *bytes != MIDI_RESET ?
				  *bytes : MIDI_FILLER;
	player->realtime_stamps[index] = stamp;
	player->realtime_head++;
	player->expecting = false;
	player->changed = true;
	return true;
}

void player_expect_realtime(struct port *port)
{
	struct player *player = &port->player;

	if (player->realtime_head != player->realtime_tail)
		return;
	if (player->offer.source && din_out_withdraw(port_number(port)))
		player->offer.source = FROM_NOWHERE;
	player->expecting = true;
	player->expected_by = timer.now + EXPECT_TICKS;
	player->changed = true;
}

void player_merge(struct port *port, const u8 *bytes, u8 length)
{
	struct player *player = &port->player;

	player->merge = bytes;
	player->merge_length = length;
	player->changed = true;
	timer_stay_awake();
}

bool player_merging(const struct port *port)
{
	return port->player.merge_length || port->player.panicking;
}

void player_panic(struct port *port)
{
	port->player.panicking = true;
	port->player.releases = 0;
	timer_stay_awake();
}

void player_finish(struct port *port)
{
	port->player.finishing = true;
	timer_stay_awake();
}

bool player_finishing(const struct port *port)
{
	return port->player.finishing;
}

bool player_is_idle(const struct port *port)
{
	return !port->player.finishing && !port->player.wire_busy && !port->player.offer.source;
}

static u8 data_at(const struct port *port, u8 offset)
{
	return port->player.data[(u8)(port->player.data_tail + offset) % PLAYER_DATA_CREDITS];
}

static u16 start_of(u16 stamp, u16 soonest)
{
	u16 ahead = ticks_ahead(stamp);

	return ahead > LINK_STAMP_AHEAD_MAX ? soonest : tick_later(timer.now + ahead, soonest);
}

static void choose_data(const struct port *port, struct player_choice *choice)
{
	const struct player *player = &port->player;

	if (player->merge_length && midi_parser_between_messages(&player->parser)) {
		choice->source = FROM_MERGE;
		choice->byte = *player->merge;
		return;
	}
	if (player->data_head == player->data_tail)
		return;

	choice->source = FROM_DATA;
	choice->byte = data_at(port, 0);
	if (choice->byte == LINK_STAMP) {
		u16 stamp = link_stamp_ticks(data_at(port, 1), data_at(port, 2));

		choice->start = start_of(stamp, choice->start);
		choice->byte = data_at(port, LINK_STAMP_SIZE);
	}
	if (player->status_lost && !midi_is_status(choice->byte) && player->parser.running_status) {
		choice->source = FROM_RUNNING_STATUS;
		choice->byte = player->parser.running_status;
	}
}

static void choose(const struct port *port, struct player_choice *choice)
{
	const struct player *player = &port->player;
	u16 start = player->wire_busy ? player->wire_free : timer.now;
	u8 index = player->realtime_tail % PLAYER_REALTIME_CREDITS;

	choice->source = FROM_NOWHERE;
	choice->start = start;
	if (player->realtime_head == player->realtime_tail) {
		choose_data(port, choice);
		return;
	}
	/* Data may go before a stamped real-time byte only if it will be off the wire in time. */
	if (player->realtime_stamps[index] != UNSTAMPED) {
		start = start_of(player->realtime_stamps[index], start);
		choose_data(port, choice);
		if (choice->source &&
		    !tick_before(start - BYTE_TICKS,
				 tick_later(choice->start, clock_ticks() + CHOICE_TICKS)))
			return;
	}
	choice->source = FROM_REALTIME;
	choice->byte = player->realtime[index];
	choice->start = start;
}

static void make_offer(struct port *port)
{
	struct player *player = &port->player;
	struct player_choice best;

	if (player->expecting) {
		if (!timer_due(player->expected_by))
			return;
		player->expecting = false;
	}
	choose(port, &best);
	if (player->offer.source) {
		if (best.source == player->offer.source) {
			player->changed = false;
			return;
		}
		if (!din_out_withdraw(port_number(port)))
			return;
		player->offer.source = FROM_NOWHERE;
	}
	if (best.source) {
		if (!timer_due(best.start - OFFER_TICKS))
			return;
		player->offer.source = best.source;
		player->offer.byte = best.byte;
		player->offer.start = din_out_offer(port_number(port), best.byte, best.start);
	}
	player->changed = false;
}

/* Tracks the notes that sound on the receiver, so that we can end them later. */
static void follow(struct port *port, struct midi_parser *parser, u8 byte)
{
	struct midi_message messages[MIDI_PARSE_MAX];

	/* A byte makes two messages only by cutting a SysEx, and then neither is a note. */
	if (midi_parse(parser, byte, messages) && midi_is_status(messages[0].bytes[0]))
		midi_held_track(&port->player.held, &messages[0]);
}

static void take_data(struct port *port, u8 byte)
{
	struct player *player = &port->player;

	player->data_tail += data_at(port, 0) == LINK_STAMP ? LINK_STAMP_SIZE + 1 : 1;
	player->releases = 0;
	if (!midi_is_realtime(byte))
		player->status_lost = false;
}

static void byte_played(struct port *port)
{
	struct player *player = &port->player;

	if ((player->data_played != player->data_tail && player->data_tail == player->data_head) ||
	    (player->realtime_played != player->realtime_tail &&
	     player->realtime_tail == player->realtime_head))
		port_ran_empty(port);
	player->data_played = player->data_tail;
	player->realtime_played = player->realtime_tail;
	player->wire_busy = false;
}

static void offer_taken(struct port *port)
{
	struct player *player = &port->player;
	struct midi_parser *parser = NULL;

	if (player->wire_busy)
		byte_played(port);
	player->wire_busy = true;
	player->wire_free = player->offer.start + BYTE_TICKS;

	switch (player->offer.source) {
	case FROM_DATA:
		take_data(port, player->offer.byte);
		parser = &player->parser;
		break;
	case FROM_REALTIME:
		player->realtime_tail++;
		break;
	case FROM_MERGE:
		parser = &player->merge_parser;
		player->merge++;
		player->merge_length--;
		player->status_lost = true;
		break;
	default:
		player->status_lost = false;
	}
	if (parser)
		follow(port, parser, player->offer.byte);
	player->offer.source = FROM_NOWHERE;
	player->changed = true;
}

/*
 * Called whenever both queues are empty, until it clears @finishing. Each call queues one
 * message: the F7 of an open SysEx, or a note off. The last resets the counts for the next
 * session.
 */
static void finish(struct port *port)
{
	struct player *player = &port->player;
	struct midi_message message = { 1, { MIDI_SYSEX_END } };

	if (player->parser.in_sysex || midi_held_release(&player->held, &message)) {
		player_queue_data(port, message.bytes, message.length);
		return;
	}
	memset(&player->parser, 0, sizeof(player->parser));
	player->data_head = 0;
	player->data_tail = 0;
	player->realtime_head = 0;
	player->realtime_tail = 0;
	player->data_played = 0;
	player->realtime_played = 0;
	player->finishing = false;
	player->changed = true;
	timer_stay_awake();
}

static void panic(struct port *port)
{
	struct player *player = &port->player;

	if (player->releases < RELEASES_IN_A_ROW_MAX)
		player->releases++;
	else if (player->data_head != player->data_tail)
		return;
	player->panicking = midi_held_release(&player->held, &player->release);
	if (player->panicking)
		player_merge(port, player->release.bytes, player->release.length);
}

void player_step(struct port *port)
{
	struct player *player = &port->player;

	if (player_needs_step(port))
		offer_taken(port);
	if (player->wire_busy && timer_due(player->wire_free))
		byte_played(port);
	if (player->finishing && player->data_head == player->data_tail &&
	    player->realtime_head == player->realtime_tail)
		finish(port);
	if (player->panicking && !player->merge_length)
		panic(port);
	if (player->changed)
		make_offer(port);
}
