// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/param.h>

#include "cli/shared/described.h"
#include "cli/shared/monitor_source.h"
#include "util/clock.h"
#include "util/escape.h"
#include "util/nearest.h"
#include "util/number.h"

#define SOURCES_MAX	(2 * ENDPOINTS_MAX)
#define LIST_ITEM_MAX	32

struct watched {
	struct monitor_source source;
	struct monitor *monitor;
};

/* The filters have a bit for each channel from 0, and for each kind. */
struct monitor {
	bool json;
	bool names_ports;
	bool both_ways;
	int label_width;
	unsigned int channels;
	unsigned int kinds;
	long lines_left;
	long seconds;
	uint64_t start_us;
	struct endpoint endpoints[ENDPOINTS_MAX];
	int endpoint_count;
	struct watched *watched;
	int source_count;
};

static volatile sig_atomic_t interrupted;

static int parse_channels(char *item, unsigned int *bits, struct error *err)
{
	char *dash = strchr(item, '-');
	long first, last;

	if (dash)
		*dash = '\0';
	if (number_parse("--channel", item, 1, MIDI_CHANNELS, &first, err) ||
	    number_parse("--channel", dash ? dash + 1 : item, first, MIDI_CHANNELS, &last, err))
		return error_result(err);
	*bits |= (1u << last) - (1u << (first - 1));
	return 0;
}

static int parse_kind(char *item, unsigned int *bits, struct error *err)
{
	struct nearest nearest = nearest_to(item, strlen(item));

	for (int kind = 0; kind < KIND_COUNT; kind++) {
		size_t length = strlen(message_kind_names[kind]);

		nearest_offer(&nearest, message_kind_names[kind]);
		if (!strncasecmp(item, message_kind_names[kind], length) &&
		    (!item[length] || !strcasecmp(item + length, "s"))) {
			*bits |= 1u << kind;
			return 0;
		}
	}
	return error_set(err, ERR_USAGE,
			 "'%s' is not a kind of message%s: 'dinmidi monitor --help' lists them",
			 item, nearest.hint);
}

/* Leaves *@bits alone if there is no @list. */
static int parse_list(const char *list, int (*parse)(char *, unsigned int *, struct error *),
		      unsigned int *bits, struct error *err)
{
	if (!list)
		return 0;
	*bits = 0;
	do {
		int length = strcspn(list, ",");
		char item[LIST_ITEM_MAX];

		snprintf(item, sizeof(item), "%.*s", length, list);
		if (parse(item, bits, err))
			return error_result(err);
		list += length;
	} while (*list++);
	return 0;
}

static int parse_options(const struct cli_args *args, struct monitor *monitor, struct error *err)
{
	unsigned int hidden = 0;

	*monitor = (struct monitor){
		.json = args->json, .channels = ~0u, .kinds = ~0u, .lines_left = -1,
		.names_ports = cli_flag(args, "all"),
	};
	if (parse_list(cli_value(args, "channel"), parse_channels, &monitor->channels, err) ||
	    parse_list(cli_value(args, "kind"), parse_kind, &monitor->kinds, err) ||
	    parse_list(cli_value(args, "hide"), parse_kind, &hidden, err) ||
	    cli_number(args, "count", 1, INT_MAX, &monitor->lines_left, err) ||
	    cli_number(args, "seconds", 1, INT_MAX / 1000, &monitor->seconds, err))
		return error_result(err);
	monitor->kinds &= ~hidden;
	return 0;
}

static void print_line(struct decoder *decoder, const struct decoded *line)
{
	struct watched *watched = container_of(decoder, struct watched, source.decoder);
	const struct endpoint *endpoint = watched->source.endpoint;
	const char *direction = watched->source.output ? "out" : "in";
	struct description *description = line->description;
	struct monitor *monitor = watched->monitor;
	double seconds = (int64_t)(line->time_us - monitor->start_us) / 1e6;

	if (!monitor->lines_left || !(monitor->kinds & 1u << description->kind) ||
	    (description->channel && !(monitor->channels & 1u << (description->channel - 1))))
		return;
	if (monitor->lines_left > 0)
		monitor->lines_left--;

	if (monitor->json) {
		cJSON *json = cJSON_CreateObject();

		cJSON_AddNumberToObject(json, "time_s", seconds);
		if (monitor->names_ports) {
			cli_json_text(json, "port", endpoint->name);
			cli_json_text(json, "port_name", *endpoint->given_name ? endpoint->given_name : NULL);
		}
		cli_json_text(json, "direction", direction);
		described_add_json(json, description, line->bytes, line->length);
		cli_json_print(json);
		return;
	}
	printf("%10.4f  ", seconds);
	if (monitor->names_ports)
		printf("%-*s  ", monitor->label_width, ESCAPED(endpoint_label(endpoint)));
	if (monitor->both_ways)
		printf("%-3s  ", direction);
	puts(bytes_text(&description->text));
}

static int add_source(struct monitor *monitor, const struct cli_args *args,
		      const struct endpoint *endpoint, bool output, struct error *err)
{
	struct watched *watched = &monitor->watched[monitor->source_count];

	watched->monitor = monitor;
	watched->source.endpoint = endpoint;
	watched->source.output = output;
	watched->source.decoder.line = print_line;
	watched->source.decoder.each = cli_flag(args, "each");
	watched->source.decoder.description.full = cli_flag(args, "full");
	if (monitor_source_open(&watched->source, err))
		return error_result(err);
	monitor->source_count++;
	return 0;
}

/* Lowers *@next_us to when the source needs serving again. */
static int serve(struct monitor_source *source, short events, uint64_t *next_us, struct error *err)
{
	uint64_t now_us = clock_now_us(), due_us;

	if (monitor_source_read(source, err))
		return error_result(err);
	if (events & (POLLERR | POLLHUP | POLLNVAL) && !source->more)
		return error_set(err, ERR_NO_PORT, "%s was unplugged", source->endpoint->name);
	if (source->missed)
		cli_warn("messages were missed here: the lines were not taken fast enough");

	/* Only when all has been read does the time of day mean silence. */
	due_us = source->more ? 0 : decoder_run(&source->decoder, now_us);
	if (due_us < *next_us)
		*next_us = due_us;
	return source->decoder.description.text.failed ? error_no_memory(err) : 0;
}

static void interrupt(int number)
{
	interrupted = true;
}

/* Signals are held back only between the look at the flag and the wait. */
static int wait_for_bytes(struct pollfd *fds, int count, uint64_t until_us, struct error *err)
{
	uint64_t now_us = clock_now_us(), wait_us = until_us > now_us ? until_us - now_us : 0;
	struct timespec wait = { wait_us / 1000000, wait_us % 1000000 * 1000 };
	sigset_t all, usual;
	int ret = 0;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &usual);
	if (!interrupted && ppoll(fds, count, until_us == DECODER_NEVER ? NULL : &wait, &usual) < 0 &&
	    errno != EINTR)
		ret = error_errno(err, ERR_FAILED, errno, "cannot wait for messages");
	sigprocmask(SIG_SETMASK, &usual, NULL);
	return ret;
}

/* The first read starts a rawmidi input, so the note that says "watching" follows it. */
static int watch(struct monitor *monitor, struct error *err)
{
	uint64_t end_us = monitor->seconds ? monitor->start_us + monitor->seconds * 1000000ULL :
					     DECODER_NEVER;
	const struct sigaction action = { .sa_handler = interrupt, .sa_flags = SA_RESETHAND };
	const struct monitor_source *first = &monitor->watched[0].source;
	struct pollfd fds[SOURCES_MAX];
	char several[32];

	snprintf(several, sizeof(several), "%d ports", monitor->endpoint_count);
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	for (int i = 0; i < monitor->source_count; i++)
		fds[i] = (struct pollfd){ .fd = monitor->watched[i].source.fd, .events = POLLIN };

	for (bool started = false; ; started = true) {
		uint64_t next_us = end_us;

		for (int i = 0; i < monitor->source_count; i++)
			if (serve(&monitor->watched[i].source, fds[i].revents, &next_us, err))
				return error_result(err);
		if (!started)
			cli_note("watching the %s of %s; Ctrl-C ends",
				 monitor->both_ways ? "input and output" : first->output ? "output" : "input",
				 monitor->endpoint_count > 1 ? several : first->endpoint->name);
		if (fflush(stdout) && !interrupted)
			return error_errno(err, ERR_OUTPUT, errno, "cannot write the lines");

		if (interrupted || !monitor->lines_left || clock_now_us() >= end_us)
			return 0;
		if (wait_for_bytes(fds, monitor->source_count, next_us, err))
			return error_result(err);
	}
}

static void add_endpoint(struct monitor *monitor, const struct endpoint *endpoint)
{
	for (int i = 0; i < monitor->endpoint_count; i++)
		if (endpoint->card >= 0 && endpoint_same_port(&monitor->endpoints[i], endpoint))
			return;
	if (monitor->endpoint_count < ENDPOINTS_MAX)
		monitor->endpoints[monitor->endpoint_count++] = *endpoint;
}

static int find_endpoints(const struct cli_args *args, struct monitor *monitor, struct error *err)
{
	bool only_ours = cli_flag(args, "out");

	if (monitor->names_ports && !args->endpoint_count)
		monitor->endpoint_count = endpoint_list(monitor->endpoints, true);
	for (int i = 0; monitor->names_ports && i < args->endpoint_count; i++) {
		struct endpoint found[DINMIDI_PORTS_MAX];
		int count;

		if (endpoint_find_all(args->endpoints[i], only_ours, found, &count, err))
			return error_result(err);
		for (int port = 0; port < count; port++)
			add_endpoint(monitor, &found[port]);
	}
	if (monitor->endpoint_count)
		return 0;
	monitor->endpoint_count = 1;
	return (only_ours ? endpoint_find_ours : endpoint_find)(args->endpoint, monitor->endpoints, err);
}

static int add_sources(const struct cli_args *args, struct monitor *monitor, struct error *err)
{
	bool output = cli_flag(args, "out"), input = !output || cli_flag(args, "in");

	monitor->both_ways = input && output;
	monitor->watched = calloc(2 * monitor->endpoint_count, sizeof(*monitor->watched));
	if (!monitor->watched)
		return error_no_memory(err);
	for (int i = 0; i < monitor->endpoint_count; i++) {
		const struct endpoint *endpoint = &monitor->endpoints[i];

		monitor->label_width = MAX(monitor->label_width, (int)strlen(endpoint_label(endpoint)));
		if ((input && add_source(monitor, args, endpoint, false, err)) ||
		    (output && add_source(monitor, args, endpoint, true, err)))
			return error_result(err);
	}
	return 0;
}

static int run_monitor(const struct cli_args *args, struct error *err)
{
	static struct monitor monitor;
	int ret;

	if (parse_options(args, &monitor, err) || find_endpoints(args, &monitor, err))
		return error_result(err);

	monitor.start_us = clock_now_us();
	ret = add_sources(args, &monitor, err) ?: watch(&monitor, err);

	for (int i = 0; i < monitor.source_count; i++) {
		decoder_break(&monitor.watched[i].source.decoder);
		monitor_source_close(&monitor.watched[i].source);
	}
	free(monitor.watched);
	return ret;
}

static const struct cli_option options[] = {
	{ "out", 0, NULL, "show what leaves MIDI OUT, from all programs (dinmidi's cards only)" },
	{ "in", 0, NULL, "with --out, show the input as well" },
	{ "all", 'a', NULL, "watch every dinmidi port, or all that -p gives, and name each line's port" },
	{ "channel", 'c', "LIST", "leave out the messages of channels other than these, such as 1,3-5" },
	{ "kind", 'k', "LIST", "show only these kinds, such as note,sysex" },
	{ "hide", 0, "LIST", "show all but these kinds" },
	{ "each", 0, NULL, "print a line for every message, with no summing up of clocks or controllers" },
	DESCRIBED_FULL_OPTION,
	{ "count", 'n', "N", "end after N lines" },
	{ "seconds", 0, "N", "end after N seconds" },
	{}
};

static const struct cli_example monitor_examples[] = {
	{ "See what a keyboard on MIDI IN sends", "dinmidi monitor" },
	{ "See what all programs send to one instrument, but for the clock",
	  "dinmidi monitor -p Juno --out --hide clock" },
	{ "Find out which port an instrument is plugged into",
	  "dinmidi monitor --all --kind note" },
	{ }
};

CLI_COMMAND(monitor,
	.name = "monitor",
	.summary = "show in words what is on the cable",
	.description = "Prints a line for each message that comes in, with the seconds since the start. Clock shows as a tempo, quarter frames as a time code, and controllers that belong together as one value.\nThe kinds are note, pressure, controller, mode, program, bend, clock, transport, timecode, sensing, system and sysex.",
	.topic = TOPIC_CHECKING,
	.examples = monitor_examples,
	.options = options,
	.json = true,
	.run = run_monitor,
);
