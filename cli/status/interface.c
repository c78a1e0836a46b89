// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/status/interface.h"
#include "lib/alsa/hwdep.h"
#include "util/escape.h"

#define BITS_A_BYTE 10
#define COUNTER_NAME(name) #name,

const char *const counter_names[COUNTERS] = { DINMIDI_COUNTERS(COUNTER_NAME) };

int interface_list_cards(struct endpoint endpoints[ENDPOINTS_MAX], int *count, struct error *err)
{
	*count = endpoint_list(endpoints, true);
	/* The list passes over the cards that this user may not open. */
	if (!*count && endpoint_find_ours(NULL, endpoints, err) == ERR_PERMISSION)
		return ERR_PERMISSION;
	return 0;
}

static int ask_what_plays(struct interface *interface, struct error *err)
{
	double rate = interface_byte_rate(interface);
	int fd, ret;

	if (hwdep_open(&interface->endpoint, O_RDONLY, &fd, err))
		return err->code;
	ret = hwdep_playing(fd, &interface->playing);
	close(fd);
	if (ret && ret != -ENOTTY)
		return error_errno(err, ERR_NO_PORT, ret, "%s: no status", interface->endpoint.name);
	interface->tells_held = !ret;
	if (ret && rate)
		interface->playing.queued_ms = interface->status.out_queued * 1000.0 / rate;
	return 0;
}

int interface_from_card(struct interface *interface, const struct endpoint *endpoint,
			struct error *err)
{
	const struct dinmidi_status *status = &interface->status;

	*interface = (struct interface){ .has_card = true, .endpoint = *endpoint };
	if (hwdep_status(endpoint, &interface->status, err))
		return err->code;
	memcpy(interface->name, endpoint->id, sizeof(interface->name));
	hwdep_tty_path(status, interface->tty, sizeof(interface->tty));
	interface->mode = status->mode;
	interface->baud = status->baud;
	if (status->state & DINMIDI_STATE_UNPLUGGED)
		interface->state = "unplugged";
	else
		interface->state = status->state & DINMIDI_STATE_CONNECTED ? "up" : "down";
	interface->info = hwdep_port_info(endpoint);
	raw_holders_find(endpoint, interface->raw);
	return ask_what_plays(interface, err);
}

bool interface_is_device(const struct interface *interface, const struct device_report *device)
{
	if (device->card >= 0)
		return device->card == interface->endpoint.card;
	/* A card that stays is there with no tty, and with no daemon to tell its number. */
	return interface->status.state & DINMIDI_STATE_STAYS &&
	       !strcmp(device->saved.settings.name, interface->name);
}

static const char *state_without_card(const struct known *known, const struct device_report *device)
{
	if (!known->daemon_runs)
		return "detached";
	if (device->phase == DEVICE_FAILED)
		return "failed";
	return device->phase == DEVICE_UNPLUGGED ? "unplugged" : "attaching";
}

void interface_from_device(struct interface *interface, const struct known *known,
			   const struct device_report *device)
{
	*interface = (struct interface){
		.known = device,
		.mode = device->saved.settings.mode,
		.baud = device->saved.settings.baud,
		.state = state_without_card(known, device),
	};
	memcpy(interface->name, device->saved.settings.name, sizeof(interface->name));
	memcpy(interface->tty, device->tty, sizeof(interface->tty));
}

void interface_add_label(struct bytes *text, const struct interface *interface)
{
	const struct endpoint *endpoint = &interface->endpoint;

	bytes_printf(text, "%s", ESCAPED(interface->name));
	if (endpoint->ports > 1)
		bytes_printf(text, ":%d", endpoint->device);
	if (endpoint->given_name[0])
		bytes_printf(text, " (%s)", ESCAPED(endpoint->given_name));
}

unsigned int interface_out_delay_us(const struct interface *interface)
{
	return interface->info.delay_us + interface->info.steady_out_us;
}

const char *interface_sensing(const struct interface *interface)
{
	if (interface->status.state & DINMIDI_STATE_SENSING_LOST)
		return "lost";
	return interface->status.state & DINMIDI_STATE_SENDER_SENSING ? "on" : "off";
}

double interface_byte_rate(const struct interface *interface)
{
	return (double)(interface->mode == DINMIDI_MODE_SERIAL ? interface->baud : MIDI_BAUD) /
	       BITS_A_BYTE;
}
