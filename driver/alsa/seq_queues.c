// SPDX-License-Identifier: GPL-2.0-or-later
#include "driver/alsa/seq_queues.h"
#include "driver/compat.h"

#define CREATE_TRACE_POINTS
#include "driver/alsa/seq_trace.h"

static s64 time_ns(struct snd_seq_real_time time)
{
	return (s64)time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

/* Returns false if there is no such queue. The two calls take only spinlocks. */
static bool read_queue(int client, u8 queue, struct midi_schedule_reading *reading)
{
	struct snd_seq_queue_status status = { .queue = queue };
	struct snd_seq_queue_tempo tempo = { .queue = queue };

	if (queue >= SNDRV_SEQ_MAX_QUEUES ||
	    snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_GET_QUEUE_TEMPO, &tempo) ||
	    snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_GET_QUEUE_STATUS, &status))
		return false;
	reading->now_ns = ktime_get_ns();
	reading->time_ns = time_ns(status.time);
	reading->tick = status.tick;
	/* The queue rounds down too. */
	reading->tick_ns = (u32)div_u64((u64)tempo.tempo * compat_seq_tempo_base(&tempo), tempo.ppq) ?: 1;
	reading->skew = tempo.skew_value;
	reading->running = status.running;
	return true;
}

void dinmidi_seq_queues_follow(struct dinmidi_seq_queues *queues, struct dinmidi_card *card,
			       const struct snd_seq_event *event)
{
	struct midi_schedule_reading reading = { };
	/* An announcement is itself on no queue. */
	u8 queue = event->data.queue.queue;
	enum midi_schedule_change change;
	unsigned long flags;

	switch (event->type) {
	case SNDRV_SEQ_EVENT_START:
		change = MIDI_SCHEDULE_STARTED;
		break;
	case SNDRV_SEQ_EVENT_STOP:
	case SNDRV_SEQ_EVENT_CONTINUE:
		change = MIDI_SCHEDULE_PAUSED;
		break;
	case SNDRV_SEQ_EVENT_TEMPO:
		change = MIDI_SCHEDULE_TEMPO;
		break;
	case SNDRV_SEQ_EVENT_SETPOS_TICK:
		change = MIDI_SCHEDULE_TICK_SET;
		break;
	case SNDRV_SEQ_EVENT_SETPOS_TIME:
		change = MIDI_SCHEDULE_TIME_SET;
		break;
	default:
		/* A new skew shows in the next reading. */
		return;
	}
	if (!read_queue(event->dest.client, queue, &reading))
		return;
	spin_lock_irqsave(&card->lock, flags);
	midi_schedule_follow(&queues->schedules[queue], change, &reading);
	spin_unlock_irqrestore(&card->lock, flags);
}

void dinmidi_seq_queues_set_due(struct dinmidi_seq_queues *queues, struct dinmidi_port *port,
				const struct snd_seq_event *event, bool atomic,
				struct midi_block *blocks)
{
	bool is_tick = snd_seq_ev_is_tick(event), is_known;
	struct midi_schedule_reading reading = { .from_timer = atomic };
	u64 arrival_ns = blocks->due_ns, stamp_ns = 0;
	struct midi_block *block;
	unsigned long flags;

	/* An event that meets a change of the switch may go either way. */
	if (snd_seq_ev_is_direct(event) || !READ_ONCE(port->midi.settings.steady))
		return;
	is_known = read_queue(event->dest.client, event->queue, &reading);

	spin_lock_irqsave(&port->card->lock, flags);
	if (is_known)
		stamp_ns = midi_schedule_time_of(&queues->schedules[event->queue], &reading,
						 is_tick ? event->time.tick : time_ns(event->time.time),
						 is_tick);
	port->midi.counters.bad_stamps += !stamp_ns;
	spin_unlock_irqrestore(&port->card->lock, flags);

	/* By then even the event that waited longest for the sequencer's timer has come. */
	for (block = blocks; stamp_ns && block; block = block->next)
		block->due_ns = stamp_ns + SCHEDULE_TICK_NS;
	trace_dinmidi_due(port, event->queue, blocks, arrival_ns, !stamp_ns);
}
