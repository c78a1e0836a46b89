// SPDX-License-Identifier: GPL-2.0-or-later
/* The checks of one card, all from its status. */
#include <inttypes.h>

#include "cli/doctor/doctor.h"
#include "core/protocol/firmware_version.h"

/* Plugging a cable in makes a few, and so does a noisy day. */
#define ERRORS_IGNORED		10
#define ERROR_BYTES_IGNORED	1000

static bool too_many(uint64_t errors, uint64_t bytes)
{
	return errors > ERRORS_IGNORED && errors > bytes / ERROR_BYTES_IGNORED;
}

static void examine_counters(const char *name, const struct dinmidi_status *status)
{
	uint64_t framing = status->counters.framing_errors + status->counters.breaks;
	uint64_t bytes = status->counters.in_bytes + status->counters.out_bytes;

	if (too_many(framing, status->counters.in_bytes))
		finding("wiring", status->mode == DINMIDI_MODE_SERIAL ?
			"Give --baud the speed that the other end uses, and check that the grounds are joined." :
			"Check MIDI IN: pins 4 and 5 may be swapped, the signal inverted, or the optocoupler too slow for its pull-up.",
			"%s has %" PRIu64 " framing errors and breaks beside %" PRIu64 " good bytes",
			name, framing, (uint64_t)status->counters.in_bytes);
	if (too_many(status->counters.link_errors, bytes))
		finding("link", "Try another USB cable, or a lower speed with --baud.",
			"%s has %" PRIu64 " damaged frames on its link", name,
			(uint64_t)status->counters.link_errors);
	if (status->counters.overruns)
		finding("overruns", "Use a UART with a FIFO, or find what holds up interrupts.",
			"%s lost input %" PRIu64 " times", name, (uint64_t)status->counters.overruns);
}

void examine_card(const struct endpoint *endpoint, const struct dinmidi_status *status)
{
	const char *name = endpoint->name;

	if (status->state & DINMIDI_STATE_CONNECTED)
		finding("card", NULL, "%s is up, in %s mode", name, mode_name(status->mode));
	else if (status->mode == DINMIDI_MODE_LINK)
		finding("card",
			"Check the board's power, and flash it with make flash. A port without dinmidi's firmware needs --mode din or --mode serial.",
			"%s: no board answers on %.31s", name, status->tty);
	else
		finding("card", "Plug the adapter in again.", "%s: %.31s takes no bytes", name,
			status->tty);
	if (status->link_version)
		finding("firmware",
			status->firmware_version < FIRMWARE_VERSION ? "Flash it with make flash." : NULL,
			"%s: the %.15s board has firmware %u, and this release has %d", name,
			status->board, status->firmware_version, FIRMWARE_VERSION);
	examine_counters(name, status);
}
