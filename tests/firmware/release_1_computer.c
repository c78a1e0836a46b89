// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Release 1's core and a board with today's firmware. The tests are
 * release/pair_tests.c. In this file alone, "core/" is the frozen copy in
 * tests/release/1/firmware/, so nothing here follows a change of today's.
 */
#include <stdlib.h>

#include "core/port.h"
#include "tests/firmware/release/old_computer.h"

static struct sim *sim;
static struct midi_port port;
static struct midi_writer writer;

u64 old_core_run(void)
{
	return midi_port_run(&port, sim_now(sim));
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
	old_computer_deliver(bytes, length);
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

void old_core_receive(u8 byte, u32 baud)
{
	byte = sim_link_heard(byte, baud, port.baud);
	midi_port_receive(&port, &byte, 1, sim_now(sim));
}

unsigned int old_core_start(struct sim *board)
{
	sim = board;
	memset(&port, 0, sizeof(port));
	memset(&writer, 0, sizeof(writer));
	midi_port_init_link(&port, &ops, (1 << LINK_SPEEDS) - 1, 0);
	midi_output_open(&port, &writer);
	return 1;
}

void old_core_free(void)
{
	midi_output_discard(&port);
}

struct pair_state pair_state(void)
{
	return (struct pair_state){
		.steady_out_us = STEADY_DELAY_US,
		.steady_in_us = STEADY_DELAY_US,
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
	old_computer_poke();
}

void pair_ask_for_steady(void)
{
	port.settings.steady = true;
	old_computer_poke();
}

int pair_command(u8 code, const u8 *data, u8 length, struct trace *reply)
{
	struct link_pending_command *command = &port.link.command;

	link_out_command(&port, code, data, length);
	old_computer_poke();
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
	old_computer_poke();
}

void pair_return(void)
{
	midi_port_resume(&port, sim_now(sim));
	old_computer_poke();
}
