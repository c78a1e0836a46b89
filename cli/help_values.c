// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/commands.h"
#include "cli/help_values.h"
#include "cli/shared/instruments.h"
#include "cli/shared/known.h"
#include "lib/alsa/endpoint.h"
#include "lib/store/keys.h"
#include "sysex/instrument/catalog.h"
#include "sysex/message/listing.h"

struct query {
	struct bytes *list;
	const char *before;
	const char *begun;
};

static void list_commands(const struct query *query)
{
	for_each_command(command) {
		if (!*query->before)
			bytes_printf(query->list, "%.*s\n", (int)strcspn(command->name, " "),
				     command->name);
		else if (cli_in_group(command, query->before))
			bytes_printf(query->list, "%s\n", strchr(command->name, ' ') + 1);
	}
}

/* These need not be plugged in. */
static void list_enrolled(const struct query *query)
{
	static struct known known;
	struct error ignored;

	known_fetch(&known, &ignored);
	for (unsigned int i = 0; i < known.count; i++)
		bytes_printf(query->list, "%s\n", known.devices[i].saved.settings.name);
}

static void list_ports(const struct query *query)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, false);

	for (const struct endpoint *port = endpoints; port < endpoints + count; port++) {
		bytes_printf(query->list, "%s\n%s\n", port->id, port->given_name);
		if (port->ports > 1)
			bytes_printf(query->list, "%s:%d\n", port->id, port->device);
		/* A second name for every port would only crowd the first list. */
		if (*query->begun)
			bytes_printf(query->list, "%s\n", port->name);
	}
	list_enrolled(query);
}

static void add_tty(const struct adapter *adapter, void *list)
{
	if (!adapter->no_uart)
		bytes_printf(list, "%s\n", adapter->node);
}

static void list_ttys(const struct query *query)
{
	adapter_for_each(add_tty, query->list);
}

static void list_settings(const struct query *query)
{
	for_each_key(id) {
		const char *word = keys[id].word;

		if (!strchr(query->begun, '='))
			bytes_printf(query->list, "%s=\n", word);
		else if (keys[id].type == KEY_TYPE_SWITCH)
			bytes_printf(query->list, "%s=on\n%s=off\n", word, word);
	}
}

static void list_instruments(const struct query *query)
{
	instruments_load();
	for (size_t i = 0; catalog_at(i); i++)
		bytes_printf(query->list, "%s\n", catalog_at(i)->id);
}

static void list_messages(const struct query *query)
{
	message_list_next(query->list, query->before);
}

void help_values(struct bytes *list, const char *kind, const char *before, const char *begun)
{
	static const struct {
		const char *kind;
		void (*list)(const struct query *query);
	} kinds[] = {
		{ "COMMAND", list_commands }, { "CARD", list_enrolled }, { "PORT", list_ports },
		{ "TTY", list_ttys }, { "KEY=VALUE", list_settings },
		{ "INSTRUMENT", list_instruments }, { "MESSAGE", list_messages },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(kinds[i].kind, kind))
			kinds[i].list(&(struct query){ list, before, begun });
}
