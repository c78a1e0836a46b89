// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/devices/registry.h"
#include "daemon/devices/waiting.h"
#include "lib/alsa/control.h"
#include "lib/alsa/seq_client.h"
#include "lib/store/enrol.h"
#include "util/log.h"
#include "util/loop.h"

/* ALSA tells nobody when a raw device is closed. */
#define LOOK_US 500000

/* Open for as long as anything waits, since each new client is announced to every program. */
static snd_seq_t *seq;
static struct loop_timer timer;

static bool raw_is_open(int card)
{
	snd_rawmidi_info_t *info;
	bool is_open = false;
	snd_ctl_t *ctl;

	if (control_open(card, &ctl))
		return false;
	snd_rawmidi_info_alloca(&info);
	for (int device = 0; device < DINMIDI_RAW_PORTS_MAX; device++) {
		snd_rawmidi_info_set_device(info, device);
		for (int stream = 0; stream <= SND_RAWMIDI_STREAM_LAST; stream++) {
			snd_rawmidi_info_set_stream(info, stream);
			is_open |= !snd_ctl_rawmidi_info(ctl, info) &&
				   snd_rawmidi_info_get_subdevices_avail(info) <
				   snd_rawmidi_info_get_subdevices_count(info);
		}
	}
	snd_ctl_close(ctl);
	return is_open;
}

static bool is_program(int client)
{
	snd_seq_client_info_t *info;

	snd_seq_client_info_alloca(&info);
	return !snd_seq_get_any_client_info(seq, client, info) &&
	       snd_seq_client_info_get_type(info) == SND_SEQ_USER_CLIENT &&
	       !(snd_seq_client_info_get_pid(info) == getpid() &&
		 enrolled_by_client(snd_seq_client_info_get_name(info)));
}

static bool has_program(snd_seq_addr_t address, snd_seq_query_subs_type_t direction)
{
	snd_seq_query_subscribe_t *query;

	snd_seq_query_subscribe_alloca(&query);
	snd_seq_query_subscribe_set_root(query, &address);
	snd_seq_query_subscribe_set_type(query, direction);
	for (int index = 1; !snd_seq_query_port_subscribers(seq, query); index++) {
		if (is_program(snd_seq_query_subscribe_get_addr(query)->client))
			return true;
		snd_seq_query_subscribe_set_index(query, index);
	}
	return false;
}

/* To the card or its paced ports. Hardware does not count, since its connections come back. */
static bool program_is_connected(const struct saved_device *saved)
{
	snd_seq_client_info_t *info;

	if (!seq && seq_client_open(&seq, "dinmidid", SND_SEQ_PORT_CAP_NO_EXPORT,
				    SND_SEQ_PORT_TYPE_APPLICATION))
		return false;
	snd_seq_client_info_alloca(&info);
	snd_seq_client_info_set_client(info, -1);
	while (!snd_seq_query_next_client(seq, info)) {
		int client = snd_seq_client_info_get_client(info);

		if (enrolled_by_client(snd_seq_client_info_get_name(info)) != saved)
			continue;
		for_each_port(port)
			if (has_program((snd_seq_addr_t){ client, port }, SND_SEQ_QUERY_SUBS_READ) ||
			    has_program((snd_seq_addr_t){ client, port }, SND_SEQ_QUERY_SUBS_WRITE))
				return true;
	}
	return false;
}

static bool card_is_open(const struct saved_device *saved)
{
	int card = registry_report(saved).card;

	return card >= 0 && (raw_is_open(card) || program_is_connected(saved));
}

static void timer_expired(struct loop_timer *expired)
{
	waiting_check();
}

static void log_what_waited(const struct saved_device *saved)
{
	char line[KEYS_LINE_SIZE], label[PORT_LABEL_SIZE];

	for_each_port(port)
		if (*keys_print(&saved->ports[port].waiting, "", line))
			log_info("%s: now in force:%s", port_label(label, saved->settings.name, port), line);
}

void waiting_check(void)
{
	bool waits = false, changed = false;

	for_each_saved(saved) {
		if (!saved_device_waits(saved))
			continue;
		if (card_is_open(saved)) {
			waits = true;
			continue;
		}
		log_what_waited(saved);
		enrol_end_waiting(saved);
		changed = true;
	}
	if (changed)
		registry_rescan();
	if (waits)
		loop_timer_set(&timer, clock_now_us() + LOOK_US, timer_expired);
	else
		waiting_stop();
}

void waiting_stop(void)
{
	loop_timer_cancel(&timer);
	if (seq)
		snd_seq_close(seq);
	seq = NULL;
}
