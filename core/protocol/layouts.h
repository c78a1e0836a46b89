/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The numbers of the link between driver and board. Documentation/internals/link.md is its text. */
#ifndef DINMIDI_CORE_PROTOCOL_LAYOUTS_H
#define DINMIDI_CORE_PROTOCOL_LAYOUTS_H

#include "core/midi/midi.h"

/* The highest version that this end speaks. A test builds a later end by defining it first. */
#ifndef LINK_VERSION
#define LINK_VERSION		1
#endif

/* Framing. MIDI leaves both bytes undefined, so they seldom need an escape. */
#define LINK_END		0xf9
#define LINK_ESCAPE		0xfd
#define LINK_ESCAPE_FLIP	0x80
#define LINK_CRC_SIZE		2
#define LINK_BODY_MAX		38	/* a frame without its CRC, escapes and end */

/* A frame's first byte is its kind, plus its port times 32. */
#define LINK_PORT_SHIFT		5
#define LINK_PORTS_MAX		8

/* The byte that leads a piece of a gathered frame is made in the same way, of its length. */
static inline u8 link_with_port(u8 kind_or_length, u8 port)
{
	return kind_or_length | port << LINK_PORT_SHIFT;
}

static inline u8 link_port_of(u8 byte)
{
	return byte >> LINK_PORT_SHIFT;
}

static inline u8 link_without_port(u8 byte)
{
	return byte & ((1 << LINK_PORT_SHIFT) - 1);
}

enum link_kind {
	/* from the computer */
	LINK_HELLO		= 0x01,
	LINK_POLL		= 0x02,
	LINK_RESEND		= 0x03,
	LINK_BYE		= 0x04,
	/* from the computer, with a sequence number */
	LINK_DATA		= 0x08,
	LINK_REALTIME		= 0x09,
	LINK_OPTIONS		= 0x0a,
	LINK_COMMAND		= 0x0b,
	LINK_GATHERED_DATA	= 0x0c,
	/* from the board */
	LINK_WELCOME		= 0x11,
	LINK_STATUS		= 0x12,
	LINK_REJECT		= 0x13,
	LINK_IN			= 0x14,
	LINK_IN_GAP		= 0x15,
	LINK_COUNTERS		= 0x16,
	LINK_REPLY		= 0x17,
	LINK_GATHERED_STATUS	= 0x18,
	LINK_GATHERED_REJECT	= 0x19,
	LINK_GATHERED_IN	= 0x1a,
};

/* Speeds go by number, and a set of them is a bit mask. */
enum link_speed {
	LINK_SPEED_38400,	/* the greeting's */
	LINK_SPEED_250000,
	LINK_SPEED_500000,
	LINK_SPEED_1000000,
	LINK_SPEEDS
};

static inline u32 link_baud(u8 speed)
{
	return speed == LINK_SPEED_38400 ? 38400 : 125000UL << speed;
}

#define LINK_SILENCE_MS		1000	/* with no good frame, the board ends the session */

/* The board's time, and the stamps that carry its low 14 bits among MIDI bytes. */
#define LINK_TICK_US		4
#define LINK_STAMP		0xf5
#define LINK_STAMP_SIZE		3
#define LINK_STAMP_MASK		0x3fff
#define LINK_STAMP_AHEAD_MAX	4096	/* ticks; a time further ahead lies in the past */

static inline void link_put_stamp(u8 *stamp, u16 ticks)
{
	stamp[0] = LINK_STAMP;
	stamp[1] = ticks & 0x7f;
	stamp[2] = (ticks >> 7) & 0x7f;
}

static inline u16 link_stamp_ticks(u8 low, u8 high)
{
	return low | high << 7;
}

#define LINK_FEATURE_STEADY	0x01
#define LINK_FEATURE_PRESETS	0x02
#define LINK_FEATURE_GATHER	0x04
#define LINK_FEATURE_ROUTES	0x08
#define LINK_FEATURE_ARRIVAL	0x10

#define LINK_OPTION_STEADY	0x01
#define LINK_OPTION_GATHER	0x02
#define LINK_OPTION_ARRIVAL	0x04

/* Why a board last started. */
enum link_reset {
	LINK_RESET_UNKNOWN,	/* its firmware or its boot loader does not tell */
	LINK_RESET_NONE,	/* it has run since the session before */
	LINK_RESET_POWER,
	LINK_RESET_PIN,
	LINK_RESET_BROWN_OUT,
	LINK_RESET_WATCHDOG,
	LINK_RESETS
};

/* Numbers of two bytes have their low byte first. */
static inline u16 link_get16(const u8 *bytes)
{
	return bytes[0] | (u16)bytes[1] << 8;
}

static inline void link_put16(u8 *bytes, u16 value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

#define LINK_MAGIC		"DIN"
#define LINK_MAGIC_SIZE		3

/* The bodies of frames. They hold only bytes, so that they have no padding. */
struct link_hello {
	u8 kind;
	u8 magic[LINK_MAGIC_SIZE];
	u8 nonce;
	u8 version;		/* the highest that the computer speaks */
	u8 speeds;
};

struct link_welcome {
	u8 kind;
	u8 nonce;
	u8 version;		/* the session's: the lower of the HELLO's and the board's own */
	u8 speed;
	u8 features;
	u8 ports;
	u8 data_credits;
	u8 realtime_credits;
	u8 window;
	u8 firmware_version[2];
	u8 board[12];		/* ASCII, padded with zeros */
	u8 reset_cause;
	u8 wide_window;		/* for a computer that gathers; only with LINK_FEATURE_GATHER */
};

/* The first release's frames end before the fields that were added since. */
#define LINK_WELCOME_MIN	offsetof(struct link_welcome, reset_cause)
#define LINK_WELCOME_ONE_PORT	offsetof(struct link_welcome, wide_window)

struct link_resend {
	u8 kind;
	u8 offset[2];
};

/* How DATA, REALTIME, OPTIONS and COMMAND begin. */
struct link_sequenced {
	u8 kind;
	u8 sequence;
};

#define LINK_DATA_MAX		32
#define LINK_COMMAND_DATA_MAX	34

struct link_command {
	u8 kind;
	u8 sequence;
	u8 tag;
	u8 code;
	u8 data[];
};

/* STATUS and REJECT. */
struct link_status {
	u8 kind;
	u8 next_sequence;
	u8 data_played;
	u8 realtime_played;
	u8 in_offset[2];
	u8 ticks[2];
	u8 panics;		/* at the board's panel, in this session; left out while it is 0 */
};

#define LINK_STATUS_MIN		offsetof(struct link_status, panics)

/*
 * GATHERED_STATUS and GATHERED_REJECT have a pair of played counts for each of the
 * board's ports. Their long form goes on with each port's next offset, and then the tick.
 */
struct link_gathered_status {
	u8 kind;
	u8 next_sequence;
	u8 pairs[][2];
};

#define LINK_GATHERED_SHORT(ports)	(sizeof(struct link_gathered_status) + 2 * (ports))
#define LINK_GATHERED_LONG(ports)	(LINK_GATHERED_SHORT(ports) + 2 * (ports) + 2)

/* The most bytes of MIDI in one piece of GATHERED_DATA or GATHERED_IN. */
#define LINK_PIECE_MAX		31

/* IN and IN_GAP. A piece of GATHERED_IN has its port and length in the place of the kind. */
struct link_in {
	u8 kind;
	u8 offset[2];
	u8 bytes[];
};

enum link_counter {
	LINK_COUNT_FRAMING_ERRORS,
	LINK_COUNT_IN_OVERRUNS,
	LINK_COUNT_BAD_FRAMES,
	LINK_COUNT_LINK_OVERRUNS,
	LINK_COUNT_LATE,
	LINK_COUNTS
};

struct link_counters {
	u8 kind;
	u8 counts[LINK_COUNTS][2];
};

struct link_reply {
	u8 kind;
	u8 tag;
	u8 result;
	u8 data[];
};

#define LINK_RESULT_OK		0
#define LINK_RESULT_UNKNOWN	1	/* the board has no such command */
#define LINK_RESULT_INVALID	2	/* its arguments are wrong */
#define LINK_RESULT_NO_MEMORY	3	/* the memory is missing, or has a later format */
#define LINK_RESULT_EMPTY	4	/* the slot has nothing to send */
#define LINK_RESULT_BUSY	5	/* the preset before still waits for a SysEx to end */
#define LINK_RESULT_NOT_WRITTEN	6	/* the memory did not keep it */

#endif
