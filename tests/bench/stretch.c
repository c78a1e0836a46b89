// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How long core/ keeps interrupts off, on this processor. A stretch is what the driver does
 * under one hold of its lock: one change, and the run after it. Each load below takes a limit
 * to its end, on one port and on sixteen. Prints lines of "figure NAME VALUE".
 *
 * A load is the same every time, so a stretch's time is its least over several rounds. That
 * leaves out the moments when this program lost its processor.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <time.h>

#include "core/port/room.h"
#include "tests/lib/computer.h"
#include "util/macros.h"

#define ROUNDS		7
#define STRETCHES_MAX	(1 << 18)
#define BLOCK_MAX	4072
#define FASTEST_BAUD	12000000

static struct computer computer;
static u64 now_ns, deadline_ns;
static u64 least_ns[STRETCHES_MAX];
static size_t stretches;
static u8 bytes[MIDI_WRITER_BYTES_MAX];

static u32 tty_write(struct computer *unused, const u8 *written, u32 length)
{
	return length;
}

static u32 tty_backlog(struct computer *unused)
{
	return 0;
}

static void deliver(struct computer *unused, const u8 *delivered, u32 length)
{
}

static const struct computer_ops ops = { tty_write, tty_backlog, deliver };

static u64 real_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return MIDI_MS(1000) * now.tv_sec + now.tv_nsec;
}

static void end_stretch(u64 start_ns)
{
	deadline_ns = computer_run(&computer, now_ns);
	if (stretches == STRETCHES_MAX)
		errx(1, "a load has too many stretches");
	least_ns[stretches] = midi_earlier(least_ns[stretches], real_ns() - start_ns);
	stretches++;
}

#define STRETCH(change) do {		\
	u64 start_ns = real_ns();	\
					\
	change;				\
	end_stretch(start_ns);		\
} while (0)

/* Follows the timer for at most so many runs. */
static void run_on(int runs)
{
	while (runs-- && deadline_ns != MIDI_NEVER) {
		now_ns = deadline_ns;
		end_stretch(real_ns());
	}
}

/* As many as the ports allow together. */
static unsigned int writer_count(void)
{
	return computer.ports.count * computer.port.output.writers_max;
}

static struct midi_output *output_of(unsigned int number)
{
	return &computer.ports.at[number % computer.ports.count]->output;
}

static struct midi_writer *writer_of(unsigned int number)
{
	return computer_port_writer(&computer, number % computer.ports.count, number);
}

/* Fills @bytes by repeating a pattern. */
static void repeat(const char *pattern)
{
	size_t length = strlen(pattern);

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = pattern[i % length];
}

/* The driver copies an event before it takes the lock. */
static struct midi_block *event(size_t length, size_t block_max)
{
	return computer_blocks(&computer, bytes, length, block_max, now_ns);
}

static void write_event(unsigned int number, size_t length)
{
	struct midi_writer *writer = writer_of(number);
	struct midi_block *blocks = event(length, BLOCK_MAX);

	STRETCH(midi_writer_append(writer, blocks));
}

/* As if all had been written while the port could not play. It is not timed. */
static void fill_writers(size_t length, size_t block_max)
{
	for (unsigned int i = 0; i < writer_count(); i++)
		midi_writer_append(writer_of(i), event(length, block_max));
}

static void receive(const u8 *from, size_t length)
{
	for (size_t at = 0; at < length;) {
		if (midi_ports_input_is_behind(&computer.ports, now_ns))
			end_stretch(real_ns());
		else
			STRETCH(at += midi_line_receive(&computer.line, from + at, length - at,
							now_ns));
	}
}

/* Every key and pedal of every channel. Returns the length. */
static size_t hold_everything(void)
{
	size_t length = 0;

	for (u8 channel = 0; channel < MIDI_CHANNELS; channel++) {
		for (u8 key = 0; key < MIDI_NOTES; key++, length += 3)
			memcpy(bytes + length, (u8[]){ MIDI_NOTE_ON | channel, key, 1 }, 3);
		memcpy(bytes + length, (u8[]){ MIDI_CONTROLLER | channel, 64, 127, 66, 127, 69, 127 },
		       7);
		length += 7;
	}
	return length;
}

static void largest_event(void)
{
	/* An undefined real-time byte in each block keeps the search for a clock busy. */
	repeat("\x01\x02\x03\x04\x05\x06\xfd");
	bytes[0] = MIDI_SYSEX;
	bytes[MIDI_WRITER_BYTES_MAX - 1] = MIDI_CLOCK;
	write_event(0, MIDI_WRITER_BYTES_MAX);
	run_on(1000);
}

static void unplug(void)
{
	repeat("\x90\x3c\x7f");
	fill_writers(4096, BLOCK_MAX);
	STRETCH(computer_unplug(&computer, now_ns));
	run_on(1000);
}

static void unplug_tiny_blocks(void)
{
	repeat("\xf6");
	fill_writers(MIDI_PORT_BYTES_MAX / MIDI_WRITERS_MAX / (1 + MIDI_BLOCK_COST), 1);
	STRETCH(computer_unplug(&computer, now_ns));
	run_on(3000);
}

static void drops(void)
{
	repeat("\xf6");
	for (unsigned int i = 0; i < 16; i++)
		midi_writer_append(writer_of(i), event(4096, 1));
	repeat("\x01");
	for (unsigned int i = 16; i < writer_count(); i++)
		midi_writer_append(writer_of(i), event(4096, BLOCK_MAX));
	for (unsigned int i = 0; i < 16; i++)
		STRETCH(midi_output_drop(output_of(i), writer_of(i)));
}

static void close_writers(void)
{
	for (unsigned int i = 0; i < writer_count(); i++)
		computer_close(&computer, i, MIDI_CLOSED);
}

static void busy_writers(void)
{
	static const char * const patterns[] = {
		"\x01", "\x90\x3c\x7f", "\xf8", "\xfa", "\xf6\xfd\xfd\xfd", "\xf0\x01\xf7",
	};

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++) {
		repeat(patterns[i]);
		fill_writers(2048, BLOCK_MAX);
		end_stretch(real_ns());
		run_on(200);
		for (unsigned int number = 0; number < writer_count(); number++)
			midi_output_drop(output_of(number), writer_of(number));
	}
	STRETCH(close_writers());
}

static void panic(void)
{
	for (u8 port = 0; port < computer.ports.count; port++) {
		write_event(port, hold_everything());
		run_on(1000);
	}
	for (u8 port = 0; port < computer.ports.count; port++)
		STRETCH(midi_output_panic(output_of(port), 0, now_ns));
	run_on(1000);
}

/* Each writer holds a note, and has more of them queued. Then they go, in each of the three ways. */
static void deaths(void)
{
	write_event(0, hold_everything());
	run_on(1000);
	repeat("\x90\x3c\x7f");
	for (unsigned int i = 1; i < writer_count(); i++) {
		write_event(i, 3);
		run_on(2);
	}
	repeat("\x91\x3c\x7f\x81\x3c\x40");
	fill_writers(2048, BLOCK_MAX);
	for (unsigned int i = 0; i < writer_count(); i++)
		STRETCH(computer_close(&computer, i, (i + MIDI_DEAD) % 3));
	STRETCH(midi_output_panic(&computer.port.output, MIDI_PANIC_ALL, now_ns));
	run_on(2000);
}

static void input(void)
{
	for (u8 port = 0; port < computer.ports.count; port++) {
		receive((u8[]){ PORT_SELECT, port + 1 }, PORT_SELECT_SIZE);
		receive(bytes, hold_everything());
	}
	repeat("\xf8");
	receive(bytes, 4096);
	STRETCH(computer_unplug(&computer, now_ns));
	run_on(1000);
}

/* A board with the largest window that it can name, which acknowledges one frame in each REJECT. */
static void rejecting_board(void)
{
	struct link *link = &computer.line.link;
	struct link_welcome welcome = {
		LINK_WELCOME, 1, LINK_VERSION, LINK_SPEED_1000000, 0, 1, 255, 255, 255
	};
	u8 frames[8 * LINK_FRAME_SIZE_MAX(sizeof(welcome))];

	end_stretch(real_ns());
	receive(frames, link_frame_encode(frames, (u8 *)&welcome, sizeof(welcome)));
	repeat("\xf8\xf6");
	fill_writers(2048, BLOCK_MAX);
	for (int round = 0; round < 200; round++) {
		struct link_status status = {
			LINK_REJECT, link->out.acknowledged, link->port[0].out.data_sent,
			link->port[0].out.realtime_sent
		};
		size_t length = 0;

		for (int i = 0; i < 8; i++) {
			status.next_sequence += status.next_sequence != link->out.next;
			length += link_frame_encode(frames + length, (u8 *)&status, sizeof(status));
		}
		receive(frames, length);
		now_ns += MIDI_MS(1);
	}
	if (!computer.port.counters.resends)
		errx(1, "the board's REJECTs were not heeded");
}

static const struct load {
	const char *name;
	void (*make)(void);
	enum midi_line_mode mode;
} loads[] = {
	{ "event", largest_event, MIDI_LINE_SERIAL },
	{ "unplug", unplug, MIDI_LINE_SERIAL },
	{ "tiny_blocks", unplug_tiny_blocks, MIDI_LINE_SERIAL },
	{ "drop", drops, MIDI_LINE_SERIAL },
	{ "writers", busy_writers, MIDI_LINE_SERIAL },
	{ "panic", panic, MIDI_LINE_SERIAL },
	{ "deaths", deaths, MIDI_LINE_SERIAL },
	{ "input", input, MIDI_LINE_SERIAL },
	{ "link", rejecting_board, MIDI_LINE_LINK },
};

static double longest_us(const struct load *load, u8 ports)
{
	u64 longest_ns = 0;

	memset(least_ns, 0xff, sizeof(least_ns));
	for (int round = 0; round < ROUNDS; round++) {
		memset(&computer, 0, sizeof(computer));
		now_ns = MIDI_MS(1000);
		stretches = 0;
		computer_init(&computer, &ops, load->mode,
			      load->mode == MIDI_LINE_LINK ? (1 << LINK_SPEEDS) - 1 : FASTEST_BAUD,
			      now_ns);
		computer_add_ports(&computer, ports, now_ns);
		load->make();
		computer_free(&computer);
	}
	for (size_t i = 0; i < stretches; i++)
		longest_ns = MAX(longest_ns, least_ns[i]);
	return longest_ns / 1e3;
}

int main(void)
{
	double worst_us = 0;

	for (size_t i = 0; i < ARRAY_SIZE(loads); i++) {
		double us = longest_us(&loads[i], 1);
		double ports_us = longest_us(&loads[i], MIDI_PORTS_MAX);

		printf("figure interrupts_off_%s_us %.1f\n", loads[i].name, us);
		printf("figure interrupts_off_%s_16_ports_us %.1f\n", loads[i].name, ports_us);
		worst_us = MAX(worst_us, MAX(us, ports_us));
	}
	printf("figure interrupts_off_us %.1f\n", worst_us);
	return 0;
}
