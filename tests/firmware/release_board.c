// SPDX-License-Identifier: GPL-2.0-or-later
/* Today's core and a board with a release's firmware. The tests are release/pair_tests.c. */
#include "tests/firmware/lib/rig.h"
#include "tests/firmware/release/pair.h"

static struct rig rig;

struct pair pair_start(const char *board, double clock_error_ppm, unsigned int release)
{
	static char image[128];

	snprintf(image, sizeof(image), "tests/release/%u/firmware/%s.hex", release, board);
	rig = (struct rig){
		.config = { .board = board, .hex_path = image, .clock_error_ppm = clock_error_ppm },
	};
	rig_start(&rig);
	return (struct pair){ release, rig.sim, &rig.out, &rig.in };
}

void pair_free(void)
{
	rig_free(&rig);
}

void pair_run(u64 ns)
{
	rig_run(&rig, ns);
}

struct pair_state pair_state(void)
{
	struct midi_steady_delays delays = midi_line_steady_delays(&rig.computer.line, &rig.computer.port);

	return (struct pair_state){
		.steady_out_us = delays.out_us,
		.steady_in_us = delays.in_us,
		.connected = rig.computer.port.connected,
		.steady = link_is_steady(rig_link(&rig)),
		.idle = midi_output_idle(&rig.computer.port.output),
		.baud = rig_baud(&rig),
		.board = (const char *)rig_link(&rig)->board.board,
		.framing_errors = rig.computer.port.counters.framing_errors,
		.resends = rig.computer.port.counters.resends,
		.link_losses = rig.computer.port.counters.link_losses,
		.late = rig.computer.port.counters.late,
		.panics = rig.computer.port.counters.panics,
		.reset_cause = rig_link(&rig)->board.reset_cause,
	};
}

void pair_write(const u8 *bytes, size_t length)
{
	rig_write(&rig, 0, bytes, length);
}

void pair_ask_for_steady(void)
{
	rig.computer.port.settings.steady = true;
	rig_poke(&rig);
}

int pair_command(u8 code, const u8 *data, u8 length, struct trace *reply)
{
	const struct link_pending_command *command = &rig_link(&rig)->command;
	int result = rig_command(&rig, code, data, length);

	for (u8 i = 0; result >= 0 && i < command->length; i++)
		trace_add(reply, command->data[i], rig_now(&rig));
	return result;
}

void pair_leave(void)
{
	midi_line_finish(&rig.computer.line, rig_now(&rig));
	rig_poke(&rig);
}

void pair_return(void)
{
	midi_line_resume(&rig.computer.line, rig_now(&rig));
	rig_poke(&rig);
}
