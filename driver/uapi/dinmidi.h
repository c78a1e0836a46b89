/* SPDX-License-Identifier: GPL-2.0-or-later WITH Linux-syscall-note */
/*
 * What programs see of snd-dinmidi beyond rawmidi and the sequencer.
 *
 * Every structure has the same layout for 32-bit and 64-bit programs.
 * Reserved fields are written as zero, and read as zero until they get a use.
 */
#ifndef _UAPI_DINMIDI_H
#define _UAPI_DINMIDI_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define DINMIDI_LDISC		29		/* unless the parameter "ldisc" says otherwise */
#define DINMIDI_DRIVER		"dinmidi"	/* the card's driver name, and the hwdep id */
#define DINMIDI_DEFAULT_ID	"DINMIDI"
#define DINMIDI_CARDS_DEVICE	"dinmidi"	/* in /dev: makes the cards that stay */
#define DINMIDI_SUBDEVICES_MAX	16

/*
 * A port is one MIDI IN and one MIDI OUT. Port n of a card is its rawmidi device n, its
 * hwdep device n, port n of its sequencer client, and its controls with the index n.
 * ALSA gives a card only eight rawmidi devices, so later ports have none.
 */
#define DINMIDI_PORTS_MAX	16
#define DINMIDI_RAW_PORTS_MAX	8
#define DINMIDI_PORT_NAME_SIZE	32		/* with its NUL */

#define DINMIDI_MODE_LINK	1
#define DINMIDI_MODE_DIN	2
#define DINMIDI_MODE_SERIAL	3

/* Boolean controls of the mixer interface. */
#define DINMIDI_CTL_SEND_SENSING	"Send Active Sensing Switch"
#define DINMIDI_CTL_PASS_SENSING	"Pass Active Sensing Switch"
#define DINMIDI_CTL_WATCH_SENSING	"Watch Active Sensing Switch"
#define DINMIDI_CTL_RUNNING_STATUS	"Running Status Switch"
#define DINMIDI_CTL_SOFT_THRU		"Soft Thru Switch"
#define DINMIDI_CTL_STEADY		"Steady Timing Switch"	/* link cards only */
#define DINMIDI_CTL_END_ON_CLOSE	"End Notes On Close Switch"
#define DINMIDI_CTL_PANIC		"Panic Switch"		/* acts on 1, reads as 0 */
/* These are read only, and send change events. */
#define DINMIDI_CTL_SENDER_SENSING	"Sender Sensing"
#define DINMIDI_CTL_SENSING_LOST	"Sensing Lost"
#define DINMIDI_CTL_CONNECTED		"Connected"

/* Integer controls of the mixer interface, in microseconds. */
#define DINMIDI_CTL_DELAY		"Output Delay"
#define DINMIDI_DELAY_US_MAX		300000
/* A link card has one, for all its ports. With 0 the card finds the delay itself. */
#define DINMIDI_CTL_STEADY_DELAY	"Steady Delay"
#define DINMIDI_STEADY_DELAY_US_MAX	16000

/**
 * struct dinmidi_attach - make the card of a tty
 * @mode: a DINMIDI_MODE_ value
 * @baud: the speed to ask of the tty. For a link, the highest to offer the
 *	board. 0 means 31250 for din, the tty's own for serial, any for link.
 * @id: the card's id, of letters, digits, '_' and '-'; empty for the default.
 *	ALSA adds a suffix to one that is taken. It also drops '_' and '-', which
 *	the caller can put back through /sys/class/sound/cardN/id.
 * @card: returns the card's number; with DINMIDI_ATTACH_TO_CARD, gives it
 * @reserved: zero, but for the words that have a name
 * @flags: DINMIDI_ATTACH_ bits
 * @subdevices: raw readers, and raw writers, that can share each port; 0 for
 *	the module's parameter
 * @ports: how many the card has from the start; 0 means 1. In serial mode, more
 *	than one are chosen with F5. A link card gains ports when a board
 *	with more answers, and never loses one. A din card has only one.
 *
 * A tty that is raw when the line discipline is set, as ldattach leaves it,
 * gets its card at once, in the mode that its speed implies. One with ICANON
 * set waits for DINMIDI_IOCTL_ATTACH, which also makes it raw, 8N1 and free of
 * flow control. The card lasts until the tty is closed, is hung up or changes
 * its line discipline; a pty counts as closed when its master is. poll() on the
 * tty reports a hang-up.
 *
 * With DINMIDI_ATTACH_TO_CARD no card is made. The tty becomes the line of a card
 * that stays, and @id, @subdevices and @ports are ignored.
 * That fails with ENOENT if there is no such card, EBUSY if it has a line, and
 * EINVAL if its mode differs.
 */
struct dinmidi_attach {
	__u32 mode;
	__u32 baud;
	char id[16];
	__s32 card;
	union {
		__u32 reserved[5];
		struct {
			__u32 flags;
			__u32 subdevices;
			__u32 ports;
		};
	};
};

#define DINMIDI_ATTACH_TO_CARD		0x01

/**
 * struct dinmidi_attach_named - make a card whose ports have names
 * @attach: as above
 * @port_names: for each port, those that a link card gains later too. A name is
 *	UTF-8 with no control characters, or empty for the default.
 */
struct dinmidi_attach_named {
	struct dinmidi_attach attach;
	char port_names[DINMIDI_PORTS_MAX][DINMIDI_PORT_NAME_SIZE];
};

#define DINMIDI_STATE_CONNECTED		0x01	/* the board answers, or the tty takes bytes */
#define DINMIDI_STATE_SENDER_SENSING	0x02
#define DINMIDI_STATE_SENSING_LOST	0x04
#define DINMIDI_STATE_STEADY		0x08	/* on, and the board's clock is tracked */
#define DINMIDI_STATE_STAYS		0x10	/* the card outlives its tty */
#define DINMIDI_STATE_UNPLUGGED		0x20	/* and has none now */

/* Why a board last started, as it told when its link last came up. */
#define DINMIDI_RESET_UNKNOWN		0	/* its firmware or its boot loader does not tell */
#define DINMIDI_RESET_NONE		1	/* it was not reset while its link was down */
#define DINMIDI_RESET_POWER		2
#define DINMIDI_RESET_PIN		3	/* its button, or DTR */
#define DINMIDI_RESET_BROWN_OUT		4
#define DINMIDI_RESET_WATCHDOG		5

#define DINMIDI_FEATURE_STEADY		0x01
#define DINMIDI_FEATURE_PRESETS		0x02
#define DINMIDI_FEATURE_ROUTES		0x08

/* The counters, in the order of struct dinmidi_status. New ones go at the end. */
#define DINMIDI_COUNTERS(X)								\
	X(in_bytes)		/* bytes from MIDI IN */				\
	X(out_bytes)		/* bytes that have left MIDI OUT */			\
	X(framing_errors)	/* on MIDI IN; parity errors too */			\
	X(breaks)		/* on MIDI IN, where the UART tells them apart */	\
	X(overruns)		/* times that a UART or the board lost input */		\
	X(reader_drops)		/* messages that a slow reader lost or got cut */	\
	X(sensing_losses)								\
	X(out_lost)		/* bytes written that may not have left MIDI OUT */	\
	X(out_refused)		/* sequencer or routed events refused whole */	\
	X(out_dropped)		/* bytes that their own writer took back */		\
	X(sysex_cut)		/* SysEx ended for a writer that closed or stalled */	\
	X(link_errors)		/* damaged frames, at either end */			\
	X(link_overruns)	/* link bytes that the board had no room for */		\
	X(resends)		/* frames sent again, and requests for that */		\
	X(link_losses)		/* times that the board reset or fell silent */		\
	X(late)			/* messages that missed their time in steady mode */	\
	X(notes_dropped)	/* queued note ons and pedals that were not played */	\
	X(panics)									\
	X(unplugs)		/* times that a card that stays lost its tty */	\
	X(bad_stamps)		/* scheduled events whose time made no sense */

#define DINMIDI_COUNTER_FIELD(name) __u64 name;

/**
 * struct dinmidi_status - a port's state and counters
 * @mode: a DINMIDI_MODE_ value
 * @baud: the tty's speed now
 * @card: the card's number
 * @state: DINMIDI_STATE_ bits
 * @link_version: agreed with the board; this and the next three are 0 until
 *	a board has answered
 * @firmware_version: the board's, a number that rises with each release
 * @features: the board's DINMIDI_FEATURE_ bits
 * @board: its name, such as "uno"
 * @tty: the serial port's name, such as "ttyUSB0"
 * @out_queued: bytes that wait for MIDI OUT, from all writers
 * @reserved: the first release's name for the next four
 * @subdevices: raw readers, and raw writers, that can share the port
 * @reset_cause: a DINMIDI_RESET_ value
 * @ports: how many the card has; 0 from a driver that knows only one
 * @port: the number of this one
 * @counters: as DINMIDI_COUNTERS lists them
 * @room: for more counters
 */
struct dinmidi_status {
	__u32 mode;
	__u32 baud;
	__s32 card;
	__u32 state;
	__u32 link_version;
	__u32 firmware_version;
	__u32 features;
	char board[16];
	char tty[32];
	__u32 out_queued;
	union {
		__u32 reserved[4];
		struct {
			__u32 subdevices;
			__u32 reset_cause;
			__u32 ports;
			__u32 port;
		};
	};
	union {
		struct {
			DINMIDI_COUNTERS(DINMIDI_COUNTER_FIELD)
		} counters;
		__u64 room[32];
	};
};

/**
 * struct dinmidi_port_info - a port's name and delays
 * @name: as it was given, or empty
 * @delay_us: the value of DINMIDI_CTL_DELAY
 * @steady_out_us: steady mode's delay from a write to MIDI OUT, without
 *	@delay_us. It is 0 unless the state has DINMIDI_STATE_STEADY.
 * @steady_in_us: the same, from MIDI IN to the readers
 * @reserved: zero
 */
struct dinmidi_port_info {
	char name[DINMIDI_PORT_NAME_SIZE];
	__u32 delay_us;
	__u32 steady_out_us;
	__u32 steady_in_us;
	__u32 reserved[13];
};

/**
 * struct dinmidi_command - a command to the board, and its reply
 * @code: the command, as Documentation/internals/link.md lists them; returns the result
 * @length: bytes in @data, each way
 * @data: the arguments; returns the reply's data
 * @reserved: zero
 *
 * Fails with EOPNOTSUPP on a card that is not a link, ENOTCONN while the board
 * does not answer, and ETIMEDOUT. Commands from several programs take turns.
 */
struct dinmidi_command {
	__u8 code;
	__u8 length;
	__u8 data[34];
	__u32 reserved[3];
};

/**
 * struct dinmidi_sent - a record that read() on the hwdep device returns
 * @time_ns: CLOCK_MONOTONIC when the bytes were handed to the tty
 * @missed: records that this reader was too slow for, just before this one
 * @length: bytes in @bytes
 * @bytes: a whole message with its status, or one byte of a SysEx
 *
 * The records are what goes to MIDI OUT from the open on, from all writers.
 * read() never blocks: it fails with EAGAIN, and poll() tells when to read.
 */
struct dinmidi_sent {
	__u64 time_ns;
	__u32 missed;
	__u8 length;
	__u8 bytes[3];
};

/**
 * struct dinmidi_held - notes that have had no note off, and pedals that are down
 * @notes: for each channel, note n is bit n % 8 of byte n / 8
 * @pedals: for each channel, controller 64 + n is bit n
 */
struct dinmidi_held {
	__u8 notes[16][16];
	__u8 pedals[16];
};

#define DINMIDI_PLAYING_ENDING		0x01	/* note offs of the driver's have yet to leave */
#define DINMIDI_PLAYING_SYSEX		0x02	/* and wait for the F7 of a SysEx */

/**
 * struct dinmidi_playing - what sounds, and what waits
 * @in: on MIDI IN
 * @out: on MIDI OUT
 * @state: DINMIDI_PLAYING_ bits
 * @queued_ms: roughly how long the wire needs for all that is queued
 * @panic_ns: CLOCK_MONOTONIC at the last panic, or 0
 * @panic_now_ns: the same, for the last one that had DINMIDI_PANIC_NOW
 * @reserved: zero
 */
struct dinmidi_playing {
	struct dinmidi_held in;
	struct dinmidi_held out;
	__u32 state;
	__u32 queued_ms;
	__u64 panic_ns;
	__u64 panic_now_ns;
	__u32 reserved[8];
};

/*
 * A panic drops the queued notes and pedals of all writers, and ends those that are
 * held. The call does not wait: the panic is over once DINMIDI_PLAYING_ENDING is clear.
 */
#define DINMIDI_PANIC_ALL		0x01	/* end every note, held or not */
#define DINMIDI_PANIC_NOW		0x02	/* cut a SysEx, and empty every queue */

/*
 * A sequencer client that passes on the events of others, as the daemon's paced port
 * does, can have the driver end the notes of each of those senders. It gives each a
 * source port of its own, which need not exist, and sends these events to the hidden
 * port DINMIDI_SEQ_PORT_SENDERS of the card's client:
 *
 * DINMIDI_EVENT_LISTEN asks for a DINMIDI_EVENT_GONE, sent to the client's port 0,
 * whenever a port of any client goes or is disconnected from this client.
 * DINMIDI_EVENT_GONE tells the driver that the event's own source port has gone.
 */
#define DINMIDI_SEQ_PORT_SENDERS	252
#define DINMIDI_EVENT_LISTEN		90	/* SNDRV_SEQ_EVENT_USR0 */
#define DINMIDI_EVENT_GONE		91	/* SNDRV_SEQ_EVENT_USR1 */

#define DINMIDI_GONE_CLOSED		0	/* of its own will: its notes sound on */
#define DINMIDI_GONE_DISCONNECTED	1	/* its notes end once its queue has been played */
#define DINMIDI_GONE_DEAD		2	/* they end now, and its queued ones are dropped */
#define DINMIDI_GONE_ALL_PORTS		255

/**
 * struct dinmidi_gone - the data of a DINMIDI_EVENT_GONE
 * @how: a DINMIDI_GONE_ value
 * @client: from the driver, the sender's client
 * @port: from the driver, the sender's port, or DINMIDI_GONE_ALL_PORTS
 */
struct dinmidi_gone {
	__u8 how;
	__u8 client;
	__u8 port;
};

#define DINMIDI_ROUTES_MAX		16

#define DINMIDI_ROUTE_CLOCK		0x01	/* with Start, Continue, Stop and Song Position */
#define DINMIDI_ROUTE_SYSEX		0x02
#define DINMIDI_ROUTE_SENSING		0x04

/**
 * struct dinmidi_route - passes what comes to one MIDI IN on to MIDI OUTs of the same card
 * @from: the port of the IN
 * @move_to: the channel, 1 to 16, on which all channel messages leave; 0 for their own
 * @to: bit n for the OUT of port n; at least one
 * @channels: bit n if channel n + 1 passes
 * @left_out: DINMIDI_ROUTE_ bits
 * @reserved: zero
 */
struct dinmidi_route {
	__u8 from;
	__u8 move_to;
	__u16 to;
	__u16 channels;
	__u8 left_out;
	__u8 reserved[5];
};

/**
 * struct dinmidi_routes - all the routes of a card
 * @generation: changes with the routes. To set them, give the one that was read:
 *	that fails with EAGAIN if they have been changed since.
 * @count: how many of @routes are used
 * @reserved: zero
 * @routes: in the order in which they were set
 *
 * A link card's routes are stored on its board, and are set only once they are there.
 * Both calls then fail with ENOTCONN while the board does not answer, and with EMEDIUMTYPE
 * if later firmware has stored them. Setting fails with EOPNOTSUPP if the board lacks
 * DINMIDI_FEATURE_ROUTES, EIO if it did not keep them, and ENOSPC if an OUT has no room
 * for another writer. After EINTR, ETIMEDOUT or ENOTCONN, the board has the old or the new.
 */
struct dinmidi_routes {
	__u32 generation;
	__u32 count;
	__u32 reserved[6];
	struct dinmidi_route routes[DINMIDI_ROUTES_MAX];
};

/* On the tty. Fails with EBUSY if it has a card. */
#define DINMIDI_IOCTL_ATTACH	_IOWR('H', 0xb0, struct dinmidi_attach)
/* On the tty (ENXIO until it has a card) and on the hwdep device. ENODEV once the card is going. */
#define DINMIDI_IOCTL_STATUS	_IOR('H', 0xb1, struct dinmidi_status)
/* On the hwdep device, opened for writing. */
#define DINMIDI_IOCTL_COMMAND	_IOWR('H', 0xb2, struct dinmidi_command)
/* On the hwdep device. */
#define DINMIDI_IOCTL_PLAYING	_IOR('H', 0xb3, struct dinmidi_playing)
/* On the hwdep device, opened for writing. It takes DINMIDI_PANIC_ bits. */
#define DINMIDI_IOCTL_PANIC	_IOW('H', 0xb4, __u32)
/*
 * On DINMIDI_CARDS_DEVICE, for CAP_SYS_ADMIN. MAKE_CARD makes a card that stays, with no
 * line, from @mode, @id and @subdevices, and returns @card. It lasts until the module is
 * unloaded, or until RELEASE_CARD is given its number. It then goes at once or, if it has
 * a line, with that line. RELEASE_CARD fails with ENOENT for any other card.
 */
#define DINMIDI_IOCTL_MAKE_CARD		_IOWR('H', 0xb5, struct dinmidi_attach)
#define DINMIDI_IOCTL_RELEASE_CARD	_IOW('H', 0xb6, __s32)
/* ATTACH and MAKE_CARD, with names for the ports. */
#define DINMIDI_IOCTL_ATTACH_NAMED	_IOWR('H', 0xb7, struct dinmidi_attach_named)
#define DINMIDI_IOCTL_MAKE_NAMED_CARD	_IOWR('H', 0xb8, struct dinmidi_attach_named)
/* On the hwdep device. */
#define DINMIDI_IOCTL_PORT_INFO		_IOR('H', 0xb9, struct dinmidi_port_info)
/*
 * On the hwdep device, opened for writing. Until that file is closed, real-time bytes wait
 * for the end of any SysEx on the port's MIDI OUT. Fails with EBUSY while another file has this.
 */
#define DINMIDI_IOCTL_PURE_SYSEX	_IO('H', 0xd0)
/* On the hwdep device of any of the card's ports. To set them, it must be opened for writing. */
#define DINMIDI_IOCTL_GET_ROUTES	_IOR('H', 0xc0, struct dinmidi_routes)
#define DINMIDI_IOCTL_SET_ROUTES	_IOW('H', 0xc1, struct dinmidi_routes)

#endif /* _UAPI_DINMIDI_H */
