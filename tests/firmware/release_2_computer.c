// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Release 2's core and a board with today's firmware. The tests are
 * release/pair_tests.c. In this file alone, "core/" and "tests/lib/" are the frozen
 * copies in tests/release/2/firmware/, so nothing here follows a change of today's.
 */
#include "core/line/link_out.h"
#include "tests/firmware/release/old_computer.h"
#include "tests/lib/computer.h"

static struct sim *sim;
static struct computer computer;

static u32 tty_write(struct computer *unused, const u8 *bytes, u32 length)
{
	return sim_link_write(sim, bytes, length, computer.line.tty.baud);
}

static u32 tty_backlog(struct computer *unused)
{
	return sim_link_backlog(sim);
}

static void deliver(struct computer *unused, const u8 *bytes, u32 length)
{
	old_computer_deliver(bytes, length);
}

static const struct computer_ops ops = { tty_write, tty_backlog, deliver };

unsigned int old_core_start(struct sim *board)
{
	sim = board;
	memset(&computer, 0, sizeof(computer));
	computer_init(&computer, &ops, MIDI_LINE_LINK, (1 << LINK_SPEEDS) - 1, 0);
	return 2;
}

u64 old_core_run(void)
{
	return computer_run(&computer, sim_now(sim));
}

void old_core_receive(u8 byte, u32 baud)
{
	byte = sim_link_heard(byte, baud, computer.line.tty.baud);
	computer_receive(&computer, &byte, 1, sim_now(sim));
}

void old_core_free(void)
{
	computer_free(&computer);
}

struct pair_state pair_state(void)
{
	return (struct pair_state){
		.steady_out_us = STEADY_DELAY_US,
		.steady_in_us = STEADY_DELAY_US,
		.connected = computer.port.connected,
		.steady = midi_line_is_steady(&computer.line),
		.idle = midi_output_idle(&computer.port.output),
		.baud = computer.line.tty.baud,
		.board = (const char *)computer.line.link.board.board,
		.framing_errors = computer.port.counters.framing_errors,
		.resends = computer.port.counters.resends,
		.link_losses = computer.port.counters.link_losses,
		.late = computer.port.counters.late,
		.panics = computer.port.counters.panics,
		.reset_cause = computer.line.link.board.reset_cause,
	};
}

void pair_write(const u8 *bytes, size_t length)
{
	computer_write(&computer, 0, bytes, length, sim_now(sim));
	old_computer_poke();
}

void pair_ask_for_steady(void)
{
	computer.port.settings.steady = true;
	old_computer_poke();
}

int pair_command(u8 code, const u8 *data, u8 length, struct trace *reply)
{
	struct link_pending_command *command = &computer.line.link.command;

	link_out_command(&computer.line.link, code, data, length);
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
	midi_line_finish(&computer.line, sim_now(sim));
	old_computer_poke();
}

void pair_return(void)
{
	midi_line_resume(&computer.line, sim_now(sim));
	old_computer_poke();
}
