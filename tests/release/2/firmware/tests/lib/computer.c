// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <sys/param.h>

#include "tests/lib/computer.h"
#include "util/macros.h"

/* As in the driver */
#define BLOCK_MAX (4096 - sizeof(struct midi_block))

#define OF_TTY(part)	container_of(part, struct computer, line.tty)
#define OF_OUTPUT(part)	container_of(part, struct computer, port.output)

static void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		abort();
	return memory;
}

static u32 tty_write(struct midi_tty *tty, const u8 *bytes, u32 length)
{
	return OF_TTY(tty)->ops->write(OF_TTY(tty), bytes, length);
}

static u32 tty_backlog(struct midi_tty *tty)
{
	return OF_TTY(tty)->ops->backlog(OF_TTY(tty));
}

static void tty_set_speed(struct midi_tty *tty)
{
	if (OF_TTY(tty)->ops->set_speed)
		OF_TTY(tty)->ops->set_speed(OF_TTY(tty));
}

static void tty_catch_up(struct midi_tty *tty)
{
	OF_TTY(tty)->catching_up = true;
}

static const struct midi_tty_ops tty_ops = { tty_write, tty_backlog, tty_set_speed, tty_catch_up };

static void deliver(struct midi_input *input, const u8 *bytes, u32 length)
{
	struct computer *computer = container_of(input, struct computer, port.input);

	computer->ops->deliver(computer, bytes, length);
}

static void sent(struct midi_output *output, const struct midi_message *message, u64 now_ns)
{
	if (OF_OUTPUT(output)->ops->sent)
		OF_OUTPUT(output)->ops->sent(OF_OUTPUT(output), message);
}

static void free_block(struct midi_output *output, struct midi_block *block)
{
	OF_OUTPUT(output)->live_blocks--;
	free(block);
}

static void free_writer(struct midi_output *output, struct midi_writer *writer)
{
	OF_OUTPUT(output)->live_writers--;
	free(writer);
}

static const struct midi_output_ops output_ops = { sent, free_block, free_writer };

void computer_init(struct computer *computer, const struct computer_ops *ops,
		   enum midi_line_mode mode, u32 baud_or_speeds, u64 now_ns)
{
	computer->ops = ops;
	midi_port_init(&computer->port, deliver, &output_ops, now_ns);
	computer->port.settings.running_status = midi_line_suits_running_status(mode);
	computer_plug(computer, mode, baud_or_speeds);
}

void computer_plug(struct computer *computer, enum midi_line_mode mode, u32 baud_or_speeds)
{
	computer->unplugged = false;
	memset(&computer->line, 0, sizeof(computer->line));
	if (mode == MIDI_LINE_LINK)
		midi_line_init_link(&computer->line, &tty_ops, &computer->port, baud_or_speeds);
	else
		midi_line_init_uart(&computer->line, &tty_ops, &computer->port, mode, baud_or_speeds);
}

void computer_free(struct computer *computer)
{
	midi_output_free(&computer->port.output);
}

u64 computer_run(struct computer *computer, u64 now_ns)
{
	struct midi_line *line = computer->unplugged ? NULL : &computer->line;
	u64 deadline_ns = midi_run(&computer->port, line, now_ns);

	if (!computer->catching_up ||
	    (computer->ops->is_starved && computer->ops->is_starved(computer)))
		return deadline_ns;
	computer->catching_up = false;
	computer->line.tty.caught_up_ns = now_ns;
	return midi_run(&computer->port, line, now_ns);
}

u64 computer_receive(struct computer *computer, const u8 *bytes, size_t length, u64 now_ns)
{
	const struct midi_input *input = &computer->port.input;
	size_t at = computer->unplugged ? length : 0;
	u64 deadline_ns;

	do {
		if (at < length && !midi_input_is_behind(input, now_ns))
			at += midi_line_receive(&computer->line, bytes + at, length - at, now_ns);
		deadline_ns = computer_run(computer, now_ns);
	} while (at < length || midi_input_is_behind(input, now_ns));
	return deadline_ns;
}

struct midi_writer *computer_writer(struct computer *computer, unsigned int number)
{
	struct midi_writer **writer = &computer->writers[number];

	if (!*writer) {
		*writer = allocate(sizeof(**writer));
		computer->live_writers++;
		midi_output_open(&computer->port.output, *writer);
	}
	return *writer;
}

struct midi_block *computer_blocks(struct computer *computer, const u8 *bytes, size_t length,
				   size_t block_max, u64 now_ns)
{
	struct midi_block *blocks = NULL, **end = &blocks;

	for (size_t at = 0; at < length; at += block_max, end = &(*end)->next) {
		size_t part = MIN(length - at, block_max);

		*end = allocate(sizeof(**end) + part);
		computer->live_blocks++;
		midi_block_init(*end, part, now_ns);
	}
	midi_blocks_fill(&(struct midi_cursor){ .block = blocks }, bytes, length);
	return blocks;
}

void computer_write(struct computer *computer, unsigned int number, const u8 *bytes, size_t length,
		    u64 now_ns)
{
	midi_writer_append(computer_writer(computer, number),
			   computer_blocks(computer, bytes, length, BLOCK_MAX, now_ns));
}

void computer_close(struct computer *computer, unsigned int number, enum midi_leaving how)
{
	midi_output_close(&computer->port.output, computer_writer(computer, number), how);
	computer->writers[number] = NULL;
}

void computer_unplug(struct computer *computer, u64 now_ns)
{
	computer->unplugged = true;
	midi_line_lose(&computer->line, now_ns);
}
