// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver's ports, with a board that says anything. Readers get only valid
 * MIDI, the board gets only good frames, and after an unplug no note is left
 * sounding and no memory is held.
 */
#include "core/line/link_greeting.h"
#include "core/line/link_out.h"
#include "tests/fuzz/lib/fuzz.h"
#include "tests/lib/computer.h"

#define PORTS	3
#define WRITERS	(2 * PORTS)

enum action {
	NOISE, FRAME, WELCOME, STATUS, MIDI_IN, WRITE, CLOSE, DROP, COMMAND, SETTINGS, WAIT,
	GATHERED_WELCOME, GATHERED_STATUS, GATHERED_IN, ADD_PORT, ACTIONS
};

static struct {
	struct computer computer;
	struct link_decoder board;
	struct receiver readers[PORTS];
	u64 now_ns;
} rig;

static u32 tty_write(struct computer *computer, const u8 *bytes, u32 length)
{
	const struct link *link = &computer->line.link;

	if (computer->line.tty.baud == LINK_LOADER_BAUD)
		return length;
	for (u32 i = 0; i < length; i++) {
		int size = link_frame_decode(&rig.board, bytes[i]);
		u8 first = rig.board.body[0];

		CHECK(size != LINK_FRAME_DAMAGED);
		/* A board never gets a frame that its WELCOME did not ask for. */
		CHECK(!size || first <= LINK_COMMAND ||
		      ((link->board.features & LINK_FEATURE_GATHER) &&
		       link_port_of(first) < link->board.ports));
	}
	return length;
}

static u32 tty_backlog(struct computer *computer)
{
	return 0;
}

static void set_speed(struct computer *computer)
{
	u32 baud = computer->line.tty.baud;

	CHECK(baud == 38400 || baud == 250000 || baud == 500000 || baud == 1000000 ||
	      baud == LINK_LOADER_BAUD);
}

static void deliver_to(struct computer *computer, u8 port, const u8 *bytes, u32 length)
{
	for (u32 i = 0; i < length; i++)
		CHECK(receiver_take(&rig.readers[port], bytes[i]));
	CHECK(!rig.readers[port].missing);
}

static void deliver(struct computer *computer, const u8 *bytes, u32 length)
{
	deliver_to(computer, 0, bytes, length);
}

static void sent(struct computer *computer, const struct midi_message *message)
{
	CHECK(midi_is_sysex_part(message->bytes[0]) ? message->length == 1 :
	      is_valid_midi(message->bytes, message->length));
}

static const struct computer_ops ops = {
	tty_write, tty_backlog, deliver, set_speed, sent, .deliver_more = deliver_to
};

static void run_for(u64 span_ns)
{
	u64 end_ns = rig.now_ns + span_ns;

	for (int turns = 0; ; turns++) {
		u64 deadline_ns = computer_run(&rig.computer, rig.now_ns);

		/* In the kernel, a port that spins takes a processor with it. */
		CHECK(deadline_ns > rig.now_ns && turns < 100 + (int)(span_ns / MIDI_US(20)));
		rig.now_ns = midi_earlier(deadline_ns, end_ns);
		if (deadline_ns > end_ns)
			return;
	}
}

static void receive_frame(const void *body, size_t length)
{
	u8 frame[1 + LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)] = { LINK_END };

	computer_receive(&rig.computer, frame, 1 + link_frame_encode(frame + 1, body, length),
			 rig.now_ns);
}

/* The script's bytes are XORed in, so that zeros give what a sound board would say. */
static void receive_nearly(struct script *script, void *body, size_t length)
{
	u8 changes[LINK_BODY_MAX];
	size_t first = script_byte(script) % length;
	size_t count = script_bytes(script, changes, length - first);

	for (size_t i = 0; i < count; i++)
		((u8 *)body)[first + i] ^= changes[i];
	receive_frame(body, length);
}

static void board_speaks(struct script *script, enum action action)
{
	const struct link *link = &rig.computer.line.link;
	struct link_welcome welcome = {
		LINK_WELCOME, link->nonce, LINK_VERSION, LINK_SPEED_250000, LINK_FEATURE_STEADY,
		1, 64, 8, 48
	};
	struct link_status status = {
		LINK_STATUS, link->out.next, link->port[0].out.data_sent, link->port[0].out.realtime_sent
	};
	u8 body[LINK_BODY_MAX] = { LINK_IN };

	link_put16(status.in_offset, link->port[0].in.offset);
	link_put16(status.ticks, rig.now_ns / MIDI_US(LINK_TICK_US));
	link_put16(body + 1, link->port[0].in.offset);
	if (action == NOISE)
		computer_receive(&rig.computer, body, script_bytes(script, body, sizeof(body)),
				 rig.now_ns);
	else if (action == FRAME)
		receive_frame(body, script_bytes(script, body, sizeof(body)));
	else if (action == WELCOME)
		receive_nearly(script, &welcome, sizeof(welcome));
	else if (action == STATUS)
		receive_nearly(script, &status, sizeof(status));
	else
		receive_frame(body, 3 + script_bytes(script, body + 3, sizeof(body) - 3));
}

static void mega_speaks(struct script *script, enum action action)
{
	const struct link *link = &rig.computer.line.link;
	struct link_welcome welcome = {
		LINK_WELCOME, link->nonce, LINK_VERSION, LINK_SPEED_1000000,
		LINK_FEATURE_STEADY | LINK_FEATURE_GATHER, PORTS, 64, 8, 48, .wide_window = 240
	};
	u8 body[LINK_BODY_MAX] = { LINK_GATHERED_STATUS, link->out.next }, port, length;
	struct link_gathered_status *status = (struct link_gathered_status *)body;

	if (action == GATHERED_WELCOME) {
		receive_nearly(script, &welcome, sizeof(welcome));
	} else if (action == GATHERED_STATUS) {
		for (port = 0; port < PORTS; port++) {
			status->pairs[port][0] = link->port[port].out.data_sent;
			status->pairs[port][1] = link->port[port].out.realtime_sent;
			link_put16(status->pairs[PORTS + port], link->port[port].in.offset);
		}
		link_put16(status->pairs[2 * PORTS], rig.now_ns / MIDI_US(LINK_TICK_US));
		receive_nearly(script, body, LINK_GATHERED_LONG(PORTS));
	} else {
		port = script_byte(script) % PORTS;
		length = script_bytes(script, body + 4, LINK_PIECE_MAX);
		body[0] = LINK_GATHERED_IN;
		body[1] = link_with_port(length, port);
		link_put16(body + 2, link->port[port].in.offset);
		receive_nearly(script, body, 4 + length);
	}
}

static void programs_act(struct script *script, enum action action)
{
	u8 choice = script_byte(script), data[128];
	struct computer *computer = &rig.computer;
	struct link *link = &computer->line.link;
	unsigned int writer = choice % (2 * computer->ports.count);
	struct midi_port *port = computer->ports.at[writer / 2];

	computer_port_writer(computer, port->number, writer);
	if (action == WRITE) {
		computer_write(computer, writer, data, script_bytes(script, data, sizeof(data)),
			       rig.now_ns);
	} else if (action == CLOSE) {
		computer_close(computer, writer, choice / 2 % 3);
	} else if (action == DROP) {
		midi_output_drop(&port->output, computer_writer(computer, writer));
	} else if (action == COMMAND && link->state == LINK_UP &&
		   link->command.state != LINK_COMMAND_WAITING) {
		link_out_command(link, choice, data,
				 script_bytes(script, data, LINK_COMMAND_DATA_MAX));
	} else if (action == SETTINGS) {
		port->settings.send_sensing = choice & 1;
		port->settings.pass_sensing = choice & 2;
		port->settings.running_status = choice & 4;
		port->settings.steady = choice & 8;
		if (choice & 16)
			midi_output_panic(&port->output, choice >> 6, rig.now_ns);
	} else if (action == WAIT) {
		run_for(MIDI_US(20) * choice * choice);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct script script = { data, size };

	memset(&rig, 0, sizeof(rig));
	rig.now_ns = MIDI_MS(1);
	computer_init(&rig.computer, &ops, MIDI_LINE_LINK, (1 << LINK_SPEEDS) - 1, rig.now_ns);
	while (script.size) {
		enum action action = script_byte(&script) % ACTIONS;

		run_for(MIDI_US(100));
		if (action <= MIDI_IN)
			board_speaks(&script, action);
		else if (action == ADD_PORT)
			computer_add_ports(&rig.computer, 2 + script_byte(&script) % 2, rig.now_ns);
		else if (action > WAIT)
			mega_speaks(&script, action);
		else
			programs_act(&script, action);
	}

	run_for(0);
	computer_unplug(&rig.computer, rig.now_ns);
	for (int i = 0; i < WRITERS; i++)
		computer_close(&rig.computer, i, MIDI_CLOSED);
	run_for(MIDI_MS(100));
	for (int i = 0; i < PORTS; i++)
		CHECK(!rig.readers[i].in_sysex && receiver_is_silent(&rig.readers[i]));
	CHECK(!rig.computer.live_writers && !rig.computer.live_blocks);
	computer_free(&rig.computer);
	return 0;
}
