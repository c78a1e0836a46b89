// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A writer's limit counts its MIDI bytes, however they are sliced. A sequencer that converts for
 * MIDI 2.0 programs gives us their SysEx in events of six bytes.
 */
#include <sys/ioctl.h>
#include <sys/param.h>

#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

#define QUEUE_LIMIT	(512 * 1024)
#define BANK_SIZE	104016
#define SLICE		6

/* From the kernel's asequencer.h of Linux 6.5, which a host's own may be older than. */
#define SEQ_IOCTL_USER_PVERSION		_IOW('S', 0x04, int)
#define SEQ_IOCTL_GET_CLIENT_INFO	_IOWR('S', 0x10, struct client_info)
#define SEQ_IOCTL_SET_CLIENT_INFO	_IOW('S', 0x11, struct client_info)
#define SEQ_VERSION_WITH_UMP		0x010003
#define SEQ_CLIENT_MIDI_2_0		2
#define SEQ_EVENT_IS_UMP		0x20

struct client_info {
	int client;
	uint8_t before[128];
	uint32_t midi_version;
	uint8_t after[52];
};

struct ump_event {
	uint8_t type, flags, tag, queue;
	uint32_t time[2];
	snd_seq_addr_t source, dest;
	uint32_t words[4];
};

RIG_FIXTURE(sliced);
RIG_VARIANT(sliced, fast);

/*
 * Another writer opens a SysEx, so that nothing of the test's is played. Without the child's
 * trickle of bytes, that SysEx would be ended after a second.
 */
static pid_t hold_wire(int owner, int wire)
{
	pid_t child;

	put_hex(owner, "f0");
	if (!expect_hex(wire, "f0"))
		test_die("the SysEx does not begin");
	child = child_fork();
	while (!child) {
		put_hex(owner, "01");
		sleep_ms(100);
	}
	return child;
}

static bool free_wire(int owner, int wire, pid_t holder)
{
	child_stop(holder);
	put_hex(owner, "f7");
	return get_through(wire, &(struct bytes){}, 0xf7);
}

/* One write for many events, since the guest is slow at system calls. */
static int put_slices(struct seq_client *client, struct bytes bytes)
{
	for (size_t at = 0; at < bytes.length; at += SLICE) {
		snd_seq_event_t event = { .source.port = client->port, .dest = client->peer };

		snd_seq_ev_set_direct(&event);
		snd_seq_ev_set_sysex(&event, MIN(SLICE, bytes.length - at), bytes.data + at);
		MUST(snd_seq_event_output(client->seq, &event));
	}
	return snd_seq_drain_output(client->seq);
}

TEST_F(sliced, a_sysex_in_events_of_six_bytes_has_the_whole_limit)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(QUEUE_LIMIT, 1), got = {};
	int owner = card_writer(self->card);
	pid_t holder = hold_wire(owner, self->wire);
	long before_kb = kernel_memory_kb(), taken_kb;

	if (patient_ms(1) > 1)
		SKIP(return, "87,000 events take this kernel a minute");
	ASSERT_EQ(0, put_slices(&client, dump));
	taken_kb = kernel_memory_kb() - before_kb;
	test_note("kernel memory: %ld KB more", taken_kb);
	EXPECT_LT(taken_kb, 2 * QUEUE_LIMIT / 1024);
	EXPECT_EQ(-ENOSPC, seq_put_hex(&client, "90 3c 7f"));

	ASSERT_TRUE(free_wire(owner, self->wire, holder));
	ASSERT_TRUE(get_until(self->wire, &got, dump.length));
	EXPECT_TRUE(expect_same(dump, got));
}

TEST_F(sliced, a_clock_passes_what_was_gathered_and_notes_keep_their_order)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	int owner = card_writer(self->card);
	pid_t holder = hold_wire(owner, self->wire);
	struct bytes notes = {};

	for (int i = 0; i < 1000; i++) {
		struct bytes note = hex_bytes(text_of("9%x %02x 01", i % 16, i % 128));

		ASSERT_EQ(0, seq_put_bytes(&client, note));
		bytes_append(&notes, note.data, note.length);
		if (i % 300 == 299) {
			ASSERT_EQ(0, seq_put_hex(&client, "f8"));
			ASSERT_TRUE(get_through(self->wire, &(struct bytes){}, 0xf8));
		}
	}
	ASSERT_TRUE(free_wire(owner, self->wire, holder));
	EXPECT_TRUE(expect_bytes(self->wire, notes));
}

/* ALSA delivers them all from one interrupt, and the driver leaves most to its timer. */
TEST_F(sliced, events_that_fall_due_on_one_tick_all_play_in_order)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	int queue = MUST(snd_seq_alloc_queue(client.seq));
	struct bytes notes = {};

	for (int i = 0; i < 400; i++) {
		snd_seq_event_t event = { .source.port = client.port, .dest = client.peer };

		snd_seq_ev_set_noteon(&event, i % 16, i % 128, 1);
		snd_seq_ev_schedule_tick(&event, queue, 0, 5);
		MUST(snd_seq_event_output(client.seq, &event));
		bytes_append(&notes, (uint8_t []){ 0x90 | i % 16, i % 128, 1 }, 3);
	}
	MUST(snd_seq_continue_queue(client.seq, queue, NULL));
	MUST(snd_seq_drain_output(client.seq));
	EXPECT_TRUE(expect_bytes(self->wire, notes));
}

/* Returns the client's descriptor, or -1 if this kernel's sequencer knows no MIDI 2.0. */
static int speak_midi_2(struct seq_client *client)
{
	struct client_info info = { .client = snd_seq_client_id(client->seq) };
	struct pollfd descriptor;

	snd_seq_poll_descriptors(client->seq, &descriptor, 1, POLLOUT);
	if (ioctl(descriptor.fd, SEQ_IOCTL_USER_PVERSION, &(int){ SEQ_VERSION_WITH_UMP }))
		return -1;
	MUST(ioctl(descriptor.fd, SEQ_IOCTL_GET_CLIENT_INFO, &info));
	info.midi_version = SEQ_CLIENT_MIDI_2_0;
	return ioctl(descriptor.fd, SEQ_IOCTL_SET_CLIENT_INFO, &info) ? -1 : descriptor.fd;
}

static void add_packet(struct bytes *events, struct seq_client *client, uint32_t first,
		       uint32_t second)
{
	struct ump_event event = {
		.flags = SEQ_EVENT_IS_UMP, .queue = SND_SEQ_QUEUE_DIRECT,
		.source.port = client->port, .dest = client->peer, .words = { first, second },
	};

	bytes_append(events, &event, sizeof(event));
}

/* A SysEx7 packet has the type 3, a status (1 start, 2 continue, 3 end), a count and six bytes. */
static struct bytes sysex_packets(struct seq_client *client, struct bytes sysex)
{
	struct bytes data = part_of(sysex, 1, sysex.length - 1), events = {};

	for (size_t at = 0; at < data.length; at += SLICE) {
		uint32_t count = MIN(SLICE, data.length - at), b[SLICE] = {};
		uint32_t status = !at ? 1 : at + count < data.length ? 2 : 3;

		for (size_t i = 0; i < count; i++)
			b[i] = data.data[at + i];
		add_packet(&events, client, 3 << 28 | status << 20 | count << 16 | b[0] << 8 | b[1],
			   b[2] << 24 | b[3] << 16 | b[4] << 8 | b[5]);
	}
	return events;
}

TEST_F(sliced, a_midi_2_program_sends_a_bank_and_a_note)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes bank = test_sysex(BANK_SIZE, 2), events, got = {};
	int owner = card_writer(self->card), sequencer = speak_midi_2(&client);
	pid_t holder;

	if (sequencer < 0)
		SKIP(return, "this kernel's sequencer has no UMP");
	holder = hold_wire(owner, self->wire);
	events = sysex_packets(&client, bank);
	/* Middle C on channel 1, at the highest velocity of 16 bits */
	add_packet(&events, &client, 0x40903c00, 0xffff0000);
	put_bytes(sequencer, events);
	EXPECT_EQ(0, card_counter(self->card, "out_refused"));

	ASSERT_TRUE(free_wire(owner, self->wire, holder));
	ASSERT_TRUE(get_until(self->wire, &got, bank.length));
	EXPECT_TRUE(expect_same(bank, got));
	EXPECT_TRUE(expect_only(self->wire, "90 3c 7f"));
}

TEST_HARNESS_MAIN
