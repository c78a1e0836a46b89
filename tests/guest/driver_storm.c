// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Unplugs and hang-ups at random moments, with every face of the card busy. The kernel's log and
 * kmemleak judge too. DINMIDI_SEED repeats the choices of a run.
 *
 * needs: atmega16 uno ft232 serdev uart monitor
 */
#include <pthread.h>
#include <stdatomic.h>
#include <sys/ioctl.h>

#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/traffic.h"

/* Every set-up meets every ending. A slow kernel has fewer rounds, but still each set-up. */
#define ROUNDS		36
#define ROUNDS_LONG	1000
#define BUSY_MAX_MS	40

struct storm {
	struct rig rig;
	struct seq_client client;
	atomic_bool over;
};

struct worker {
	pthread_t thread;
	struct storm *storm;
	unsigned int seed;
	int fd;
};

/* The workers on the card's devices end only by an error, so each shows that it was woken. */
static void reads(struct worker *worker)
{
	char bytes[256];

	while (read(worker->fd, bytes, sizeof(bytes)) > 0)
		;
}

static void writes(struct worker *worker)
{
	struct traffic_source source = { .number = 1 };
	struct bytes messages = {};

	do {
		messages.length = 0;
		traffic_make(&source, 500, &messages);
	} while (write(worker->fd, messages.data, messages.length) > 0);
	bytes_free(&messages);
}

static void drains(struct worker *worker)
{
	static const char messages[] = "\x90\x3c\x7f\xf8\xf0\x7d\x01\x02\x03\xf7\xfa";

	while (write(worker->fd, messages, sizeof(messages) - 1) > 0 &&
	       !(rand_r(&worker->seed) % 4 ? writer_drain(worker->fd) : writer_drop(worker->fd)))
		;
}

static void sets_controls(struct worker *worker)
{
	static const char * const names[] = {
		DINMIDI_CTL_SEND_SENSING, DINMIDI_CTL_PASS_SENSING, DINMIDI_CTL_WATCH_SENSING,
		DINMIDI_CTL_RUNNING_STATUS, DINMIDI_CTL_SOFT_THRU, DINMIDI_CTL_PANIC,
	};

	while (!control_write(worker->fd, names[rand_r(&worker->seed) % ARRAY_SIZE(names)],
			      rand_r(&worker->seed) % 2))
		sleep_ms(1);
}

static void asks(struct worker *worker)
{
	struct dinmidi_status status;
	struct dinmidi_sent sent[16];

	while (!ioctl(worker->fd, DINMIDI_IOCTL_STATUS, &status)) {
		ioctl(worker->fd, DINMIDI_IOCTL_COMMAND, &(struct dinmidi_command){ .code = 0x7f });
		ioctl(worker->storm->rig.tty, DINMIDI_IOCTL_STATUS, &status);
		card_info(worker->storm->rig.card, "state");
		if (read(worker->fd, sent, sizeof(sent)) < 0)
			sleep_ms(1);
	}
}

static void opens(struct worker *worker)
{
	int fd;

	while ((fd = card_open(worker->storm->rig.card, "midi", O_RDWR)) >= 0) {
		if (write(fd, "\xf0\x7d", 2) > 0)
			writer_drop(fd);
		close(fd);
		sleep_ms(1);
	}
}

static void sends_events(struct worker *worker)
{
	static const uint8_t sysex[100] = { 0xf0, 0x7d, [99] = 0xf7 };
	struct storm *storm = worker->storm;

	for (; !storm->over; sleep_ms(1)) {
		seq_put_hex(&storm->client, "92 3c 7f f8");
		seq_put_sysex(&storm->client, sysex, sizeof(sysex) - rand_r(&worker->seed) % 2);
	}
}

static void plays(struct worker *worker)
{
	static const char messages[] = "\xfe\x93\x3c\x7f\x3e\xf8\x7f\xb3\x40\x7f\xf0\x7d\x01";
	struct storm *storm = worker->storm;
	char sent[4096];

	for (; !storm->over; sleep_ms(4))
		if (write(storm->rig.wire, messages, sizeof(messages) - 1) > 0)
			while (read(storm->rig.wire, sent, sizeof(sent)) > 0)
				;
}

static const struct job {
	const char *name;
	void (*run)(struct worker *worker);
	const char *device;
	int flags;
} jobs[] = {
	{ "reader", reads, "midi", O_RDONLY },
	{ "second reader", reads, "midi", O_RDONLY },
	{ "writer", writes, "midi", O_WRONLY },
	{ "drain", drains, "midi", O_WRONLY },
	{ "controls", sets_controls, "control", O_RDWR },
	{ "status", asks, "hw", O_RDWR },
	{ "opener", opens, NULL, 0 },
	{ "sequencer", sends_events, NULL, 0 },
	{ "instrument", plays, NULL, 0 },
};

static struct worker workers[ARRAY_SIZE(jobs)];

static void *work(void *argument)
{
	struct worker *worker = argument;

	jobs[worker - workers].run(worker);
	close(worker->fd);
	return NULL;
}

static void start_workers(struct storm *storm, unsigned int *seed)
{
	for (size_t i = 0; i < ARRAY_SIZE(jobs); i++) {
		struct worker *worker = &workers[i];

		*worker = (struct worker){ .storm = storm, .seed = rand_r(seed), .fd = -1 };
		if (jobs[i].device)
			worker->fd = MUST(card_open(storm->rig.card, jobs[i].device,
						    jobs[i].flags));
		if (pthread_create(&worker->thread, NULL, work, worker))
			test_die("no thread for the %s", jobs[i].name);
	}
}

static void join_workers(struct storm *storm)
{
	struct timespec limit = { .tv_sec = time(NULL) + 2 * patient_ms(PATIENCE_MS) / 1000 };

	storm->over = true;
	for (size_t i = 0; i < ARRAY_SIZE(jobs); i++)
		if (pthread_timedjoin_np(workers[i].thread, NULL, &limit))
			test_die("the %s is stuck:\n%s", jobs[i].name,
				 shell_output("cat /proc/%d/task/*/stack", getpid()));
}

/* The tty's and the wire's descriptors stay taken, since workers use their numbers. */
static void end_card(struct storm *storm, unsigned int how)
{
	struct rig *rig = &storm->rig;
	int ldisc = N_TTY, nothing = MUST(open("/dev/null", O_RDONLY));

	if (rig->tty < 0 || (how == 0 && !rig->on_pty))
		rig_unplug(rig);
	else if (how == 0)
		MUST(dup2(nothing, rig->wire));
	else if (how == 1)
		MUST(ioctl(rig->tty, TIOCVHANGUP));
	else if (how == 2)
		MUST(ioctl(rig->tty, TIOCSETD, &ldisc));
	else
		MUST(dup2(nothing, rig->tty));
	/* A pty keeps its line discipline until both ends are closed. */
	if (how == 3 && rig->on_pty)
		MUST(dup2(nothing, rig->wire));
	close(nothing);
}

static void one_round(const char *setup, unsigned int how, unsigned int *seed)
{
	struct storm storm = { .rig = rig_open(setup, NULL) };

	MUST(fcntl(storm.rig.wire, F_SETFL, O_NONBLOCK));
	storm.client = seq_connect(storm.rig.card, SEQ_SENDS | SEQ_LISTENS);
	start_workers(&storm, seed);
	usleep(rand_r(seed) % patient_ms(BUSY_MAX_MS * 1000));
	end_card(&storm, how);
	join_workers(&storm);
	snd_seq_close(storm.client.seq);
	rig_close(&storm.rig);
}

FIXTURE(storm) {
};

FIXTURE_SETUP(storm)
{
	serdev_unbind();
}

FIXTURE_TEARDOWN(storm)
{
}

TEST_F_TIMEOUT(storm, unplugs_under_load_leave_no_card_no_stuck_process_and_no_hold_on_the_module,
	       3600)
{
	/* A count that shares no factor with the four endings, so that each meets each */
	static const char * const setups[] = {
		"din", "fast", "uart", "atmega16", "serial", "serdev", "din", "link", "uno",
	};
	int rounds = long_runs() ? ROUNDS_LONG : ROUNDS / patient_ms(1);
	unsigned int seed = env_number("DINMIDI_SEED", 1);

	for (int round = 0; round < rounds; round++) {
		one_round(setups[round % ARRAY_SIZE(setups)], round % 4, &seed);
		if ((round + 1) % ROUNDS == 0)
			test_note("%d of %d rounds", round + 1, rounds);
	}

	EXPECT_TRUE(SOON(strstr(file_text("/proc/asound/cards"), "no soundcards")));
	EXPECT_NULL(strstr(file_text("/proc/asound/seq/clients"), "DINMIDI"));
	module_reload("");
}

TEST_HARNESS_MAIN
