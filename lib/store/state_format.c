// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A record is a line of words that ends with its own CRC, so damage costs only
 * the lines that it touches. The last line counts the others.
 */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/protocol/frame.h"
#include "lib/store/route_words.h"
#include "lib/store/state_format.h"
#include "util/bytes.h"
#include "util/number.h"

#define LINE_SIZE	1024
#define WAITING_PREFIX	"next-"
#define PORTS_PREFIX	"ports="
#define CRC_WORD_SIZE	5	/* a space and four digits */
#define WORD_SIZE(size)	(3 * (size) + 1)

/* Append only: a switch's place here is its bit. */
static const enum key_id switches[] = {
	KEY_SEND_SENSING, KEY_PASS_SENSING, KEY_WATCH_SENSING, KEY_RUNNING_STATUS, KEY_SOFT_THRU,
	KEY_STEADY, KEY_END_ON_CLOSE,
};

bool key_is_saved_control(enum key_id id)
{
	return keys[id].control && id != KEY_PANIC;
}

bool saved_device_waits(const struct saved_device *device)
{
	for_each_port(port)
		if (keys_need_new_card(&device->ports[port].waiting))
			return true;
	return false;
}

struct settings saved_device_next(const struct saved_device *device)
{
	struct settings next = device->settings;

	for_each_port(port)
		keys_to_settings(&device->ports[port].waiting, port, &next);
	return next;
}

struct switch_bits switches_to_bits(const struct key_values *controls)
{
	struct switch_bits bits = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(switches); i++) {
		bits.known |= controls->has[switches[i]] << i;
		bits.on |= (controls->has[switches[i]] && controls->numbers[switches[i]]) << i;
	}
	return bits;
}

void switches_from_bits(struct key_values *controls, struct switch_bits bits)
{
	for (size_t i = 0; i < ARRAY_SIZE(switches); i++)
		if (bits.known >> i & 1)
			key_put(controls, switches[i], bits.on >> i & 1);
}

const char *saved_port_print(const struct saved_device *device, unsigned int port,
			     char line[KEYS_LINE_SIZE])
{
	struct key_values now = device->ports[port].controls, next = { 0 };
	char more[KEYS_LINE_SIZE];

	for (size_t i = 0; !port && i < ARRAY_SIZE(switches); i++)
		now.has[switches[i]] = false;
	now.has[KEY_PORT_NAME] = device->settings.port_names[port][0];
	memcpy(now.port_name, device->settings.port_names[port], sizeof(now.port_name));
	key_copy(&next, &device->ports[port].waiting, KEY_PORT_NAME);
	keys_print(&now, "", line);
	snprintf(line + strlen(line), KEYS_LINE_SIZE - strlen(line), "%s",
		 keys_print(&next, WAITING_PREFIX, more));
	return line;
}

void saved_port_parse(struct saved_device *device, unsigned int port, char *words)
{
	struct saved_port *saved = &device->ports[port];
	struct key_values now = { 0 }, next = { 0 };
	struct error ignored;

	while (words) {
		const char *word = strsep(&words, " ");

		if (strncmp(word, WAITING_PREFIX, strlen(WAITING_PREFIX)))
			keys_parse_printed(&now, word, &ignored);
		else
			keys_parse_printed(&next, word + strlen(WAITING_PREFIX), &ignored);
	}
	for_each_key(id) {
		if (key_port(id, port) != port)
			now.has[id] = false;
		else if (next.has[id] && !keys[id].control)
			key_copy(&saved->waiting, &next, id);
		if (now.has[id] && key_is_saved_control(id))
			key_copy(&saved->controls, &now, id);
	}
	now.has[KEY_NAME] = false;
	keys_to_settings(&now, port, &device->settings);
}

static void crc_word(const char *text, size_t length, char word[CRC_WORD_SIZE + 1])
{
	u16 crc = LINK_CRC_START;

	while (length--)
		crc = link_crc(crc, *text++);
	snprintf(word, CRC_WORD_SIZE + 1, " %04x", crc);
}

static __printf(2, 3) void print_record(struct bytes *out, const char *format, ...)
{
	char line[LINE_SIZE], crc[CRC_WORD_SIZE + 1];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	crc_word(line, strlen(line), crc);
	bytes_printf(out, "%s%s\n", line, crc);
}

static const char *as_word(char *word, const char *text)
{
	char *end = word;

	for (const unsigned char *c = (const unsigned char *)text; *c; c++)
		end += snprintf(end, 4, *c > ' ' && *c < 0x7f && *c != '%' ? "%c" : "%%%02X", *c);
	*end = '\0';
	return word;
}

/* Returns how many records that took. Earlier releases pass over all but the first. */
static unsigned int print_device(struct bytes *out, const struct saved_device *device)
{
	char identity[WORD_SIZE(IDENTITY_SIZE)], now[KEYS_LINE_SIZE], next[KEYS_LINE_SIZE], ports[32] = "";
	struct switch_bits bits = switches_to_bits(&device->ports[0].controls);
	struct key_values chosen = { 0 }, waiting = device->ports[0].waiting;
	const struct settings *settings = &device->settings;
	char routes[ROUTE_WORDS_SIZE];
	unsigned int records = 1;

	keys_from_settings(&chosen, 0, settings, &(struct settings){ 0 });
	chosen.has[KEY_NAME] = false;
	chosen.has[KEY_PORT_NAME] = false;
	waiting.has[KEY_PORT_NAME] = false;
	if (settings->ports > 1)
		snprintf(ports, sizeof(ports), " " PORTS_PREFIX "%u", settings->ports);
	print_record(out, "device %s %s %s %u %d %u %u%s%s%s", as_word(identity, device->identity),
		     settings->name, mode_name(settings->mode), settings->baud, device->enrolled,
		     bits.known, bits.on, keys_print(&chosen, "", now),
		     keys_print(&waiting, WAITING_PREFIX, next), ports);
	for_each_port(port) {
		if (!*saved_port_print(device, port, now))
			continue;
		print_record(out, "port %s %u%s", settings->name, port, now);
		records++;
	}
	if (device->routes.count) {
		print_record(out, "routes %s %s", settings->name, route_words_print(&device->routes, routes));
		records++;
	}
	return records;
}

static void print_connection(struct bytes *out, const struct saved_connection *connection)
{
	char sender[WORD_SIZE(CLIENT_NAME_SIZE)], dest[WORD_SIZE(CLIENT_NAME_SIZE)];

	print_record(out, "connection %s %u %u %s %u %u %u %u",
		     as_word(sender, connection->sender.name), connection->sender.client,
		     connection->sender.seq_port, as_word(dest, connection->dest.name),
		     connection->dest.client, connection->dest.seq_port, connection->flags,
		     connection->queue);
}

char *state_print(const struct state *state)
{
	unsigned int records = 1 + state->connection_count;
	struct bytes text = {};

	print_record(&text, "dinmidi-state %d", STATE_VERSION);
	for (unsigned int i = 0; i < state->device_count; i++)
		records += print_device(&text, &state->devices[i]);
	for (unsigned int i = 0; i < state->connection_count; i++)
		print_connection(&text, &state->connections[i]);
	print_record(&text, "end %u", records);
	if (!text.failed)
		return (char *)bytes_text(&text);
	bytes_free(&text);
	return NULL;
}

/* These take the next word of *@rest. Words beyond those known are left for later releases. */
static bool take_text(char **rest, char *text, size_t size)
{
	const char *word = strsep(rest, " ");
	size_t length = 0;

	for (; word && *word && length < size - 1; word++) {
		if (*word != '%') {
			text[length++] = *word;
			continue;
		}
		if (!isxdigit((unsigned char)word[1]) || !isxdigit((unsigned char)word[2]))
			return false;
		text[length++] = strtol((char []){ word[1], word[2], '\0' }, NULL, 16);
		word += 2;
	}
	text[length] = '\0';
	return word && !*word && strlen(text) == length;
}

static bool take_number(char **rest, long max, unsigned int *number)
{
	const char *word = strsep(rest, " ");
	struct error ignored;
	long value;

	if (!word || number_parse("", word, 0, max, &value, &ignored))
		return false;
	*number = value;
	return true;
}

static void take_keys(struct saved_device *device, char *rest)
{
	char *ports = rest ? strstr(rest, PORTS_PREFIX) : NULL;

	if (ports && (ports == rest || ports[-1] == ' '))
		device->settings.ports = strtoul(ports + strlen(PORTS_PREFIX), NULL, 10);
	saved_port_parse(device, 0, rest);
}

static bool take_device(struct state *state, char *rest)
{
	struct saved_device device = { 0 };
	struct settings *settings = &device.settings;
	struct switch_bits bits;
	unsigned int enrolled;
	struct error ignored;
	char mode[16];

	if (!take_text(&rest, device.identity, sizeof(device.identity)) ||
	    !take_text(&rest, settings->name, sizeof(settings->name)) ||
	    !take_text(&rest, mode, sizeof(mode)) || !take_number(&rest, BAUD_MAX, &settings->baud) ||
	    !take_number(&rest, 1, &enrolled) ||
	    !take_number(&rest, INT32_MAX, &bits.known) ||
	    !take_number(&rest, INT32_MAX, &bits.on))
		return false;
	switches_from_bits(&device.ports[0].controls, bits);
	take_keys(&device, rest);
	device.enrolled = enrolled;
	settings->mode = mode_by_name(mode);
	if (!device.identity[0] || !settings->name[0] || !settings->mode ||
	    settings_check(settings, &ignored))
		return false;
	for (unsigned int i = 0; i < state->device_count; i++)
		if (!strcmp(state->devices[i].identity, device.identity) ||
		    !strcmp(state->devices[i].settings.name, settings->name))
			return true;
	if (state->device_count == STATE_DEVICES_MAX)
		return false;
	state->devices[state->device_count++] = device;
	return true;
}

/* A port whose device's line is damaged is lost with that. */
static bool take_port(struct state *state, char *rest)
{
	char name[CARD_NAME_SIZE], line[KEYS_LINE_SIZE];
	unsigned int port;

	if (!take_text(&rest, name, sizeof(name)) || !take_number(&rest, INT32_MAX, &port))
		return false;
	for (unsigned int i = 0; i < state->device_count && port < DINMIDI_PORTS_MAX; i++)
		if (!strcmp(state->devices[i].settings.name, name) &&
		    !*saved_port_print(&state->devices[i], port, line))
			saved_port_parse(&state->devices[i], port, rest);
	return true;
}

/* Routes in a later format are passed over, like any record that we do not know. */
static bool take_routes(struct state *state, char *rest)
{
	char name[CARD_NAME_SIZE];

	if (!take_text(&rest, name, sizeof(name)) || !rest)
		return false;
	for (unsigned int i = 0; i < state->device_count; i++)
		if (!strcmp(state->devices[i].settings.name, name) && !state->devices[i].routes.count)
			route_words_parse(rest, &state->devices[i].routes);
	return true;
}

static bool take_end(char **rest, struct saved_end *end)
{
	return take_text(rest, end->name, sizeof(end->name)) &&
	       take_number(rest, 255, &end->client) && take_number(rest, 255, &end->seq_port);
}

static bool same_end(const struct saved_end *a, const struct saved_end *b)
{
	return a->client == b->client && a->seq_port == b->seq_port && !strcmp(a->name, b->name);
}

/* Within a file, equal lines are for clients that share a name. */
static bool take_connection(struct state *state, unsigned int known_before, char *rest)
{
	struct saved_connection connection = { 0 };

	if (!take_end(&rest, &connection.sender) || !take_end(&rest, &connection.dest) ||
	    !take_number(&rest, INT32_MAX, &connection.flags) ||
	    !take_number(&rest, 255, &connection.queue))
		return false;
	for (unsigned int i = 0; i < known_before; i++)
		if (same_end(&state->connections[i].sender, &connection.sender) &&
		    same_end(&state->connections[i].dest, &connection.dest))
			return true;
	if (state->connection_count == STATE_CONNECTIONS_MAX)
		return false;
	state->connections[state->connection_count++] = connection;
	return true;
}

/* Copies the line without its CRC, if that is right. */
static bool check_line(const char *text, size_t length, char line[LINE_SIZE])
{
	char crc[CRC_WORD_SIZE + 1];

	if (length <= CRC_WORD_SIZE || length >= LINE_SIZE || memchr(text, '\0', length))
		return false;
	length -= CRC_WORD_SIZE;
	crc_word(text, length, crc);
	memcpy(line, text, length);
	line[length] = '\0';
	return !memcmp(text + length, crc, CRC_WORD_SIZE);
}

enum state_verdict state_parse(struct state *state, const char *text, size_t length)
{
	unsigned int version = 0, sound = 0, lines = 0, stated = 0;
	unsigned int known_before = state->connection_count;

	for (size_t at = 0; at < length; lines++) {
		const char *newline = memchr(text + at, '\n', length - at), *kind;
		size_t line_length = newline ? (size_t)(newline - text) - at : length - at;
		char line[LINE_SIZE], *rest = line;
		bool good = check_line(text + at, line_length, line);

		at += line_length + 1;
		if (!good)
			continue;
		kind = strsep(&rest, " ");
		if (!strcmp(kind, "dinmidi-state"))
			good = take_number(&rest, INT32_MAX, &version);
		else if (!strcmp(kind, "device"))
			good = take_device(state, rest);
		else if (!strcmp(kind, "port"))
			good = take_port(state, rest);
		else if (!strcmp(kind, "routes"))
			good = take_routes(state, rest);
		else if (!strcmp(kind, "connection"))
			good = take_connection(state, known_before, rest);
		else if (!strcmp(kind, "end"))
			good = take_number(&rest, INT32_MAX, &stated);
		if (version > STATE_VERSION)
			return STATE_TOO_NEW;
		sound += good;
	}
	return version && stated && sound == lines && stated + 1 == lines ? STATE_WHOLE :
									    STATE_DAMAGED;
}
