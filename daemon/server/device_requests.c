// SPDX-License-Identifier: GPL-2.0-or-later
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
	struct device_report report = registry_report(device);
	struct draft draft;

	device_report_encode(&draft, &report);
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

static int need_root(const struct client *client, const char *deed, struct error *err)
{
	return client->peer.uid ? error_set(err, ERR_PERMISSION, "only root may %s", deed) : 0;
}

static int serve_add(struct client *client, const struct packet *packet, struct error *err)
{
	struct device_request request;
	struct saved_device device;

	if (need_root(client, "enrol a device", err) ||
	    device_request_decode(packet, &request, err) || enrol_add(&request, &device, err))
		return err->code;
	log_info("%s: enrolled %s", device.settings.name, device.identity);
	registry_rescan();
	registry_retry();
	send_device(client, &device);
	server_send_done(client);
	return 0;
}

static int serve_remove(struct client *client, const struct packet *packet, struct error *err)
{
	struct device_request request;
	struct saved_device device;

	if (need_root(client, "remove a device", err) ||
	    device_request_decode(packet, &request, err) || enrol_remove(&request, &device, err))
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
