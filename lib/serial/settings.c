// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "core/protocol/layouts.h"
#include "lib/alsa/endpoint.h"
#include "lib/serial/discipline.h"
#include "lib/serial/settings.h"
#include "util/escape.h"
#include "util/file.h"

static const char *const mode_names[] = {
	[DINMIDI_MODE_LINK] = "link",
	[DINMIDI_MODE_DIN] = "din",
	[DINMIDI_MODE_SERIAL] = "serial",
};

const char *mode_name(unsigned int mode)
{
	return mode && mode < ARRAY_SIZE(mode_names) ? mode_names[mode] : "unknown";
}

unsigned int mode_by_name(const char *word)
{
	for (unsigned int mode = 1; mode < ARRAY_SIZE(mode_names); mode++)
		if (!strcmp(word, mode_names[mode]))
			return mode;
	return 0;
}

const char *port_label(char label[PORT_LABEL_SIZE], const char *card, unsigned int port)
{
	if (port)
		snprintf(label, PORT_LABEL_SIZE, "%.15s:%u", card, port);
	else
		snprintf(label, PORT_LABEL_SIZE, "%.15s", card);
	return label;
}

int card_name_check(const char *name, struct error *err)
{
	/* A card's id is also its name in /proc/asound, where ALSA has these already. */
	static const char *const reserved[] = {
		"version", "meminfo", "memdebug", "detect", "devices", "oss", "timers", "synth",
		"pcm", "seq",
	};
	bool valid = isalpha((unsigned char)*name) && strlen(name) < CARD_NAME_SIZE;
	bool is_reserved = !strncmp(name, "card", 4);

	for (const char *c = name; *c; c++)
		valid &= isalnum((unsigned char)*c) || *c == '_' || *c == '-';
	if (!valid)
		return error_set(err, ERR_USAGE, "'%.40s': a card's name is " CARD_NAME_RULE, name);
	for (size_t i = 0; i < ARRAY_SIZE(reserved); i++)
		is_reserved |= !strcmp(name, reserved[i]);
	if (is_reserved)
		return error_set(err, ERR_USAGE, "'%s': ALSA keeps that name: choose another", name);
	return 0;
}

int card_name_refuse_length(struct error *err)
{
	return error_set(err, ERR_USAGE, "a card's name has at most %d characters",
			 CARD_NAME_SIZE - 1);
}

int port_name_check(const char *name, struct error *err)
{
	/* -p gives these to alsa-lib. */
	static const char *const reserved[] = { "default", "hw", "sysdefault", "virtual" };
	size_t length = strlen(name);
	const char *fault = NULL;

	if (!length || length >= DINMIDI_PORT_NAME_SIZE || strpbrk(name, ":,") ||
	    strcmp(ESCAPED(name), name))
		fault = "a port's name is " PORT_NAME_RULE;
	else if (*name == ' ' || name[length - 1] == ' ')
		fault = "a port's name neither begins nor ends with a space";
	else if (!name[strspn(name, "0123456789")] && atol(name) <= ENDPOINT_CARDS_MAX)
		fault = "-p would take that for a card's number: add a letter";
	for (size_t i = 0; i < ARRAY_SIZE(reserved); i++)
		if (!strcmp(name, reserved[i]))
			fault = "ALSA keeps that name: choose another";
	return fault ? error_set(err, ERR_USAGE, "'%.40s': %s", name, fault) : 0;
}

static int check_link_baud(unsigned int baud, struct error *err)
{
	for (int speed = 0; speed < LINK_SPEEDS; speed++)
		if (baud == link_baud(speed))
			return 0;
	error_format(err, ERR_USAGE, "a link cannot run at %u baud, only at", baud);
	for (int speed = 0; speed < LINK_SPEEDS; speed++)
		error_append(err, "%s %u", speed ? "," : "", (unsigned int)link_baud(speed));
	return error_append(err, ": for plain MIDI give --mode din or --mode serial");
}

int settings_check(const struct settings *settings, struct error *err)
{
	if (settings->name[0] && card_name_check(settings->name, err))
		return err->code;
	if (settings->mode >= ARRAY_SIZE(mode_names))
		return error_set(err, ERR_USAGE, "the mode is link, din or serial");
	if (settings->ports > DINMIDI_PORTS_MAX)
		return error_set(err, ERR_USAGE, "a card has 1 to %d ports", DINMIDI_PORTS_MAX);
	if (!settings->baud)
		return 0;
	if (settings->baud < BAUD_MIN || settings->baud > BAUD_MAX)
		return error_set(err, ERR_USAGE, "the speed is from %d to %d baud", BAUD_MIN,
				 BAUD_MAX);
	if (!settings->mode || settings->mode == DINMIDI_MODE_LINK)
		return check_link_baud(settings->baud, err);
	return 0;
}

int settings_check_choice(const struct settings *settings, struct error *err)
{
	if (settings->ports && settings->mode != DINMIDI_MODE_SERIAL)
		return error_set(err, ERR_USAGE, "--ports goes with --mode serial: %s",
				 "a din line has one port, and a board tells how many it has");
	return settings_check(settings, err);
}

void settings_complete(struct settings *settings)
{
	if (!settings->mode)
		settings->mode = DINMIDI_MODE_LINK;
	if (!settings->baud && settings->mode != DINMIDI_MODE_LINK)
		settings->baud = settings->mode == DINMIDI_MODE_DIN ? MIDI_BAUD : SERIAL_BAUD;
}

unsigned int settings_subdevices(const struct settings *settings)
{
	return settings->subdevices ?: (unsigned int)driver_parameter("subdevices", 0);
}

unsigned int settings_ports(const struct settings *settings)
{
	return settings->ports ?: 1;
}

static bool same_port_names(const struct settings *one, const struct settings *other)
{
	for (int port = 0; port < DINMIDI_PORTS_MAX; port++)
		if (strcmp(one->port_names[port], other->port_names[port]))
			return false;
	return true;
}

bool settings_name_a_port(const struct settings *settings)
{
	return !same_port_names(settings, &(struct settings){ 0 });
}

bool settings_same_card(const struct settings *one, const struct settings *other)
{
	return !strcmp(one->name, other->name) && one->mode == other->mode &&
	       (one->mode == DINMIDI_MODE_LINK || settings_ports(one) == settings_ports(other)) &&
	       same_port_names(one, other) &&
	       (one->subdevices == other->subdevices ||
		settings_subdevices(one) == settings_subdevices(other));
}

int settings_request(const struct settings *settings, int fd, unsigned long plain,
		     unsigned long named, int *card)
{
	bool is_link = settings->mode == DINMIDI_MODE_LINK;
	bool to_card = settings->stay && plain == DINMIDI_IOCTL_ATTACH;
	/* A link card that comes and goes with its board leaves the count to that board. */
	unsigned int ports = is_link && !settings->stay ? 1 : settings_ports(settings);
	struct dinmidi_attach_named request = { .attach = {
		.mode = settings->mode,
		.baud = settings->baud,
		.card = to_card ? *card : 0,
		.flags = to_card ? DINMIDI_ATTACH_TO_CARD : 0,
		.subdevices = settings->subdevices,
		.ports = ports,
	} };
	int errnum = ENOTTY;

	memcpy(request.attach.id, settings->name, sizeof(request.attach.id));
	memcpy(request.port_names, settings->port_names, sizeof(request.port_names));
	if (!to_card && (ports > 1 || settings_name_a_port(settings)))
		errnum = ioctl(fd, named, &request) ? errno : 0;
	/* With an older module, a card with no names is better than none. It must have its ports. */
	if (errnum == ENOTTY && (to_card || is_link || ports == 1)) {
		request.attach.ports = 0;
		errnum = ioctl(fd, plain, &request.attach) ? errno : 0;
	}
	if (!errnum)
		*card = request.attach.card;
	return errnum;
}

struct settings settings_of_card(const char *name, const struct dinmidi_status *status)
{
	struct settings settings = {
		.mode = status->mode,
		.baud = status->baud,
		.subdevices = status->subdevices,
		.stay = status->state & DINMIDI_STATE_STAYS,
		.ports = status->ports,
	};

	snprintf(settings.name, sizeof(settings.name), "%s", name);
	return settings;
}

void settings_read_port_names(struct settings *made, int card, const struct settings *wanted)
{
	struct endpoint ports[DINMIDI_PORTS_MAX];
	int count = endpoint_list_card(card, ports);

	memcpy(made->port_names, wanted->port_names, sizeof(made->port_names));
	for (int i = 0; i < count; i++)
		memcpy(made->port_names[ports[i].device], ports[i].given_name, DINMIDI_PORT_NAME_SIZE);
}

void card_name_mend(int card, const char *name)
{
	if (strpbrk(name, "_-"))
		file_write_line(name, "/sys/class/sound/card%d/id", card);
}
