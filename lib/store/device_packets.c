// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <string.h>

#include "lib/store/device_packets.h"

/* The fields of PACKET_DEVICE, and of the requests that change a device. */
enum {
	DEVICE_FIELD_NAME = 1,
	DEVICE_FIELD_MODE = 2,
	DEVICE_FIELD_BAUD = 3,
	DEVICE_FIELD_NUMBER = 4,
	DEVICE_FIELD_IDENTITY = 5,
	DEVICE_FIELD_ENROLLED = 6,
	DEVICE_FIELD_PHASE = 7,
	DEVICE_FIELD_TTY = 8,
	DEVICE_FIELD_CARD = 9,
	DEVICE_FIELD_FAILURE = 10,
	DEVICE_FIELD_STAY = 11,
	DEVICE_FIELD_SUBDEVICES = 12,
	DEVICE_FIELD_CONTROLS_KNOWN = 13,
	DEVICE_FIELD_CONTROLS_ON = 14,
	DEVICE_FIELD_KEYS = 15,
	DEVICE_FIELD_PORTS = 16,
	DEVICE_FIELD_PORT = 17,
	DEVICE_FIELD_PORT_KEYS = 32,	/* and the next 15, one for each port */
};

static void draft_keys(struct draft *draft, const struct key_values *values)
{
	char line[KEYS_LINE_SIZE];

	if (*keys_print(values, "", line))
		draft_text(draft, DEVICE_FIELD_KEYS, line + 1);
}

static int packet_keys(const struct packet *packet, struct key_values *values, struct error *err)
{
	char line[KEYS_LINE_SIZE], *rest = line;
	size_t length;

	if (!packet_bytes(packet, DEVICE_FIELD_KEYS, &length))
		return 0;
	if (!packet_text(packet, DEVICE_FIELD_KEYS, line, sizeof(line)))
		return error_set(err, ERR_USAGE, "the settings are not text of under %zu bytes",
				 sizeof(line));
	while (rest)
		if (keys_parse_printed(values, strsep(&rest, " "), err))
			return err->code;
	return 0;
}

void device_request_encode(struct draft *draft, const struct device_request *request)
{
	const struct settings *settings = &request->settings;

	draft_start(draft, request->type);
	if (request->devnum)
		draft_number(draft, DEVICE_FIELD_NUMBER, request->devnum);
	if (request->type == PACKET_ADD || !request->devnum)
		draft_text(draft, DEVICE_FIELD_NAME, settings->name);
	if (request->type == PACKET_ADD) {
		draft_number(draft, DEVICE_FIELD_MODE, settings->mode);
		draft_number(draft, DEVICE_FIELD_BAUD, settings->baud);
	}
	if (request->former[0])
		draft_text(draft, DEVICE_FIELD_IDENTITY, request->former);
	if (settings->stay)
		draft_number(draft, DEVICE_FIELD_STAY, true);
	if (settings->ports)
		draft_number(draft, DEVICE_FIELD_PORTS, settings->ports);
	if (request->port)
		draft_number(draft, DEVICE_FIELD_PORT, request->port);
	draft_keys(draft, &request->values);
}

/* A number that is too large must not wrap round to one that passes the checks. */
static unsigned int requested_number(const struct packet *packet, unsigned int tag)
{
	uint64_t number = packet_number(packet, tag, 0);

	return number > UINT_MAX ? UINT_MAX : number;
}

int device_request_decode(const struct packet *packet, struct device_request *request,
			  struct error *err)
{
	size_t length;

	*request = (struct device_request){
		.type = packet->type,
		.devnum = packet_number(packet, DEVICE_FIELD_NUMBER, 0),
		.settings.mode = requested_number(packet, DEVICE_FIELD_MODE),
		.settings.baud = requested_number(packet, DEVICE_FIELD_BAUD),
		.settings.stay = requested_number(packet, DEVICE_FIELD_STAY),
		.settings.ports = requested_number(packet, DEVICE_FIELD_PORTS),
		.port = requested_number(packet, DEVICE_FIELD_PORT),
	};
	if (request->port >= DINMIDI_PORTS_MAX)
		return error_set(err, ERR_USAGE, "a port's number is 0 to %d", DINMIDI_PORTS_MAX - 1);
	if (packet_bytes(packet, DEVICE_FIELD_NAME, &length) &&
	    !packet_text(packet, DEVICE_FIELD_NAME, request->settings.name, CARD_NAME_SIZE))
		return card_name_refuse_length(err);
	packet_text(packet, DEVICE_FIELD_IDENTITY, request->former, IDENTITY_SIZE);
	return packet_keys(packet, &request->values, err);
}

void device_report_encode(struct draft *draft, const struct device_report *report)
{
	const struct saved_device *saved = &report->saved;
	struct switch_bits bits = switches_to_bits(&saved->ports[0].controls);
	char line[KEYS_LINE_SIZE];

	draft_start(draft, PACKET_DEVICE);
	draft_text(draft, DEVICE_FIELD_NAME, saved->settings.name);
	draft_number(draft, DEVICE_FIELD_MODE, saved->settings.mode);
	draft_number(draft, DEVICE_FIELD_BAUD, saved->settings.baud);
	draft_text(draft, DEVICE_FIELD_IDENTITY, saved->identity);
	draft_number(draft, DEVICE_FIELD_ENROLLED, saved->enrolled);
	draft_number(draft, DEVICE_FIELD_PHASE, report->phase);
	if (report->tty[0])
		draft_text(draft, DEVICE_FIELD_TTY, report->tty);
	if (report->card >= 0)
		draft_number(draft, DEVICE_FIELD_CARD, report->card);
	if (report->failure[0])
		draft_text(draft, DEVICE_FIELD_FAILURE, report->failure);
	draft_number(draft, DEVICE_FIELD_STAY, saved->settings.stay);
	draft_number(draft, DEVICE_FIELD_SUBDEVICES, saved->settings.subdevices);
	draft_number(draft, DEVICE_FIELD_CONTROLS_KNOWN, bits.known);
	draft_number(draft, DEVICE_FIELD_CONTROLS_ON, bits.on);
	draft_keys(draft, &saved->ports[0].waiting);
	draft_number(draft, DEVICE_FIELD_PORTS, settings_ports(&saved->settings));
	for_each_port(port)
		if (*saved_port_print(saved, port, line))
			draft_text(draft, DEVICE_FIELD_PORT_KEYS + port, line + 1);
}

void device_report_decode(const struct packet *packet, struct device_report *report)
{
	struct saved_device *saved = &report->saved;
	char line[KEYS_LINE_SIZE];
	struct error ignored;

	packet_text(packet, DEVICE_FIELD_NAME, saved->settings.name, CARD_NAME_SIZE);
	packet_text(packet, DEVICE_FIELD_IDENTITY, saved->identity, IDENTITY_SIZE);
	packet_text(packet, DEVICE_FIELD_TTY, report->tty, sizeof(report->tty));
	packet_text(packet, DEVICE_FIELD_FAILURE, report->failure, sizeof(report->failure));
	saved->settings.mode = packet_number(packet, DEVICE_FIELD_MODE, 0);
	saved->settings.baud = packet_number(packet, DEVICE_FIELD_BAUD, 0);
	saved->enrolled = packet_number(packet, DEVICE_FIELD_ENROLLED, 0);
	saved->settings.stay = packet_number(packet, DEVICE_FIELD_STAY, 0);
	saved->settings.subdevices = packet_number(packet, DEVICE_FIELD_SUBDEVICES, 0);
	saved->settings.ports = packet_number(packet, DEVICE_FIELD_PORTS, 0);
	switches_from_bits(&saved->ports[0].controls, (struct switch_bits){
		.known = packet_number(packet, DEVICE_FIELD_CONTROLS_KNOWN, 0),
		.on = packet_number(packet, DEVICE_FIELD_CONTROLS_ON, 0),
	});
	packet_keys(packet, &saved->ports[0].waiting, &ignored);
	for_each_port(port)
		if (packet_text(packet, DEVICE_FIELD_PORT_KEYS + port, line, sizeof(line)))
			saved_port_parse(saved, port, line);
	report->phase = packet_number(packet, DEVICE_FIELD_PHASE, DEVICE_UNPLUGGED);
	report->card = packet_number(packet, DEVICE_FIELD_CARD, -1);
}
