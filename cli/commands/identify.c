// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/run.h"
#include "sysex/file/dump.h"
#include "sysex/file/hex.h"
#include "sysex/standard/handshake.h"

static void show(const struct identity *identity, const char *maker, const char *version,
		 cJSON *list)
{
	cJSON *object;

	if (!list) {
		printf("device %u: %s (%s), family %02X %02X, member %02X %02X, version %s\n",
		       identity->device, identity->maker_name ?: "unknown maker", maker,
		       identity->family & 0x7f, identity->family >> 7, identity->member & 0x7f,
		       identity->member >> 7, version);
		return;
	}
	object = cJSON_CreateObject();
	cJSON_AddNumberToObject(object, "device", identity->device);
	cli_json_text(object, "maker", identity->maker_name);
	cli_json_text(object, "maker_id", maker);
	cJSON_AddNumberToObject(object, "family", identity->family);
	cJSON_AddNumberToObject(object, "member", identity->member);
	cli_json_text(object, "version", version);
	cJSON_AddItemToArray(list, object);
}

/* Returns how many replies could be read. */
static size_t show_all(const struct bytes *replies, bool json)
{
	cJSON *list = json ? cJSON_CreateArray() : NULL;
	struct identity identity;
	size_t step, shown = 0;

	for (size_t at = 0; at < replies->length; at += step) {
		step = dump_message_length(replies->data + at, replies->length - at);
		if (!step)
			break;
		if (identity_parse(&identity, replies->data + at, step)) {
			struct bytes maker = { 0 }, version = { 0 };

			hex_write(&maker, identity.maker, identity.maker_length);
			hex_write(&version, identity.version, sizeof(identity.version));
			show(&identity, bytes_text(&maker), bytes_text(&version), list);
			bytes_free(&maker);
			bytes_free(&version);
			shown++;
		} else {
			cli_warn("a reply of %zu bytes is too short to read", step);
		}
	}
	if (json)
		cli_json_print(list);
	return shown;
}

static int run_identify(const struct cli_args *args, struct error *err)
{
	uint8_t request[] = { MIDI_SYSEX, MAKER_NON_REAL_TIME, 0, 0x06, 0x01, MIDI_SYSEX_END };
	struct run run = {
		.request.options = { .kind = TRANSFER_REQUEST, .timeout_ms = 2000, .silence_ms = 500 },
	};
	long device = SYSEX_ALL_DEVICES;
	int ret;

	if (cli_number(args, "device", 0, SYSEX_ALL_DEVICES, &device, err) ||
	    run_prepare(&run, args, "identity", err))
		return err->code;
	request[UNIVERSAL_DEVICE] = device;
	ret = run_job(&run, args, request, sizeof(request), err);
	if (run.received.length && !show_all(&run.received, args->json) && !ret)
		ret = error_set(err, ERR_TRANSFER, "%s: no reply could be read: see dinmidi monitor",
				run.request.endpoint.name);
	bytes_free(&run.received);
	return ret;
}

static const struct cli_option options[] = {
	{ "device", 'd', "N", "ask only this device (127: all)" },
	RUN_OPTION_TIMEOUT("how long to wait for the first reply (2)"),
	RUN_OPTION_SILENCE("how long to wait for another (0.5)"),
	{ }
};

static const struct cli_example identify_examples[] = {
	{ "Find out the maker, the model and the device number of what is plugged in",
	  "dinmidi identify" },
	{ }
};

CLI_COMMAND(identify,
	    .name = "identify",
	    .summary = "ask the instruments on a port what they are",
	    .description = "Sends the universal identity request, and lists the replies. Most instruments from before 1990 do not answer it.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = identify_examples,
	    .options = options,
	    .json = true,
	    .run = run_identify);
