// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <unistd.h>

#include "cli/shared/known.h"
#include "lib/socket/client.h"
#include "lib/store/enrol.h"
#include "lib/store/lock.h"
#include "util/clock.h"

#define POLL_US 20000

static void take_reply(const struct packet *packet, void *context)
{
	struct known *known = context;

	if (packet->type == PACKET_DEVICE && known->count < STATE_DEVICES_MAX)
		device_report_decode(packet, &known->devices[known->count++]);
	if (packet->type != PACKET_DONE)
		return;
	known->daemon_runs = true;
	known->pid = packet_number(packet, STATUS_FIELD_PID, 0);
	packet_text(packet, STATUS_FIELD_VERSION, known->version, sizeof(known->version));
	packet_text(packet, STATUS_FIELD_UNSAVED, known->unsaved, sizeof(known->unsaved));
}

static void keep(struct known *known, const struct saved_device *saved)
{
	known->devices[known->count++] = (struct device_report){ .saved = *saved, .card = -1 };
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

static int ask_daemon(unsigned int type, const struct device_request *request, struct known *known,
		      struct error *err)
{
	struct draft draft;

	device_request_encode(&draft, type, request);
	return client_call(&draft, take_reply, known, err);
}

static int change(unsigned int type, const struct device_request *request, struct known *known,
		  struct error *err)
{
	struct saved_device saved;
	int ret;

	memset(known, 0, sizeof(*known));
	if (!no_daemon_runs())
		return ask_daemon(type, request, known, err);
	if (geteuid())
		return error_set(err, ERR_PERMISSION, "only root may enrol or remove a device");
	ret = lock_take(err) ?: state_load(err);
	if (!ret)
		ret = type == PACKET_ADD ? enrol_add(request, &saved, err) :
					   enrol_remove(request, &saved, err);
	if (!ret)
		keep(known, &saved);
	lock_release();
	return ret;
}

int known_add(const struct device_request *request, struct known *known, struct error *err)
{
	return change(PACKET_ADD, request, known, err);
}

int known_remove(const struct device_request *request, struct known *known, struct error *err)
{
	return change(PACKET_REMOVE, request, known, err);
}

bool known_wait(uint64_t start_us)
{
	usleep(POLL_US);
	return clock_now_us() - start_us < 3 * CLIENT_TIMEOUT_MS * 1000ULL;
}
