// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The release's core and a board with today's firmware, on a plain cable. The
 * tests are release/pair_tests.c. In this file alone, "core/" is the frozen copy
 * in tests/release/1/firmware/, so nothing here follows a change of today's.
 */
#include <err.h>
#include <stdlib.h>
#include <sys/param.h>

#include "core/port.h"
#include "tests/firmware/release/pair.h"

static struct sim *sim;
static struct midi_port port;
static struct midi_writer writer;
static struct trace out, in;
static u64 deadline_ns;

static void run_port(void)
{
	deadline_ns = midi_port_run(&port, sim_now(sim));
	sim_stop_by(sim, deadline_ns);
}

static u32 tty_write(struct midi_port *unused, const u8 *bytes, u32 length)
{
	return sim_link_write(sim, bytes, length, port.baud);
}

static u32 tty_backlog(struct midi_port *unused)
{
	return sim_link_backlog(sim);
}

/* Each byte on the cable takes its speed from port.baud. */
static void tty_set_speed(struct midi_port *unused, u32 baud)
{
}

static void deliver(struct midi_port *unused, const u8 *bytes, u32 length)
{
	for (u32 i = 0; i < length; i++)
		trace_add(&in, bytes[i], sim_now(sim));
}

static void sent(struct midi_port *unused, const struct midi_message *message, u64 now_ns)
{
}

static void free_block(struct midi_port *unused, struct midi_block *block)
{
	free(block);
}

static void free_writer(struct midi_port *unused, struct midi_writer *closed)
{
}

static const struct midi_port_ops ops = {
	tty_write, tty_backlog, tty_set_speed, deliver, sent, free_block, free_writer
};

static void link_byte(void *context, u8 byte, u32 baud)
{
	byte = sim_link_heard(byte, baud, port.baud);
	midi_port_receive(&port, &byte, 1, sim_now(sim));
	run_port();
}

static void din_byte(void *context, u8 byte, u64 start_ns)
{
	trace_add(&out, byte, start_ns);
}

struct pair pair_start(const char *board, double clock_error_ppm)
{
	struct sim_config config = {
		.board = board, .clock_error_ppm = clock_error_ppm, .link_byte = link_byte,
		.din_byte = din_byte,
	};
	struct error error;

	sim = sim_new(&config, &error);
	if (!sim)
		errx(error.code, "%s", error.text);
	memset(&port, 0, sizeof(port));
	memset(&writer, 0, sizeof(writer));
	midi_port_init_link(&port, &ops, (1 << LINK_SPEEDS) - 1, 0);
	midi_output_open(&port, &writer);
	run_port();
	return (struct pair){ sim, &out, &in };
}

void pair_free(void)
{
	midi_output_discard(&port);
	sim_free(sim);
	trace_free(&out);
	trace_free(&in);
}

void pair_run(u64 ns)
{
	u64 end_ns = sim_now(sim) + ns;

	while (sim_now(sim) < end_ns) {
		sim_run(sim, MIN(deadline_ns, end_ns));
		if (sim_now(sim) >= deadline_ns)
			run_port();
	}
}

struct pair_state pair_state(void)
{
	return (struct pair_state){
		.connected = port.connected,
		.steady = midi_port_steady(&port),
		.idle = midi_output_idle(&port),
		.baud = port.baud,
		.board = (const char *)port.link.board.board,
		.framing_errors = port.counters.framing_errors,
		.resends = port.counters.resends,
		.link_losses = port.counters.link_losses,
		.late = port.counters.late,
	};
}

void pair_write(const u8 *bytes, size_t length)
{
	struct midi_block *block = calloc(1, sizeof(*block) + length);

	if (!block)
		abort();
	block->written_ns = sim_now(sim);
	block->length = length;
	memcpy(block->bytes, bytes, length);
	midi_writer_append(&port, &writer, block);
	run_port();
}

void pair_ask_for_steady(void)
{
	port.settings.steady = true;
	run_port();
}

int pair_command(u8 code, const u8 *data, u8 length, struct trace *reply)
{
	struct link_pending_command *command = &port.link.command;

	link_out_command(&port, code, data, length);
	run_port();
	for (int ms = 0; ms < 2000 && command->state == LINK_COMMAND_WAITING; ms++)
		pair_run(SIM_MS);
	if (command->state != LINK_COMMAND_ANSWERED)
		return -1;
	for (u8 i = 0; i < command->length; i++)
		trace_add(reply, command->data[i], sim_now(sim));
	return command->code;
}

void pair_leave(void)
{
	midi_port_finish(&port, sim_now(sim));
	run_port();
}

void pair_return(void)
{
	midi_port_resume(&port, sim_now(sim));
	run_port();
}
