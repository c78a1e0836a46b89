/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The sequencer has no drain. On a port of ours, a job still learns when its bytes have been
 * played, by finding them in the driver's copy of the output. No I/O, and no clock.
 */
#ifndef DINMIDI_LIB_JOBS_IO_AWAITED_H
#define DINMIDI_LIB_JOBS_IO_AWAITED_H

#include "driver/uapi/dinmidi.h"
#include "util/bytes.h"

/**
 * struct awaited - one message, or a part of a SysEx. All zero awaits nothing.
 * @bytes: as they were written
 * @seen: how many of them the copy has shown
 * @is_on_wire: our SysEx is known to be the one that is going out
 * @wire_free_us: when the wire will have played all that the copy has shown
 * @played_us: when it will have played those @seen bytes
 */
struct awaited {
	struct bytes bytes;
	size_t seen;
	bool is_on_wire;
	uint64_t wire_free_us;
	uint64_t played_us;
};

/* Returns false for want of memory. */
bool awaited_add(struct awaited *awaited, const uint8_t *bytes, size_t length);
/* Takes the next record of the copy, which may be another writer's. The wire needs @byte_us. */
void awaited_take(struct awaited *awaited, const struct dinmidi_sent *record, unsigned int byte_us);
/* The port has nothing queued, so what has not been seen was dropped. */
void awaited_give_up(struct awaited *awaited);
/* How many bytes have yet to be played. */
size_t awaited_count(const struct awaited *awaited, uint64_t now_us);

#endif
