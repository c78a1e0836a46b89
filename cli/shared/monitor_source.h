/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the monitor's bytes come from: an endpoint's input, or the copy of our card's output. */
#ifndef DINMIDI_CLI_SHARED_MONITOR_SOURCE_H
#define DINMIDI_CLI_SHARED_MONITOR_SOURCE_H

#include <alsa/asoundlib.h>

#include "lib/alsa/endpoint.h"
#include "sysex/decode/decoder.h"

struct monitor_source {
	struct decoder decoder;
	const struct endpoint *endpoint;
	bool output;
	int fd;		/* to poll */
	bool more;	/* the last read stopped before the end */
	bool missed;	/* it found that bytes had been lost */
	snd_rawmidi_t *rawmidi;
	bool stamped;
	void *sequencer;	/* in place of @rawmidi, for a port that has none */
};

/* Set @decoder, @endpoint and @output first. It needs closing only if this succeeds. */
int monitor_source_open(struct monitor_source *source, struct error *err);
/* Feeds the decoder a part of what has come, so that a flood cannot keep the caller here. */
int monitor_source_read(struct monitor_source *source, struct error *err);
void monitor_source_close(struct monitor_source *source);

#endif
