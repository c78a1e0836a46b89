// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>

#include "cli/cli.h"
#include "cli/shared/known.h"
#include "lib/alsa/endpoint.h"
#include "util/clock.h"

/* An unplugged device has no endpoint, so -p hw:NAME is read here as far as its name. */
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
		snprintf(name, CARD_NAME_SIZE, "%s", endpoint.id);
	} else {
		word += strncmp(word, "hw:", 3) ? 0 : 3;
		if (strcspn(word, ",") >= CARD_NAME_SIZE)
			return card_name_refuse_length(err);
		snprintf(name, CARD_NAME_SIZE, "%.*s", (int)strcspn(word, ","), word);
	}
	return 0;
}

static int run(const struct cli_args *args, struct error *err)
{
	static struct known known;
	const struct device_report *device = known.devices;
	uint64_t start_us = clock_now_us();
	struct device_request request = { 0 };

	if (name_device(args, &request, err) || known_remove(&request, &known, err))
		return err->code;
	while (device->card >= 0 &&
	       endpoint_card_by_id(device->saved.settings.name) == device->card)
		if (!known_wait(start_us))
			return error_set(err, ERR_TIMEOUT, "%s is forgotten, but its card stays",
					 device->saved.settings.name);
	printf("%s is forgotten\n", device->saved.settings.name);
	if (!device->saved.enrolled)
		puts("Its USB name makes it ours, so it will be attached afresh when it is next seen.");
	return 0;
}

CLI_COMMAND(remove, .name = "remove", .usage = "NAME|TTY",
	    .summary = "forget a device, its connections and its controls",
	    .description = "Its card goes too. The device need not be plugged in. It needs root.",
	    .max_words = 1, .run = run);
