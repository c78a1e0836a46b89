// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/param.h>

#include "cli/cli.h"
#include "cli/clock/schedule.h"
#include "core/midi/midi.h"
#include "lib/alsa/seq_client.h"

#define NS_PER_S	1000000000ULL
/* The program may be held up for nearly this long, and no pulse is late. */
#define AHEAD_NS	(2 * NS_PER_S)
/* An order acts after this long, which leaves time to queue the next events again. */
#define NOTICE_NS	(NS_PER_S / 50)

static int failure(int ret, struct error *err)
{
	return ret < 0 ? error_errno(err, ERR_FAILED, ret, "the sequencer refuses the clock") : 0;
}

static snd_seq_real_time_t to_stamp(uint64_t ns)
{
	return (snd_seq_real_time_t){ ns / NS_PER_S, ns % NS_PER_S };
}

static uint64_t from_stamp(const snd_seq_real_time_t *stamp)
{
	return stamp->tv_sec * NS_PER_S + stamp->tv_nsec;
}

static int read_time(struct schedule *schedule, uint64_t *now_ns, struct error *err)
{
	snd_seq_queue_status_t *status;

	snd_seq_queue_status_alloca(&status);
	if (failure(snd_seq_get_queue_status(schedule->seq, schedule->queue, status), err))
		return error_result(err);
	*now_ns = from_stamp(snd_seq_queue_status_get_real_time(status));
	return 0;
}

static snd_seq_event_type_t type_of(uint8_t status)
{
	switch (status) {
	case MIDI_START:
		return SND_SEQ_EVENT_START;
	case MIDI_CONTINUE:
		return SND_SEQ_EVENT_CONTINUE;
	case MIDI_STOP:
		return SND_SEQ_EVENT_STOP;
	case MIDI_SONG_POSITION:
		return SND_SEQ_EVENT_SONGPOS;
	default:
		return SND_SEQ_EVENT_CLOCK;
	}
}

static int queue_event(struct schedule *schedule, const struct metronome_event *message,
		       struct error *err)
{
	snd_seq_event_t event = {
		.type = type_of(message->status), .data.control.value = message->sixteenths,
	};
	snd_seq_real_time_t stamp = to_stamp(message->due_ns);

	snd_seq_ev_schedule_real(&event, schedule->queue, false, &stamp);
	if (!message->for_latecomers) {
		snd_seq_ev_set_subs(&event);
		return failure(snd_seq_event_output(schedule->seq, &event), err);
	}
	for_each_follower(follower, schedule->followers) {
		event.dest = follower->address;
		if (follower->state == FOLLOWER_JOINING &&
		    failure(snd_seq_event_output(schedule->seq, &event), err))
			return err->code;
	}
	return 0;
}

static int fill(struct schedule *schedule, struct error *err)
{
	struct metronome_event event;
	uint64_t now_ns;

	if (read_time(schedule, &now_ns, err))
		return err->code;
	while (metronome_take(&schedule->ahead, now_ns + AHEAD_NS, &event))
		if (queue_event(schedule, &event, err))
			return err->code;
	return failure(snd_seq_drain_output(schedule->seq), err);
}

static void settle(struct schedule *schedule, uint64_t before_ns)
{
	struct metronome_event event;

	schedule->settled_ns = MAX(schedule->settled_ns, before_ns);
	while (metronome_take(&schedule->played, schedule->settled_ns, &event))
		;
}

static void read_echoes(struct schedule *schedule)
{
	snd_seq_event_t *event;

	while (snd_seq_event_input(schedule->seq, &event) >= 0)
		if (event->source.client == snd_seq_client_id(schedule->seq) &&
		    event->queue == schedule->queue && snd_seq_ev_is_real(event))
			schedule->echoed_ns = from_stamp(&event->time.time);
	settle(schedule, schedule->echoed_ns + 1);
}

/*
 * After Ctrl-Z, say, the queue has run dry. Making up for all the missed pulses at once would race
 * the instruments through the song, so it goes on from where they are.
 */
static void bridge_gap(struct schedule *schedule, uint64_t now_ns)
{
	uint64_t missed_ns = metronome_due_ns(&schedule->ahead);

	if (missed_ns >= now_ns)
		return;
	metronome_put_off(&schedule->ahead, now_ns + NOTICE_NS);
	schedule->played = schedule->ahead;
	cli_warn("the clock stood still for %.1f s, because this program was not running",
		 (double)(now_ns + NOTICE_NS - missed_ns) / NS_PER_S);
}

int schedule_run(struct schedule *schedule, struct error *err)
{
	uint64_t now_ns;

	read_echoes(schedule);
	if (read_time(schedule, &now_ns, err))
		return err->code;
	bridge_gap(schedule, now_ns);
	return fill(schedule, err);
}

int schedule_begin_order(struct schedule *schedule, struct error *err)
{
	snd_seq_remove_events_t *removal;
	snd_seq_timestamp_t from;
	uint64_t now_ns;

	if (read_time(schedule, &now_ns, err))
		return err->code;
	bridge_gap(schedule, now_ns);
	/* Beyond what has been queued, nothing can count as settled. */
	settle(schedule, MIN(now_ns + NOTICE_NS, metronome_due_ns(&schedule->ahead)));
	from.time = to_stamp(schedule->settled_ns);
	snd_seq_remove_events_alloca(&removal);
	snd_seq_remove_events_set_condition(removal, SND_SEQ_REMOVE_OUTPUT | SND_SEQ_REMOVE_TIME_AFTER);
	snd_seq_remove_events_set_time(removal, &from);
	if (failure(snd_seq_remove_events(schedule->seq, removal), err))
		return err->code;
	/* If we were held up just now, some of those were played before they could be taken back. */
	read_echoes(schedule);
	return 0;
}

int schedule_end_order(struct schedule *schedule, struct error *err)
{
	schedule->ahead = schedule->played;
	return fill(schedule, err);
}

bool schedule_is_over(const struct schedule *schedule)
{
	return metronome_due_ns(&schedule->played) == UINT64_MAX;
}

static int start_queue(struct schedule *schedule, struct error *err)
{
	snd_seq_t *seq = schedule->seq;

	schedule->queue = snd_seq_alloc_named_queue(seq, "dinmidi clock");
	if (schedule->queue < 0)
		return error_errno(err, ERR_BUSY, schedule->queue, "the sequencer has no queue to spare");
	return failure(snd_seq_set_client_pool_output(seq, SEQ_CLIENT_POOL_EVENTS), err) ?:
	       failure(snd_seq_connect_to(seq, 0, snd_seq_client_id(seq), 0), err) ?:
	       failure(snd_seq_start_queue(seq, schedule->queue, NULL), err) ?:
	       failure(snd_seq_drain_output(seq), err);
}

int schedule_open(struct schedule *schedule, struct followers *followers, uint32_t tempo,
		  struct error *err)
{
	/* Nobody else may connect the port, or the daemon would give a later clock these followers. */
	int ret = seq_client_open(&schedule->seq, "dinmidi clock",
				  SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_NO_EXPORT,
				  SND_SEQ_PORT_TYPE_APPLICATION);
	uint64_t now_ns;

	if (ret)
		return error_errno(err, ERR_UNSUPPORTED, ret, "cannot open ALSA's sequencer, /dev/snd/seq");
	schedule->followers = followers;
	if (followers_connect(followers, schedule->seq, err) || start_queue(schedule, err) ||
	    read_time(schedule, &now_ns, err))
		return err->code;
	schedule->settled_ns = now_ns + NOTICE_NS;
	metronome_init(&schedule->played, tempo, schedule->settled_ns);
	return 0;
}

void schedule_close(struct schedule *schedule)
{
	if (schedule->seq)
		snd_seq_close(schedule->seq);
}
