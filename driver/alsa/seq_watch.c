// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An announcement says only that a port has gone or was disconnected. But the sequencer
 * delivers it within the call that caused it, so the current task tells the rest.
 *
 *	the sender		what happened			its notes
 *	hardware		unplugged or disconnected	end at once
 *	a program		killed by a signal		end at once
 *	a program		disconnected by another		end after its queue
 *	a program		exits, or disconnects itself	sound on
 */
#include <linux/pid.h>
#include <linux/sched/signal.h>

#include "driver/alsa/seq_watch.h"
#include "driver/blocks.h"

static_assert(DINMIDI_EVENT_LISTEN == SNDRV_SEQ_EVENT_USR0);
static_assert(DINMIDI_EVENT_GONE == SNDRV_SEQ_EVENT_USR1);
static_assert(DINMIDI_GONE_CLOSED == MIDI_CLOSED);
static_assert(DINMIDI_GONE_DISCONNECTED == MIDI_DISCONNECTED);
static_assert(DINMIDI_GONE_DEAD == MIDI_DEAD);

/* What came to the hidden port. */
struct call {
	struct dinmidi_seq_watch *watch;
	const struct snd_seq_event *event;
	int atomic, hop;
};

/* The sequencer holds a sender while it announces its connection, so the lookup never sleeps. */
static bool describe_sender(const struct call *call, struct snd_seq_client_info *info)
{
	*info = (struct snd_seq_client_info){ .client = call->event->data.connect.sender.client };
	return !snd_seq_kernel_client_ctl(call->event->dest.client, SNDRV_SEQ_IOCTL_GET_CLIENT_INFO,
					  info);
}

static bool is_hardware(const struct snd_seq_client_info *info)
{
	return info->type == KERNEL_CLIENT && info->card >= 0;
}

/* If the thread that opened the client has ended, we cannot tell, and assume so. */
static bool is_of_current_program(const struct snd_seq_client_info *info)
{
	struct task_struct *owner;
	bool same;

	/* A program in another pid namespace shows as 0. */
	if (info->type != USER_CLIENT || info->pid <= 0)
		return false;
	rcu_read_lock();
	owner = pid_task(find_vpid(info->pid), PIDTYPE_PID);
	same = !owner || same_thread_group(owner, current);
	rcu_read_unlock();
	return same;
}

static void tell_listener(const struct call *call, u8 listener, struct snd_seq_addr sender,
			  enum midi_leaving how)
{
	struct dinmidi_gone gone = { .how = how, .client = sender.client, .port = sender.port };
	struct snd_seq_event event = {
		.type = DINMIDI_EVENT_GONE,
		.queue = SNDRV_SEQ_QUEUE_DIRECT,
		.source.port = DINMIDI_SEQ_PORT_SENDERS,
		.dest.client = listener,
	};

	memcpy(&event.data, &gone, sizeof(gone));
	snd_seq_kernel_client_dispatch(call->event->dest.client, &event, call->atomic, call->hop);
}

static void connected(const struct call *call)
{
	struct snd_seq_client_info info;

	/* It can no longer be asked when it is unplugged. */
	if (describe_sender(call, &info) && is_hardware(&info))
		set_bit(call->event->data.connect.sender.client, call->watch->hardware);
}

static void disconnected(const struct call *call)
{
	const struct snd_seq_connect *connection = &call->event->data.connect;
	enum midi_leaving how = MIDI_DISCONNECTED;
	struct snd_seq_client_info info;

	/* A sender that is going has its own announcement. */
	if (!describe_sender(call, &info))
		return;
	if (is_hardware(&info))
		how = MIDI_DEAD;
	else if (is_of_current_program(&info))
		how = MIDI_CLOSED;

	if (connection->dest.client == call->event->dest.client)
		dinmidi_senders_close(call->watch->card, connection->dest.port, connection->sender, how);
	else if (test_bit(connection->dest.client, call->watch->listeners))
		tell_listener(call, connection->dest.client, connection->sender, how);
}

static void gone(const struct call *call, struct snd_seq_addr sender)
{
	struct dinmidi_seq_watch *watch = call->watch;
	enum midi_leaving how = dinmidi_how_current_leaves();
	unsigned int listener;

	if (test_bit(sender.client, watch->hardware))
		how = MIDI_DEAD;
	if (sender.port == DINMIDI_GONE_ALL_PORTS) {
		clear_bit(sender.client, watch->hardware);
		clear_bit(sender.client, watch->listeners);
	}
	dinmidi_senders_close(watch->card, DINMIDI_GONE_ALL_PORTS, sender, how);
	for_each_set_bit(listener, watch->listeners, DINMIDI_SEQ_CLIENTS)
		tell_listener(call, listener, sender, how);
}

static void take_announcement(const struct call *call)
{
	struct snd_seq_addr address = call->event->data.addr;

	switch (call->event->type) {
	case SNDRV_SEQ_EVENT_PORT_SUBSCRIBED:
		connected(call);
		break;
	case SNDRV_SEQ_EVENT_PORT_UNSUBSCRIBED:
		disconnected(call);
		break;
	case SNDRV_SEQ_EVENT_CLIENT_EXIT:
		/* Events can name a source port that never existed, or that has just gone. */
		address.port = DINMIDI_GONE_ALL_PORTS;
		fallthrough;
	case SNDRV_SEQ_EVENT_PORT_EXIT:
		gone(call, address);
		break;
	default:
		if (call->event->source.port == SNDRV_SEQ_PORT_SYSTEM_TIMER)
			dinmidi_seq_queues_follow(call->watch->queues, call->watch->card, call->event);
	}
}

/* The sequencer fills in an event's source client, so a program can speak only for itself. */
static int event_input(struct snd_seq_event *event, int direct, void *private_data, int atomic,
		       int hop)
{
	struct call call = { .watch = private_data, .event = event, .atomic = atomic, .hop = hop };
	struct dinmidi_gone told;

	memcpy(&told, &event->data, sizeof(told));
	if (event->source.client == SNDRV_SEQ_CLIENT_SYSTEM)
		take_announcement(&call);
	else if (event->type == DINMIDI_EVENT_LISTEN)
		set_bit(event->source.client, call.watch->listeners);
	else if (event->type == DINMIDI_EVENT_GONE && told.how <= DINMIDI_GONE_DEAD)
		dinmidi_senders_close(call.watch->card, DINMIDI_GONE_ALL_PORTS, event->source,
				      told.how);
	else
		return -EINVAL;
	return 0;
}

int dinmidi_seq_watch_start(struct dinmidi_seq_watch *watch, struct dinmidi_card *card,
			    struct dinmidi_seq_queues *queues, int client)
{
	struct snd_seq_port_callback callbacks = {
		.private_data = watch,
		.event_input = event_input,
	};
	struct snd_seq_port_info port = {
		.addr = { client, DINMIDI_SEQ_PORT_SENDERS },
		.name = "announcements",
		.flags = SNDRV_SEQ_PORT_FLG_GIVEN_PORT,
		.capability = SNDRV_SEQ_PORT_CAP_WRITE | SNDRV_SEQ_PORT_CAP_NO_EXPORT,
		.kernel = &callbacks,
	};
	struct snd_seq_port_subscribe subscription = {
		.sender = { SNDRV_SEQ_CLIENT_SYSTEM, SNDRV_SEQ_PORT_SYSTEM_ANNOUNCE },
		.dest = port.addr,
	};
	int err;

	watch->card = card;
	watch->queues = queues;
	err = snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_CREATE_PORT, &port);
	if (err)
		return err;
	err = snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_SUBSCRIBE_PORT, &subscription);
	if (err)
		return err;
	subscription.sender.port = SNDRV_SEQ_PORT_SYSTEM_TIMER;
	return snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_SUBSCRIBE_PORT, &subscription);
}
