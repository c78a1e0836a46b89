// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the interfaces to show. cli/status/ asks the driver about them, and prints them. */
#include "cli/cli.h"
#include "cli/status/json.h"
#include "cli/status/text.h"
#include "cli/status/watch.h"

/**
 * struct listing - what status is printing
 * @known: from the daemon, or else from its state file
 * @shown: for each of those devices, that it was shown with its card
 * @list: the JSON that takes the interfaces, or NULL for text
 * @card: the number of the card that was shown last, or -1
 * @card_json: that card's object
 */
struct listing {
	struct known known;
	bool shown[STATE_DEVICES_MAX];
	cJSON *list;
	int card;
	cJSON *card_json;
};

/* A card comes with the first of its ports that is shown. */
static void show(struct listing *listing, const struct interface *interface)
{
	bool is_further = interface->has_card && interface->endpoint.card == listing->card;

	listing->card = interface->has_card ? interface->endpoint.card : -1;
	if (!listing->list) {
		(is_further ? status_print_port : status_print_interface)(interface);
		return;
	}
	if (!is_further) {
		listing->card_json = status_json_interface(listing->list, interface);
		status_json_known(listing->card_json, interface->known);
	}
	status_json_port(listing->card_json, interface);
}

static int show_port(struct listing *listing, const struct endpoint *endpoint, struct error *err)
{
	struct interface interface;

	if (interface_from_card(&interface, endpoint, err))
		return err->code;
	for (unsigned int i = 0; i < listing->known.count; i++) {
		if (!interface_is_device(&interface, &listing->known.devices[i]))
			continue;
		interface.known = &listing->known.devices[i];
		listing->shown[i] = true;
	}
	show(listing, &interface);
	return 0;
}

static int show_all(struct listing *listing, struct error *err)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];
	const struct known *known = &listing->known;
	struct interface interface;
	int count;

	if (interface_list_cards(endpoints, &count, err))
		return err->code;
	/* A card that is unplugged meanwhile is simply left out. */
	for (int i = 0; i < count; i++)
		if (show_port(listing, &endpoints[i], err) == ERR_PERMISSION)
			return ERR_PERMISSION;
	for (unsigned int i = 0; i < known->count; i++) {
		if (known->devices[i].card >= 0 || listing->shown[i])
			continue;
		interface_from_device(&interface, known, &known->devices[i]);
		show(listing, &interface);
	}
	if (!listing->list && !count && !known->count)
		puts(NO_INTERFACES);
	return 0;
}

static int show_once(const struct cli_args *args, struct error *err)
{
	struct endpoint chosen[DINMIDI_PORTS_MAX];
	static struct listing listing;
	cJSON *json = NULL;
	int count = 0, ret;

	listing.card = -1;
	if (args->endpoint && endpoint_find_all(args->endpoint, true, chosen, &count, err))
		return err->code;
	if (known_fetch(&listing.known, err) && err->code != ERR_NO_DAEMON)
		return err->code;
	if (args->json) {
		json = cJSON_CreateObject();
		listing.list = cJSON_AddArrayToObject(json, "interfaces");
		if (!listing.list)
			return error_no_memory(err);
	}
	ret = args->endpoint ? 0 : show_all(&listing, err);
	for (int i = 0; !ret && i < count; i++)
		ret = show_port(&listing, &chosen[i], err);
	if (ret) {
		cJSON_Delete(json);
		return ret;
	}
	if (json) {
		status_json_daemon(json, &listing.known);
		cli_json_print(json);
	} else {
		status_print_daemon(&listing.known);
	}
	if (listing.known.unsaved[0])
		cli_warn("dinmidid has changes that are not saved: %s", listing.known.unsaved);
	return 0;
}

static int run(const struct cli_args *args, struct error *err)
{
	if (cli_flag(args, "watch"))
		return status_watch(args, err);
	if (cli_flag(args, "interval") || cli_flag(args, "count"))
		return error_set(err, ERR_USAGE, "--interval and --count go with --watch");
	return show_once(args, err);
}

static const struct cli_option options[] = {
	{ "watch", 'w', NULL, "show each port's traffic, held notes and errors, until Ctrl-C" },
	{ "interval", 0, "MS", "with --watch, the time between updates: 200 on a terminal, else 1000" },
	{ "count", 'n', "N", "with --watch, end after N updates" },
	{ }
};

static const struct cli_example status_examples[] = {
	{ "List all interfaces", "dinmidi status" },
	{ "Watch the traffic and the held notes while you play", "dinmidi status --watch" },
	{ }
};

CLI_COMMAND(status, .name = "status",
	    .summary = "list the interfaces, with their state and counters",
	    .description = "For each port it shows the delay, the notes that are held, the errors that were counted, and the programs that have it open as a raw MIDI device. Then come the interfaces that are known but have no card now, and the daemon.\n"
			   "On a terminal, --watch keeps one display up to date. Into a pipe or a file it prints a line whenever a port has something new to show, and with --json an object for each update.",
	    .topic = TOPIC_CHECKING,
	    .examples = status_examples,
	    .port = "show only this port, or this card's ports; without it, all are shown",
	    .options = options, .json = true, .run = run);
