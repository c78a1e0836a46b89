// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/sequencer/announcements.h"
#include "daemon/sequencer/connections.h"
#include "daemon/sequencer/paced_client.h"
#include "lib/alsa/seq_client.h"
#include "util/log.h"
#include "util/loop.h"

#define EVENTS_A_TURN 64

static bool started;
static snd_seq_t *seq;
static struct loop_watch watch;

static void survey(void)
{
	connections_survey(seq);
	paced_clients_survey(seq);
}

static void take_announcements(int most)
{
	snd_seq_event_t *event;

	/* What alsa-lib has read already would not wake the loop again. */
	while (most-- > 0 || snd_seq_event_input_pending(seq, 0) > 0) {
		int ret = snd_seq_event_input(seq, &event);

		if (ret == -ENOSPC) {
			survey();
		} else if (ret < 0) {
			return;
		} else if (event->source.client == SND_SEQ_CLIENT_SYSTEM) {
			/* Any program can send us an event, but none in the kernel's name. */
			connections_announced(event);
			paced_clients_announced(event);
		}
	}
}

static void seq_ready(struct loop_watch *ready, short revents)
{
	take_announcements(EVENTS_A_TURN);
}

static int listen_to_sequencer(void)
{
	int ret = seq_client_open(&seq, "dinmidid", SND_SEQ_PORT_CAP_NO_EXPORT,
				  SND_SEQ_PORT_TYPE_APPLICATION);

	if (ret)
		return ret;
	ret = snd_seq_connect_from(seq, 0, SND_SEQ_CLIENT_SYSTEM, SND_SEQ_PORT_SYSTEM_ANNOUNCE);
	if (ret) {
		snd_seq_close(seq);
		seq = NULL;
		return ret;
	}
	loop_watch(&watch, seq_client_descriptor(seq), POLLIN, seq_ready);
	survey();
	return 0;
}

void announcements_catch_up(void)
{
	int ret;

	if (!started)
		return;
	ret = seq ? 0 : listen_to_sequencer();
	if (ret) {
		log_warn("the sequencer: %s: no connection is remembered and no port is paced",
			 snd_strerror(ret));
		return;
	}
	take_announcements(SEQ_CLIENT_POOL_EVENTS);
	paced_clients_survey(seq);
	take_announcements(SEQ_CLIENT_POOL_EVENTS);
}

void announcements_start(void)
{
	started = true;
	announcements_catch_up();
}

void announcements_stop(void)
{
	started = false;
	if (!seq)
		return;
	take_announcements(SEQ_CLIENT_POOL_EVENTS);
	paced_clients_stop();
	loop_unwatch(&watch);
	snd_seq_close(seq);
	seq = NULL;
}
