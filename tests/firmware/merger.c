// SPDX-License-Identifier: GPL-2.0-or-later
/* A Mega with no computer, as a merger and a thru box. */
#include <stdlib.h>

#include "tests/firmware/lib/box.h"
#include "tests/firmware/lib/checks.h"

#define ALL_TO_0	"00 01 00 FF FF 00 00 01 01 00 FF FF 00 00 02 01 00 FF FF 00 00"

FIXTURE(mega) {
	struct box box;
};

FIXTURE_SETUP(mega)
{
}

FIXTURE_TEARDOWN(mega)
{
	expect_sound_board(_metadata, self->box.sim);
	box_free(&self->box);
}

#define START(table)		ASSERT_TRUE(box_start(&self->box, table))
#define SEND(port, hex)		box_send_hex(&self->box, port, hex)
#define RUN_MS(ms)		box_run(&self->box, (ms) * SIM_MS)
#define EXPECT_OUT(port, hex)	do {			\
	EXPECT_HEX(hex, &self->box.outs[port]);		\
	self->box.outs[port].length = 0;		\
} while (0)

/* What a strict instrument makes of an OUT. It shares no code with the firmware. */
struct heard {
	unsigned int spliced;		/* messages that another began in, and stray bytes */
	unsigned int note_ons[16], sounding, dumps, dump_bytes;
};

/* All of a SysEx's data has to be the same byte, so that a mixture of two shows. */
static struct heard hear(const struct trace *out)
{
	unsigned int missing = 0, status = 0, note = 0;
	bool on[16][128] = { };
	struct heard heard = { };
	int filling = -1;

	for (size_t at = 0; at < out->length; at++) {
		u8 byte = out->bytes[at];

		if (byte >= 0xf8)
			continue;
		if (byte & 0x80) {
			heard.spliced += missing || (status == 0xf0) != (byte == 0xf7);
			heard.dumps += byte == 0xf7;
			status = byte == 0xf7 ? 0 : byte;
			missing = byte < 0xf0 ? 2 : 0;
			filling = -1;
		} else if (status == 0xf0) {
			heard.spliced += filling >= 0 && filling != byte;
			heard.dump_bytes++;
			filling = byte;
		} else if (!status) {
			heard.spliced++;
		} else if (missing != 1) {
			note = byte;
			missing = 1;
		} else {
			bool down = status >= 0x90 && byte;

			heard.sounding += down - on[status & 15][note];
			heard.note_ons[status & 15] += down;
			on[status & 15][note] = down;
			missing = 0;
		}
	}
	heard.spliced += missing || status == 0xf0;
	return heard;
}

static void send_all(struct box *box, unsigned int port, const u8 *bytes, size_t length)
{
	if (sim_port_write(box->sim, port, bytes, length) != length)
		abort();
}

static void send_dump(struct box *box, unsigned int port, size_t length)
{
	u8 dump[4000];

	memset(dump, port, length);
	dump[0] = 0xf0;
	dump[length - 1] = 0xf7;
	send_all(box, port, dump, length);
}

/* @keys go down on the port's own channel, and then up. */
static void send_chord(struct box *box, unsigned int port, unsigned int first, unsigned int keys)
{
	for (unsigned int i = 0; i < 2 * keys; i++)
		send_all(box, port, (u8[]){ (i < keys ? 0x90 : 0x80) | port, first + i % keys, 64 }, 3);
}

TEST_F(mega, each_in_reaches_only_the_outs_of_its_routes)
{
	/* IN 0 to OUTs 1 and 2; channel 2 of IN 2 to channel 16 of OUT 0, with no clock. */
	START("00 06 00 FF FF 00 00 02 01 00 02 00 10 01");
	SEND(0, "90 3C 7F F8");
	SEND(1, "90 3D 7F");
	SEND(2, "90 3E 7F F8 91 3F 7F");
	RUN_MS(10);
	EXPECT_OUT(0, "9F 3F 7F");
	EXPECT_EQ(0, hear(&self->box.outs[1]).spliced);
	EXPECT_EQ(4, self->box.outs[1].length);
	EXPECT_TRUE(trace_equals(&self->box.outs[2], self->box.outs[1].bytes, 4));
}

TEST_F(mega, on_an_idle_wire_a_message_ends_less_than_1_ms_later_than_it_came)
{
	START(BOX_ALL_TO_ALL);
	for (const struct box_message *message = box_messages; message->sent; message++) {
		u64 ns = box_worst_delay_ns(&self->box, message, 120);

		TH_LOG("%s: %llu us", message->sent, ns / SIM_US);
		EXPECT_LT(ns, SIM_MS);
	}
}

#define EACH_TO_THE_NEXT "00 02 00 FF FF 00 00 01 04 00 FF FF 00 00 02 01 00 FF FF 00 00"

/* The 3,000 bytes take 960 ms, so an OUT that cannot keep up has not finished. */
TEST_F(mega, three_wires_full_of_notes_pass_to_three_outs_in_time)
{
	START(EACH_TO_THE_NEXT);
	for (int i = 0; i < 50 * BOX_PORTS; i++)
		send_chord(&self->box, i % BOX_PORTS, i / BOX_PORTS, 10);
	RUN_MS(965);
	for (int port = 0; port < BOX_PORTS; port++)
		EXPECT_EQ(500, hear(&self->box.outs[(port + 1) % BOX_PORTS]).note_ons[port]);
}

TEST_F(mega, three_dumps_pass_to_three_outs_in_time)
{
	START(EACH_TO_THE_NEXT);
	for (int port = 0; port < BOX_PORTS; port++)
		send_dump(&self->box, port, 3000);
	RUN_MS(965);
	for (int port = 0; port < BOX_PORTS; port++)
		EXPECT_EQ(2998, hear(&self->box.outs[port]).dump_bytes);
}

TEST_F(mega, one_dump_passes_to_three_outs_in_time_while_clocks_join_it)
{
	START(BOX_ALL_TO_ALL);
	send_dump(&self->box, 0, 3000);
	for (int i = 0; i < 49; i++) {
		SEND(1, "F8");
		RUN_MS(20);
	}
	for (int port = 0; port < BOX_PORTS; port++) {
		EXPECT_EQ(2998, hear(&self->box.outs[port]).dump_bytes);
		EXPECT_EQ(3000 + 49, self->box.outs[port].length);
	}
}

TEST_F(mega, notes_and_another_sysex_wait_for_a_sysex_and_a_clock_does_not)
{
	START(ALL_TO_0);
	SEND(0, "F0 01");
	RUN_MS(2);
	SEND(1, "F0 02 F7");
	SEND(2, "92 3C 7F F8 3C 00");
	RUN_MS(500);
	EXPECT_OUT(0, "F0 01 F8");
	SEND(0, "01 F7");
	RUN_MS(10);
	EXPECT_OUT(0, "01 F7 92 3C 7F 3C 00 F0 02 F7");
}

TEST_F(mega, a_sysex_that_stands_still_for_1_s_is_ended_only_where_something_waits)
{
	START("00 03 00 FF FF 00 00 01 01 00 FF FF 00 00");
	SEND(0, "F0 01");
	RUN_MS(2);
	SEND(1, "91 3C 7F");
	RUN_MS(950);
	EXPECT_OUT(0, "F0 01");
	RUN_MS(100);
	SEND(0, "02 F7");
	RUN_MS(10);
	EXPECT_OUT(0, "F7 91 3C 7F");
	EXPECT_OUT(1, "F0 01 02 F7");
}

TEST_F(mega, a_sysex_that_cannot_wait_is_left_out_whole)
{
	struct heard heard;

	START(ALL_TO_0);
	send_dump(&self->box, 0, 1000);
	RUN_MS(2);
	send_dump(&self->box, 1, 500);
	send_dump(&self->box, 2, 250);
	RUN_MS(600);
	heard = hear(&self->box.outs[0]);
	EXPECT_EQ(0, heard.spliced);
	EXPECT_EQ(2, heard.dumps);
	EXPECT_EQ(998 + 248, heard.dump_bytes);
}

TEST_F(mega, more_note_offs_than_can_wait_behind_a_dump_leave_no_note_stuck)
{
	struct heard heard;

	START(ALL_TO_0);
	SEND(2, "92 3C 7F");
	for (u8 key = 0; key < 128; key++)
		send_all(&self->box, 1, (u8[]){ 0x91, key, 64 }, 3);
	RUN_MS(150);
	send_dump(&self->box, 0, 1000);
	RUN_MS(2);
	for (u8 key = 0; key < 128; key++)
		send_all(&self->box, 1, (u8[]){ 0x81, key, 64 }, 3);
	RUN_MS(600);
	heard = hear(&self->box.outs[0]);
	EXPECT_EQ(0, heard.spliced);
	EXPECT_EQ(998, heard.dump_bytes);
	EXPECT_EQ(128, heard.note_ons[1]);
	/* That of IN 2, whose key is still down. */
	EXPECT_EQ(1, heard.sounding);
}

TEST_F(mega, an_in_that_falls_silent_after_active_sensing_loses_only_its_own_notes)
{
	START("00 01 00 FF FF 00 04 01 01 00 FF FF 00 04");
	SEND(1, "90 3E 7F 40 7F");
	RUN_MS(10);
	SEND(0, "FE 90 3C 7F 3E 7F B0 40 7F F0 01");
	RUN_MS(300);
	self->box.outs[0].length = 0;
	RUN_MS(60);
	EXPECT_OUT(0, "F7 80 3C 40 B0 40 00");
	SEND(0, "90 3C 7F");
	RUN_MS(400);
	EXPECT_OUT(0, "90 3C 7F");
}

TEST_F(mega, a_message_that_is_never_finished_holds_up_the_others_for_2_ms_at_most)
{
	START(ALL_TO_0);
	SEND(0, "90 3C");
	RUN_MS(1);
	SEND(1, "91 3E 7F");
	RUN_MS(3);
	EXPECT_OUT(0, "90 91 3E 7F");
	SEND(0, "7F");
	RUN_MS(3);
	EXPECT_OUT(0, "90 3C 7F");
}

TEST_F(mega, continue_does_not_pass_a_song_position_that_waits)
{
	START(ALL_TO_0);
	SEND(0, "F0 01");
	RUN_MS(2);
	SEND(1, "F2 10 02 FB F8");
	RUN_MS(5);
	SEND(0, "F7");
	RUN_MS(5);
	EXPECT_OUT(0, "F0 01 F7 F2 10 02 FB F8");
}

TEST_F(mega, three_ins_that_overfill_every_out_leave_no_note_stuck_and_no_message_spliced)
{
	unsigned int seed = 1;

	START(BOX_ALL_TO_ALL);
	for (int round = 0; round < 600; round++) {
		for (unsigned int port = 0; port < BOX_PORTS; port++) {
			if (sim_port_backlog(self->box.sim, port) > 30)
				continue;
			if (rand_r(&seed) % 8)
				send_chord(&self->box, port, rand_r(&seed) % 100, 1 + rand_r(&seed) % 20);
			else
				send_dump(&self->box, port, 3 + rand_r(&seed) % 400);
			SEND(port, "F8");
		}
		RUN_MS(8);
	}
	RUN_MS(600);
	for (int port = 0; port < BOX_PORTS; port++) {
		struct heard heard = hear(&self->box.outs[port]);

		EXPECT_EQ(0, heard.spliced);
		EXPECT_EQ(0, heard.sounding);
		EXPECT_GT(heard.dumps, 0);
		for (int from = 0; from < BOX_PORTS; from++)
			EXPECT_GT(heard.note_ons[from], 200);
	}
}

TEST_HARNESS_MAIN
