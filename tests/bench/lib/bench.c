// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <stdlib.h>

#include "tests/bench/lib/bench.h"
#include "util/macros.h"

#define START_NS	MIDI_MS(1000)

const struct usb_host host_quiet = { MIDI_MS(1), MIDI_US(5), MIDI_US(35) };
const struct usb_host host_loaded = { MIDI_MS(1), MIDI_US(5), MIDI_US(500) };
const struct usb_host host_microframes = { MIDI_US(125), MIDI_US(5), MIDI_US(35) };
/* The simulator's own controller makes the frames here, so ours pass all on at once. */
const struct usb_host host_one_packet = { MIDI_US(20), MIDI_US(5), MIDI_US(35), 50 * USB_PACKET_NS };

void bench_require(bool holds, const char *failure)
{
	if (!holds)
		errx(1, "%s", failure);
}

void *bench_allocate(size_t size)
{
	void *memory = calloc(1, size);

	bench_require(memory, "out of memory");
	return memory;
}

double bench_tolerance_ppm(const char *board)
{
	return strcmp(board, "uno") && strcmp(board, "mega") ? 100 : 5000;
}

void bench_choose_interface(struct bench_setup *setup, const char *name)
{
	static const char *const boards[] = { "atmega16", "uno", "leonardo", "mega" };

	setup->class_compliant = !strcmp(name, "class");
	setup->board = setup->class_compliant ? "leonardo" : NULL;
	setup->usb_chip = strstr(name, "_16u2") ? "16u2" : NULL;
	for (size_t i = 0; i < ARRAY_SIZE(boards); i++)
		if (!strncmp(name, boards[i], strlen(boards[i])))
			setup->board = boards[i];
	bench_require(setup->board, "there is no such interface");
	setup->clock_error_ppm = bench_tolerance_ppm(setup->board);
}

static u32 line_write(struct rig *rig, const u8 *bytes, u32 length)
{
	return usb_queue(rig->line_context, bytes, length);
}

static u32 line_backlog(struct rig *rig)
{
	return usb_backlog(rig->line_context);
}

static void line_from_board(struct rig *rig, u8 byte, u32 baud)
{
	usb_from_device(rig->line_context, sim_link_heard(byte, baud, rig_baud(rig)), rig_now(rig));
}

static u64 line_run(struct rig *rig, u64 now_ns)
{
	return usb_run(rig->line_context, now_ns);
}

static u64 line_wake(struct rig *rig, u64 deadline_ns)
{
	struct bench *bench = container_of(rig, struct bench, rig);

	bench->wakeups += rig_now(rig) >= bench->timer_ns;
	bench->timer_ns = usb_wake(&bench->usb, deadline_ns);
	return bench->timer_ns;
}

static const struct rig_line usb_line = {
	.write = line_write,
	.backlog = line_backlog,
	.from_board = line_from_board,
	.run = line_run,
	.wake = line_wake,
};

static void to_board(void *context, const u8 *bytes, u32 length)
{
	struct rig *rig = context;

	sim_link_write(rig->sim, bytes, length, rig_baud(rig));
}

static void to_port(void *rig, const u8 *bytes, u32 length)
{
	container_of(rig, struct bench, rig)->wakeups++;
	rig_receive(rig, bytes, length);
}

void bench_run_until(struct bench *bench, u64 ns)
{
	if (ns > rig_now(&bench->rig))
		rig_run(&bench->rig, ns - rig_now(&bench->rig));
}

struct bench *bench_open(const struct bench_setup *setup)
{
	struct bench *bench = bench_allocate(sizeof(*bench));
	struct rig *rig = &bench->rig;

	bench->usb = (struct usb){
		.host = *setup->host, .seed = setup->seed, .event_char = LINK_END,
		.is_ft232 = !setup->usb_chip && strcmp(setup->board, "leonardo"),
		.context = rig, .to_device = to_board, .to_driver = to_port,
	};
	rig->config.board = setup->board;
	rig->config.usb_chip = setup->usb_chip;
	rig->config.usb_poll_ns = setup->host->packet_ns ?: USB_PACKET_NS;
	rig->config.clock_error_ppm = setup->clock_error_ppm;
	rig->line = &usb_line;
	rig->line_context = &bench->usb;
	if (setup->class_compliant) {
		bench->cable = bench_allocate(sizeof(*bench->cable));
		bench_require(class_cable_open(bench->cable, rig, &bench->usb),
			      "the cable does not appear");
	} else {
		bench_require(rig_connect(rig), "the link does not come up");
		rig->computer.port.settings.delay_us = setup->port_delay_us;
		rig->computer.port.settings.steady_delay_us = setup->steady_delay_us;
	}
	bench_run_until(bench, (rig_now(rig) / START_NS + 1) * START_NS +
			       setup->seed % 100 * MIDI_MS(1));
	return bench;
}

void bench_steady(struct bench *bench)
{
	struct rig *rig = &bench->rig;

	if (bench->cable)
		return;
	rig->computer.port.settings.steady = true;
	rig_poke(rig);
	bench_require(rig_wait(rig, link_is_steady(rig_link(rig)), 10 * SIM_S),
		      "the board's clock is never tracked");
}

void bench_close(struct bench *bench)
{
	const struct midi_counters *counters = &bench->rig.computer.port.counters;

	bench_require(!counters->link_errors && !counters->link_losses, "the link is damaged");
	bench_require(!counters->link_overruns, "the board is overrun by the link");
	bench_require(!counters->overruns && !counters->framing_errors, "MIDI IN loses bytes");
	bench_require(!counters->out_lost, "MIDI OUT loses bytes");
	bench_require(!sim_stats(bench->rig.sim)->faults, "the firmware breaks a rule of the chip's");
	rig_free(&bench->rig);
	free(bench->cable);
	free(bench);
}

void bench_write(struct bench *bench, unsigned int writer, const u8 *bytes, size_t length,
		 u64 due_ns)
{
	if (bench->cable) {
		class_cable_write(bench->cable, writer, bytes, length);
		return;
	}
	computer_write(&bench->rig.computer, writer, bytes, length, due_ns);
	rig_poke(&bench->rig);
}

bool bench_is_playing(struct bench *bench, unsigned int writer)
{
	struct computer *computer = &bench->rig.computer;

	if (bench->cable)
		return class_cable_is_playing(bench->cable, writer);
	return midi_output_unplayed(&computer->port.output, computer_writer(computer, writer));
}
