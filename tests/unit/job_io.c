// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Jobs on endpoints that stick, in simulated time. The job queue, the io and the
 * loop are the daemon's. This file stands in for the clock, threads and the driver.
 */
#include <stdarg.h>
#include <sys/ioctl.h>

#include "tests/lib/harness.h"
#include "lib/alsa/hwdep.h"
#include "lib/jobs/io_device.h"
#include "lib/jobs/job_queue.h"

#define SECOND_US	1000000ULL
#define STUCK		(1000 * SECOND_US)

static uint64_t now_us = SECOND_US;
static unsigned int threads_allowed = ~0U;

static struct {
	uint64_t byte_us, moved_us;
	size_t held, sent;
	bool open;
	struct dinmidi_status status;
	struct dinmidi_playing playing;
} driver;

int clock_gettime(clockid_t clock, struct timespec *time)
{
	*time = (struct timespec){ now_us / SECOND_US, now_us % SECOND_US * 1000 };
	return 0;
}

int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask)
{
	int ready = poll(fds, count, 0);

	if (!ready)
		now_us += timeout->tv_sec * SECOND_US + timeout->tv_nsec / 1000;
	return ready;
}

/* A thread does all its work at once. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
		   void *argument)
{
	if (!threads_allowed)
		return EAGAIN;
	threads_allowed--;
	run(argument);
	return 0;
}

int pthread_join(pthread_t thread, void **result)
{
	return 0;
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;

	va_start(args, request);
	*va_arg(args, struct dinmidi_status *) = driver.status;
	va_end(args);
	return 0;
}

int endpoint_find(const char *spec, struct endpoint *endpoint, struct error *err)
{
	return 0;
}

int hwdep_open(const struct endpoint *endpoint, int flags, int *fd, struct error *err)
{
	*fd = open("/dev/null", flags);
	return 0;
}

int endpoint_open_hwdep(const struct endpoint *endpoint, int flags)
{
	return -1;
}

int hwdep_playing(int fd, struct dinmidi_playing *playing)
{
	*playing = driver.playing;
	return 0;
}

static int driver_open(void **handle, const struct endpoint *endpoint, bool in, bool out)
{
	*handle = &driver;
	driver.open = true;
	return 0;
}

static void driver_close(void *handle)
{
	driver.open = false;
}

static int driver_descriptor(void *handle, short event)
{
	return -1;
}

static ssize_t driver_queued(void *handle)
{
	for (; driver.held && now_us - driver.moved_us >= driver.byte_us; driver.held--) {
		driver.moved_us += driver.byte_us;
		driver.sent++;
	}
	return driver.held;
}

static ssize_t driver_write(void *handle, const uint8_t *bytes, size_t length)
{
	if (!driver_queued(handle))
		driver.moved_us = now_us;
	driver.held += length;
	return length;
}

static int driver_empty(void *handle)
{
	driver.held = 0;
	return 0;
}

const struct io_device io_rawmidi = {
	.lead_bytes	= 64,
	.open		= driver_open,
	.close		= driver_close,
	.descriptor	= driver_descriptor,
	.write		= driver_write,
	.queued		= driver_queued,
	.drop		= driver_empty,
	.drain		= driver_empty,
};

struct outcome {
	struct error error;
	uint64_t ended_us;
};

static void job_ended(struct job *job)
{
	*(struct outcome *)job->owner = (struct outcome){ job->error, now_us };
}

static void add_job(bool ours, struct pause pause, struct outcome *outcome)
{
	static const uint8_t sysex[] = { 0xf0, 0x7d, 1, 2, 3, 0xf7 };
	struct job_request request = {
		.endpoint.ours = ours,
		.options = { TRANSFER_SEND, TRANSFER_GAP | TRANSFER_CHUNKS, pause },
		.data = sysex, .length = sizeof(sysex),
	};
	struct job *job;

	*outcome = (struct outcome){ 0 };
	if (job_queue_add(&request, &job, &outcome->error))
		abort();
	job->owner = outcome;
	job->ended = job_ended;
}

static void step(void)
{
	struct error err;

	loop_step(&err);
}

static int await(const struct outcome *outcome)
{
	while (!outcome->ended_us)
		step();
	return outcome->error.code;
}

static void run_for(uint64_t span_us)
{
	for (uint64_t end_us = now_us + span_us; now_us < end_us;)
		step();
}

TEST(a_job_on_a_to_host_cable_waits_for_the_dump_of_another_port_but_not_for_a_stuck_cable)
{
	struct outcome outcome;

	driver.byte_us = STUCK;
	driver.status = (struct dinmidi_status){ .mode = DINMIDI_MODE_SERIAL, .ports = 2,
						 .state = DINMIDI_STATE_CONNECTED };
	add_job(true, (struct pause){ 0 }, &outcome);
	while (!outcome.ended_us && now_us < 60 * SECOND_US)
		step();
	ASSERT_EQ(0, outcome.ended_us);
	driver.status.state = 0;
	EXPECT_EQ(ERR_TIMEOUT, await(&outcome));
}

TEST(an_endpoint_that_takes_no_byte_for_10_s_fails_its_job_and_the_next_starts)
{
	for (int ours = 0; ours < 2; ours++) {
		struct outcome first, second;
		uint64_t start_us = now_us;

		driver.byte_us = STUCK;
		driver.sent = 0;
		add_job(ours, (struct pause){ 0 }, &first);
		add_job(ours, (struct pause){ 0 }, &second);
		ASSERT_EQ(ERR_TIMEOUT, await(&first));
		EXPECT_STREQ("the port has taken no byte for 10 s", first.error.text);
		EXPECT_LE(10 * SECOND_US, first.ended_us - start_us);
		EXPECT_GE(10 * SECOND_US + 200000, first.ended_us - start_us);
		driver.byte_us = 320;
		EXPECT_EQ(0, await(&second));
		EXPECT_EQ(6, driver.sent);
	}
}

TEST(an_endpoint_that_takes_a_byte_every_9_s_is_waited_for)
{
	struct outcome outcome;

	driver.byte_us = 9 * SECOND_US;
	for (int ours = 0; ours < 2; ours++) {
		driver.sent = 0;
		add_job(ours, (struct pause){ 0 }, &outcome);
		EXPECT_EQ(0, await(&outcome));
		EXPECT_EQ(6, driver.sent);
	}
}

TEST(a_chunk_that_is_late_enough_for_the_driver_to_end_its_sysex_fails_the_job)
{
	struct outcome outcome;

	driver.byte_us = 320;
	add_job(true, (struct pause){ 0, 3, 900 }, &outcome);
	run_for(800000);
	ASSERT_EQ(3, driver.sent);
	/* The process is held up for much less than the driver's second. */
	now_us += 300000;
	driver.status.counters.sysex_cut++;
	EXPECT_EQ(ERR_TRANSFER, await(&outcome));
	EXPECT_EQ(3, driver.sent);
}

TEST(the_end_of_another_writers_stalled_sysex_is_no_fault_of_a_job_that_waits_for_it)
{
	struct outcome outcome;

	driver.byte_us = STUCK;
	add_job(true, (struct pause){ 0 }, &outcome);
	run_for(2 * SECOND_US);
	driver.status.counters.sysex_cut++;
	driver.byte_us = 320;
	EXPECT_EQ(0, await(&outcome));
}

TEST(a_job_that_gets_no_thread_fails_and_says_so)
{
	struct outcome outcome;

	threads_allowed = 0;
	add_job(true, (struct pause){ 0 }, &outcome);
	EXPECT_EQ(ERR_FAILED, await(&outcome));
	EXPECT_NE(NULL, strstr(outcome.error.text, "cannot start a thread"));
	EXPECT_FALSE(driver.open);
}

TEST(a_job_whose_threads_run_out_fails_and_closes_its_endpoint_once_it_can)
{
	struct outcome outcome;

	driver.byte_us = 320;
	threads_allowed = 1;
	add_job(true, (struct pause){ 0 }, &outcome);
	run_for(SECOND_US);
	EXPECT_TRUE(driver.open);
	threads_allowed = 1;
	EXPECT_EQ(ERR_FAILED, await(&outcome));
	EXPECT_NE(NULL, strstr(outcome.error.text, "cannot start a thread"));
	EXPECT_FALSE(driver.open);
}

TEST_HARNESS_MAIN
