// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>

#include "cli/cli.h"
#include "cli/shared/known.h"
#include "lib/alsa/endpoint.h"
#include "lib/serial/staying.h"
#include "util/clock.h"
#include "util/nearest.h"

static int name_device(const struct cli_args *args, struct device_request *request,
		       struct error *err)
{
	const char *word = args->count ? args->words[0] : args->endpoint;
	char path[PATH_MAX], *name = request->settings.name;
	struct error missed;
	struct endpoint endpoint;
	dev_t devnum;

	if (args->count && args->endpoint)
		return error_set(err, ERR_USAGE, "give a name, a tty or -p, but only one of them");
	if (!word || !*word)
		return error_set(err, ERR_USAGE, "remove needs a name or a tty: see dinmidi status");
	if (!adapter_number(word, path, sizeof(path), &devnum, &missed) &&
	    (strchr(word, '/') || !strncmp(word, "tty", 3))) {
		request->devnum = devnum;
	} else if (strchr(word, '/')) {
		*err = missed;
		return error_append(err, ": an unplugged device is removed by its name");
	} else if (!endpoint_find_ours(word, &endpoint, &missed)) {
		if (endpoint.device)
			return error_set(err, ERR_USAGE, "%s is one port of %s: %s", word, endpoint.id,
					 "only the whole card can be removed, by its own name");
		/* A name in another case may be exactly that of a device that is unplugged. */
		if (known_parse_name(word, name, &missed) || strcasecmp(name, endpoint.id))
			snprintf(name, CARD_NAME_SIZE, "%s", endpoint.id);
	} else {
		return known_parse_name(word, name, err);
	}
	return 0;
}

static int await_end(const char *name, int card, struct error *err)
{
	uint64_t start_us = clock_now_us();

	while (card >= 0 && endpoint_card_by_id(name) == card)
		if (!known_wait(start_us))
			return error_set(err, ERR_TIMEOUT, "%s is forgotten, but its card stays", name);
	return 0;
}

/* A card that stays can outlive the record of its device. Without one, @err is left as it is. */
static int remove_stray_card(const char *name, struct error *err)
{
	struct settings made;
	int card = staying_find(name, &made);

	if (card < 0 || staying_release(card, err) || await_end(name, card, err))
		return err->code;
	printf("%s was not known, and its card has gone\n", name);
	return 0;
}

/* Tries the name as it was typed, and then in any letter case. */
static int forget(struct device_request *request, struct known *known, struct error *err)
{
	char *name = request->settings.name;
	struct nearest nearest = nearest_to(name, strlen(name));
	const struct device_report *device;
	struct error ignored;

	if (!known_change(request, known, err))
		return 0;
	if (err->code != ERR_NO_PORT || !*name)
		return error_result(err);
	known_fetch(known, &ignored);
	device = known_by_typed_name(known, name);
	if (device) {
		memcpy(name, device->saved.settings.name, CARD_NAME_SIZE);
		return known_change(request, known, err);
	}
	for (unsigned int i = 0; i < known->count; i++)
		nearest_offer(&nearest, known->devices[i].saved.settings.name);
	return error_append(err, "%s", nearest.hint);
}

static int run(const struct cli_args *args, struct error *err)
{
	static struct known known;
	const struct device_report *device = known.devices;
	struct device_request request = { .type = PACKET_REMOVE };

	if (name_device(args, &request, err))
		return err->code;
	if (forget(&request, &known, err))
		return err->code == ERR_NO_PORT ? remove_stray_card(request.settings.name, err) :
						  error_result(err);
	if (await_end(device->saved.settings.name, device->card, err))
		return err->code;
	printf("%s is forgotten\n", device->saved.settings.name);
	if (!device->saved.enrolled)
		puts("Its USB name makes it ours, so it will be attached afresh when it is next seen.");
	return 0;
}

static const struct cli_example remove_examples[] = {
	{ "Forget the interface called Studio", "sudo dinmidi remove Studio" },
	{ "Forget the one on a serial port", "sudo dinmidi remove /dev/ttyUSB0" },
	{ }
};

CLI_COMMAND(remove, .name = "remove", .usage = "CARD|TTY",
	    .summary = "forget an interface, with its settings and connections",
	    .description = "This undoes dinmidi add, and takes the card away. An interface that is named by its card need not be plugged in. It needs root.",
	    .topic = TOPIC_SETUP,
	    .examples = remove_examples,
	    .port = CLI_NO_PORT,
	    .max_words = 1, .run = run);
