// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver's port, with a board that says anything. Readers get only valid
 * MIDI, the board gets only good frames, and after an unplug no note is left
 * sounding and no memory is held.
 */
#include "core/port/port.h"
#include "tests/fuzz/lib/fuzz.h"

#define WRITERS 2

enum action {
	NOISE, FRAME, WELCOME, STATUS, MIDI_IN, WRITE, CLOSE, DROP, COMMAND, SETTINGS, WAIT, ACTIONS
};

static struct {
	struct midi_port port;
	struct midi_writer *writers[WRITERS];
	struct link_decoder board;
	struct receiver reader;
	int allocations;
	u64 now_ns;
} rig;

static u32 tty_write(struct midi_port *port, const u8 *bytes, u32 length)
{
	for (u32 i = 0; i < length; i++)
		CHECK(link_frame_decode(&rig.board, bytes[i]) != LINK_FRAME_DAMAGED);
	return length;
}

static u32 tty_backlog(struct midi_port *port)
{
	return 0;
}

static void set_speed(struct midi_port *port, u32 baud)
{
	CHECK(baud == 38400 || baud == 250000 || baud == 500000 || baud == 1000000);
}

static void deliver(struct midi_port *port, const u8 *bytes, u32 length)
{
	for (u32 i = 0; i < length; i++)
		CHECK(receiver_take(&rig.reader, bytes[i]));
	CHECK(!rig.reader.missing);
}

static void sent(struct midi_port *port, const struct midi_message *message, u64 now_ns)
{
	CHECK(midi_is_sysex_part(message->bytes[0]) ? message->length == 1 :
	      is_valid_midi(message->bytes, message->length));
}

static void free_block(struct midi_port *port, struct midi_block *block)
{
	rig.allocations--;
	free(block);
}

static void free_writer(struct midi_port *port, struct midi_writer *writer)
{
	rig.allocations--;
	free(writer);
}

static const struct midi_port_ops ops = {
	.write = tty_write, .backlog = tty_backlog, .set_speed = set_speed, .deliver = deliver,
	.sent = sent, .free_block = free_block, .free_writer = free_writer,
};

static void run_for(u64 span_ns)
{
	u64 end_ns = rig.now_ns + span_ns;

	for (int turns = 0; ; turns++) {
		u64 deadline_ns = midi_port_run(&rig.port, rig.now_ns);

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

	midi_port_receive(&rig.port, frame, 1 + link_frame_encode(frame + 1, body, length),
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
	const struct link_host *link = &rig.port.link;
	struct link_welcome welcome = {
		LINK_WELCOME, link->nonce, LINK_VERSION, LINK_SPEED_250000, LINK_FEATURE_STEADY,
		1, 64, 8, 48
	};
	struct link_status status = {
		LINK_STATUS, link->out.next, link->out.data_sent, link->out.realtime_sent
	};
	u8 body[LINK_BODY_MAX] = { LINK_IN };

	link_put16(status.in_offset, link->in.offset);
	link_put16(status.ticks, rig.now_ns / MIDI_US(LINK_TICK_US));
	link_put16(body + 1, link->in.offset);
	if (action == NOISE)
		midi_port_receive(&rig.port, body, script_bytes(script, body, sizeof(body)),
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

static void write_block(struct script *script, struct midi_writer **writer)
{
	u8 bytes[128];
	size_t length = script_bytes(script, bytes, sizeof(bytes));
	struct midi_block *block = calloc(1, sizeof(*block) + length);

	if (!*writer) {
		*writer = calloc(1, sizeof(**writer));
		rig.allocations++;
		midi_output_open(&rig.port, *writer);
	}
	rig.allocations++;
	block->written_ns = rig.now_ns;
	block->length = length;
	memcpy(block->bytes, bytes, length);
	midi_writer_append(&rig.port, *writer, block);
}

static void close_writer(struct midi_writer **writer)
{
	if (*writer)
		midi_output_close(&rig.port, *writer);
	*writer = NULL;
}

static void programs_act(struct script *script, enum action action)
{
	u8 choice = script_byte(script), data[LINK_COMMAND_DATA_MAX];
	struct midi_writer **writer = &rig.writers[choice % WRITERS];
	struct midi_port *port = &rig.port;

	if (action == WRITE) {
		write_block(script, writer);
	} else if (action == CLOSE) {
		close_writer(writer);
	} else if (action == DROP && *writer) {
		midi_output_drop(port, *writer);
	} else if (action == COMMAND && port->link.state == LINK_UP &&
		   port->link.command.state != LINK_COMMAND_WAITING) {
		link_out_command(port, choice, data, script_bytes(script, data, sizeof(data)));
	} else if (action == SETTINGS) {
		port->settings.send_sensing = choice & 1;
		port->settings.pass_sensing = choice & 2;
		port->settings.running_status = choice & 4;
		port->settings.steady = choice & 8;
		port->output.panic |= !!(choice & 16);
	} else if (action == WAIT) {
		run_for(MIDI_US(20) * choice * choice);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct script script = { data, size };

	memset(&rig, 0, sizeof(rig));
	rig.now_ns = MIDI_MS(1);
	midi_port_init_link(&rig.port, &ops, (1 << LINK_SPEEDS) - 1, rig.now_ns);
	while (script.size) {
		enum action action = script_byte(&script) % ACTIONS;

		run_for(MIDI_US(100));
		if (action <= MIDI_IN)
			board_speaks(&script, action);
		else
			programs_act(&script, action);
	}

	run_for(0);
	midi_port_unplug(&rig.port, rig.now_ns);
	for (int i = 0; i < WRITERS; i++)
		close_writer(&rig.writers[i]);
	run_for(MIDI_MS(1));
	CHECK(!rig.reader.in_sysex && receiver_is_silent(&rig.reader));
	CHECK(!rig.allocations);
	return 0;
}
