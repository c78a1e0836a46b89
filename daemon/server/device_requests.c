// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "daemon/devices/registry.h"
#include "daemon/server/device_requests.h"
#include "daemon/server/server.h"
#include "lib/store/config.h"
#include "lib/store/enrol.h"
#include "util/log.h"
#include "util/version.h"

static void send_device(struct client *client, const struct saved_device *device)
{
	struct device_report report = registry_report(device->settings.name);
	struct draft draft;

	draft_start(&draft, PACKET_DEVICE);
	draft_text(&draft, DEVICE_FIELD_NAME, device->settings.name);
	draft_number(&draft, DEVICE_FIELD_MODE, device->settings.mode);
	draft_number(&draft, DEVICE_FIELD_BAUD, device->settings.baud);
	draft_text(&draft, DEVICE_FIELD_IDENTITY, device->identity);
	draft_number(&draft, DEVICE_FIELD_ENROLLED, device->enrolled);
	draft_number(&draft, DEVICE_FIELD_PHASE, report.phase);
	if (report.tty)
		draft_text(&draft, DEVICE_FIELD_TTY, report.tty);
	if (report.card >= 0)
		draft_number(&draft, DEVICE_FIELD_CARD, report.card);
	if (report.failure)
		draft_text(&draft, DEVICE_FIELD_FAILURE, report.failure);
	server_send(client, &draft);
}

static int serve_status(struct client *client, const struct packet *request, struct error *err)
{
	struct draft draft;

	for (unsigned int i = 0; i < state.device_count; i++)
		send_device(client, &state.devices[i]);
	draft_start(&draft, PACKET_DONE);
	draft_text(&draft, STATUS_FIELD_VERSION, DINMIDI_VERSION);
	draft_number(&draft, STATUS_FIELD_PID, getpid());
	if (state_trouble())
		draft_text(&draft, STATUS_FIELD_UNSAVED, state_trouble());
	server_send(client, &draft);
	return 0;
}

/* A client gives a number, and the daemon asks sysfs what that is. */
static int requested_adapter(const struct packet *request, struct adapter *adapter,
			     struct error *err)
{
	dev_t devnum = packet_number(request, DEVICE_FIELD_NUMBER, 0);

	if (!adapter_by_number(devnum, adapter) || !adapter->node[0] ||
	    adapter->by_place[strlen(adapter->by_place) - 1] == ':')
		return error_set(err, ERR_NO_PORT, "device %u:%u is not a serial port with hardware %s",
				 major(devnum), minor(devnum), "behind it: use dinmidi attach");
	return 0;
}

/* A number that is too large must not wrap round to one that passes the checks. */
static unsigned int requested_number(const struct packet *request, unsigned int tag)
{
	uint64_t number = packet_number(request, tag, 0);

	return number > UINT_MAX ? UINT_MAX : number;
}

/* Leaves @name empty if the request has none. */
static int requested_name(const struct packet *request, char name[CARD_NAME_SIZE],
			  struct error *err)
{
	size_t length;

	if (packet_text(request, DEVICE_FIELD_NAME, name, CARD_NAME_SIZE) ||
	    !packet_bytes(request, DEVICE_FIELD_NAME, &length))
		return 0;
	return error_set(err, ERR_USAGE, "a card's name has at most %d characters",
			 CARD_NAME_SIZE - 1);
}

int request_add(const struct packet *request, struct saved_device *device, struct error *err)
{
	struct settings wanted = {
		.mode = requested_number(request, DEVICE_FIELD_MODE),
		.baud = requested_number(request, DEVICE_FIELD_BAUD),
	};
	struct saved_device *saved;
	struct adapter adapter;

	if (requested_name(request, wanted.name, err) ||
	    requested_adapter(request, &adapter, err) ||
	    enrol_add(&adapter, &wanted, &saved, err))
		return err->code;
	*device = *saved;
	return 0;
}

int request_remove(const struct packet *request, struct saved_device *device, struct error *err)
{
	char name[CARD_NAME_SIZE];
	struct saved_device *saved;
	struct adapter adapter;

	if (requested_name(request, name, err) ||
	    (!name[0] && requested_adapter(request, &adapter, err)))
		return err->code;
	saved = name[0] ? enrolled_by_name(name) : enrolled_by_adapter(&adapter);
	if (!saved)
		return error_set(err, ERR_NO_PORT, "%s: no such device is known: %s",
				 name[0] ? name : adapter.node, "dinmidi status lists them");
	*device = *saved;
	return enrol_forget(saved, err);
}

static int need_root(const struct client *client, const char *deed, struct error *err)
{
	return client->peer.uid ? error_set(err, ERR_PERMISSION, "only root may %s", deed) : 0;
}

static int serve_add(struct client *client, const struct packet *request, struct error *err)
{
	struct saved_device device;

	if (need_root(client, "enrol a device", err) || request_add(request, &device, err))
		return err->code;
	log_info("%s: enrolled %s", device.settings.name, device.identity);
	registry_rescan();
	registry_retry();
	send_device(client, &device);
	server_send_done(client);
	return 0;
}

static int serve_remove(struct client *client, const struct packet *request, struct error *err)
{
	struct saved_device device;

	if (need_root(client, "remove a device", err) || request_remove(request, &device, err))
		return err->code;
	log_info("%s: forgot %s", device.settings.name, device.identity);
	send_device(client, &device);
	registry_forgotten(device.settings.name);
	server_send_done(client);
	return 0;
}

int device_requests_reload(struct error *err)
{
	struct error no_group;

	if (config_load(err)) {
		error_append(err, "; the old configuration stays");
		log_error("%s", err->text);
		return err->code;
	}
	if (server_allow(config.group, &no_group))
		log_warn("%s", no_group.text);
	registry_rescan();
	log_info("the configuration was read again");
	return 0;
}

static int serve_reload(struct client *client, const struct packet *request, struct error *err)
{
	if (need_root(client, "reload the configuration", err) || device_requests_reload(err))
		return err->code;
	server_send_done(client);
	return 0;
}

void device_requests_start(void)
{
	server_handle(PACKET_STATUS, serve_status);
	server_handle(PACKET_ADD, serve_add);
	server_handle(PACKET_REMOVE, serve_remove);
	server_handle(PACKET_RELOAD, serve_reload);
}
