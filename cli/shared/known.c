// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <unistd.h>

#include "cli/shared/known.h"
#include "daemon/server/server.h"
#include "lib/socket/client.h"

#define POLL_US 20000

static void take_device(const struct packet *packet, struct known_device *device)
{
	struct saved_device *saved = &device->saved;

	packet_text(packet, DEVICE_FIELD_NAME, saved->settings.name, CARD_NAME_SIZE);
	packet_text(packet, DEVICE_FIELD_IDENTITY, saved->identity, IDENTITY_SIZE);
	packet_text(packet, DEVICE_FIELD_TTY, device->tty, sizeof(device->tty));
	packet_text(packet, DEVICE_FIELD_FAILURE, device->failure, sizeof(device->failure));
	saved->settings.mode = packet_number(packet, DEVICE_FIELD_MODE, 0);
	saved->settings.baud = packet_number(packet, DEVICE_FIELD_BAUD, 0);
	saved->enrolled = packet_number(packet, DEVICE_FIELD_ENROLLED, 0);
	device->phase = packet_number(packet, DEVICE_FIELD_PHASE, DEVICE_UNPLUGGED);
	device->card = packet_number(packet, DEVICE_FIELD_CARD, -1);
}

static void take_reply(const struct packet *packet, void *context)
{
	struct known *known = context;

	if (packet->type == PACKET_DEVICE && known->count < STATE_DEVICES_MAX)
		take_device(packet, &known->devices[known->count++]);
	if (packet->type != PACKET_DONE)
		return;
	known->daemon_runs = true;
	known->pid = packet_number(packet, STATUS_FIELD_PID, 0);
	packet_text(packet, STATUS_FIELD_VERSION, known->version, sizeof(known->version));
	packet_text(packet, STATUS_FIELD_UNSAVED, known->unsaved, sizeof(known->unsaved));
}

static void keep(struct known *known, const struct saved_device *saved)
{
	known->devices[known->count++] = (struct known_device){ .saved = *saved, .card = -1 };
}

int known_fetch(struct known *known, struct error *err)
{
	struct error ignored;
	struct draft request;

	memset(known, 0, sizeof(*known));
	draft_start(&request, PACKET_STATUS);
	if (!client_call(&request, take_reply, known, err))
		return 0;
	known->count = 0;
	state_read(&ignored);
	for (unsigned int i = 0; i < state.device_count; i++)
		keep(known, &state.devices[i]);
	return err->code;
}

static bool no_daemon_runs(void)
{
	struct channel channel;
	struct error err;

	if (client_connect(&channel, &err))
		return err.code == ERR_NO_DAEMON;
	channel_close(&channel);
	return false;
}

int known_change(struct draft *request,
		 int (*carry_out)(const struct packet *request, struct saved_device *device,
				  struct error *err),
		 struct known *known, struct error *err)
{
	struct saved_device saved;
	struct packet packet;
	int ret = 0;

	memset(known, 0, sizeof(*known));
	if (!no_daemon_runs())
		return client_call(request, take_reply, known, err);
	if (geteuid())
		ret = error_set(err, ERR_PERMISSION, "only root may enrol or remove a device");
	else if (draft_finish(request, err) ||
		 packet_decode(request->bytes, request->length, &packet, err) || server_lock(err) ||
		 state_load(err) || carry_out(&packet, &saved, err))
		ret = err->code;
	else
		keep(known, &saved);
	server_stop();
	draft_free(request);
	return ret;
}

bool known_wait(uint64_t start_us)
{
	usleep(POLL_US);
	return clock_now_us() - start_us < 3 * CLIENT_TIMEOUT_MS * 1000ULL;
}
