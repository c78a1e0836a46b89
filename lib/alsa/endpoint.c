// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>

#include "lib/alsa/control.h"
#include "lib/alsa/endpoint.h"
#include "util/file.h"
#include "util/number.h"

/* The kernel can be built for no more. */
#define CARDS_MAX 256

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

static bool describe(snd_ctl_t *ctl, int device, int subdevice, struct endpoint *endpoint)
{
	snd_ctl_card_info_t *info;
	int used;

	snd_ctl_card_info_alloca(&info);
	if (snd_ctl_card_info(ctl, info) || !has_rawmidi(ctl, device, subdevice))
		return false;
	*endpoint = (struct endpoint){
		.card = snd_ctl_card_info_get_card(info),
		.device = device,
		.subdevice = subdevice < 0 ? -1 : subdevice,
		.ours = !strcmp(snd_ctl_card_info_get_driver(info), DINMIDI_DRIVER),
	};
	snprintf(endpoint->id, sizeof(endpoint->id), "%s", snd_ctl_card_info_get_id(info));
	used = snprintf(endpoint->name, sizeof(endpoint->name), "hw:%s,%d",
			snd_ctl_card_info_get_id(info), device);
	if (subdevice >= 0)
		snprintf(endpoint->name + used, sizeof(endpoint->name) - used, ",%d", subdevice);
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
	found = device >= 0 && describe(ctl, device, subdevice, endpoint);
	snd_ctl_close(ctl);
	if (!found)
		return error_set(err, ERR_NO_PORT,
				 "card %d has no such MIDI port: amidi -l lists the ports", card);
	return 0;
}

static int list(struct endpoint *endpoints, bool only_ours, bool *denied)
{
	int count = 0;

	for (int card = 0; card < CARDS_MAX; card++) {
		int device = -1, ret;
		snd_ctl_t *ctl;

		ret = control_open(card, &ctl);
		*denied |= ret == -EACCES;
		if (ret)
			continue;
		while (count < ENDPOINTS_MAX && !snd_ctl_rawmidi_next_device(ctl, &device) &&
		       device >= 0)
			if (describe(ctl, device, -1, &endpoints[count]))
				count += endpoints[count].ours || !only_ours;
		snd_ctl_close(ctl);
	}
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
	int count;

	count = list(endpoints, true, &denied);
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

int endpoint_card_by_id(const char *id)
{
	DIR *dir = opendir("/sys/class/sound");
	const struct dirent *entry;
	char line[32];
	int card = -1;

	if (!dir)
		return -1;
	while (card < 0 && (entry = readdir(dir)))
		if (!strncmp(entry->d_name, "card", 4) &&
		    file_read_line(line, sizeof(line), "/sys/class/sound/%s/id", entry->d_name) &&
		    !strcmp(line, id))
			card = atoi(entry->d_name + 4);
	closedir(dir);
	return card;
}

static int card_number(const char *number_or_id)
{
	struct error ignored;
	long number;

	if (number_parse("", number_or_id, 0, CARDS_MAX, &number, &ignored))
		return endpoint_card_by_id(number_or_id);
	return number;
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
		while (key < ARRAY_SIZE(keys) && strncmp(field, keys[key], strlen(keys[key])))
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
		return error_set(err, ERR_NO_PORT, "no card has that name: amidi -l lists the ports");
	return endpoint_from_numbers(card, device, subdevice, endpoint, err);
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

	if (!spec)
		return find_only(only_ours, endpoint, err);
	if (!*spec || strlen(spec) >= sizeof(copy))
		return error_set(err, ERR_USAGE, "a port's name has 1 to %zu characters",
				 sizeof(copy) - 1);
	snprintf(copy, sizeof(copy), "%s", spec);
	if (strncmp(spec, "hw:", 3) && card_number(spec) < 0 && alsa_defines(spec)) {
		*endpoint = (struct endpoint){ .card = -1, .subdevice = -1 };
		memcpy(endpoint->name, copy, sizeof(copy));
	} else if (find_hw(strncmp(spec, "hw:", 3) ? copy : copy + 3, endpoint, err)) {
		return error_prefix(err, "%s", spec);
	}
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
