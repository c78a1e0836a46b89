// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/shared/known.h"
#include "lib/serial/staying.h"
#include "lib/socket/client.h"
#include "lib/store/enrol.h"
#include "lib/store/lock.h"
#include "util/clock.h"
#include "util/number.h"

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
	for_each_saved(saved)
		keep(known, saved);
	return err->code;
}

const struct device_report *known_by_name(const struct known *known, const char *name)
{
	for (unsigned int i = 0; i < known->count; i++)
		if (!strcmp(known->devices[i].saved.settings.name, name))
			return &known->devices[i];
	return NULL;
}

const struct device_report *known_by_typed_name(const struct known *known, const char *name)
{
	const struct device_report *found = NULL;
	int count = 0;

	for (unsigned int i = 0; i < known->count; i++) {
		if (!strcasecmp(known->devices[i].saved.settings.name, name)) {
			found = &known->devices[i];
			count++;
		}
	}
	return count == 1 ? found : known_by_name(known, name);
}

static const struct device_report *by_identity(const struct known *known, const char *identity)
{
	for (unsigned int i = 0; i < known->count; i++)
		if (!strcmp(known->devices[i].saved.identity, identity))
			return &known->devices[i];
	return NULL;
}

const struct device_report *known_by_adapter(const struct known *known,
					     const struct adapter *adapter)
{
	return by_identity(known, adapter->by_place) ?: by_identity(known, adapter->by_serial);
}

int known_parse_name(const char *port, char name[CARD_NAME_SIZE], struct error *err)
{
	port += strncasecmp(port, "hw:", 3) ? 0 : 3;
	port += strncasecmp(port, "CARD=", 5) ? 0 : 5;
	if (strcspn(port, ",:") >= CARD_NAME_SIZE)
		return card_name_refuse_length(err);
	snprintf(name, CARD_NAME_SIZE, "%.*s", (int)strcspn(port, ",:"), port);
	return 0;
}

const struct device_report *known_by_port(const struct known *known, const char *spec,
					  unsigned int *port)
{
	const char *rest = strpbrk(spec + (strncasecmp(spec, "hw:", 3) ? 0 : 3), ",:");
	char name[CARD_NAME_SIZE], digits[8];
	const struct device_report *device;
	struct error ignored;
	long number = 0;

	for (device = known->devices; *spec && device < known->devices + known->count; device++)
		for (*port = 0; *port < settings_ports(&device->saved.settings); ++*port)
			if (!strcasecmp(device->saved.settings.port_names[*port], spec))
				return device;
	if (rest) {
		rest += strncasecmp(rest + 1, "DEV=", 4) ? 1 : 5;
		snprintf(digits, sizeof(digits), "%.*s", (int)strcspn(rest, ","), rest);
	}
	device = known_parse_name(spec, name, &ignored) ? NULL : known_by_typed_name(known, name);
	if (!device || (rest && number_parse("", digits, 0, settings_ports(&device->saved.settings) - 1,
					     &number, &ignored)))
		return NULL;
	*port = number;
	return device;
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

/* A change that this process makes, in the daemon's place. */
struct own_change {
	struct state_change in_state;
	const struct device_request *request;
	struct saved_device result;
	struct error failure;
};

static int apply_change(struct state_change *in_state, struct error *err)
{
	struct own_change *change = container_of(in_state, struct own_change, in_state);

	return enrol_apply(change->request, &change->result, err);
}

static void change_done(struct state_change *in_state, const struct error *failure)
{
	if (failure)
		container_of(in_state, struct own_change, in_state)->failure = *failure;
}

/* The next daemon would not know a card whose device has gone, or has another name. */
static int release_left_behind(const struct known *before, struct known *after, struct error *err)
{
	for (unsigned int i = 0; i < before->count; i++) {
		const char *name = before->devices[i].saved.settings.name;
		struct settings made;
		int card = enrolled_by_name(name) ? -1 : staying_find(name, &made);

		if (card >= 0 && staying_release(card, err))
			return error_prefix(err, "the change is made, but %s keeps its card", name);
		if (!strcmp(name, after->devices[0].saved.settings.name))
			after->devices[0].card = card;
	}
	return 0;
}

static int change_state(const struct device_request *request, struct known *known,
			struct error *err)
{
	struct own_change change = {
		.in_state = { .apply = apply_change, .done = change_done },
		.request = request,
	};
	static struct known before;
	struct error logged;

	if (state_load(err))
		return err->code;
	before.count = 0;
	for_each_saved(saved)
		keep(&before, saved);
	state_submit(&change.in_state);
	state_save(&logged);
	if (change.failure.code) {
		*err = change.failure;
		return err->code;
	}
	keep(known, &change.result);
	return release_left_behind(&before, known, err);
}

int known_change(const struct device_request *request, struct known *known, struct error *err)
{
	struct draft draft;
	int ret;

	memset(known, 0, sizeof(*known));
	if (request->type == PACKET_SET || !no_daemon_runs()) {
		device_request_encode(&draft, request);
		return client_call(&draft, take_reply, known, err);
	}
	if (geteuid())
		return error_set(err, ERR_PERMISSION, "only root may enrol or remove a device");
	ret = lock_take(err) ?: change_state(request, known, err);
	lock_release();
	return ret;
}

int known_await(const char *name, struct device_report *device, struct error *err)
{
	uint64_t start_us = clock_now_us();
	static struct known known;

	do {
		const struct device_report *found;

		if (known_fetch(&known, err))
			return err->code;
		found = known_by_name(&known, name);
		if (!found)
			return error_set(err, ERR_NO_PORT, "it has been removed or renamed meanwhile");
		*device = *found;
		if (device->phase == DEVICE_FAILED)
			return error_set(err, ERR_FAILED, "%s", device->failure);
		if (device->phase != DEVICE_CHANGING)
			return 0;
	} while (known_wait(start_us));
	return error_set(err, ERR_TIMEOUT, "the port does not open");
}

void known_tell_of_socket(const struct saved_device *saved)
{
	if (!strncmp(saved->identity, "path:", strlen("path:")))
		puts("It has no serial number of its own, so keep it in this USB socket.");
}

bool known_wait(uint64_t start_us)
{
	usleep(POLL_US);
	return clock_now_us() - start_us < 3 * CLIENT_TIMEOUT_MS * 1000ULL;
}
