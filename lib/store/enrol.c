// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "lib/alsa/endpoint.h"
#include "lib/serial/staying.h"
#include "lib/store/config.h"
#include "lib/store/enrol.h"

struct saved_device *enrolled_by_name(const char *name)
{
	for_each_saved(device)
		if (!strcmp(device->settings.name, name))
			return device;
	return NULL;
}

struct saved_device *enrolled_by_identity(const char *identity)
{
	for_each_saved(device)
		if (!strcmp(device->identity, identity))
			return device;
	return NULL;
}

struct saved_device *enrolled_by_adapter(const struct adapter *adapter)
{
	struct saved_device *device = enrolled_by_identity(adapter->by_place);

	return device ? device : enrolled_by_identity(adapter->by_serial);
}

/* What follows the card's name in the name of one of its clients, or NULL. */
static const char *client_suffix(const char *client, const char *card)
{
	size_t length = strlen(card);

	if (strncmp(client, card, length))
		return NULL;
	return !client[length] || !strcmp(client + length, PACED_SUFFIX) ? client + length : NULL;
}

struct saved_device *enrolled_by_client(const char *client)
{
	for_each_saved(device)
		if (client_suffix(client, device->settings.name))
			return device;
	return NULL;
}

static bool covers(const char *whole, const char *identity)
{
	size_t length = strlen(whole);

	/* A whole USB device's identity ends at the colon that comes before an adapter's place. */
	if (length && whole[length - 1] == ':')
		return !strncmp(identity, whole, length) && !strchr(identity + length, ':');
	return !strcmp(identity, whole);
}

bool enrol_claims(const struct adapter *adapter)
{
	for_each_saved(device)
		if (device->enrolled && (covers(adapter->by_place, device->identity) ||
					 covers(adapter->by_serial, device->identity)))
			return true;
	return adapter->named_ours && config.attach_by_name;
}

static void forget(struct saved_device *device)
{
	const char *name = device->settings.name;
	unsigned int kept = 0;

	for (unsigned int i = 0; i < state.connection_count; i++)
		if (!client_suffix(state.connections[i].sender.name, name) &&
		    !client_suffix(state.connections[i].dest.name, name))
			state.connections[kept++] = state.connections[i];
	state.connection_count = kept;
	state.device_count--;
	memmove(device, device + 1, (state.devices + state.device_count - device) * sizeof(*device));
}

static void rename_end(struct saved_end *end, const char *from, const char *to)
{
	const char *suffix = client_suffix(end->name, from);

	if (suffix)
		snprintf(end->name, sizeof(end->name), "%s%s", to, *suffix ? PACED_SUFFIX : "");
}

static void rename_device(struct saved_device *device, const char name[CARD_NAME_SIZE])
{
	for (unsigned int i = 0; i < state.connection_count; i++) {
		rename_end(&state.connections[i].sender, device->settings.name, name);
		rename_end(&state.connections[i].dest, device->settings.name, name);
	}
	memcpy(device->settings.name, name, CARD_NAME_SIZE);
}

/* For a moment a new card has its name without '_' and '-', and must not clash then either. */
static bool names_clash(const char *a, const char *b)
{
	for (;; a++, b++) {
		a += strspn(a, "_-");
		b += strspn(b, "_-");
		if (!*a || *a != *b)
			return *a == *b;
	}
}

static bool name_is_taken(const char *name, const struct saved_device *except)
{
	for_each_saved(device)
		if (device != except &&
		    (names_clash(device->settings.name, name) ||
		     names_clash(saved_device_next(device).name, name)))
			return true;
	return endpoint_card_by_id(name) >= 0;
}

/* Fails if a port other than this one has the name, or is to get it. -p ignores the case. */
static int check_ports_for(const char *name, const struct saved_device *own, unsigned int own_port,
			   struct error *err)
{
	for_each_saved(device) {
		struct settings next = saved_device_next(device);

		for_each_port(port) {
			/* All the names of one card change at the same moment. */
			bool has_it = !strcasecmp(next.port_names[port], name) ||
				      (device != own && !strcasecmp(device->settings.port_names[port], name));

			if (has_it && (device != own || port != own_port))
				return error_set(err, ERR_BUSY, "%s: port %u of %s has that name: %s", name,
						 port, device->settings.name, "choose another");
		}
	}
	return 0;
}

static int check_name(const struct saved_device *device, const char *name, struct error *err)
{
	if (!strcmp(name, device->settings.name))
		return 0;
	if (name_is_taken(name, device))
		return error_set(err, ERR_BUSY, "%s: another card has that name: %s", name,
				 "choose another, or dinmidi remove it");
	return check_ports_for(name, device, 0, err);
}

/* A card's name means its port 0, so only that port may share it. */
static int check_port_name(const struct saved_device *device, unsigned int port, const char *name,
			   struct error *err)
{
	bool is_own_cards = !strcmp(name, device->settings.name) ||
			    !strcmp(name, saved_device_next(device).name);

	if (is_own_cards ? port : name_is_taken(name, device))
		return error_set(err, ERR_BUSY, "%s: a card has that name: choose another", name);
	return staying_check_port_names(err) ?: check_ports_for(name, device, port, err);
}

static void choose_name(char name[CARD_NAME_SIZE])
{
	snprintf(name, CARD_NAME_SIZE, DINMIDI_DEFAULT_ID);
	for (unsigned short number = 1; name_is_taken(name, NULL); number++)
		snprintf(name, CARD_NAME_SIZE, DINMIDI_DEFAULT_ID "_%u", number);
}

struct twin_search {
	const struct adapter *adapter;
	bool found;
	char first_place[IDENTITY_SIZE];	/* of one that is known by the serial number */
};

static void look_for_twin(const struct adapter *other, void *context)
{
	struct twin_search *search = context;

	if (other->devnum == search->adapter->devnum ||
	    strcmp(other->by_serial, search->adapter->by_serial))
		return;
	search->found = true;
	if (!search->first_place[0] && !enrolled_by_identity(other->by_place))
		memcpy(search->first_place, other->by_place, IDENTITY_SIZE);
}

/*
 * Clones often share one serial number. When two are plugged in at once, the
 * number says nothing, and both are known by their places from then on.
 */
static const char *choose_identity(const struct adapter *adapter)
{
	struct twin_search search = { .adapter = adapter };
	struct saved_device *first;

	if (!adapter->by_serial[0] || enrolled_by_identity(adapter->by_place))
		return adapter->by_place;
	adapter_for_each(look_for_twin, &search);
	if (!search.found)
		return adapter->by_serial;
	first = enrolled_by_identity(adapter->by_serial);
	if (first && search.first_place[0])
		memcpy(first->identity, search.first_place, IDENTITY_SIZE);
	return adapter->by_place;
}

static int make_room(struct error *err)
{
	if (state.device_count < STATE_DEVICES_MAX)
		return 0;
	for_each_saved(device) {
		if (!device->enrolled && endpoint_card_by_id(device->settings.name) < 0) {
			forget(device);
			return 0;
		}
	}
	return error_set(err, ERR_LIMIT, "%d devices are known, which is the limit: %s",
			 STATE_DEVICES_MAX, "forget one with dinmidi remove");
}

static int find_or_make(const struct adapter *adapter, struct saved_device **device,
			struct error *err)
{
	const char *identity = choose_identity(adapter);
	struct saved_device made = { 0 };

	*device = enrolled_by_identity(identity);
	if (*device)
		return 0;
	if (make_room(err))
		return err->code;
	memcpy(made.identity, identity, IDENTITY_SIZE);
	choose_name(made.settings.name);
	settings_complete(&made.settings);
	*device = &state.devices[state.device_count++];
	**device = made;
	return 0;
}

int enrol_named(const struct adapter *adapter, struct saved_device **device, struct error *err)
{
	state_changed();
	return find_or_make(adapter, device, err);
}

/* A request gives only a number, and sysfs says what that is. */
static int find_adapter(dev_t devnum, struct adapter *adapter, struct error *err)
{
	if (!adapter_by_number(devnum, adapter) || !adapter->node[0] ||
	    adapter->by_place[strlen(adapter->by_place) - 1] == ':')
		return error_set(err, ERR_NO_PORT, "device %u:%u is not a serial port with hardware %s",
				 major(devnum), minor(devnum), "behind it: use dinmidi attach");
	return 0;
}

/* A board with USB of its own has another identity under other firmware. */
static void pass_record_on(const char *former, const struct adapter *adapter)
{
	struct saved_device *device = enrolled_by_identity(former);

	if (device && !enrolled_by_adapter(adapter))
		memcpy(device->identity, choose_identity(adapter), IDENTITY_SIZE);
}

static void set_controls(struct saved_device *device, unsigned int port,
			 const struct key_values *values)
{
	for_each_key(id)
		if (values->has[id] && key_is_saved_control(id))
			key_copy(&device->ports[key_port(id, port)].controls, values, id);
}

static void change_line(struct saved_device *device, const struct settings *wanted)
{
	struct settings *settings = &device->settings;
	bool new_mode = settings->mode != (wanted->mode ?: DINMIDI_MODE_LINK);

	settings->mode = wanted->mode;
	settings->baud = wanted->baud;
	if (new_mode || wanted->ports)
		settings->ports = wanted->ports;
	settings_complete(settings);
	for_each_port(port) {
		/* What suits one mode, such as running status, can break another. */
		if (new_mode)
			device->ports[port].controls = (struct key_values){ 0 };
		if (port >= settings_ports(settings)) {
			device->ports[port] = (struct saved_port){ 0 };
			settings->port_names[port][0] = '\0';
		}
	}
}

static int add(const struct device_request *request, struct saved_device **found,
	       struct error *err)
{
	const struct settings *wanted = &request->settings;
	struct saved_device *device;
	struct adapter adapter;

	if (find_adapter(request->devnum, &adapter, err) || settings_check_choice(wanted, err) ||
	    staying_check_driver(wanted, err) || staying_check_ports(wanted, err))
		return err->code;
	pass_record_on(request->former, &adapter);
	if (find_or_make(&adapter, found, err))
		return err->code;
	device = *found;
	if (wanted->name[0]) {
		if (check_name(device, wanted->name, err))
			return err->code;
		rename_device(device, wanted->name);
		device->ports[0].waiting.has[KEY_NAME] = false;
	}
	if (wanted->stay) {
		device->settings.stay = true;
		device->ports[0].waiting.has[KEY_STAY] = false;
	}
	if (wanted->mode || wanted->baud)
		change_line(device, wanted);
	set_controls(device, 0, &request->values);
	device->enrolled = true;
	return keys_check_mode(&request->values, device->settings.mode, err);
}

static int set(struct saved_device *device, unsigned int port, const struct key_values *values,
	       struct error *err)
{
	struct settings *now = &device->settings, next = saved_device_next(device), asked = { 0 };

	if (port >= settings_ports(now))
		return error_set(err, ERR_NO_PORT, "it has no port %u", port);
	keys_to_settings(values, port, &asked);
	if (keys_check_mode(values, now->mode, err) || staying_check_driver(&asked, err) ||
	    (asked.name[0] && check_name(device, asked.name, err)) ||
	    (values->port_name[0] && check_port_name(device, port, values->port_name, err)))
		return err->code;
	set_controls(device, port, values);
	keys_to_settings(values, port, &next);
	/* The card that is there can stop staying, and can have that many subdevices already. */
	now->stay &= next.stay;
	if (settings_subdevices(now) == settings_subdevices(&next))
		now->subdevices = next.subdevices;
	for_each_port(each) {
		struct key_values *waiting = &device->ports[each].waiting;

		*waiting = (struct key_values){ 0 };
		keys_from_settings(waiting, each, &next, now);
		for_each_key(id)
			waiting->has[id] &= key_port(id, each) == each;
	}
	return 0;
}

static int find(const struct device_request *request, struct saved_device **device,
		struct error *err)
{
	const char *name = request->settings.name;
	struct adapter adapter;

	if (!name[0] && find_adapter(request->devnum, &adapter, err))
		return err->code;
	*device = name[0] ? enrolled_by_name(name) : enrolled_by_adapter(&adapter);
	if (!*device)
		return error_set(err, ERR_NO_PORT, "%s: no such device is known: %s",
				 name[0] ? name : adapter.node, "dinmidi status lists them");
	return 0;
}

int enrol_apply(const struct device_request *request, struct saved_device *result,
		struct error *err)
{
	struct saved_device *device = NULL;
	int ret;

	ret = request->type == PACKET_ADD ? add(request, &device, err) : find(request, &device, err);
	if (!ret && request->type == PACKET_SET)
		ret = set(device, request->port, &request->values, err);
	if (ret)
		return ret;
	*result = *device;
	if (request->type == PACKET_REMOVE)
		forget(device);
	return 0;
}

void enrol_end_waiting(struct saved_device *device)
{
	struct settings next = saved_device_next(device);

	rename_device(device, next.name);
	device->settings = next;
	for_each_port(port)
		device->ports[port].waiting = (struct key_values){ 0 };
	state_changed();
}
