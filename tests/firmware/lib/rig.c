// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <sys/param.h>

#include "tests/firmware/lib/rig.h"

#define HEX_MAX		256
#define PORT_WRITERS	16

static struct rig *rig_of(struct computer *computer)
{
	return container_of(computer, struct rig, computer);
}

static u32 cable_write(struct rig *rig, const u8 *bytes, u32 length)
{
	return sim_link_write(rig->sim, bytes, length, rig_baud(rig));
}

static u32 cable_backlog(struct rig *rig)
{
	return sim_link_backlog(rig->sim);
}

static void cable_from_board(struct rig *rig, u8 byte, u32 baud)
{
	byte = sim_link_heard(byte, baud, rig_baud(rig));
	rig_receive(rig, &byte, 1);
}

const struct rig_line rig_cable = {
	.write = cable_write,
	.backlog = cable_backlog,
	.from_board = cable_from_board,
};

/* Has the line's run() called before the board goes on. */
static void stir_line(struct rig *rig)
{
	if (!rig->line->run)
		return;
	rig->line_stirred = true;
	sim_stop_by(rig->sim, rig_now(rig));
}

static u32 tty_write(struct computer *computer, const u8 *bytes, u32 length)
{
	struct rig *rig = rig_of(computer);

	stir_line(rig);
	return rig->unplugged ? length : rig->line->write(rig, bytes, length);
}

static u32 tty_backlog(struct computer *computer)
{
	return rig_of(computer)->line->backlog(rig_of(computer));
}

static void deliver_to(struct computer *computer, u8 port, const u8 *bytes, u32 length)
{
	for (u32 i = 0; i < length; i++)
		trace_add(&rig_of(computer)->ins[port], bytes[i], rig_now(rig_of(computer)));
}

static void deliver(struct computer *computer, const u8 *bytes, u32 length)
{
	deliver_to(computer, 0, bytes, length);
}

static const struct computer_ops computer_ops = {
	tty_write, tty_backlog, deliver, .deliver_more = deliver_to
};

static void link_byte(void *context, u8 byte, u32 baud)
{
	struct rig *rig = context;

	if (rig->unplugged || rig->deaf)
		return;
	rig->line->from_board(rig, byte, baud);
	stir_line(rig);
}

static void port_byte(void *context, unsigned int port, u8 byte, u64 start_ns)
{
	trace_add(&((struct rig *)context)->outs[port], byte, start_ns);
}

void rig_start(struct rig *rig)
{
	struct error err;

	rig->config.context = rig;
	rig->config.link_byte = link_byte;
	rig->config.port_byte = port_byte;
	if (!rig->line)
		rig->line = &rig_cable;
	rig->sim = sim_new(&rig->config, &err);
	if (!rig->sim) {
		fprintf(stderr, "%s\n", err.text);
		exit(err.code);
	}
	computer_init(&rig->computer, &computer_ops, MIDI_LINE_LINK,
		      rig->speeds ?: (1 << LINK_SPEEDS) - 1, 0);
	computer_add_ports(&rig->computer, rig->ports ?: sim_ports(rig->sim), 0);
	rig->deadline_ns = MIDI_NEVER;
	rig_poke(rig);
}

bool rig_connect(struct rig *rig)
{
	rig_start(rig);
	return rig_wait(rig, rig->computer.port.connected, 2 * SIM_S);
}

void rig_free(struct rig *rig)
{
	computer_free(&rig->computer);
	sim_free(rig->sim);
	for (int port = 0; port < SIM_PORTS_MAX; port++) {
		trace_free(&rig->outs[port]);
		trace_free(&rig->ins[port]);
	}
}

static void set_deadline(struct rig *rig, u64 deadline_ns)
{
	if (deadline_ns == rig->deadline_ns)
		return;
	rig->deadline_ns = deadline_ns;
	rig->wake_ns = deadline_ns;
	if (rig->line->wake && deadline_ns != MIDI_NEVER)
		rig->wake_ns = rig->line->wake(rig, deadline_ns);
	sim_stop_by(rig->sim, rig->wake_ns);
}

void rig_poke(struct rig *rig)
{
	set_deadline(rig, computer_run(&rig->computer, rig_now(rig)));
}

void rig_receive(struct rig *rig, const u8 *bytes, size_t length)
{
	set_deadline(rig, computer_receive(&rig->computer, bytes, length, rig_now(rig)));
}

void rig_run(struct rig *rig, u64 ns)
{
	u64 end_ns = rig_now(rig) + ns;

	for (;;) {
		u64 next_ns = end_ns;

		if (!rig->unplugged && rig_now(rig) >= rig->wake_ns)
			rig_poke(rig);
		if (rig->line->run) {
			do {
				rig->line_stirred = false;
				next_ns = rig->line->run(rig, rig_now(rig));
			} while (rig->line_stirred);
		}
		if (rig_now(rig) >= end_ns)
			return;
		if (!rig->unplugged)
			next_ns = MIN(next_ns, rig->wake_ns);
		sim_run(rig->sim, MIN(next_ns, end_ns));
	}
}

void rig_write(struct rig *rig, unsigned int writer, const u8 *bytes, size_t length)
{
	computer_write(&rig->computer, writer, bytes, length, rig_now(rig));
	rig_poke(rig);
}

void rig_port_write(struct rig *rig, u8 port, unsigned int writer, const u8 *bytes, size_t length)
{
	writer += port * PORT_WRITERS;
	computer_port_writer(&rig->computer, port, writer);
	rig_write(rig, writer, bytes, length);
}

void rig_port_write_hex(struct rig *rig, u8 port, const char *hex)
{
	u8 bytes[HEX_MAX];

	rig_port_write(rig, port, 0, bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

void rig_write_hex(struct rig *rig, const char *hex)
{
	rig_port_write_hex(rig, 0, hex);
}

static bool is_drained(struct rig *rig)
{
	struct midi_port *port;

	midi_for_each_port(port, &rig->computer.ports)
		if (!midi_output_idle(&port->output))
			return false;
	return true;
}

bool rig_drain(struct rig *rig, u64 limit_ns)
{
	return rig_wait(rig, is_drained(rig), limit_ns);
}

void rig_send_in(struct rig *rig, const u8 *bytes, size_t length)
{
	size_t at = sim_din_write(rig->sim, bytes, length);

	while (at < length) {
		rig_run(rig, 10 * SIM_MS);
		at += sim_din_write(rig->sim, bytes + at, length - at);
	}
}

void rig_send_in_hex(struct rig *rig, const char *hex)
{
	u8 bytes[HEX_MAX];

	rig_send_in(rig, bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

void rig_port_send_in_hex(struct rig *rig, u8 port, const char *hex)
{
	u8 bytes[HEX_MAX];

	sim_port_write(rig->sim, port, bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

bool rig_make_steady(struct rig *rig, u32 delay_us)
{
	struct midi_port *port;

	midi_for_each_port(port, &rig->computer.ports) {
		port->settings.steady = true;
		port->settings.steady_delay_us = delay_us;
	}
	rig_poke(rig);
	return rig_wait(rig, link_is_steady(rig_link(rig)), 4 * SIM_S);
}

struct rig_delays rig_clock_delays(struct rig *rig, unsigned int count)
{
	struct trace *traces[] = { &rig->out, &rig->in };
	u64 least_ns[] = { SIM_S, SIM_S }, most_ns[] = { 0, 0 };

	while (count--) {
		u64 sent_ns = rig_now(rig);

		rig->out.length = 0;
		rig->in.length = 0;
		rig_write_hex(rig, "F8");
		rig_send_in_hex(rig, "F8");
		rig_run(rig, 10007 * SIM_US);
		for (int i = 0; i < 2; i++) {
			u64 delay_ns = traces[i]->length == 1 ? traces[i]->ns[0] - sent_ns : SIM_S;

			least_ns[i] = MIN(least_ns[i], traces[i]->length ? delay_ns : 0);
			most_ns[i] = MAX(most_ns[i], delay_ns);
		}
	}
	return (struct rig_delays){
		(most_ns[0] - least_ns[0]) / SIM_US, (most_ns[1] - least_ns[1]) / SIM_US
	};
}

int rig_command(struct rig *rig, u8 code, const void *data, u8 length)
{
	struct link_pending_command *command = &rig_link(rig)->command;
	bool answered;

	link_out_command(rig_link(rig), code, data, length);
	rig_poke(rig);
	rig_wait(rig, command->state != LINK_COMMAND_WAITING, 2 * SIM_S);
	answered = command->state == LINK_COMMAND_ANSWERED;
	command->state = LINK_COMMAND_NONE;
	return answered ? command->code : -1;
}
