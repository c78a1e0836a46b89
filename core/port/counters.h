/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a port counts. Documentation/reference/driver.md says what each counter means. */
#ifndef DINMIDI_CORE_PORT_COUNTERS_H
#define DINMIDI_CORE_PORT_COUNTERS_H

#include "core/types.h"

/*
 * The uapi header has to stand alone, so it lists these names too. The driver
 * does not compile if the two lists differ.
 */
struct midi_counters {
	u64 in_bytes, out_bytes;
	u64 framing_errors, breaks, overruns;
	u64 reader_drops, sensing_losses;
	u64 out_lost, out_refused, out_dropped, sysex_cut;
	u64 link_errors, link_overruns, resends, link_losses, late;
	u64 notes_dropped, panics, unplugs, bad_stamps;
};

#endif
