// SPDX-License-Identifier: GPL-2.0-or-later
#include <unistd.h>

#include "daemon/devices/registry.h"
#include "daemon/devices/waiting.h"
#include "daemon/server/device_requests.h"
#include "daemon/server/server.h"
#include "lib/store/card_keys.h"
#include "lib/store/config.h"
#include "lib/store/instrument_files.h"
#include "lib/store/enrol.h"
#include "util/log.h"
#include "util/version.h"

static void send_device(struct client *client, const struct device_report *report)
{
	struct draft draft;

	device_report_encode(&draft, report);
	server_send(client, &draft);
}

static int serve_status(struct client *client, const struct packet *request, struct error *err)
{
	struct draft draft;

	for_each_saved(saved) {
		struct device_report report = registry_report(saved);

		send_device(client, &report);
	}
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

/**
 * struct change - an add, a remove or a set, while it waits for the disk
 * @in_state: its place in the state's queue
 * @request: what was asked
 * @result: the device's record, once that is done
 * @client: who asked, or NULL if it was dropped while the change was being written
 */
struct change {
	struct state_change in_state;
	struct device_request request;
	struct saved_device result;
	struct client *client;
};

/* So no more changes can wait for a slow disk than there are clients. */
static void client_gone(struct client *client)
{
	struct change *change = client->owner;

	change->client = NULL;
	if (state_withdraw(&change->in_state))
		free(change);
}

static int apply_change(struct state_change *in_state, struct error *err)
{
	struct change *change = container_of(in_state, struct change, in_state);

	return enrol_apply(&change->request, &change->result, err);
}

/* Each of these acts on a change that is on disk, and gives the device as the answer shows it. */
static int added(const struct change *change, struct device_report *report, struct error *err)
{
	log_info("%s: enrolled %s", change->result.settings.name, change->result.identity);
	registry_rescan();
	registry_retry();
	*report = registry_report(&change->result);
	return 0;
}

static int removed(const struct change *change, struct device_report *report, struct error *err)
{
	log_info("%s: forgot %s", change->result.settings.name, change->result.identity);
	*report = registry_report(&change->result);
	registry_forgotten(change->result.settings.name);
	return 0;
}

/* A port that a link card has yet to gain gets its controls when it comes. */
static int write_to_card(int card, unsigned int port, const struct key_values *values,
			 struct error *err)
{
	struct key_values possible = *values;
	struct endpoint endpoint;

	if (port && endpoint_from_numbers(card, port, -1, &endpoint, err))
		for_each_key(id)
			possible.has[id] &= keys[id].of_card;
	return card_keys_write(card, port, &possible, err);
}

static int was_set(const struct change *change, struct device_report *report, struct error *err)
{
	const struct key_values *values = &change->request.values;
	int ret, card = registry_report(&change->result).card;
	char line[KEYS_LINE_SIZE], label[PORT_LABEL_SIZE];
	unsigned int port = change->request.port;
	const struct saved_device *saved;

	log_info("%s: set%s", port_label(label, change->result.settings.name, port),
		 keys_print(values, "", line));
	ret = card < 0 ? 0 : write_to_card(card, port, values, err);
	if (keys_need_new_card(values)) {
		waiting_check();
		registry_rescan();
		registry_retry();
	}
	saved = enrolled_by_identity(change->result.identity);
	*report = registry_report(saved ?: &change->result);
	return ret;
}

static int act_on(const struct change *change, struct device_report *report, struct error *err)
{
	if (change->request.type == PACKET_ADD)
		return added(change, report, err);
	if (change->request.type == PACKET_REMOVE)
		return removed(change, report, err);
	return was_set(change, report, err);
}

static void change_done(struct state_change *in_state, const struct error *failure)
{
	struct change *change = container_of(in_state, struct change, in_state);
	struct client *client = change->client;
	struct device_report report;
	struct error err;

	if (!failure && act_on(change, &report, &err))
		failure = &err;
	if (client)
		server_release(change->client);
	if (client && failure) {
		server_send_error(client, failure);
	} else if (client) {
		send_device(client, &report);
		server_send_done(client);
	}
	free(change);
}

/* Whoever may use the socket may set controls, as amixer would let them. */
static int check_rights(const struct client *client, const struct device_request *request,
			struct error *err)
{
	if (request->type == PACKET_ADD)
		return need_root(client, "enrol a device", err);
	if (request->type == PACKET_REMOVE)
		return need_root(client, "remove a device", err);
	if (keys_need_new_card(&request->values))
		return need_root(client, "set a card's name, stay or subdevices, or a port-name", err);
	return 0;
}

static int serve_change(struct client *client, const struct packet *packet, struct error *err)
{
	struct device_request request;
	struct change *change;

	if (device_request_decode(packet, &request, err) || check_rights(client, &request, err))
		return err->code;
	if (client->owner)
		return error_set(err, ERR_LIMIT, "this connection has a job: make another for this");
	change = malloc(sizeof(*change));
	if (!change)
		return error_no_memory(err);
	*change = (struct change){
		.in_state = { .apply = apply_change, .done = change_done },
		.request = request,
	};
	change->client = client;
	server_hold(client, change, client_gone);
	state_submit(&change->in_state);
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
	instrument_files_load_system();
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
	server_handle(PACKET_ADD, serve_change);
	server_handle(PACKET_REMOVE, serve_change);
	server_handle(PACKET_SET, serve_change);
	server_handle(PACKET_RELOAD, serve_reload);
}
