/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The driver's core and a simulated board, with a model of USB and of the host between them. */
#ifndef TESTS_BENCH_LIB_BENCH_H
#define TESTS_BENCH_LIB_BENCH_H

#include "tests/bench/lib/class_cable.h"
#include "tests/bench/lib/usb.h"
#include "tests/firmware/lib/rig.h"

extern const struct usb_host host_quiet, host_loaded, host_microframes, host_one_packet;

struct bench_setup {
	const char *board;
	const char *usb_chip;	/* "16u2"; or NULL for an FT232, or for the board's own USB */
	bool class_compliant;	/* a Leonardo as a plain USB MIDI cable, without our driver */
	double clock_error_ppm;
	const struct usb_host *host;
	u32 steady_delay_us;	/* 0 for the one that the driver finds */
	u32 port_delay_us;	/* the port's setting; the delays that are measured leave it out */
	size_t messages;
	unsigned int seed;
};

/*
 * Sets the first four fields, with a clock that is as fast as the board's tolerance allows.
 * @name is a board's, or that and "_16u2", or "class".
 */
void bench_choose_interface(struct bench_setup *setup, const char *name);
/* How far off the board's crystal or resonator is taken to be. */
double bench_tolerance_ppm(const char *board);

struct bench {
	struct rig rig;
	struct usb usb;
	struct class_cable *cable;	/* in place of the driver, or NULL */
	u64 timer_ns;
	u64 wakeups;			/* of the driver: its timer, and bytes from the tty */
};

/* Returns with the link up, always at the same moment. */
struct bench *bench_open(const struct bench_setup *setup);
/*
 * Turns steady mode on, and returns as soon as the driver trusts the board's clock.
 * A class-compliant cable has no such mode, and goes on as it was.
 */
void bench_steady(struct bench *bench);
void bench_close(struct bench *bench);

void bench_run_until(struct bench *bench, u64 ns);
/* A program writes whole messages now. Only our driver can heed @due_ns. */
void bench_write(struct bench *bench, unsigned int writer, const u8 *bytes, size_t length,
		 u64 due_ns);
/* Whether bytes of that writer's have yet to leave MIDI OUT. */
bool bench_is_playing(struct bench *bench, unsigned int writer);

/* These end the program if they fail. */
void bench_require(bool holds, const char *failure);
void *bench_allocate(size_t size);

#endif
