// SPDX-License-Identifier: GPL-2.0-or-later
/* The checks of one card and its ports, from their status and from who has them open. */
#include <inttypes.h>
#include <sys/param.h>

#include "cli/doctor/doctor.h"
#include "core/protocol/firmware_version.h"
#include "lib/alsa/hwdep.h"
#include "lib/alsa/losses.h"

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

	if (too_many(framing, status->counters.in_bytes))
		finding("wiring", status->mode == DINMIDI_MODE_SERIAL ?
			"Give --baud the speed that the other end uses, and check that the grounds are joined." :
			"Check MIDI IN: pins 4 and 5 may be swapped, the signal inverted, or the optocoupler too slow for its pull-up.",
			"%s has %" PRIu64 " framing errors and breaks beside %" PRIu64 " good bytes",
			name, framing, (uint64_t)status->counters.in_bytes);
	if (status->counters.overruns)
		finding("overruns", "Use a UART with a FIFO, or find what holds up interrupts.",
			"%s lost input %" PRIu64 " times", name, (uint64_t)status->counters.overruns);
}

/* Each port of a card has the counters of the line that they share. */
static void examine_link(const char *name, const struct dinmidi_status *status)
{
	const struct reset_cause *cause = reset_cause_of(status);
	uint64_t breaks = status->counters.link_losses;
	uint64_t bytes = status->counters.in_bytes + status->counters.out_bytes;

	if (too_many(status->counters.link_errors, bytes))
		finding("link", "Try another USB cable, or a lower speed with --baud.",
			"%s has %" PRIu64 " damaged frames on its link", name,
			(uint64_t)status->counters.link_errors);
	if (cause->text)
		finding("reset", cause->remedy, "%s: the board was last reset by %s", name, cause->text);
	if (breaks)
		finding_note("losses", "%s: the board was reset or fell silent %" PRIu64 " time%s", name,
			     breaks, breaks == 1 ? "" : "s");
}

/* What was lost may be long past, and its cause mended, so that alone is no problem. */
void examine_port(const struct endpoint *endpoint, const struct dinmidi_status *status)
{
	const char *name = endpoint->name;
	struct bytes text = { 0 };

	examine_counters(name, status);
	losses_describe(&text, &(struct dinmidi_status){ 0 }, status);
	if (text.length)
		finding_note("losses", "%s has %s", name, bytes_text(&text));
	bytes_free(&text);
}

static void examine_lateness(const char *name, const struct dinmidi_status *status,
			     unsigned int steady_us)
{
	uint64_t late = status->counters.late;
	unsigned int longer_ms = MIN(steady_us * 3 / 2 / 1000 + 1, DINMIDI_STEADY_DELAY_US_MAX / 1000);
	char remedy[320];

	if (!steady_us || !too_many(late, status->counters.in_bytes + status->counters.out_bytes)) {
		finding_note("late", "%s had %" PRIu64 " late message%s in steady mode", name, late,
			     late == 1 ? "" : "s");
		return;
	}
	snprintf(remedy, sizeof(remedy),
		 "Give the interface a USB socket of its own, or allow more time: dinmidi set -p %s steady-delay=%u",
		 name, longer_ms);
	finding("late", remedy, "%s had %" PRIu64 " late messages, and its steady delay is %g ms", name,
		late, steady_us / 1e3);
}

void examine_timing(const struct endpoint *endpoint, const struct dinmidi_status *status,
		    struct dinmidi_port_info info)
{
	uint64_t bad = status->counters.bad_stamps;

	if (info.delay_us)
		finding("delay", NULL, "%s holds back its output by %g ms, as was set", endpoint->name,
			info.delay_us / 1e3);
	if (status->counters.late)
		examine_lateness(endpoint->name, status, info.steady_out_us);
	if (bad)
		finding_note("stamps", "%s got %" PRIu64 " scheduled event%s whose time made no sense: %s",
			     endpoint->name, bad, bad == 1 ? "" : "s",
			     "each was played when it came, so look at the program's timing settings");
}

void examine_subdevices(const struct endpoint *endpoint, const struct raw_holders sides[RAW_SIDES])
{
	for (int side = 0; side < RAW_SIDES; side++) {
		const struct raw_holders *raw = &sides[side];
		/* Whoever chose a single subdevice means it to be taken. */
		bool crowded = raw->count == raw->subdevices && raw->subdevices > 1;
		struct bytes text = { 0 };

		if (!raw->count)
			continue;
		raw_holders_describe(&text, raw);
		finding("subdevices", crowded ?
			"No other program can open the raw port that way. End one of these, or use the sequencer's port, which has no such limit." :
			NULL, "%s has raw %s on %s", endpoint->name, raw_side_name(side), bytes_text(&text));
		bytes_free(&text);
	}
}

void examine_card(const struct endpoint *endpoint, const struct dinmidi_status *status)
{
	const char *name = endpoint->name;
	char tty[64], reflash[192];

	hwdep_tty_path(status, tty, sizeof(tty));
	snprintf(reflash, sizeof(reflash), "Flash it: sudo dinmidi flash %s%s--board %.15s", tty,
		 *tty ? " " : "", status->board);
	if (status->state & DINMIDI_STATE_CONNECTED)
		finding("card", NULL, "%s is up, in %s mode", name, mode_name(status->mode));
	else if (status->state & DINMIDI_STATE_UNPLUGGED)
		finding("card", "Plug the interface in, or take the card away with dinmidi remove.",
			"%s is unplugged, and its card stays", name);
	else if (status->mode == DINMIDI_MODE_LINK)
		finding("card",
			"Check the board's power, and give it firmware with dinmidi flash. A port without dinmidi's firmware needs --mode din or --mode serial.",
			"%s: no board answers on %.31s", name, status->tty);
	else
		finding("card", "Plug the adapter in again.", "%s: %.31s takes no bytes", name,
			status->tty);
	if (status->link_version)
		finding("firmware", status->firmware_version < FIRMWARE_VERSION ? reflash : NULL,
			"%s: the %.15s board has firmware %u, and this release has %d", name,
			status->board, status->firmware_version, FIRMWARE_VERSION);
	examine_link(name, status);
	examine_port(endpoint, status);
}
