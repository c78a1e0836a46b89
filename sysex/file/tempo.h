/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From the ticks of a Standard MIDI File to time. */
#ifndef DINMIDI_SYSEX_FILE_TEMPO_H
#define DINMIDI_SYSEX_FILE_TEMPO_H

#include "util/bytes.h"

#define TEMPO_DEFAULT_US	500000	/* for a beat, which is 120 a minute */

/* All zero to begin. @division is the header's, and @changes needs bytes_free(). */
struct tempo_map {
	unsigned int division;
	struct bytes changes;
};

/* Changes may come in any order. Call tempo_finish() after the last, and before tempo_time_us(). */
void tempo_add(struct tempo_map *map, uint64_t tick, uint32_t beat_us);
void tempo_finish(struct tempo_map *map);
double tempo_time_us(const struct tempo_map *map, uint64_t tick);

#endif
