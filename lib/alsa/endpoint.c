// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <dirent.h>
#include <sys/ioctl.h>

#include "lib/alsa/control.h"
#include "lib/alsa/endpoint.h"
#include "util/file.h"
#include "util/nearest.h"
#include "util/number.h"

/* Sequencer clients below this belong to no card. */
#define FIRST_CARD_CLIENT 16

static bool has_rawmidi(snd_ctl_t *ctl, int device, int subdevice)
{
	snd_rawmidi_info_t *info;

	snd_rawmidi_info_alloca(&info);
	snd_rawmidi_info_set_device(info, device);
	snd_rawmidi_info_set_subdevice(info, subdevice < 0 ? 0 : subdevice);
	snd_rawmidi_info_set_stream(info, SND_RAWMIDI_STREAM_OUTPUT);
	if (!snd_ctl_rawmidi_info(ctl, info))
		return true;
	snd_rawmidi_info_set_stream(info, SND_RAWMIDI_STREAM_INPUT);
	return !snd_ctl_rawmidi_info(ctl, info);
}

/* Each port has a hwdep device. ALSA's call for the next such device stops at the fourth. */
static int count_our_ports(snd_ctl_t *ctl)
{
	snd_hwdep_info_t *info;
	int count;

	snd_hwdep_info_alloca(&info);
	for (count = 1; count < DINMIDI_PORTS_MAX; count++) {
		snd_hwdep_info_set_device(info, count);
		if (snd_ctl_hwdep_info(ctl, info))
			break;
	}
	return count;
}

int endpoint_open_hwdep(const struct endpoint *endpoint, int flags)
{
	char path[48];

	snprintf(path, sizeof(path), "/dev/snd/hwC%dD%d", endpoint->card, endpoint->device);
	return open(path, flags | O_CLOEXEC);
}

static void read_given_name(struct endpoint *endpoint)
{
	int fd = endpoint_open_hwdep(endpoint, O_RDONLY);
	struct dinmidi_port_info info;

	if (fd < 0)
		return;
	if (!ioctl(fd, DINMIDI_IOCTL_PORT_INFO, &info))
		memcpy(endpoint->given_name, info.name, sizeof(info.name) - 1);
	close(fd);
}

/* Gives what all the endpoints of a card have in common. */
static bool describe_card(snd_ctl_t *ctl, struct endpoint *endpoint)
{
	snd_ctl_card_info_t *info;

	snd_ctl_card_info_alloca(&info);
	if (snd_ctl_card_info(ctl, info))
		return false;
	*endpoint = (struct endpoint){
		.card = snd_ctl_card_info_get_card(info),
		.ours = !strcmp(snd_ctl_card_info_get_driver(info), DINMIDI_DRIVER),
	};
	snprintf(endpoint->id, sizeof(endpoint->id), "%s", snd_ctl_card_info_get_id(info));
	if (endpoint->ours)
		endpoint->ports = count_our_ports(ctl);
	return true;
}

/* Adds the rest to that, if the card has such a port. */
static bool describe_port(snd_ctl_t *ctl, int device, int subdevice, struct endpoint *endpoint)
{
	char *name = endpoint->name;

	endpoint->device = device;
	endpoint->subdevice = subdevice < 0 ? -1 : subdevice;
	if (device < 0 || (endpoint->ours && device >= endpoint->ports) ||
	    (endpoint_has_rawmidi(endpoint) ? !has_rawmidi(ctl, device, subdevice) : subdevice > 0))
		return false;
	if (!endpoint_has_rawmidi(endpoint))
		snprintf(name, sizeof(endpoint->name), "%.15s:%d", endpoint->id, device);
	else if (subdevice < 0)
		snprintf(name, sizeof(endpoint->name), "hw:%.15s,%d", endpoint->id, device);
	else
		snprintf(name, sizeof(endpoint->name), "hw:%.15s,%d,%d", endpoint->id, device, subdevice);
	if (endpoint->ours)
		read_given_name(endpoint);
	return true;
}

static int refuse_permission(struct error *err)
{
	return error_set(err, ERR_PERMISSION,
			 "no permission for /dev/snd: join the audio group and log in again");
}

int endpoint_from_numbers(int card, int device, int subdevice, struct endpoint *endpoint,
			  struct error *err)
{
	snd_ctl_t *ctl;
	bool found;
	int ret;

	ret = control_open(card, &ctl);
	if (ret == -EACCES)
		return refuse_permission(err);
	if (ret)
		return error_set(err, ERR_NO_PORT, "there is no card %d: amidi -l lists the ports",
				 card);
	*endpoint = (struct endpoint){ 0 };
	found = describe_card(ctl, endpoint) && describe_port(ctl, device, subdevice, endpoint);
	snd_ctl_close(ctl);
	if (!found && endpoint->ports > 1 && device >= endpoint->ports)
		return error_set(err, ERR_NO_PORT, "card %d has no such MIDI port: its ports are 0 to %d",
				 card, endpoint->ports - 1);
	if (!found)
		return error_set(err, ERR_NO_PORT,
				 "card %d has no such MIDI port: amidi -l lists the ports", card);
	return 0;
}

static bool next_device(snd_ctl_t *ctl, const struct endpoint *card, int *device)
{
	if (card->ours)
		return ++*device < card->ports;
	return !snd_ctl_rawmidi_next_device(ctl, device) && *device >= 0;
}

static int list_card(int number, struct endpoint *endpoints, int room, bool only_ours, bool *denied)
{
	int count = 0, device = -1, ret;
	struct endpoint card;
	snd_ctl_t *ctl;

	ret = control_open(number, &ctl);
	*denied |= ret == -EACCES;
	if (ret)
		return 0;
	if (describe_card(ctl, &card) && (card.ours || !only_ours)) {
		while (count < room && next_device(ctl, &card, &device)) {
			endpoints[count] = card;
			count += describe_port(ctl, device, -1, &endpoints[count]);
		}
	}
	snd_ctl_close(ctl);
	return count;
}

int endpoint_list_card(int card, struct endpoint *endpoints)
{
	bool denied = false;

	return list_card(card, endpoints, DINMIDI_PORTS_MAX, true, &denied);
}

static int list(struct endpoint *endpoints, bool only_ours, bool *denied)
{
	int count = 0;

	for (int card = 0; card < ENDPOINT_CARDS_MAX; card++)
		count += list_card(card, endpoints + count, ENDPOINTS_MAX - count, only_ours, denied);
	return count;
}

int endpoint_list(struct endpoint *endpoints, bool only_ours)
{
	bool denied = false;

	return list(endpoints, only_ours, &denied);
}

static int find_only(bool only_ours, struct endpoint *endpoint, struct error *err)
{
	struct endpoint endpoints[ENDPOINTS_MAX];
	bool denied = false;
	int ours, count = 0;

	ours = list(endpoints, true, &denied);
	for (int i = 0; i < ours; i++)
		if (!endpoints[i].device)
			endpoints[count++] = endpoints[i];
	if (!count && !only_ours)
		count = list(endpoints, false, &denied);
	if (count == 1) {
		*endpoint = endpoints[0];
		return 0;
	}
	if (!count && denied)
		return refuse_permission(err);
	if (!count)
		return error_set(err, ERR_NO_PORT,
				 "no MIDI interface found: plug one in, or run dinmidi doctor");
	error_format(err, ERR_NO_PORT, "there are %d interfaces: choose one with", count);
	for (int i = 0; i < count; i++)
		error_append(err, "%s -p %s", i ? " or" : "", endpoints[i].name);
	return ERR_NO_PORT;
}

/* The number of the card whose id @compare finds equal to @id, or -1 unless there is just one. */
static int card_with_id(const char *id, int (*compare)(const char *, const char *))
{
	DIR *dir = opendir("/sys/class/sound");
	const struct dirent *entry;
	int card = -1, count = 0;
	char line[32];

	if (!dir)
		return -1;
	while ((entry = readdir(dir))) {
		if (!strncmp(entry->d_name, "card", 4) &&
		    file_read_line(line, sizeof(line), "/sys/class/sound/%s/id", entry->d_name) &&
		    !compare(line, id)) {
			card = atoi(entry->d_name + 4);
			count++;
		}
	}
	closedir(dir);
	return count == 1 ? card : -1;
}

int endpoint_card_by_id(const char *id)
{
	return card_with_id(id, strcmp);
}

/* Two cards' ids may differ only in case, so the exact one comes first. */
static int card_number(const char *number_or_id)
{
	struct error ignored;
	long number;

	if (!number_parse("", number_or_id, 0, ENDPOINT_CARDS_MAX, &number, &ignored))
		return number;
	number = endpoint_card_by_id(number_or_id);
	return number >= 0 ? number : card_with_id(number_or_id, strcasecmp);
}

static int refuse_unknown(const char *word, struct error *err)
{
	struct nearest nearest = nearest_to(word, strlen(word));
	struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, false);

	for (int i = 0; i < count; i++) {
		nearest_offer(&nearest, endpoints[i].id);
		nearest_offer(&nearest, endpoints[i].given_name);
	}
	return error_set(err, ERR_NO_PORT, "no card or port has that name%s: %s", nearest.hint,
			 "dinmidi status and amidi -l list them");
}

/* Reads what follows "hw:", in either spelling: "1,0,2" or "CARD=1,DEV=0,SUBDEV=2". */
static int find_hw(char *fields, struct endpoint *endpoint, struct error *err)
{
	static const char *const keys[] = { "CARD=", "DEV=", "SUBDEV=" };
	const char *values[ARRAY_SIZE(keys)] = { "0", "0", "-1" };
	long device, subdevice;
	int card;

	for (size_t place = 0; fields; place++) {
		const char *field = strsep(&fields, ",");
		size_t key = 0;

		if (place == ARRAY_SIZE(keys))
			return error_set(err, ERR_USAGE, "a port is hw:CARD[,DEVICE[,SUBDEVICE]]");
		while (key < ARRAY_SIZE(keys) && strncasecmp(field, keys[key], strlen(keys[key])))
			key++;
		if (key < ARRAY_SIZE(keys))
			values[key] = field + strlen(keys[key]);
		else
			values[place] = field;
	}
	if (number_parse("device", values[1], 0, 255, &device, err) ||
	    number_parse("subdevice", values[2], -1, 255, &subdevice, err))
		return err->code;
	card = card_number(values[0]);
	if (card < 0)
		return refuse_unknown(values[0], err);
	return endpoint_from_numbers(card, device, subdevice, endpoint, err);
}

static int card_of_client(int client)
{
	snd_seq_client_info_t *info;
	snd_seq_t *seq;
	int card = -1;

	snd_seq_client_info_alloca(&info);
	if (snd_seq_open(&seq, "hw", SND_SEQ_OPEN_OUTPUT, 0))
		return -1;
	if (!snd_seq_get_any_client_info(seq, client, info))
		card = snd_seq_client_info_get_card(info);
	snd_seq_close(seq);
	return card;
}

/* Reads the sequencer's spelling: "CARD:1", or "20:1" with the number that aconnect shows. */
static int find_seq_port(char *fields, struct endpoint *endpoint, struct error *err)
{
	const char *client = strsep(&fields, ":");
	int card = card_number(client);
	long port;

	if (card >= FIRST_CARD_CLIENT && isdigit((unsigned char)*client) && endpoint_card_by_id(client) < 0)
		card = card_of_client(card);
	if (card < 0)
		return refuse_unknown(client, err);
	if (number_parse("a port's number", fields, 0, 255, &port, err) ||
	    endpoint_from_numbers(card, 0, -1, endpoint, err))
		return err->code;
	if (endpoint->ours)
		return endpoint_from_numbers(card, port, -1, endpoint, err);
	return endpoint_from_numbers(card, port / ENDPOINT_SEQ_PORTS_PER_DEVICE,
				     port % ENDPOINT_SEQ_PORTS_PER_DEVICE, endpoint, err);
}

/* A bare word is a card's id or number, or a port's given name, and must lead to one port. */
static int find_word(char *word, struct endpoint *endpoint, struct error *err)
{
	struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, true), card = card_number(word), named = 0;

	for (int i = 0; i < count; i++)
		if (!strcasecmp(endpoints[i].given_name, word) &&
		    (endpoints[i].card != card || endpoints[i].device))
			endpoints[named++] = endpoints[i];
	if (!named)
		return find_hw(word, endpoint, err);
	*endpoint = endpoints[0];
	if (named == 1 && card < 0)
		return 0;
	error_format(err, ERR_NO_PORT, "several ports have that name: choose one with");
	for (int i = 0; i < named; i++)
		error_append(err, "%s -p %s", i ? " or" : "", endpoints[i].name);
	return card < 0 ? ERR_NO_PORT : error_append(err, " or -p hw:%s", word);
}

/* Only as it is spelled: a card called Virtual must not hide ALSA's "virtual". */
static bool is_card(const char *spec)
{
	return isdigit((unsigned char)*spec) ? card_number(spec) >= 0 : endpoint_card_by_id(spec) >= 0;
}

static bool alsa_defines(const char *spec)
{
	snd_config_t *top, *definition;
	bool found;

	if (snd_config_update_ref(&top) < 0)
		return false;
	found = snd_config_search_definition(top, "rawmidi", spec, &definition) >= 0;
	if (found)
		snd_config_delete(definition);
	snd_config_unref(top);
	return found;
}

static int find(const char *spec, bool only_ours, struct endpoint *endpoint, struct error *err)
{
	char copy[sizeof(endpoint->name)];
	int ret = 0;

	if (!spec)
		return find_only(only_ours, endpoint, err);
	if (!*spec || strlen(spec) >= sizeof(copy))
		return error_set(err, ERR_USAGE, "a port's name has 1 to %zu characters",
				 sizeof(copy) - 1);
	snprintf(copy, sizeof(copy), "%s", spec);
	if (!strncasecmp(spec, "hw:", 3)) {
		ret = find_hw(copy + 3, endpoint, err);
	} else if (!is_card(spec) && alsa_defines(spec)) {
		*endpoint = (struct endpoint){ .card = -1, .subdevice = -1 };
		memcpy(endpoint->name, copy, sizeof(copy));
	} else {
		ret = (strchr(spec, ':') ? find_seq_port : find_word)(copy, endpoint, err);
	}
	if (ret)
		return error_prefix(err, "%s", spec);
	if (only_ours && !endpoint->ours)
		return error_set(err, ERR_UNSUPPORTED,
				 "%s: not a dinmidi interface: dinmidi status lists those", spec);
	return 0;
}

int endpoint_find(const char *spec, struct endpoint *endpoint, struct error *err)
{
	return find(spec, false, endpoint, err);
}

int endpoint_find_ours(const char *spec, struct endpoint *endpoint, struct error *err)
{
	return find(spec, true, endpoint, err);
}

int endpoint_find_all(const char *spec, bool only_ours, struct endpoint *endpoints, int *count,
		      struct error *err)
{
	if (find(spec, only_ours, endpoints, err))
		return err->code;
	*count = 1;
	if (endpoints->ports > 1 && (!spec || card_number(spec) == endpoints->card))
		*count = endpoint_list_card(endpoints->card, endpoints);
	return *count ? 0 : error_set(err, ERR_NO_PORT, "the interface was unplugged or detached");
}
