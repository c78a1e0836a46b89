// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>
#include <math.h>
#include <sys/ioctl.h>

#include "cli/cli.h"
#include "cli/status/held.h"
#include "cli/status/json.h"
#include "cli/status/text.h"
#include "cli/status/view.h"

#define BAR_COLUMNS	10
#define HOME		"\033[H"
#define CLEAR_LINE_END	"\033[K"
#define CLEAR_BELOW	"\033[J"

enum { IN, OUT, DIRECTIONS };

/* One direction of a port, since the look before. Any byte at all makes @percent 1 or more. */
struct traffic {
	const char *name;
	uint64_t bytes;
	double rate;
	unsigned int percent;
	const struct dinmidi_held *held;
};

static struct traffic traffic_of(const struct look *look, const struct watched *port, int direction)
{
	const struct dinmidi_status *now = &port->now.status, *before = &port->before;
	double wire_rate = interface_byte_rate(&port->now);
	struct traffic traffic = {
		.name = direction == IN ? "in" : "out",
		.bytes = direction == IN ? now->counters.in_bytes - before->counters.in_bytes :
					   now->counters.out_bytes - before->counters.out_bytes,
		.held = direction == IN ? &port->now.playing.in : &port->now.playing.out,
	};

	traffic.rate = traffic.bytes / look->span_s;
	/* An adapter hands bytes over in bursts, so a short span can seem to beat the wire. */
	if (wire_rate && traffic.bytes)
		traffic.percent = fmin(100, fmax(1, round(100 * traffic.rate / wire_rate)));
	return traffic;
}

/* These two count what somebody asked for. */
static bool counts_errors(const char *counter)
{
	return strcmp(counter, "panics") && strcmp(counter, "out_dropped");
}

/* Appends @lead and then a text such as "overruns 3 (+1), out_lost 20", if there is an error. */
static bool add_errors(struct bytes *text, const char *lead, const struct watched *port)
{
	bool any = false;

	for (size_t i = FIRST_EVENT_COUNTER; i < COUNTERS; i++) {
		uint64_t count = port->now.status.room[i], more = count - port->before.room[i];

		if (!count || !counts_errors(counter_names[i]))
			continue;
		bytes_printf(text, "%s%s %" PRIu64, any ? ", " : lead, counter_names[i], count);
		if (more)
			bytes_printf(text, " (+%" PRIu64 ")", more);
		any = true;
	}
	return any;
}

static void draw_traffic(struct bytes *picture, const struct traffic *traffic)
{
	bytes_printf(picture, "  %-3s [", traffic->name);
	for (unsigned int i = 0; i < BAR_COLUMNS; i++)
		bytes_add(picture, i * 100 < traffic->percent * BAR_COLUMNS ? '#' : '.');
	bytes_printf(picture, "] %3u %% %5.0f bytes/s  ", traffic->percent, ceil(traffic->rate));
	held_describe(picture, traffic->held);
	bytes_add(picture, '\n');
}

static void draw_port(struct bytes *picture, const struct look *look, const struct watched *port)
{
	status_add_heading(picture, &port->now);
	bytes_add(picture, '\n');
	if (!port->now.has_card)
		return;
	for (int direction = 0; direction < DIRECTIONS; direction++) {
		struct traffic traffic = traffic_of(look, port, direction);

		draw_traffic(picture, &traffic);
	}
	bytes_printf(picture, "  %.1f s queued; ", port->now.playing.queued_ms / 1000.0);
	if (!add_errors(picture, "errors: ", port))
		bytes_printf(picture, "no errors");
	bytes_add(picture, '\n');
}

/* A line that wraps, or one past the last row, would scroll the picture. */
static void paint(const char *picture)
{
	struct winsize size = { 0 };
	int columns, rows;

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	columns = (size.ws_col ?: 80) - 1;
	rows = (size.ws_row ?: 24) - 1;
	fputs(HOME, stdout);
	for (int row = 1; *picture && row <= rows; row++) {
		int length = strcspn(picture, "\n");
		const char *line = picture;

		picture += length + 1;
		if (row == rows && *picture) {
			line = "(more: make the window taller, or choose a port with -p)";
			length = strlen(line);
		}
		if (length > columns)
			printf("%.*s>", columns > 0 ? columns - 1 : 0, line);
		else
			printf("%.*s", length, line);
		fputs(CLEAR_LINE_END "\n", stdout);
	}
	fputs(CLEAR_BELOW, stdout);
}

void view_screen(struct look *look)
{
	pid_t in_front = tcgetpgrp(STDOUT_FILENO);
	struct bytes picture = { 0 };

	/* A watch in the background must not draw over the prompt. */
	if (in_front > 0 && in_front != getpgrp())
		return;
	for (size_t i = 0; i < look->count; i++)
		draw_port(&picture, look, &look->ports[i]);
	if (!look->count)
		bytes_printf(&picture, NO_INTERFACES "\n");
	if (!picture.failed)
		paint(bytes_text(&picture));
	bytes_free(&picture);
}

/* Returns whether bytes have passed. */
static bool describe_port(struct bytes *line, const struct look *look, const struct watched *port)
{
	bool active = false;

	interface_add_label(line, &port->now);
	bytes_printf(line, ": %s", port->now.state);
	if (!port->now.has_card)
		return false;
	for (int direction = 0; direction < DIRECTIONS; direction++) {
		struct traffic traffic = traffic_of(look, port, direction);

		bytes_printf(line, " | %s %.0f bytes/s, %u %%", traffic.name, ceil(traffic.rate),
			     traffic.percent);
		if (held_any(traffic.held))
			bytes_printf(line, ", holds ");
		held_describe(line, traffic.held);
		active |= traffic.bytes;
	}
	if (port->now.playing.queued_ms)
		bytes_printf(line, " | %.1f s queued", port->now.playing.queued_ms / 1000.0);
	add_errors(line, " | errors: ", port);
	return active;
}

void view_lines(struct look *look)
{
	for (struct watched *port = look->ports; port < look->ports + look->count; port++) {
		struct bytes line = { 0 };

		if (describe_port(&line, look, port) || strcmp(bytes_text(&line), bytes_text(&port->said)))
			printf("%8.1f  %s\n", look->time_s, bytes_text(&line));
		bytes_free(&port->said);
		port->said = line;
	}
}

static void add_activity(cJSON *object, const struct look *look, const struct watched *port)
{
	cJSON *activity = cJSON_AddObjectToObject(object, "activity");

	for (int direction = 0; direction < DIRECTIONS; direction++) {
		struct traffic traffic = traffic_of(look, port, direction);
		cJSON *one_way = cJSON_AddObjectToObject(activity, traffic.name);

		cJSON_AddNumberToObject(one_way, "bytes", traffic.bytes);
		cJSON_AddNumberToObject(one_way, "load_percent", traffic.percent);
	}
}

void view_json(struct look *look)
{
	cJSON *json = cJSON_CreateObject(), *list, *card = NULL;

	cJSON_AddNumberToObject(json, "time_s", look->time_s);
	list = cJSON_AddArrayToObject(json, "interfaces");
	for (struct watched *port = look->ports; port < look->ports + look->count; port++) {
		bool is_first = !card || strcmp(port[-1].now.name, port->now.name);

		if (is_first)
			card = status_json_interface(list, &port->now);
		if (is_first && port->now.has_card)
			add_activity(card, look, port);
		if (port->now.has_card)
			add_activity(status_json_port(card, &port->now), look, port);
	}
	cli_json_print(json);
}
