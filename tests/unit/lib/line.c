// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/lib/line.h"
#include "util/macros.h"

static struct line *line_of(struct computer *computer)
{
	return container_of(computer, struct line, computer);
}

static void log_byte(struct line_log *log, u8 byte, u64 time_ns)
{
	if (log->length == LINE_BYTES_MAX)
		abort();
	log->bytes[log->length] = byte;
	log->times_ns[log->length++] = time_ns;
}

static u32 tty_backlog(struct computer *computer)
{
	struct line *line = line_of(computer);
	size_t at = line->out.length;

	while (at && line->out.times_ns[at - 1] > line->now_ns)
		at--;
	if (at < line->out.length && line->backlog_unit)
		return line->backlog_unit;
	return line->out.length - at;
}

static u32 tty_write(struct computer *computer, const u8 *bytes, u32 length)
{
	struct line *line = line_of(computer);
	u64 end_ns = line->now_ns;
	u32 i;

	if (line->stuck)
		return 0;
	if (tty_backlog(computer))
		end_ns = line->out.times_ns[line->out.length - 1];
	for (i = 0; i < length; i++)
		log_byte(&line->out, bytes[i], end_ns += line->byte_ns);
	if (tty_backlog(computer) > line->most_in_tty)
		line->most_in_tty = tty_backlog(computer);
	return length;
}

static void set_speed(struct computer *computer)
{
	line_of(computer)->byte_ns = MIDI_MS(10000) / computer->line.tty.baud;
}

struct line_log *line_in(struct line *line, u8 port)
{
	if (port && !line->later_in[port])
		line->later_in[port] = calloc(1, sizeof(struct line_log));
	return port ? line->later_in[port] : &line->in;
}

static void deliver_to(struct computer *computer, u8 port, const u8 *bytes, u32 length)
{
	while (length--)
		log_byte(line_in(line_of(computer), port), *bytes++, line_of(computer)->now_ns);
}

static void deliver(struct computer *computer, const u8 *bytes, u32 length)
{
	deliver_to(computer, 0, bytes, length);
}

static bool is_starved(struct computer *computer)
{
	return line_of(computer)->starved;
}

static const struct computer_ops ops = {
	tty_write, tty_backlog, deliver, set_speed, .is_starved = is_starved,
	.deliver_more = deliver_to,
};

struct line *line_new(enum midi_line_mode mode, u32 baud_or_speeds)
{
	struct line *line = calloc(1, sizeof(*line));

	line->now_ns = MIDI_MS(1000);
	computer_init(&line->computer, &ops, mode, baud_or_speeds, line->now_ns);
	set_speed(&line->computer);
	if (mode == MIDI_LINE_DIN)
		line->byte_ns = MIDI_US(MIDI_BYTE_US);
	return line;
}

void line_free(struct line *line)
{
	computer_free(&line->computer);
	for (int port = 0; port < MIDI_PORTS_MAX; port++)
		free(line->later_in[port]);
	free(line);
}

void line_run(struct line *line, u64 ns)
{
	u64 until_ns = line->now_ns + ns;

	for (;;) {
		line->deadline_ns = computer_run(&line->computer, line->now_ns);
		line->runs++;
		if (line->deadline_ns == MIDI_NEVER || line->deadline_ns + line->late_ns > until_ns)
			break;
		line->now_ns = line->deadline_ns + line->late_ns;
	}
	line->now_ns = until_ns;
}

void line_settle(struct line *line)
{
	for (line_run(line, 0); line->deadline_ns != MIDI_NEVER; line_run(line, 0))
		line->now_ns = line->deadline_ns + line->late_ns;
}

void line_write_bytes(struct line *line, unsigned int writer, const u8 *bytes, size_t length)
{
	computer_write(&line->computer, writer, bytes, length, line->now_ns);
	line_run(line, 0);
}

size_t line_from_hex(const char *hex, u8 *bytes)
{
	size_t length = 0;
	char *end;

	for (; *hex; hex = end)
		bytes[length++] = strtoul(hex, &end, 16);
	return length;
}

void line_write(struct line *line, unsigned int writer, const char *hex)
{
	u8 bytes[256];

	line_write_bytes(line, writer, bytes, line_from_hex(hex, bytes));
}

void line_write_sysex(struct line *line, unsigned int writer, size_t length, bool whole)
{
	u8 *bytes = calloc(1, length);

	bytes[0] = 0xf0;
	if (whole)
		bytes[length - 1] = 0xf7;
	line_write_bytes(line, writer, bytes, length);
	free(bytes);
}

void line_receive(struct line *line, const char *hex)
{
	u8 bytes[256];

	computer_receive(&line->computer, bytes, line_from_hex(hex, bytes), line->now_ns);
	line_run(line, 0);
}

const char *line_take(struct line_log *log)
{
	static char text[1024];
	size_t at = 0, i;

	text[0] = 0;
	for (i = 0; i < log->length && at + 4 < sizeof(text); i++)
		at += sprintf(text + at, i ? " %02X" : "%02X", log->bytes[i]);
	log->length = 0;
	return text;
}

size_t line_find(const struct line_log *log, u8 byte)
{
	const u8 *found = memchr(log->bytes, byte, log->length);

	return found ? (size_t)(found - log->bytes) : log->length;
}
