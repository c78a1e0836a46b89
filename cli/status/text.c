// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>

#include "cli/status/held.h"
#include "cli/status/text.h"
#include "lib/alsa/losses.h"
#include "util/escape.h"

void status_add_heading(struct bytes *text, const struct interface *interface)
{
	interface_add_label(text, interface);
	bytes_printf(text, ": %s, %s mode", interface->state, mode_name(interface->mode));
	if (interface->tty[0])
		bytes_printf(text, ", on %s", ESCAPED(interface->tty));
	if (interface->baud)
		bytes_printf(text, " at %u baud", interface->baud);
}

static void print_board(const struct dinmidi_status *status)
{
	const char *cause = reset_cause_of(status)->text;

	printf("  board: %s, firmware %u, link version %u%s\n", ESCAPED(status->board),
	       status->firmware_version, status->link_version,
	       status->state & DINMIDI_STATE_STEADY ? ", steady timing" : "");
	if (cause)
		printf("  last reset by %s\n", cause);
}

static void print_held(const char *socket, const struct dinmidi_held *held)
{
	struct bytes text = { 0 };

	held_describe(&text, held);
	if (text.length)
		printf("  held on %s: %s\n", socket, bytes_text(&text));
	bytes_free(&text);
}

static void print_raw(enum raw_side side, const struct raw_holders *holders)
{
	struct bytes text = { 0 };

	raw_holders_describe(&text, holders);
	if (holders->count)
		printf("  raw %s: %s\n", raw_side_name(side), ESCAPED(bytes_text(&text)));
	bytes_free(&text);
}

static void print_delays(const struct interface *interface)
{
	const struct dinmidi_port_info *info = &interface->info;

	if (!interface_out_delay_us(interface) && !info->steady_in_us)
		return;
	printf("  delay: %g ms out", interface_out_delay_us(interface) / 1e3);
	if (info->delay_us && info->steady_out_us)
		printf(" (%g set for the port, %g for steady timing)", info->delay_us / 1e3,
		       info->steady_out_us / 1e3);
	printf(", %g ms in\n", info->steady_in_us / 1e3);
}

static void print_traffic(const struct interface *interface)
{
	const struct dinmidi_status *status = &interface->status;

	print_delays(interface);
	printf("  bytes: %" PRIu64 " in, %" PRIu64 " out, %u waiting",
	       (uint64_t)status->counters.in_bytes, (uint64_t)status->counters.out_bytes,
	       status->out_queued);
	if (interface->playing.queued_ms)
		printf(", which take %.1f s", interface->playing.queued_ms / 1000.0);
	putchar('\n');
	print_held("MIDI IN", &interface->playing.in);
	print_held("MIDI OUT", &interface->playing.out);
	if (!interface->tells_held)
		puts("  held notes: not known, since the loaded module is older than this command");
	for (int side = 0; side < RAW_SIDES; side++)
		print_raw(side, &interface->raw[side]);
	if (strcmp(interface_sensing(interface), "off"))
		printf("  active sensing: %s\n", interface_sensing(interface));
	for (size_t i = FIRST_EVENT_COUNTER; i < COUNTERS; i++)
		if (status->room[i])
			printf("  %s: %" PRIu64 "\n", counter_names[i], (uint64_t)status->room[i]);
}

void status_print_interface(const struct interface *interface)
{
	const struct device_report *known = interface->known;
	struct bytes heading = { 0 };

	status_add_heading(&heading, interface);
	puts(bytes_text(&heading));
	bytes_free(&heading);
	if (interface->has_card)
		printf("  port: %s (card %d%s)\n", interface->endpoint.name, interface->endpoint.card,
		       interface->status.state & DINMIDI_STATE_STAYS ? ", which stays" : "");
	if (known)
		printf("  %s: %s\n", known->saved.enrolled ? "enrolled as" : "known as",
		       ESCAPED(known->saved.identity));
	if (known && known->failure[0])
		printf("  %s\n", ESCAPED(known->failure));
	if (interface->status.link_version)
		print_board(&interface->status);
	if (interface->has_card)
		print_traffic(interface);
}

void status_print_port(const struct interface *interface)
{
	struct bytes label = { 0 };

	interface_add_label(&label, interface);
	printf("%s: %s\n  port: %s\n", bytes_text(&label), interface->state, interface->endpoint.name);
	bytes_free(&label);
	print_traffic(interface);
}

void status_print_daemon(const struct known *known)
{
	if (known->daemon_runs)
		printf("dinmidid: version %s, process %d\n", ESCAPED(known->version), known->pid);
	else
		puts("dinmidid: not running");
}
