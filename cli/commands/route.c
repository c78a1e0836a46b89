// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "cli/shared/board.h"
#include "core/midi/midi.h"
#include "lib/alsa/routes.h"
#include "lib/socket/client.h"
#include "lib/store/device_packets.h"
#include "lib/store/route_words.h"
#include "util/number.h"

static const struct {
	unsigned int bit;
	const char *option, *key, *words;
} kinds[] = {
	{ DINMIDI_ROUTE_CLOCK, "no-clock", "clock", "clock" },
	{ DINMIDI_ROUTE_SYSEX, "no-sysex", "sysex", "SysEx" },
	{ DINMIDI_ROUTE_SENSING, "no-sensing", "sensing", "active sensing" },
};

struct card {
	struct endpoint ports[DINMIDI_PORTS_MAX];
	int count;
	struct dinmidi_status status;
};

static bool is_number(const char *word)
{
	return *word && !word[strspn(word, "0123456789")];
}

static int open_card(struct card *card, const char *spec, struct error *err)
{
	struct endpoint endpoint;

	/* A link card has all its ports only once its board has answered. */
	if (endpoint_find_ours(spec, &endpoint, err) || board_await(&endpoint, &card->status, err))
		return error_result(err);
	card->count = endpoint_list_card(endpoint.card, card->ports);
	return card->count ? 0 : error_set(err, ERR_NO_PORT, "%s has gone", endpoint.id);
}

static bool has_board(const struct card *card)
{
	return card->status.mode == DINMIDI_MODE_LINK;
}

static const char *name_of(const struct card *card, int port)
{
	return port < card->count && *card->ports[port].given_name ? card->ports[port].given_name : NULL;
}

static int find_port(const struct card *card, const char *word, int *port, struct error *err)
{
	struct endpoint endpoint;

	if (is_number(word)) {
		*port = strlen(word) > 2 ? card->count : atoi(word);
		if (*port < card->count)
			return 0;
		return error_set(err, ERR_NO_PORT, "%s has no port %s: its last is port %d",
				 card->ports->id, word, card->count - 1);
	}
	for (*port = 0; *port < card->count; ++*port)
		if (name_of(card, *port) && !strcasecmp(name_of(card, *port), word))
			return 0;
	if (endpoint_find(word, &endpoint, err))
		return error_result(err);
	*port = endpoint.device;
	if (endpoint.card == card->ports->card)
		return 0;
	return error_set(err, ERR_USAGE,
			 "%s is not a port of %s, and a route stays within one interface: join the two with aconnect",
			 word, card->ports->id);
}

static void print_port(const struct card *card, int port)
{
	printf("%d", port);
	if (name_of(card, port))
		printf(" (%s)", name_of(card, port));
}

/* As in "1  IN 0 (Keys) -> OUT 1, 2; channels 1-4 moved to 10; no clock". */
static void print_route(const struct card *card, int number, const struct dinmidi_route *route)
{
	char channels[ROUTE_CHANNELS_SIZE];
	const char *comma = "";

	printf("%2d  IN ", number);
	print_port(card, route->from);
	printf(" -> OUT ");
	for (int port = 0; port < DINMIDI_PORTS_MAX; port++) {
		if (!(route->to >> port & 1))
			continue;
		printf("%s", comma);
		print_port(card, port);
		comma = ", ";
	}
	if (!route->channels)
		printf("; no channels");
	else if (route->channels != ROUTE_ALL_CHANNELS || route->move_to)
		printf("; channel%s %s", route->channels & (route->channels - 1) ? "s" : "",
		       route_channels_print(route->channels, channels));
	if (route->channels && route->move_to)
		printf(" moved to %d", route->move_to);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (route->left_out & kinds[i].bit)
			printf("; no %s", kinds[i].words);
	putchar('\n');
}

static void add_numbers(cJSON *object, const char *key, unsigned int mask, int first)
{
	cJSON *array = cJSON_AddArrayToObject(object, key);

	for (; mask; mask >>= 1, first++)
		if (mask & 1)
			cJSON_AddItemToArray(array, cJSON_CreateNumber(first));
}

static cJSON *route_json(int number, const struct dinmidi_route *route)
{
	cJSON *object = cJSON_CreateObject();

	cJSON_AddNumberToObject(object, "number", number);
	cJSON_AddNumberToObject(object, "from", route->from);
	add_numbers(object, "to", route->to, 0);
	add_numbers(object, "channels", route->channels, 1);
	cJSON_AddItemToObject(object, "to_channel",
			      route->move_to ? cJSON_CreateNumber(route->move_to) : cJSON_CreateNull());
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		cJSON_AddBoolToObject(object, kinds[i].key, !(route->left_out & kinds[i].bit));
	return object;
}

static void print_json(const struct card *card, const struct dinmidi_routes *routes)
{
	cJSON *json = cJSON_CreateObject(), *array;

	cli_json_text(json, "id", card->ports->id);
	array = cJSON_AddArrayToObject(json, "ports");
	for (int port = 0; port < card->count; port++) {
		cJSON *object = cJSON_CreateObject();

		cJSON_AddNumberToObject(object, "number", port);
		cli_json_text(object, "name", name_of(card, port));
		cJSON_AddItemToArray(array, object);
	}
	array = cJSON_AddArrayToObject(json, "routes");
	for (unsigned int i = 0; i < routes->count; i++)
		cJSON_AddItemToArray(array, route_json(i + 1, &routes->routes[i]));
	cli_json_print(json);
}

static int show(const struct card *card, const struct cli_args *args, struct error *err)
{
	struct dinmidi_routes routes;

	if (routes_get(card->ports, &routes, err))
		return error_result(err);
	if (args->json) {
		print_json(card, &routes);
		return 0;
	}
	for (unsigned int i = 0; i < routes.count; i++)
		print_route(card, i + 1, &routes.routes[i]);
	if (!routes.count)
		printf("%s has no routes\n", card->ports->id);
	if (has_board(card) && !(card->status.features & DINMIDI_FEATURE_ROUTES))
		cli_note("the board's firmware is too old to store any: update it with 'dinmidi flash'");
	return 0;
}

/* Returns when the daemon has the routes that the card has now on its disk. */
static int have_kept(const struct card *card, struct error *err)
{
	struct draft request;

	draft_start(&request, PACKET_KEEP_ROUTES);
	draft_number(&request, KEEP_ROUTES_FIELD_CARD, card->ports->card);
	return client_call(&request, NULL, NULL, err);
}

static int apply(const struct card *card, const struct cli_args *args,
		 int (*edit)(struct dinmidi_routes *routes, const void *context, struct error *err),
		 const void *context, struct error *err)
{
	bool temporary = cli_flag(args, "temporary"), by_daemon = !has_board(card) && !temporary;
	struct dinmidi_routes routes;

	if (temporary && has_board(card))
		return error_set(err, ERR_USAGE, "%s: a board always stores its routes: leave out --temporary",
				 card->ports->id);
	if (routes_get(card->ports, &routes, err))
		return error_result(err);
	/* First as a trial, so that nothing changes that cannot be stored. */
	if (by_daemon && have_kept(card, err)) {
		error_prefix(err, "%s has no board to store routes, and dinmidid cannot keep them",
			     card->ports->id);
		return error_append(err, "; with --temporary they last as long as the card");
	}
	if (routes_change(card->ports, edit, context, err))
		return error_result(err);
	if (by_daemon && have_kept(card, err))
		return error_prefix(err, "%s: the change is in force, but is not stored", card->ports->id);
	return show(card, args, err);
}

static int index_of(const struct dinmidi_routes *routes, const struct dinmidi_route *route)
{
	for (unsigned int i = 0; i < routes->count; i++)
		if (!memcmp(&routes->routes[i], route, sizeof(*route)))
			return i;
	return -1;
}

static int add_route(struct dinmidi_routes *routes, const void *route, struct error *err)
{
	if (index_of(routes, route) >= 0)
		return 0;
	if (routes->count == DINMIDI_ROUTES_MAX)
		return error_set(err, ERR_LIMIT,
				 "an interface has at most %d routes: remove one, or give one several OUTs",
				 DINMIDI_ROUTES_MAX);
	routes->routes[routes->count++] = *(const struct dinmidi_route *)route;
	return 0;
}

static int parse_filter(const struct cli_args *args, struct dinmidi_route *route, struct error *err)
{
	const char *channels = cli_value(args, "channels");
	long move_to = 0;

	route->channels = ROUTE_ALL_CHANNELS;
	if ((channels && route_channels_parse(channels, &route->channels, err)) ||
	    cli_number(args, "to-channel", 1, MIDI_CHANNELS, &move_to, err))
		return error_result(err);
	route->move_to = move_to;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (cli_flag(args, kinds[i].option))
			route->left_out |= kinds[i].bit;
	return 0;
}

static int run_add(const struct cli_args *args, struct error *err)
{
	struct dinmidi_route route = { 0 };
	const char *spec = args->endpoint;
	struct card card;
	int port;

	if (args->count < 3)
		return error_set(err, ERR_USAGE, "route add needs an IN and an OUT, as in 'route add 0 1'");
	/* A port's name tells which interface is meant. */
	for (int i = 1; i < args->count && !spec; i++)
		spec = is_number(args->words[i]) ? NULL : args->words[i];
	if (parse_filter(args, &route, err) || open_card(&card, spec, err))
		return error_result(err);
	for (int i = 1; i < args->count; i++) {
		if (find_port(&card, args->words[i], &port, err))
			return error_result(err);
		if (i == 1)
			route.from = port;
		else
			route.to |= 1 << port;
	}
	return apply(&card, args, add_route, &route, err);
}

/* By what they are, since their numbers change if another program removes one meanwhile. */
static int remove_routes(struct dinmidi_routes *routes, const void *unwanted, struct error *err)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; unwanted && i < routes->count; i++)
		if (index_of(unwanted, &routes->routes[i]) < 0)
			routes->routes[kept++] = routes->routes[i];
	routes->count = kept;
	return 0;
}

static int run_remove(const struct cli_args *args, struct error *err)
{
	struct dinmidi_routes routes, unwanted = { 0 };
	struct card card;
	long number;

	if (args->count < 2)
		return error_set(err, ERR_USAGE, "route remove needs a number from the list, or 'all'");
	if (open_card(&card, args->endpoint, err) || routes_get(card.ports, &routes, err))
		return error_result(err);
	if (args->count == 2 && !strcmp(args->words[1], "all"))
		return apply(&card, args, remove_routes, NULL, err);
	for (int i = 1; i < args->count; i++) {
		if (number_parse("a route's number", args->words[i], 1, DINMIDI_ROUTES_MAX, &number, err))
			return error_result(err);
		if (number > (long)routes.count)
			return error_set(err, ERR_USAGE, "%s has no route %ld: 'dinmidi route' lists them",
					 card.ports->id, number);
		add_route(&unwanted, &routes.routes[number - 1], err);
	}
	return apply(&card, args, remove_routes, &unwanted, err);
}

static const struct cli_option options[] = {
	{ "channels", 0, "LIST", "pass only these channels, such as 1,3-5, or none" },
	{ "to-channel", 0, "N", "move all that pass to this channel" },
	{ "no-clock", 0, NULL, "leave out clock, Start, Continue, Stop and Song Position" },
	{ "no-sysex", 0, NULL, "leave out SysEx" },
	{ "no-sensing", 0, NULL, "leave out active sensing" },
	{ "temporary", 0, NULL, "on a card with no board, do not ask the daemon to store the change" },
	{ }
};

static int run(const struct cli_args *args, struct error *err)
{
	const char *action = args->count ? args->words[0] : "list";
	bool removes = !strcmp(action, "remove");
	struct card card;

	if (!strcmp(action, "add"))
		return run_add(args, err);
	if (!removes && (strcmp(action, "list") || args->count > 1))
		return error_set(err, ERR_USAGE,
				 "route takes 'list', 'add IN OUT...' or 'remove N...': see dinmidi route --help");
	for (const struct cli_option *option = options; option->name; option++)
		if (cli_flag(args, option->name) && !(removes && !strcmp(option->name, "temporary")))
			return error_set(err, ERR_USAGE, "route %s does not take --%s", action, option->name);
	if (removes)
		return run_remove(args, err);
	return open_card(&card, args->endpoint, err) ?: show(&card, args, err);
}

static const struct cli_example route_examples[] = {
	{ "Play the instruments on OUTs 1 and 2 from the keyboard on IN 0", "dinmidi route add 0 1 2" },
	{ "Move channel 1 to channel 10, and leave out the clock",
	  "dinmidi route add 0 0 --channels 1 --to-channel 10 --no-clock" },
	{ "List the routes", "dinmidi route" },
	{ "Remove the first", "dinmidi route remove 1" },
	{ }
};

CLI_COMMAND(route, .name = "route", .usage = "[list | add IN OUT... | remove N... | remove all]",
	    .summary = "pass an interface's INs to its OUTs, also with no computer",
	    .description = "IN and OUT are ports of one interface, by their numbers from 0 or by their names. N is a route's number in the list, which is also printed after each change.\nA board stores its routes, and runs them by itself while no computer is attached. The daemon keeps those of a card with no board.",
	    .topic = TOPIC_PLAYING,
	    .examples = route_examples,
	    .port = "the interface: its card's name, or any of its ports",
	    .options = options, .max_words = CLI_ANY, .json = true, .run = run);
