// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "cli/status/held.h"
#include "cli/status/json.h"
#include "lib/alsa/losses.h"

static const char *or_null(const char *text)
{
	return *text ? text : NULL;
}

static void add_board(cJSON *object, const struct dinmidi_status *status)
{
	cJSON *board = cJSON_AddObjectToObject(object, "board");

	cli_json_text(board, "name", status->board);
	cJSON_AddNumberToObject(board, "firmware_version", status->firmware_version);
	cJSON_AddNumberToObject(board, "link_version", status->link_version);
	cJSON_AddBoolToObject(board, "steady", status->state & DINMIDI_STATE_STEADY);
	cli_json_text(board, "reset_cause", reset_cause_of(status)->word);
}

static void add_held(cJSON *object, const struct interface *interface)
{
	cJSON *held = interface->tells_held ? cJSON_CreateObject() : cJSON_CreateNull();

	cJSON_AddItemToObject(object, "held", held);
	if (!interface->tells_held)
		return;
	cJSON_AddItemToObject(held, "in", held_json(&interface->playing.in));
	cJSON_AddItemToObject(held, "out", held_json(&interface->playing.out));
}

static void add_raw(cJSON *object, const struct raw_holders sides[RAW_SIDES])
{
	cJSON *raw = cJSON_AddObjectToObject(object, "raw");

	cJSON_AddNumberToObject(raw, "subdevices", sides[RAW_WRITERS].subdevices);
	for (int side = 0; side < RAW_SIDES; side++) {
		cJSON *list = cJSON_AddArrayToObject(raw, raw_side_name(side));

		for (unsigned int i = 0; i < sides[side].count; i++) {
			const struct holder *holder = &sides[side].holders[i];
			cJSON *item = cJSON_CreateObject();

			cJSON_AddItemToObject(item, "pid", holder->pid ? cJSON_CreateNumber(holder->pid) :
									 cJSON_CreateNull());
			cli_json_text(item, "program", or_null(holder->program));
			cJSON_AddItemToArray(list, item);
		}
	}
}

static void add_delays(cJSON *object, const struct interface *interface)
{
	cJSON *delay = cJSON_AddObjectToObject(object, "delay");

	cJSON_AddNumberToObject(delay, "out_us", interface_out_delay_us(interface));
	cJSON_AddNumberToObject(delay, "in_us", interface->info.steady_in_us);
	cJSON_AddNumberToObject(delay, "port_us", interface->info.delay_us);
	cJSON_AddNumberToObject(delay, "steady_us", interface->info.steady_out_us);
}

static void add_port(cJSON *object, const struct interface *interface)
{
	const struct dinmidi_status *status = &interface->status;
	cJSON *counters;

	cJSON_AddNumberToObject(object, "port_number", interface->endpoint.device);
	cli_json_text(object, "port_name", or_null(interface->endpoint.given_name));
	add_delays(object, interface);
	cli_json_text(object, "sensing", interface_sensing(interface));
	cJSON_AddNumberToObject(object, "out_queued", status->out_queued);
	cJSON_AddNumberToObject(object, "queued_s", interface->playing.queued_ms / 1000.0);
	add_held(object, interface);
	add_raw(object, interface->raw);
	counters = cJSON_AddObjectToObject(object, "counters");
	for (size_t i = 0; i < COUNTERS; i++)
		cJSON_AddNumberToObject(counters, counter_names[i], status->room[i]);
}

static void add_card(cJSON *object, const struct interface *interface)
{
	const struct dinmidi_status *status = &interface->status;

	cJSON_AddNumberToObject(object, "card", status->card);
	cJSON_AddBoolToObject(object, "stays", status->state & DINMIDI_STATE_STAYS);
	cJSON_AddNumberToObject(object, "port_count", interface->endpoint.ports);
	add_port(object, interface);
	if (status->link_version)
		add_board(object, status);
	cJSON_AddArrayToObject(object, "ports");
}

cJSON *status_json_port(cJSON *card, const struct interface *interface)
{
	cJSON *ports = cJSON_GetObjectItem(card, "ports"), *object = ports ? cJSON_CreateObject() : NULL;

	if (!object)
		return NULL;
	cli_json_text(object, "port", interface->endpoint.name);
	add_port(object, interface);
	cJSON_AddItemToArray(ports, object);
	return object;
}

cJSON *status_json_interface(cJSON *list, const struct interface *interface)
{
	cJSON *object = cJSON_CreateObject();

	cli_json_text(object, "name", interface->name);
	cli_json_text(object, "state", interface->state);
	cli_json_text(object, "port", interface->has_card ? interface->endpoint.name : NULL);
	cli_json_text(object, "tty", or_null(interface->tty));
	cli_json_text(object, "mode", mode_name(interface->mode));
	cJSON_AddNumberToObject(object, "baud", interface->baud);
	if (interface->has_card)
		add_card(object, interface);
	cJSON_AddItemToArray(list, object);
	return object;
}

void status_json_known(cJSON *object, const struct device_report *known)
{
	cli_json_text(object, "identity", known ? known->saved.identity : NULL);
	cJSON_AddBoolToObject(object, "enrolled", known && known->saved.enrolled);
	cli_json_text(object, "failure", known ? or_null(known->failure) : NULL);
}

void status_json_daemon(cJSON *json, const struct known *known)
{
	cJSON *daemon = cJSON_AddObjectToObject(json, "daemon");

	cJSON_AddBoolToObject(daemon, "running", known->daemon_runs);
	if (!known->daemon_runs)
		return;
	cli_json_text(daemon, "version", known->version);
	cJSON_AddNumberToObject(daemon, "pid", known->pid);
	cli_json_text(daemon, "unsaved", or_null(known->unsaved));
}
