// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The outlet of a board with several ports. Each MIDI OUT has a lane for each MIDI IN, in
 * which messages wait while the wire is busy or another IN's SysEx holds it. The lanes take
 * turns, one whole message at a time. MIDI IN cannot be told to wait, so a lane can fill up.
 * A message that need not wait goes straight to the player: the chip is too slow to take
 * three full wires through the lanes.
 */
#include "firmware/port/outlet.h"
#include "firmware/port/player.h"
#include "firmware/timer.h"

#if PORTS > 1

/* The indices of a lane wrap by themselves. */
#define LANE_SIZE	256
/* The last of a lane's room is kept for the messages that end its notes. */
#define ENDS_ROOM	48
/* How long an OUT is kept for the last byte of a message that was announced. */
#define ANNOUNCED_TICKS	US_TO_TICKS(2000)

struct lane {
	u8 head, tail;
	bool in_sysex;		/* its F0 has been put here, and its F7 has not */
	u8 sysex_length;	/* of that SysEx so far; it stops counting at 255 */
	bool behind_cue;
	bool releasing;		/* it takes nothing until it is empty and @held has been ended */
	u8 bytes[LANE_SIZE];	/* every message with its status */
	struct midi_held held;	/* once all of @bytes have been played */
};

struct merger {
	struct lane *owner;	/* whose SysEx or announced message has begun, or NULL */
	u8 announced;		/* the status of that message, which has gone ahead; or 0 */
	u16 announced_until;
	u8 turn;
	bool busy;		/* some lane may have more */
	struct lane lanes[PORTS];
};

static struct merger mergers[PORTS];

static struct merger *merger_of(const struct port *port)
{
	return &mergers[port_number(port)];
}

#define for_each_lane(lane, merger) \
	for ((lane) = (merger)->lanes; (lane) < (merger)->lanes + PORTS; (lane)++)

static u8 length_of(const struct lane *lane)
{
	return lane->head - lane->tail;
}

static u8 room_of(const struct lane *lane)
{
	return LANE_SIZE - 1 - length_of(lane);
}

static bool has_more(const struct lane *lane)
{
	return length_of(lane) || lane->releasing;
}

static bool player_is_empty(const struct port *port)
{
	return player_data_room(port) == PLAYER_DATA_CREDITS;
}

/* It clears no more than it must, since MIDI IN is not read meanwhile. */
void outlets_init(void)
{
	struct merger *merger;
	struct lane *lane;

	for (merger = mergers; merger < mergers + PORTS; merger++) {
		memset(merger, 0, offsetof(struct merger, lanes));
		for_each_lane(lane, merger) {
			memset(lane, 0, offsetof(struct lane, bytes));
			memset(&lane->held, 0, sizeof(lane->held));
		}
	}
}

static bool player_has_room(const struct port *port)
{
	return !player_finishing(port) &&
	       player_data_room(port) >= sizeof(((struct midi_message *)0)->bytes);
}

static void play(struct port *to, struct merger *merger, struct lane *lane,
		 const struct midi_message *message)
{
	u8 first = message->bytes[0];

	if (merger->announced && first == merger->announced)
		player_queue_data(to, message->bytes + 1, message->length - 1);
	else
		player_queue_message(to, message);
	if (merger->announced || first == MIDI_SYSEX_END)
		merger->owner = NULL;
	if (first == MIDI_SYSEX)
		merger->owner = lane;
	merger->announced = 0;
}

static void play_or_keep(struct port *to, struct merger *merger, struct lane *lane,
			 const struct midi_message *message)
{
	bool has_turn = merger->owner ? merger->owner == lane && !length_of(lane) : !merger->busy;
	u8 i;

	if (has_turn && player_has_room(to)) {
		play(to, merger, lane, message);
		return;
	}
	for (i = 0; i < message->length; i++)
		lane->bytes[lane->head++] = message->bytes[i];
	merger->busy = true;
}

/* A SysEx of which nothing has left is taken back whole. Any other gets its F7. */
static void abandon_sysex(struct merger *merger, struct lane *lane)
{
	if (!lane->in_sysex)
		return;
	lane->in_sysex = false;
	if (lane->sysex_length <= length_of(lane) && lane->sysex_length < 255)
		lane->head -= lane->sysex_length;
	else
		lane->bytes[lane->head++] = MIDI_SYSEX_END;
	merger->busy = true;
	timer_stay_awake();
}

static bool admit_sysex(struct merger *merger, struct lane *lane, u8 byte)
{
	if (byte == MIDI_SYSEX) {
		lane->in_sysex = true;
		lane->sysex_length = 0;
	}
	if (!lane->in_sysex)
		return false;
	/* There is always room left for the F7. */
	if (byte != MIDI_SYSEX_END && room_of(lane) <= 1) {
		abandon_sysex(merger, lane);
		return false;
	}
	if (lane->sysex_length < 255)
		lane->sysex_length++;
	lane->in_sysex = byte != MIDI_SYSEX_END;
	return true;
}

/* Whether something might sound for ever without this message. */
static bool ends_notes(const struct lane *lane, const struct midi_message *message)
{
	struct midi_key key;

	if (midi_key_of(message, &key))
		return !key.down && midi_held_has(&lane->held, key);
	return (message->bytes[0] & 0xf0) == MIDI_CONTROLLER &&
	       message->bytes[1] >= MIDI_CC_ALL_SOUND_OFF;
}

static bool admit_message(struct lane *lane, const struct midi_message *message)
{
	if (room_of(lane) < ENDS_ROOM) {
		if (!ends_notes(lane, message))
			return false;
		if (room_of(lane) < message->length) {
			lane->releasing = true;
			return false;
		}
	}
	midi_held_obey(&lane->held, message);
	lane->behind_cue |= outlet_is_cue(message->bytes[0]);
	return true;
}

void outlet_put(struct port *to, u8 from, const struct midi_message *message)
{
	struct merger *merger = merger_of(to);
	struct lane *lane = &merger->lanes[from];
	u8 first = message->bytes[0];

	if (lane->behind_cue && !length_of(lane) && player_is_empty(to))
		lane->behind_cue = false;
	if (outlet_may_pass_data(first) && !lane->behind_cue) {
		if (!player_finishing(to))
			player_queue_realtime(to, message->bytes, 1);
		return;
	}
	if (lane->releasing)
		return;
	if (midi_is_sysex_part(first) ? admit_sysex(merger, lane, first) : admit_message(lane, message))
		play_or_keep(to, merger, lane, message);
}

void outlet_put_sysex_data(struct port *to, u8 from, const struct midi_message *message)
{
	struct merger *merger = merger_of(to);
	struct lane *lane = &merger->lanes[from];

	if (!lane->in_sysex)
		return;
	if (merger->owner != lane || length_of(lane) || !player_queue_data(to, message->bytes, 1))
		outlet_put(to, from, message);
}

static bool others_wait(const struct merger *merger, const struct lane *own)
{
	const struct lane *lane;

	for_each_lane(lane, merger)
		if (lane != own && has_more(lane))
			return true;
	return false;
}

/*
 * A message of three bytes would end over 960 us late if it began only when it had come
 * whole. So on an idle wire its status goes ahead. Should the rest never come, the next
 * status makes the receiver forget this one.
 */
void outlet_announce(struct port *to, u8 from, u8 status)
{
	struct merger *merger = merger_of(to);

	if (merger->owner || merger->busy || !player_is_empty(to) || player_finishing(to))
		return;
	player_queue_message(to, &(struct midi_message){ 1, { status } });
	merger->owner = &merger->lanes[from];
	merger->owner->behind_cue = false;
	merger->announced = status;
	merger->announced_until = timer.now + ANNOUNCED_TICKS;
	timer_stay_awake();
}

static void play_next(struct port *to, struct merger *merger, struct lane *lane)
{
	u8 first = lane->bytes[lane->tail], i;
	struct midi_message message;

	message.length = midi_is_status(first) ? midi_message_length(first) : 1;
	for (i = 0; i < message.length; i++)
		message.bytes[i] = lane->bytes[lane->tail++];
	play(to, merger, lane, &message);
}

/* Ends one of the lane's notes, unless another IN holds it too. */
static void release_next(struct port *to, struct merger *merger, struct lane *own)
{
	struct midi_message message;
	const struct lane *lane;
	struct midi_key key;

	own->releasing = midi_held_release(&own->held, &message) && midi_key_of(&message, &key);
	if (!own->releasing)
		return;
	for_each_lane(lane, merger)
		if (midi_held_has(&lane->held, key))
			return;
	player_queue_message(to, &message);
}

/* A SysEx begins only when no short message waits, or a long dump would shut the notes out. */
static struct lane *choose_lane(struct merger *merger)
{
	struct lane *with_sysex = NULL;
	u8 tries, n = merger->turn;

	for (tries = 0; tries < PORTS; tries++) {
		struct lane *lane;

		n = n + 1 < PORTS ? n + 1 : 0;
		lane = &merger->lanes[n];
		if (!has_more(lane))
			continue;
		if (!length_of(lane) || lane->bytes[lane->tail] != MIDI_SYSEX) {
			merger->turn = n;
			return lane;
		}
		if (!with_sysex || length_of(lane) > length_of(with_sysex))
			with_sysex = lane;
	}
	return with_sysex;
}

static void step(struct port *to, struct merger *merger)
{
	struct lane *lane;

	if (merger->announced && !length_of(merger->owner) && timer_due(merger->announced_until)) {
		merger->announced = 0;
		merger->owner = NULL;
	}
	if (!merger->busy || !player_has_room(to))
		return;
	lane = merger->owner ?: choose_lane(merger);
	if (lane && length_of(lane)) {
		play_next(to, merger, lane);
	} else if (lane && !merger->owner) {
		release_next(to, merger, lane);
	} else {
		merger->busy = lane && others_wait(merger, NULL);
		return;
	}
	timer_stay_awake();
}

void outlets_step(void)
{
	struct merger *merger = mergers;
	struct port *to;

	for (to = ports; to < ports + PORTS; to++, merger++)
		if (merger->busy || merger->announced)
			step(to, merger);
}

void outlet_release(struct port *to, u8 from)
{
	struct merger *merger = merger_of(to);

	abandon_sysex(merger, &merger->lanes[from]);
	merger->lanes[from].releasing = true;
	merger->busy = true;
	timer_stay_awake();
}

void outlet_stalled(struct port *to, u8 from)
{
	struct merger *merger = merger_of(to);

	if (others_wait(merger, &merger->lanes[from]))
		abandon_sysex(merger, &merger->lanes[from]);
}

#endif
