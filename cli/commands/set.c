// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/cli.h"
#include "cli/shared/known.h"
#include "lib/store/card_keys.h"
#include "lib/store/config.h"

/**
 * struct target - a port of a card, of a device that the daemon knows, or of both
 * @values: in force. One that nobody has chosen for a device with no card is missing.
 * @waiting: the values that it gets when its card is made again
 * @port: its number
 * @mode: a DINMIDI_MODE_ value
 * @has_card: @endpoint is filled in
 * @endpoint: of the port
 * @is_known: @saved is filled in
 * @saved: the device's record
 * @daemon_runs: and has answered
 */
struct target {
	struct key_values values;
	struct key_values waiting;
	unsigned int port;
	unsigned int mode;
	bool has_card;
	struct endpoint endpoint;
	bool is_known;
	struct saved_device saved;
	bool daemon_runs;
};

/* The daemon tells a card's number only once it has finished with it. */
static const struct device_report *device_of_card(const struct known *known,
						  const struct endpoint *endpoint)
{
	const struct device_report *device = known_by_name(known, endpoint->id);

	for (unsigned int i = 0; i < known->count; i++)
		if (known->devices[i].card == endpoint->card)
			return &known->devices[i];
	return device && device->phase == DEVICE_CHANGING ? device : NULL;
}

/* @err has why no card was found, and is changed only where there is more to say. */
static const struct device_report *device_without_card(const struct known *known, const char *spec,
						       unsigned int *port, struct error *err)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];

	if (spec) {
		const struct device_report *device = known_by_port(known, spec, port);

		/* Its own card lacks the port until the board answers. Another's is in the way. */
		return device && endpoint_card_by_id(device->saved.settings.name) == device->card ?
		       device : NULL;
	}
	if (!known->count || endpoint_list(endpoints, true))
		return NULL;
	if (known->count == 1)
		return known->devices;
	error_format(err, ERR_NO_PORT, "%u devices are known, and none has a card: choose one with",
		     known->count);
	for (unsigned int i = 0; i < known->count; i++)
		error_append(err, "%s -p %s", i ? " or" : "", known->devices[i].saved.settings.name);
	return NULL;
}

static void read_record(struct target *target)
{
	const struct saved_device *saved = &target->saved;
	struct settings settings = saved->settings;

	target->mode = settings.mode;
	settings.subdevices = settings_subdevices(&settings);
	keys_from_settings(&target->values, target->port, &settings, NULL);
	target->values.has[KEY_SUBDEVICES] = settings.subdevices;
	for_each_key(id)
		if (key_is_saved_control(id))
			key_copy(&target->values, &saved->ports[key_port(id, target->port)].controls, id);
	key_put(&target->values, KEY_PANIC, false);
}

/* -p synth means the unplugged device "synth", if there is one, and not the card "Synth". */
static int refuse_namesake(const struct known *known, const char *spec, const struct endpoint *endpoint,
			   struct error *err)
{
	char name[CARD_NAME_SIZE];
	struct error ignored;

	if (!spec || known_parse_name(spec, name, &ignored) || !known_by_name(known, name) ||
	    !strcmp(name, endpoint->id) || strcasecmp(name, endpoint->id))
		return 0;
	return error_set(err, ERR_NO_PORT, "%s: it is unplugged", spec);
}

static int find_target(const char *spec, struct target *target, struct error *err)
{
	const struct device_report *device;
	static struct known known;

	if (known_fetch(&known, err) && err->code != ERR_NO_DAEMON)
		return err->code;
	*target = (struct target){ .daemon_runs = known.daemon_runs };
	target->has_card = !endpoint_find_ours(spec, &target->endpoint, err) &&
			   !refuse_namesake(&known, spec, &target->endpoint, err);
	if (!target->has_card && err->code != ERR_NO_PORT)
		return err->code;
	target->port = target->has_card ? target->endpoint.device : 0;
	device = target->has_card ? device_of_card(&known, &target->endpoint) :
				    device_without_card(&known, spec, &target->port, err);
	target->is_known = device;
	if (device)
		target->saved = device->saved;
	for_each_key(id)
		key_copy(&target->waiting, &target->saved.ports[key_port(id, target->port)].waiting, id);
	if (target->has_card)
		return card_keys_read(&target->endpoint, &target->values, &target->mode, err);
	if (!device)
		return err->code;
	read_record(target);
	return 0;
}

static int find_again(const char *card, struct target *target, struct error *err)
{
	char spec[CARD_NAME_SIZE + 16];

	snprintf(spec, sizeof(spec), "hw:%.15s,%u", card, target->port);
	return find_target(spec, target, err);
}

static bool has_key(const struct target *target, enum key_id id)
{
	return target->has_card ? target->values.has[id] : key_suits_mode(id, target->mode);
}

static int check_keys(const struct target *target, const struct key_values *asked,
		      struct error *err)
{
	if (keys_check_mode(asked, target->mode, err))
		return err->code;
	for_each_key(id)
		if (asked->has[id] && !has_key(target, id))
			return error_set(err, ERR_UNSUPPORTED, "the module that is loaded is too old for %s",
					 keys[id].word);
	/* It would not know the new keys, and would set port 0 in place of another. */
	if (target->is_known && target->daemon_runs && !target->saved.settings.ports &&
	    (target->port || asked->has[KEY_PORT_NAME] || asked->has[KEY_DELAY] ||
	     asked->has[KEY_STEADY_DELAY]))
		return error_set(err, ERR_UNSUPPORTED, "dinmidid does not know ports or delays: %s",
				 "restart it after an upgrade");
	if (asked->numbers[KEY_PANIC] && !target->has_card)
		return error_set(err, ERR_NO_PORT, "panic needs a card, and it has none now");
	return 0;
}

static bool has_saved_control(const struct key_values *values)
{
	for_each_key(id)
		if (values->has[id] && key_is_saved_control(id))
			return true;
	return false;
}

/* Only the daemon can make a card again. */
static int set_on_card(const struct target *target, const struct key_values *asked,
		       struct error *err)
{
	const char *cause = target->daemon_runs ? "the card is not dinmidid's" :
						  "dinmidid is not running";
	struct settings now = { 0 }, next;
	struct key_values left = { 0 };
	char line[KEYS_LINE_SIZE];

	if (card_keys_write(target->endpoint.card, target->port, asked, err))
		return err->code;
	if (has_saved_control(asked))
		cli_warn("%s, so the controls are set but will not last", cause);
	keys_to_settings(&target->values, target->port, &now);
	next = now;
	keys_to_settings(asked, target->port, &next);
	next.subdevices = settings_subdevices(&next);
	keys_from_settings(&left, target->port, &next, &now);
	if (!keys_need_new_card(&left))
		return 0;
	return error_set(err, target->daemon_runs ? ERR_UNSUPPORTED : ERR_NO_DAEMON,
			 "%s, so it cannot be given%s: %s", cause, keys_print(&left, "", line),
			 target->daemon_runs ? "enrol its serial port with dinmidi add" :
					       "start dinmidid, and set that again");
}

static void say_when(const struct target *target, const struct key_values *asked)
{
	const struct key_values *waiting = &target->waiting;
	char line[KEYS_LINE_SIZE];
	struct error ignored;

	if (keys_need_new_card(asked) && keys_need_new_card(waiting))
		cli_note("a program has %s open, so%s will take effect once none has",
			 target->values.name, keys_print(waiting, "", line));
	if (!has_saved_control(asked))
		return;
	config_load(&ignored);
	if (!config.restore_controls)
		cli_warn("the configuration has restore_controls = no, so the controls will not last");
}

static int set_by_daemon(struct target *target, const struct key_values *asked, struct error *err)
{
	struct device_request request = { .type = PACKET_SET, .values = *asked, .port = target->port };
	static struct known known;
	const char *name = known.devices[0].saved.settings.name;
	struct device_report device;

	memcpy(request.settings.name, target->saved.settings.name, CARD_NAME_SIZE);
	if (known_change(&request, &known, err))
		return err->code;
	if (!keys_need_new_card(asked) && known.devices[0].phase != DEVICE_CHANGING)
		return find_again(name, target, err);
	if (known_await(name, &device, err))
		return error_prefix(err, "the settings are kept, but are not in force yet");
	return find_again(name, target, err);
}

static int set(struct target *target, const struct key_values *asked, struct error *err)
{
	char name[CARD_NAME_SIZE], label[PORT_LABEL_SIZE];
	int ret;

	memcpy(name, target->values.name, sizeof(name));
	port_label(label, name, target->port);
	ret = check_keys(target, asked, err);
	if (!ret && target->has_card && !target->is_known)
		ret = set_on_card(target, asked, err) ?: find_again(name, target, err);
	else if (!ret)
		ret = set_by_daemon(target, asked, err);
	if (ret)
		return error_prefix(err, "%s", label);
	if (target->is_known)
		say_when(target, asked);
	return 0;
}

static void print_key(const struct target *target, enum key_id id)
{
	const struct key_values *waiting = &target->waiting;
	char text[KEY_TEXT_SIZE];

	printf("%-19s %-15s %s", keys[id].word,
	       target->values.has[id] ? key_text(&target->values, id, text) : "default",
	       keys[id].meaning);
	if (waiting->has[id])
		printf("; %s once no program has the card open", key_text(waiting, id, text));
	putchar('\n');
}

static void add_value(cJSON *object, const char *member, const struct key_values *values,
		      enum key_id id)
{
	if (!values->has[id])
		cli_json_text(object, member, NULL);
	else if (keys[id].type == KEY_TYPE_NAME)
		cli_json_text(object, member, values->name);
	else if (keys[id].type == KEY_TYPE_PORT_NAME)
		cli_json_text(object, member, values->port_name);
	else if (keys[id].type == KEY_TYPE_TIME && keys[id].zero && !values->numbers[id])
		cli_json_text(object, member, keys[id].zero);
	else if (keys[id].type == KEY_TYPE_TIME)
		cJSON_AddNumberToObject(object, member, values->numbers[id] / 1e3);
	else if (keys[id].type == KEY_TYPE_SWITCH)
		cJSON_AddBoolToObject(object, member, values->numbers[id]);
	else
		cJSON_AddNumberToObject(object, member, values->numbers[id]);
}

static void print_json(const struct target *target)
{
	cJSON *json = cJSON_CreateObject(), *list;
	char text[KEY_TEXT_SIZE];

	cli_json_text(json, "name", target->values.name);
	cli_json_text(json, "port", target->has_card ? target->endpoint.name : NULL);
	cJSON_AddNumberToObject(json, "port_number", target->port);
	cJSON_AddBoolToObject(json, "kept", target->is_known && target->daemon_runs);
	list = cJSON_AddArrayToObject(json, "settings");
	for_each_key(id) {
		cJSON *object;

		if (!has_key(target, id))
			continue;
		object = cJSON_CreateObject();
		cli_json_text(object, "key", keys[id].word);
		add_value(object, "value", &target->values, id);
		add_value(object, "next", &target->waiting, id);
		cli_json_text(object, "choices", key_choices(id, text));
		cli_json_text(object, "meaning", keys[id].meaning);
		cJSON_AddItemToArray(list, object);
	}
	cli_json_print(json);
}

static int run(const struct cli_args *args, struct error *err)
{
	struct key_values asked = { 0 };
	struct target target;

	for (int i = 0; i < args->count; i++)
		if (keys_parse(&asked, args->words[i], err))
			return err->code;
	if (find_target(args->endpoint, &target, err) || (args->count && set(&target, &asked, err)))
		return err->code;
	if (args->json) {
		print_json(&target);
		return 0;
	}
	for_each_key(id)
		if (args->count ? asked.has[id] : has_key(&target, id))
			print_key(&target, id);
	return 0;
}

static const struct cli_example set_examples[] = {
	{ "List the settings, with their meanings", "dinmidi set" },
	{ "Rename the card DINMIDI", "sudo dinmidi set -p DINMIDI name=Studio" },
	{ "Name its port 1 after the instrument that is plugged into it",
	  "sudo dinmidi set -p Studio:1 port-name=Juno" },
	{ "Play that instrument 5 ms later, to match a slower one",
	  "dinmidi set -p Juno delay=5" },
	{ }
};

CLI_COMMAND(set, .name = "set", .usage = "[KEY=VALUE...]",
	    .summary = "list or change the settings of a port and its card",
	    .description = "A setting is written as KEY=VALUE. With none, the command lists every key, with its value and its meaning. If a key or a value is wrong, nothing is changed. dinmidid keeps the settings, and the interface need not be plugged in.\nThe keys name, stay, subdevices and steady-delay apply to the whole card. The others apply to one port.\nThe keys name, stay, subdevices and port-name need root and the daemon. They take effect once no program has the card open, because the daemon has to make the card anew.",
	    .topic = TOPIC_SETUP,
	    .examples = set_examples,
	    .max_words = CLI_ANY, .json = true, .run = run);
