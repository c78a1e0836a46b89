/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Two MIDI cables in simulated time, between a transfer and an instrument. */
#ifndef TESTS_CABLE_H
#define TESTS_CABLE_H

#include "sysex/transfer/transfer.h"
#include "tests/unit/lib/sampler.h"
#include "tests/unit/lib/synth.h"

/* Bytes, each with the time when its stop bit ends. */
struct cable_log {
	struct bytes bytes;
	struct bytes times;
};

/**
 * struct cable - a run; all zero is one at time 0
 * @transfer: from cable_start()
 * @sampler: at the far end, or NULL
 * @synth: likewise
 * @pauses: for the transfer
 * @host_delay_us: how late the transfer learns of input, and that output has been played
 * @sent_delay_us: how much later still it learns the second
 * @now_us: the time
 * @out: what has been played
 * @in: what has come or will
 * @in_taken: how much of that the transfer has had
 * @piece_taken: how much of the transfer's output is in @out
 * @piece_us: when its next byte has been played; 0 while there is none
 */
struct cable {
	struct transfer *transfer;
	struct sampler *sampler;
	struct synth *synth;
	struct pause_table pauses;
	uint64_t host_delay_us;
	uint64_t sent_delay_us;
	uint64_t now_us;
	struct cable_log out;
	struct cable_log in;
	size_t in_taken;
	size_t piece_taken;
	uint64_t piece_us;
};

/* Waits that @options leaves at 0 become 5 s for an answer and 1 s of silence. */
void cable_start(struct cable *cable, struct transfer_options options, const uint8_t *data,
		 size_t length);
/* Has bytes come in from @at_us on, or behind those that are coming already. */
void cable_feed(struct cable *cable, uint64_t at_us, const uint8_t *bytes, size_t length);
void cable_run_until(struct cable *cable, uint64_t until_us);
/* Until the transfer is over. Returns its result. */
int cable_run(struct cable *cable);
void cable_cancel(struct cable *cable);
void cable_free(struct cable *cable);

uint64_t cable_time_us(const struct cable_log *log, size_t index);
/* How long the wire was idle before this byte of the output. */
uint64_t cable_gap_us(const struct cable *cable, size_t index);

#endif
