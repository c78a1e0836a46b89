// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What driver/alsa/rawmidi_buffer.c assumes of ALSA's rawmidi core. Each test begins with the
 * number that its assumption has there, and fails if a kernel no longer keeps to it.
 */
#include <linux/userfaultfd.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sound/asound.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "tests/guest/lib/fixture.h"

#define PAGE		4096
#define CANNOT_STALL	"this kernel has no userfaultfd"

/* A call on a thread of its own, which stands still when the kernel first touches its memory. */
struct stalled {
	int faults, fd;
	bool reads;
	size_t length;
	uint8_t *page;
	pthread_t thread;
	ssize_t result;
};

static void *make_call(void *argument)
{
	struct stalled *call = argument;

	call->result = call->reads ? read(call->fd, call->page, call->length) :
				     write(call->fd, call->page, call->length);
	return NULL;
}

/* Returns when the call stands still, or false if this kernel cannot hold it. */
static bool stall(struct stalled *call)
{
	struct uffdio_register range = { .range.len = PAGE, .mode = UFFDIO_REGISTER_MODE_MISSING };
	struct uffd_msg fault;

	call->faults = syscall(SYS_userfaultfd, O_CLOEXEC);
	if (call->faults < 0 && errno == ENOSYS)
		return false;
	call->page = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	range.range.start = (uintptr_t)call->page;
	MUST(ioctl(call->faults, UFFDIO_API, &(struct uffdio_api){ .api = UFFD_API }));
	MUST(ioctl(call->faults, UFFDIO_REGISTER, &range));
	MUST(-pthread_create(&call->thread, NULL, make_call, call));
	MUST(read(call->faults, &fault, sizeof(fault)));
	return true;
}

/* Lets the call go on, with these bytes in its memory, and returns its result. */
static ssize_t let_go(struct stalled *call, const char *hex)
{
	static uint8_t content[PAGE] __attribute__((aligned(PAGE)));
	struct uffdio_copy copy = { (uintptr_t)call->page, (uintptr_t)content, PAGE };
	struct bytes bytes = hex_bytes(hex);

	memcpy(content, bytes.data, bytes.length);
	MUST(ioctl(call->faults, UFFDIO_COPY, &copy));
	MUST(-pthread_join(call->thread, NULL));
	return call->result;
}

static pid_t start_drain(int writer)
{
	pid_t child = child_fork();

	if (!child)
		_exit(writer_drain(writer) ? 1 : 0);
	if (!SOON(child_sleeps(child)))
		test_die("the drain does not wait");
	return child;
}

/* Song positions that count up. They use no running status, so each is three bytes on the wire. */
static struct bytes position(unsigned int program, unsigned int number)
{
	return hex_bytes(text_of("f2 %02x %02x", number % 128, program << 6 | number / 128));
}

/* Whether each program's positions come, all of them and in order, and nothing else does. */
static bool expect_positions(int wire, unsigned int programs, unsigned int each)
{
	unsigned int next[2] = {};

	for (unsigned int i = 0; i < programs * each; i++) {
		struct bytes got = {};
		unsigned int program;

		if (!get_until(wire, &got, 3))
			return false;
		program = got.data[2] >> 6 & 1;
		if (!expect_same(position(program, next[program]++), got))
			return false;
	}
	return expect_only(wire, "");
}

static bool nothing_was_lost(int card)
{
	return expect_counter(card, "out_lost", 0) && expect_counter(card, "out_dropped", 0) &&
	       !strstr(kernel_log(), "drain error");
}

static struct snd_rawmidi_status status_of(int fd, int stream)
{
	struct snd_rawmidi_status status = { .stream = stream };

	MUST(ioctl(fd, SNDRV_RAWMIDI_IOCTL_STATUS, &status));
	return status;
}

RIG_FIXTURE(assumption);
RIG_VARIANT(assumption, serial);

TEST_F(assumption, 1_a_place_that_a_write_has_yet_to_fill_is_not_sent)
{
	struct stalled slow = { .fd = card_writer(self->card), .length = 2 };

	put_hex(slow.fd, "c0 01");
	ASSERT_TRUE(expect_hex(self->wire, "c0 01"));
	if (!stall(&slow))
		SKIP(return, CANNOT_STALL);
	put_hex(slow.fd, "c2 03");
	ASSERT_TRUE(expect_silence(self->wire, 100));
	ASSERT_EQ(2, let_go(&slow, "c1 02"));
	ASSERT_TRUE(expect_only(self->wire, "c1 02 c2 03"));
}

TEST_F(assumption, 2_drains_that_wait_are_not_taken_for_a_write)
{
	int owner = card_writer(self->card), writer = card_writer(self->card);
	pid_t drains[3];

	/* While this SysEx is open, the tune request and the drains wait. Clocks pass. */
	put_hex(owner, "f0");
	ASSERT_TRUE(expect_hex(self->wire, "f0"));
	put_hex(writer, "f6");
	for (size_t i = 0; i < ARRAY_SIZE(drains); i++) {
		drains[i] = start_drain(writer);
		put_hex(owner, "01");
		put_hex(writer, "f8");
		ASSERT_TRUE(expect_hex(self->wire, "01 f8"));
	}
	put_hex(owner, "f7");
	ASSERT_TRUE(expect_only(self->wire, "f7 f6"));
	for (size_t i = 0; i < ARRAY_SIZE(drains); i++)
		EXPECT_EQ(0, child_wait(drains[i], patient_ms(PATIENCE_MS)));
}

TEST_F(assumption, 2_a_write_that_waits_for_room_is_not_taken_for_a_drain)
{
	struct stalled slow = { .fd = card_writer(self->card), .length = 2 };
	struct bytes rest = hex_bytes("f0 7d");
	pid_t waiter;

	rawmidi_set_buffer(slow.fd, 32);
	if (!stall(&slow))
		SKIP(return, CANNOT_STALL);
	while (rest.length < 40)
		bytes_add(&rest, rest.length < 39 ? 1 : 0xf7);
	waiter = put_in_background(slow.fd, rest);
	ASSERT_TRUE(SOON(child_sleeps(waiter)));
	ASSERT_TRUE(expect_silence(self->wire, 100));
	ASSERT_EQ(2, let_go(&slow, "c1 02"));
	ASSERT_TRUE(expect_bytes(self->wire, joined(hex_bytes("c1 02"), rest)));
}

TEST_F(assumption, 3_two_programs_that_append_and_drain_lose_nothing)
{
	unsigned int each = 400;
	pid_t programs[2];
	int held = MUST(card_open(self->card, "midi", O_WRONLY | O_APPEND | O_NONBLOCK));

	for (unsigned int program = 0; program < 2; program++) {
		int writer;

		programs[program] = child_fork();
		if (programs[program])
			continue;
		writer = MUST(card_open(self->card, "midi", O_WRONLY | O_APPEND | O_NONBLOCK));
		for (unsigned int i = 0; i < each; i++) {
			put_bytes(writer, position(program, i));
			MUST(writer_drain(writer));
		}
		_exit(0);
	}
	ASSERT_TRUE(expect_positions(self->wire, 2, each));
	for (unsigned int program = 0; program < 2; program++)
		EXPECT_EQ(0, child_wait(programs[program], patient_ms(PATIENCE_MS)));
	EXPECT_TRUE(nothing_was_lost(self->card));
	close(held);
}

/* The writer pauses at random, so that the buffer often runs empty and drains end. */
TEST_F(assumption, 3_a_process_that_drains_in_a_loop_costs_the_writer_nothing)
{
	int writer = card_writer(self->card);
	unsigned int count = 2000;
	pid_t drainer = child_fork();

	if (!drainer)
		for (;;)
			MUST(writer_drain(writer));
	if (!child_fork()) {
		for (unsigned int i = 0; i < count; i++) {
			put_bytes(writer, position(0, i));
			usleep(rand() % 1000);
		}
		_exit(0);
	}
	ASSERT_TRUE(expect_positions(self->wire, 1, count));
	EXPECT_EQ(-1, child_wait(drainer, 0));
	child_stop(drainer);
	EXPECT_TRUE(nothing_was_lost(self->card));
}

TEST_F(assumption, 3_a_drain_keeps_a_write_that_was_under_way)
{
	struct stalled slow = { .fd = card_writer(self->card), .length = 2 };
	pid_t drain;

	if (!stall(&slow))
		SKIP(return, CANNOT_STALL);
	drain = start_drain(slow.fd);
	ASSERT_EQ(2, let_go(&slow, "c1 02"));
	ASSERT_TRUE(expect_only(self->wire, "c1 02"));
	EXPECT_EQ(0, child_wait(drain, patient_ms(PATIENCE_MS)));
}

/* Every byte is played or counted, wherever the two resets fall. */
TEST_F(assumption, 3_drops_beside_drains_lose_no_byte_in_silence)
{
	int writer = card_writer(self->card);
	int64_t end_ms = clock_ms() + 1500;
	long written = 0, played = 0;
	pid_t others[2];

	for (int i = 0; i < 2; i++) {
		others[i] = child_fork();
		while (!others[i]) {
			MUST(i ? writer_drain(writer) : writer_drop(writer));
			if (clock_ms() > end_ms)
				_exit(0);
			usleep(rand() % 300);
		}
	}
	for (; clock_ms() < end_ms; usleep(rand() % 300)) {
		put_hex(writer, "f6 f6 f6");
		written += 3;
		played += get_some(self->wire, &(struct bytes){}, SIZE_MAX, 0);
	}
	for (int i = 0; i < 2; i++)
		ASSERT_EQ(0, child_wait(others[i], patient_ms(PATIENCE_MS)));
	ASSERT_EQ(0, writer_drain(writer));
	played += get_until_quiet(self->wire, 200).length;
	EXPECT_EQ(written, played + card_counter(self->card, "out_dropped"));
}

TEST_F(assumption, 4_each_kind_of_reset_leaves_a_buffer_that_works_and_is_all_free)
{
	int writer = card_writer(self->card);
	size_t size = PAGE;

	for (unsigned int i = 0; i < 9; i++) {
		/* It wraps the smaller buffers. */
		struct bytes dump = test_sysex(100 + i, i);

		put_bytes(writer, dump);
		ASSERT_TRUE(expect_bytes(self->wire, dump));
		ASSERT_TRUE(SOON(status_of(writer, SNDRV_RAWMIDI_STREAM_OUTPUT).avail == size));
		if (i % 3 == 0)
			MUST(writer_drain(writer));
		else if (i % 3 == 1)
			MUST(writer_drop(writer));
		else
			rawmidi_set_buffer(writer, size = 32 + i);
		ASSERT_EQ(size, status_of(writer, SNDRV_RAWMIDI_STREAM_OUTPUT).avail);
	}
	EXPECT_TRUE(nothing_was_lost(self->card));
}

/* More than one run can take, behind a SysEx that does not end before the program has. */
static void close_with_bytes_waiting(struct __test_metadata *_metadata, int card, int wire,
				     bool killed)
{
	struct bytes dump = test_sysex(200000, 5), got = {};
	int owner = card_writer(card);
	pid_t program;

	put_hex(owner, "f0");
	ASSERT_TRUE(expect_hex(wire, "f0"));
	program = child_fork();
	if (!program) {
		int writer = card_writer(card);

		rawmidi_set_buffer(writer, dump.length);
		put_bytes(writer, dump);
		if (killed)
			raise(SIGKILL);
		_exit(0);
	}
	/* The SysEx has to move, or it would be ended for the one that waits. */
	while (child_wait(program, 50) < 0) {
		put_hex(owner, "01");
		ASSERT_TRUE(expect_hex(wire, "01"));
	}
	EXPECT_EQ((long)dump.length, card_counter(card, "out_queued"));
	put_hex(owner, "f7");
	ASSERT_TRUE(expect_hex(wire, "f7"));
	ASSERT_TRUE(get_until(wire, &got, 1000));
	EXPECT_TRUE(expect_same(part_of(dump, 0, 1000), got));
	EXPECT_TRUE(nothing_was_lost(card));
}

TEST_F(assumption, 5_a_close_queues_all_that_is_in_the_buffer)
{
	close_with_bytes_waiting(_metadata, self->card, self->wire, false);
}

TEST_F(assumption, 5_a_close_that_a_signal_cuts_short_queues_all_that_is_in_the_buffer)
{
	close_with_bytes_waiting(_metadata, self->card, self->wire, true);
}

TEST_F(assumption, 6_what_a_read_has_yet_to_copy_is_not_written_over)
{
	struct stalled slow = { .fd = card_reader(self->card), .reads = true, .length = 32 };
	int prompt = card_reader(self->card);
	struct bytes first = test_sysex(32, 6);

	rawmidi_set_buffer(slow.fd, 32);
	put_bytes(self->wire, first);
	ASSERT_TRUE(expect_bytes(prompt, first));
	if (!stall(&slow))
		SKIP(return, CANNOT_STALL);
	put_hex(self->wire, "c0 05");
	ASSERT_TRUE(expect_hex(prompt, "c0 05"));
	ASSERT_EQ(32, let_go(&slow, "00"));
	EXPECT_TRUE(expect_same(first, (struct bytes){ .data = slow.page, .length = 32 }));
	EXPECT_TRUE(expect_only(slow.fd, "c0 05"));
}

TEST_F(assumption, 7_a_reader_sees_its_losses_in_its_status)
{
	int slow = card_reader(self->card);

	rawmidi_set_buffer(slow, 32);
	put_bytes(self->wire, test_sysex(33, 7));
	put_hex(self->wire, "90 3c 7f c0 05");
	ASSERT_TRUE(expect_counter(self->card, "reader_drops", 2));
	EXPECT_EQ(5U, status_of(slow, SNDRV_RAWMIDI_STREAM_INPUT).xruns);
}

TEST_F(assumption, 8_a_reader_after_one_with_timestamps_gets_plain_bytes)
{
	struct snd_rawmidi_params params = {
		.stream = SNDRV_RAWMIDI_STREAM_INPUT, .buffer_size = 64, .avail_min = 1,
		.mode = SNDRV_RAWMIDI_MODE_FRAMING_TSTAMP | SNDRV_RAWMIDI_MODE_CLOCK_MONOTONIC,
	};
	struct bytes dump = test_sysex(100, 8), payload = {};
	int reader = card_reader(self->card);

	MUST(ioctl(reader, SNDRV_RAWMIDI_IOCTL_USER_PVERSION, &(int){ SNDRV_RAWMIDI_VERSION }));
	MUST(ioctl(reader, SNDRV_RAWMIDI_IOCTL_PARAMS, &params));
	MUST(poll(&(struct pollfd){ reader, POLLIN, 0 }, 1, 0));
	/* The buffer holds two frames, so most of this passes through the spill. */
	put_bytes(self->wire, dump);
	while (payload.length < dump.length) {
		struct snd_rawmidi_framing_tstamp *frame;
		struct bytes got = {};

		ASSERT_TRUE(get_until(reader, &got, sizeof(*frame)));
		frame = (void *)got.data;
		ASSERT_NE(0, frame->length);
		bytes_append(&payload, frame->data, frame->length);
	}
	ASSERT_TRUE(expect_same(dump, payload));
	close(reader);

	reader = card_reader(self->card);
	put_hex(self->wire, "90 3c 7f");
	ASSERT_TRUE(expect_only(reader, "90 3c 7f"));
}

TEST_F(assumption, 9_a_read_that_sleeps_fails_when_the_card_goes)
{
	int reader = card_reader(self->card);
	pid_t program = child_fork();

	if (!program) {
		char byte;

		close(self->wire);
		_exit(!(read(reader, &byte, 1) < 0 && errno == ENODEV));
	}
	ASSERT_TRUE(SOON(child_sleeps(program)));
	rig_unplug(&self->rig);
	EXPECT_EQ(0, child_wait(program, patient_ms(PATIENCE_MS)));
}

TEST_HARNESS_MAIN
