// SPDX-License-Identifier: GPL-2.0-or-later
/* The job queue's limits, and the packets about jobs. */
#include "tests/lib/harness.h"
#include "lib/jobs/job_packets.h"
#include "lib/jobs/job_queue.h"

#define NUMBER(tag, low, high)	tag, 0, 8, 0, 0, 0, low, high, 0, 0, 0, 0, 0, 0

/* Written from Documentation/internals/socket.md. Every later version must read it so. */
TEST(a_request_of_version_1_is_read)
{
	static const uint8_t fields[] = {
		NUMBER(1, 3, 0), NUMBER(2, 1, 0), NUMBER(3, 2, 0), NUMBER(4, 4, 0),
		5, 0, 3, 0, 0, 0, 0xf0, 0x7d, 0xf7,
		6, 0, 2, 0, 0, 0, 'h', 'i',
		NUMBER(7, 3, 0), NUMBER(8, 40, 0), NUMBER(9, 16, 0), NUMBER(10, 70, 0),
		NUMBER(11, 0x88, 0x13), NUMBER(12, 0xe8, 0x03), NUMBER(13, 5, 0),
		14, 0, 1, 0, 0, 0, 0x40,
		15, 0, 1, 0, 0, 0, 0xf0,
		NUMBER(99, 1, 0),
	};
	const struct packet packet = { 32, fields, sizeof(fields) };
	struct job_request request;
	struct error err;

	ASSERT_EQ(PACKET_JOB_ADD, packet.type);
	ASSERT_EQ(0, job_request_decode(&packet, &request, &err));
	EXPECT_EQ(TRANSFER_REQUEST, request.options.kind);
	EXPECT_EQ(1, request.endpoint.card);
	EXPECT_EQ(2, request.endpoint.device);
	EXPECT_EQ(4, request.endpoint.subdevice);
	EXPECT_EQ(3, request.length);
	EXPECT_STREQ("hi", request.label);
	EXPECT_EQ(TRANSFER_GAP | TRANSFER_CHUNKS, request.options.flags);
	EXPECT_EQ(40, request.options.pause.gap_ms);
	EXPECT_EQ(16, request.options.pause.chunk_bytes);
	EXPECT_EQ(70, request.options.pause.chunk_gap_ms);
	EXPECT_EQ(5000, request.options.timeout_ms);
	EXPECT_EQ(1000, request.options.silence_ms);
	EXPECT_EQ(5, request.options.count);
	EXPECT_EQ(PATTERN_YES, pattern_match(&request.options.from, (uint8_t []){ 0xf0, 0x43 }, 2));
	EXPECT_EQ(PATTERN_NO, pattern_match(&request.options.from, (uint8_t []){ 0xf0, 0x33 }, 2));
}

TEST(a_label_is_cut_after_127_bytes)
{
	uint8_t fields[4 * 14 + 6 + 200] = {
		NUMBER(1, 1, 0), NUMBER(2, 1, 0), NUMBER(3, 0, 0), NUMBER(4, 0, 0), 6, 0, 200,
	};
	struct job_request request;
	struct error err;

	memset(fields + sizeof(fields) - 200, 'x', 200);
	ASSERT_EQ(0, job_request_decode(&(struct packet){ 32, fields, sizeof(fields) }, &request,
					&err));
	EXPECT_EQ(127, strlen(request.label));
}

TEST(a_status_of_version_1_is_read)
{
	static const uint8_t fields[] = {
		NUMBER(1, 9, 0), NUMBER(2, 4, 0), NUMBER(3, 1, 0), NUMBER(4, 2, 0),
		NUMBER(5, 10, 0), NUMBER(6, 20, 0), NUMBER(7, 3, 0), NUMBER(8, 6, 0),
		9, 0, 1, 0, 0, 0, 'p', 10, 0, 1, 0, 0, 0, 'l', NUMBER(11, 7, 0), NUMBER(12, 8, 0),
	};
	struct job_status status;

	job_status_decode(&(struct packet){ 33, fields, sizeof(fields) }, &status);
	EXPECT_EQ(9, status.id);
	EXPECT_EQ(TRANSFER_SAMPLE_SEND, status.kind);
	EXPECT_TRUE(status.running);
	EXPECT_EQ(2, status.ahead);
	EXPECT_EQ(0, memcmp(&status.progress, (uint32_t []){ 10, 20, 3, 6 }, 16));
	EXPECT_STREQ("p", status.endpoint);
	EXPECT_STREQ("l", status.label);
	EXPECT_EQ(7, status.uid);
	EXPECT_EQ(8, status.pid);
}

TEST(a_request_with_no_card_or_a_number_out_of_range_is_refused)
{
	static const uint8_t fields[] = {
		NUMBER(1, 1, 0), NUMBER(2, 0, 0), 8, 0, 8, 0, 0, 0, 5, 0, 0, 0, 1, 0, 0, 0,
	};
	struct job_request request;
	struct error err;

	EXPECT_EQ(ERR_USAGE, job_request_decode(&(struct packet){ 32, fields, 14 }, &request, &err));
	EXPECT_EQ(0, job_request_decode(&(struct packet){ 32, fields, 28 }, &request, &err));
	EXPECT_EQ(ERR_USAGE, job_request_decode(&(struct packet){ 32, fields, 42 }, &request, &err));
}

/* Queues one SysEx of @length bytes, for a card that is not there. */
static int add_job(size_t length, struct job **job)
{
	uint8_t *sysex = calloc(1, length);
	struct job_request request = {
		.endpoint = { "hw:NoSuchCard,0", "NoSuchCard", 31 },
		.options.kind = TRANSFER_SEND, .data = sysex, .length = length,
	};
	struct error err;
	int ret;

	sysex[0] = 0xf0;
	sysex[length - 1] = 0xf7;
	ret = job_queue_add(&request, job, &err);
	free(sysex);
	return ret;
}

static int missing_endpoints;

static void count_missing_endpoint(struct job *job)
{
	missing_endpoints += job->error.code == ERR_NO_PORT;
}

static void empty_the_job_queue(void)
{
	struct error err;

	while (!TAILQ_EMPTY(&job_queue))
		loop_step(&err);
}

TEST(the_job_queue_holds_64_jobs_and_each_failure_starts_the_next)
{
	struct job *job;

	for (int i = 0; i < 64; i++) {
		ASSERT_EQ(0, add_job(3, &job));
		job->ended = count_missing_endpoint;
	}
	EXPECT_EQ(ERR_LIMIT, add_job(3, &job));
	empty_the_job_queue();
	EXPECT_EQ(64, missing_endpoints);
}

TEST(a_job_holds_64_mib_and_the_job_queue_128)
{
	struct job *job;

	EXPECT_EQ(ERR_LIMIT, add_job((64 << 20) + 1, &job));
	EXPECT_EQ(0, add_job(64 << 20, &job));
	EXPECT_EQ(0, add_job(64 << 20, &job));
	EXPECT_EQ(ERR_LIMIT, add_job(3, &job));
	empty_the_job_queue();
}

TEST_HARNESS_MAIN
