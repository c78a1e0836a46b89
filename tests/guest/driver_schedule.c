// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Due times from a real sequencer queue that is skewed, stopped and moved, as the tracepoint
 * shows them. The card is a link with no board. tests/unit/schedule.c has the arithmetic.
 */
#include <sys/mount.h>

#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

#define TRACING		"/sys/kernel/tracing"
#define TRACEPOINT	TRACING "/events/dinmidi/dinmidi_due/enable"
#define NOTES		30
#define STEP_TICKS	4
#define STEP_NS		20833332

FIXTURE(queue) {
	struct rig rig;
	struct seq_client client;
	int queue;
	bool traces;
};

FIXTURE_SETUP(queue)
{
	self->rig = rig_open("link", NULL);
	control_set(self->rig.card, DINMIDI_CTL_STEADY, true);
	self->client = seq_connect(self->rig.card, SEQ_SENDS);
	self->queue = MUST(snd_seq_alloc_queue(self->client.seq));
	mount("none", TRACING, "tracefs", 0, NULL);
	self->traces = file_put(TRACEPOINT, "1");
}

FIXTURE_TEARDOWN(queue)
{
	file_put(TRACEPOINT, "0");
	rig_close(&self->rig);
}

static void control(FIXTURE_DATA(queue) * self, int type, int value)
{
	MUST(snd_seq_control_queue(self->client.seq, self->queue, type, value, NULL));
	MUST(snd_seq_drain_output(self->client.seq));
}

static void set_skew(FIXTURE_DATA(queue) * self, unsigned int skew)
{
	snd_seq_queue_tempo_t *tempo;

	snd_seq_queue_tempo_alloca(&tempo);
	MUST(snd_seq_get_queue_tempo(self->client.seq, self->queue, tempo));
	snd_seq_queue_tempo_set_skew(tempo, skew);
	MUST(snd_seq_set_queue_tempo(self->client.seq, self->queue, tempo));
}

/* @step counts in STEP_TICKS or in STEP_NS. */
static void schedule(FIXTURE_DATA(queue) * self, long long step, bool in_ticks)
{
	snd_seq_real_time_t time = { step * STEP_NS / 1000000000, step * STEP_NS % 1000000000 };
	snd_seq_event_t event = {};

	snd_seq_ev_set_noteon(&event, 0, 60, 0);
	snd_seq_ev_set_source(&event, self->client.port);
	snd_seq_ev_set_subs(&event);
	if (in_ticks)
		snd_seq_ev_schedule_tick(&event, self->queue, 0, step * STEP_TICKS);
	else
		snd_seq_ev_schedule_real(&event, self->queue, 0, &time);
	MUST(snd_seq_event_output_direct(self->client.seq, &event));
}

static long long first_free_step(FIXTURE_DATA(queue) * self, bool in_ticks)
{
	const snd_seq_real_time_t *time;
	snd_seq_queue_status_t *status;

	snd_seq_queue_status_alloca(&status);
	MUST(snd_seq_get_queue_status(self->client.seq, self->queue, status));
	time = snd_seq_queue_status_get_real_time(status);
	return 4 + (in_ticks ? snd_seq_queue_status_get_tick_time(status) / STEP_TICKS :
			       (time->tv_sec * 1000000000LL + time->tv_nsec) / STEP_NS);
}

/*
 * Plays notes one step apart. Most due times must be @step_ns apart. Some must lie ahead
 * of their arrival, or the fit has been left behind.
 */
static bool expect_even(FIXTURE_DATA(queue) * self, bool in_ticks, long long step_ns)
{
	long long first, due_ns, arrival_ns, last_ns = 0;
	int count = 0, even = 0, ahead = 0;
	char *trace, *line;

	shell_output(": > " TRACING "/trace");
	first = first_free_step(self, in_ticks);
	for (int i = 0; i < NOTES; i++)
		schedule(self, first + i, in_ticks);
	MUST(snd_seq_sync_output_queue(self->client.seq));
	trace = shell_output("cat " TRACING "/trace");
	for (line = trace; (line = strstr(line + 1, "due_ns=")); count++) {
		if (sscanf(line, "due_ns=%lld arrival_ns=%lld", &due_ns, &arrival_ns) != 2)
			test_die("the tracepoint has another form: %s", line);
		even += llabs(due_ns - last_ns - step_ns) <= 5000;
		ahead += due_ns > arrival_ns;
		last_ns = due_ns;
	}
	if (count == NOTES && even >= NOTES / 2 && ahead)
		return true;
	test_note("of %d due times %d are even, and %d ahead:\n%s", count, even, ahead, trace);
	return false;
}

TEST_F(queue, due_times_stay_even_through_skew_a_stop_and_a_relocation)
{
	if (!self->traces)
		SKIP(return, "this kernel has no tracing");
	control(self, SND_SEQ_EVENT_START, 0);
	EXPECT_TRUE(expect_even(self, false, STEP_NS));
	set_skew(self, 0x14000);
	EXPECT_TRUE(expect_even(self, true, STEP_NS * 4LL / 5));
	set_skew(self, 0x10000);
	EXPECT_TRUE(expect_even(self, true, STEP_NS));
	control(self, SND_SEQ_EVENT_STOP, 0);
	sleep_ms(10);
	control(self, SND_SEQ_EVENT_CONTINUE, 0);
	EXPECT_TRUE(expect_even(self, true, STEP_NS));
	control(self, SND_SEQ_EVENT_SETPOS_TICK, 100001);
	EXPECT_TRUE(expect_even(self, true, STEP_NS));
}

TEST_F(queue, a_stamp_that_makes_no_sense_is_counted_and_its_event_is_kept)
{
	schedule(self, 0, true);
	ASSERT_TRUE(expect_counter(self->rig.card, "bad_stamps", 1));
	control(self, SND_SEQ_EVENT_START, 0);
	sleep_ms(150);
	schedule(self, 0, false);
	ASSERT_TRUE(expect_counter(self->rig.card, "bad_stamps", 2));
	EXPECT_EQ(6, card_counter(self->rig.card, "out_queued"));
}

TEST_HARNESS_MAIN
