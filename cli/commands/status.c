// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>

#include "cli/cli.h"
#include "cli/shared/known.h"
#include "lib/alsa/hwdep.h"
#include "util/escape.h"

#define COUNTER_NAME(name) #name,

static const char *const counter_names[] = { DINMIDI_COUNTERS(COUNTER_NAME) };

/* A card, a device that the daemon knows, or both. */
struct interface {
	const char *name;
	const struct endpoint *endpoint;
	struct dinmidi_status status;
	const struct device_report *known;
	char tty[64];
	unsigned int mode;
	unsigned int baud;
	const char *state;
};

static const char *state_without_card(const struct known *known, const struct device_report *device)
{
	if (!known->daemon_runs)
		return "detached";
	if (device->phase == DEVICE_FAILED)
		return "failed";
	return device->phase == DEVICE_UNPLUGGED ? "unplugged" : "attaching";
}

static const char *sensing(const struct dinmidi_status *status)
{
	if (status->state & DINMIDI_STATE_SENSING_LOST)
		return "lost";
	return status->state & DINMIDI_STATE_SENDER_SENSING ? "on" : "off";
}

static void print_card(const struct dinmidi_status *status)
{
	if (status->link_version)
		printf("  board: %s, firmware %u, link version %u%s\n", ESCAPED(status->board),
		       status->firmware_version, status->link_version,
		       status->state & DINMIDI_STATE_STEADY ? ", steady timing" : "");
	printf("  bytes: %" PRIu64 " in, %" PRIu64 " out, %u waiting\n",
	       (uint64_t)status->counters.in_bytes, (uint64_t)status->counters.out_bytes,
	       status->out_queued);
	if (strcmp(sensing(status), "off"))
		printf("  active sensing: %s\n", sensing(status));
	/* The first two are the bytes; the rest count trouble. */
	for (size_t i = 2; i < ARRAY_SIZE(counter_names); i++)
		if (status->room[i])
			printf("  %s: %" PRIu64 "\n", counter_names[i], (uint64_t)status->room[i]);
}

static void print_interface(const struct interface *interface)
{
	printf("%s: %s, %s mode", ESCAPED(interface->name), interface->state,
	       mode_name(interface->mode));
	if (interface->tty[0])
		printf(", on %s", ESCAPED(interface->tty));
	if (interface->baud)
		printf(" at %u baud", interface->baud);
	putchar('\n');
	if (interface->endpoint)
		printf("  port: %s (card %d)\n", interface->endpoint->name,
		       interface->endpoint->card);
	if (interface->known)
		printf("  %s: %s\n", interface->known->saved.enrolled ? "enrolled as" : "known as",
		       ESCAPED(interface->known->saved.identity));
	if (interface->known && interface->known->failure[0])
		printf("  %s\n", ESCAPED(interface->known->failure));
	if (interface->endpoint)
		print_card(&interface->status);
}

static const char *or_null(const char *text)
{
	return *text ? text : NULL;
}

static void add_card(cJSON *object, const struct dinmidi_status *status)
{
	cJSON *counters, *board;

	cJSON_AddNumberToObject(object, "card", status->card);
	cli_json_text(object, "sensing", sensing(status));
	cJSON_AddNumberToObject(object, "out_queued", status->out_queued);
	counters = cJSON_AddObjectToObject(object, "counters");
	for (size_t i = 0; i < ARRAY_SIZE(counter_names); i++)
		cJSON_AddNumberToObject(counters, counter_names[i], status->room[i]);
	if (!status->link_version)
		return;
	board = cJSON_AddObjectToObject(object, "board");
	cli_json_text(board, "name", status->board);
	cJSON_AddNumberToObject(board, "firmware_version", status->firmware_version);
	cJSON_AddNumberToObject(board, "link_version", status->link_version);
	cJSON_AddBoolToObject(board, "steady", status->state & DINMIDI_STATE_STEADY);
}

static void add_interface(cJSON *list, const struct interface *interface)
{
	const struct device_report *known = interface->known;
	cJSON *object = cJSON_CreateObject();

	cli_json_text(object, "name", interface->name);
	cli_json_text(object, "state", interface->state);
	cli_json_text(object, "port", interface->endpoint ? interface->endpoint->name : NULL);
	cli_json_text(object, "tty", or_null(interface->tty));
	cli_json_text(object, "mode", mode_name(interface->mode));
	cJSON_AddNumberToObject(object, "baud", interface->baud);
	cli_json_text(object, "identity", known ? known->saved.identity : NULL);
	cJSON_AddBoolToObject(object, "enrolled", known && known->saved.enrolled);
	cli_json_text(object, "failure", known ? or_null(known->failure) : NULL);
	if (interface->endpoint)
		add_card(object, &interface->status);
	cJSON_AddItemToArray(list, object);
}

/* Into @list, or as text if that is NULL. */
static void show(cJSON *list, const struct interface *interface)
{
	if (list)
		add_interface(list, interface);
	else
		print_interface(interface);
}

static int show_card(cJSON *list, const struct endpoint *endpoint, const struct known *known,
		     struct error *err)
{
	struct interface interface = { .name = endpoint->id, .endpoint = endpoint };
	struct dinmidi_status *status = &interface.status;

	if (hwdep_status(endpoint, status, err))
		return err->code;
	for (unsigned int i = 0; i < known->count; i++)
		if (known->devices[i].card == endpoint->card)
			interface.known = &known->devices[i];
	hwdep_tty_path(status, interface.tty, sizeof(interface.tty));
	interface.mode = status->mode;
	interface.baud = status->baud;
	interface.state = status->state & DINMIDI_STATE_CONNECTED ? "up" : "down";
	show(list, &interface);
	return 0;
}

static void show_device(cJSON *list, const struct known *known, const struct device_report *device)
{
	struct interface interface = {
		.name = device->saved.settings.name,
		.known = device,
		.mode = device->saved.settings.mode,
		.baud = device->saved.settings.baud,
		.state = state_without_card(known, device),
	};

	memcpy(interface.tty, device->tty, sizeof(interface.tty));
	show(list, &interface);
}

static int show_all(cJSON *list, const struct known *known, struct error *err)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, true);

	/* The list passes over the cards that this user may not open. */
	if (!count && endpoint_find_ours(NULL, endpoints, err) == ERR_PERMISSION)
		return ERR_PERMISSION;
	/* A card that is unplugged meanwhile is simply left out. */
	for (int i = 0; i < count; i++)
		if (show_card(list, &endpoints[i], known, err) == ERR_PERMISSION)
			return ERR_PERMISSION;
	for (unsigned int i = 0; i < known->count; i++)
		if (known->devices[i].card < 0)
			show_device(list, known, &known->devices[i]);
	if (!list && !count && !known->count)
		puts("no interfaces: plug one in, or enrol a serial port with dinmidi add");
	return 0;
}

static void show_daemon(cJSON *json, const struct known *known)
{
	cJSON *daemon;

	if (!json && known->daemon_runs)
		printf("dinmidid: version %s, process %d\n", ESCAPED(known->version), known->pid);
	else if (!json)
		puts("dinmidid: not running");
	if (known->unsaved[0])
		cli_warn("dinmidid has changes that are not saved: %s", known->unsaved);
	if (!json)
		return;
	daemon = cJSON_AddObjectToObject(json, "daemon");
	cJSON_AddBoolToObject(daemon, "running", known->daemon_runs);
	if (!known->daemon_runs)
		return;
	cli_json_text(daemon, "version", known->version);
	cJSON_AddNumberToObject(daemon, "pid", known->pid);
	cli_json_text(daemon, "unsaved", or_null(known->unsaved));
}

static int run(const struct cli_args *args, struct error *err)
{
	static struct known known;
	cJSON *json = NULL, *list = NULL;
	struct endpoint endpoint;
	int ret;

	if (args->endpoint && endpoint_find_ours(args->endpoint, &endpoint, err))
		return err->code;
	if (known_fetch(&known, err) && err->code != ERR_NO_DAEMON)
		return err->code;
	if (args->json) {
		json = cJSON_CreateObject();
		list = cJSON_AddArrayToObject(json, "interfaces");
		if (!list)
			return error_no_memory(err);
	}
	ret = args->endpoint ? show_card(list, &endpoint, &known, err) :
			       show_all(list, &known, err);
	if (ret) {
		cJSON_Delete(json);
		return ret;
	}
	show_daemon(json, &known);
	if (json)
		cli_json_print(json);
	return 0;
}

CLI_COMMAND(status, .name = "status",
	    .summary = "list the interfaces, with their state and counters",
	    .description = "The cards come first, then the known devices that have no card, then the daemon. With -p, only that card.",
	    .json = true, .run = run);
