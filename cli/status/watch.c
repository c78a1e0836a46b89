// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <poll.h>
#include <signal.h>

#include "cli/status/text.h"
#include "cli/status/view.h"
#include "cli/status/watch.h"
#include "util/clock.h"

#define SCREEN_INTERVAL_MS	200
#define INTERVAL_MS		1000
#define INTERVAL_MIN_MS		20
#define INTERVAL_MAX_MS		3600000

/* A port is known by its card's id and its number, so that it is found again after a replug. */
struct watch {
	struct look look;
	char only[CARD_NAME_SIZE];
	int only_port;		/* or -1 for all of that card */
	uint64_t start_us;
	uint64_t look_us;
};

/* A card's ports are kept together, even one that it gains later. */
static struct watched *port_named(struct look *look, const char *name, int number)
{
	size_t place = look->count;
	struct watched *ports;

	for (size_t i = 0; i < look->count; i++) {
		if (strcmp(look->ports[i].now.name, name))
			continue;
		if (look->ports[i].now.endpoint.device == number)
			return &look->ports[i];
		place = i + 1;
	}
	ports = reallocarray(look->ports, look->count + 1, sizeof(*ports));
	if (!ports)
		return NULL;
	look->ports = ports;
	memmove(&ports[place + 1], &ports[place], (look->count++ - place) * sizeof(*ports));
	ports[place] = (struct watched){ 0 };
	return &ports[place];
}

/* Until its card is found again, a port is unplugged. */
static void start_look(struct watched *port)
{
	struct interface gone = { .state = "unplugged", .mode = port->now.mode,
				  .endpoint = port->now.endpoint };

	memcpy(gone.name, port->now.name, sizeof(gone.name));
	port->before = port->now.status;
	port->now = gone;
}

/* Counters never fall, so the card has been made anew between two looks. */
static bool has_restarted(const struct watched *port)
{
	for (size_t i = 0; i < COUNTERS; i++)
		if (port->now.status.room[i] < port->before.room[i])
			return true;
	return false;
}

static int look_at_port(struct look *look, const struct endpoint *endpoint, struct error *err)
{
	struct interface interface;
	struct watched *port;

	/* Any other failure is a card that is going. */
	if (interface_from_card(&interface, endpoint, err))
		return err->code == ERR_PERMISSION ? ERR_PERMISSION : 0;
	port = port_named(look, interface.name, endpoint->device);
	if (!port)
		return error_no_memory(err);
	port->now = interface;
	if (has_restarted(port))
		port->before = (struct dinmidi_status){ 0 };
	return 0;
}

/* A new card may not be opened until udev has given it its group, so only the first look minds. */
static int take_look(struct watch *watch, bool is_first, struct error *err)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];
	struct look *look = &watch->look;
	uint64_t now_us;
	int count, ret;

	if (interface_list_cards(endpoints, &count, err) && is_first)
		return err->code;
	now_us = clock_now_us();
	look->time_s = (now_us - watch->start_us) / 1e6;
	look->span_s = (now_us - watch->look_us) / 1e6;
	watch->look_us = now_us;
	for (size_t i = 0; i < look->count; i++)
		start_look(&look->ports[i]);
	for (int i = 0; i < count; i++) {
		if ((watch->only[0] && strcmp(watch->only, endpoints[i].id)) ||
		    (watch->only_port >= 0 && watch->only_port != endpoints[i].device))
			continue;
		ret = look_at_port(look, &endpoints[i], err);
		if (ret && (ret != ERR_PERMISSION || is_first))
			return ret;
	}
	return 0;
}

/* Returns false if nobody reads the output any more, which a quiet port would never show. */
static bool wait_until(uint64_t due_us)
{
	struct pollfd output = { .fd = STDOUT_FILENO };

	for (uint64_t now_us = clock_now_us(); now_us < due_us; now_us = clock_now_us())
		if (poll(&output, 1, (due_us - now_us + 999) / 1000) > 0)
			return false;
	return true;
}

/* Each look is written out whole, and the terminal is in no special mode, so nothing is owed. */
static void leave(int number)
{
	_exit(0);
}

static bool has_screen(void)
{
	return isatty(STDOUT_FILENO) && strcmp(getenv("TERM") ?: "dumb", "dumb");
}

static int keep_looking(struct watch *watch, void (*view)(struct look *look), long interval_ms,
			long count, struct error *err)
{
	watch->start_us = clock_now_us();
	if (take_look(watch, true, err))
		return err->code;
	if (view == view_lines && !watch->look.count)
		cli_note(NO_INTERFACES);
	while ((count < 0 || count--) && wait_until(watch->look_us + interval_ms * 1000ULL)) {
		if (take_look(watch, false, err))
			return err->code;
		view(&watch->look);
		if (fflush(stdout))
			return error_errno(err, ERR_OUTPUT, errno, "standard output");
	}
	return 0;
}

int status_watch(const struct cli_args *args, struct error *err)
{
	void (*view)(struct look *look) = args->json ? view_json : has_screen() ? view_screen : view_lines;
	long interval_ms = view == view_screen ? SCREEN_INTERVAL_MS : INTERVAL_MS, count = -1;
	struct endpoint chosen[DINMIDI_PORTS_MAX] = { 0 };
	struct watch watch = { 0 };
	int ports = 0, ret;

	if (cli_number(args, "interval", INTERVAL_MIN_MS, INTERVAL_MAX_MS, &interval_ms, err) ||
	    cli_number(args, "count", 1, INT_MAX, &count, err) ||
	    (args->endpoint && endpoint_find_all(args->endpoint, true, chosen, &ports, err)))
		return err->code;
	memcpy(watch.only, chosen->id, sizeof(watch.only));
	watch.only_port = ports < chosen->ports ? chosen->device : -1;
	/* A picture that goes out in one write does not flicker. */
	setvbuf(stdout, NULL, _IOFBF, 0);
	signal(SIGINT, leave);
	signal(SIGTERM, leave);
	ret = keep_looking(&watch, view, interval_ms, count, err);
	for (size_t i = 0; i < watch.look.count; i++)
		bytes_free(&watch.look.ports[i].said);
	free(watch.look.ports);
	return ret;
}
