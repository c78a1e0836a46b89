// SPDX-License-Identifier: GPL-2.0-or-later
/* Several ports on one plain serial line, chosen by F5, in simulated time. */
#include "tests/lib/harness.h"
#include "tests/unit/lib/line.h"

#define PORTS		4
#define BYTE_NS		(MIDI_MS(10000) / 38400)

FIXTURE(select) {
	struct line *line;
	struct midi_port **ports;
};

/* Writer n is for port n, and writer PORTS + n too. */
FIXTURE_SETUP(select)
{
	struct computer *computer;

	self->line = line_new(MIDI_LINE_SERIAL, 38400);
	computer = &self->line->computer;
	computer_add_ports(computer, PORTS, self->line->now_ns);
	computer_plug(computer, MIDI_LINE_SERIAL, 38400);
	self->ports = computer->ports.at;
	for (int writer = 0; writer < 2 * PORTS; writer++)
		computer_port_writer(computer, writer % PORTS, writer);
}

FIXTURE_TEARDOWN(select)
{
	line_free(self->line);
}

#define WRITE(port, hex)	line_write(self->line, port, hex)
#define RECEIVE(hex)		line_receive(self->line, hex)
#define RUN_MS(ms)		line_run(self->line, MIDI_MS(ms))
#define EXPECT_SENT(hex) do {					\
	line_settle(self->line);				\
	EXPECT_STREQ(hex, line_take(&self->line->out));		\
} while (0)
#define EXPECT_HEARD(port, hex)	EXPECT_STREQ(hex, line_take(line_in(self->line, port)))

TEST_F(select, f5_and_the_status_go_first_at_each_change_and_after_a_pause)
{
	for (int port = 0; port < PORTS; port++)
		self->ports[port]->settings.running_status = true;
	WRITE(0, "90 3C 40 3D 40");
	EXPECT_SENT("F5 01 90 3C 40 3D 40");
	WRITE(1, "90 3C 40");
	EXPECT_SENT("F5 02 90 3C 40");
	WRITE(0, "3E 40");
	EXPECT_SENT("F5 01 90 3E 40");
	RUN_MS(100);
	WRITE(0, "3F 40");
	EXPECT_SENT("3F 40");
	RUN_MS(3000);
	WRITE(0, "40 40");
	EXPECT_SENT("F5 01 90 40 40");
}

TEST_F(select, a_clock_has_its_port_chosen_too_and_passes_the_data_of_others)
{
	WRITE(0, "90 01 01 90 02 01 90 03 01 90 04 01");
	WRITE(3, "F8");
	EXPECT_SENT("F5 01 90 01 01 90 02 01 F5 04 F8 F5 01 90 03 01 90 04 01");
}

TEST_F(select, a_program_cannot_change_the_port_with_an_f5_of_its_own)
{
	WRITE(0, "F5 02 90 3C 40");
	EXPECT_SENT("F5 01 90 3C 40");
}

TEST_F(select, no_f5_falls_inside_a_sysex_even_after_a_pause)
{
	WRITE(1, "F0 7D 01");
	RUN_MS(500);
	WRITE(0, "F8 90 3C 40");
	WRITE(PORTS + 1, "F8");
	RUN_MS(100);
	EXPECT_TRUE(midi_output_waits(&self->ports[0]->output, self->line->computer.writers[0]));
	WRITE(1, "02 F7");
	EXPECT_SENT("F5 02 F0 7D 01 F8 02 F7 F5 01 F8 90 3C 40");
}

TEST_F(select, a_stalled_sysex_is_ended_for_another_port)
{
	WRITE(1, "F0 7D 01");
	RUN_MS(5000);
	EXPECT_STREQ("F5 02 F0 7D 01", line_take(&self->line->out));
	WRITE(2, "90 3C 40");
	EXPECT_SENT("F7 F5 03 90 3C 40");
	EXPECT_EQ(1, self->ports[1]->counters.sysex_cut);
	EXPECT_EQ(0, self->ports[2]->counters.sysex_cut);
}

TEST_F(select, a_panic_that_may_not_wait_cuts_the_sysex_of_another_port_if_it_has_notes_to_end)
{
	struct midi_ports *ports = &self->line->computer.ports;

	WRITE(0, "90 3C 40");
	EXPECT_SENT("F5 01 90 3C 40");
	WRITE(1, "F0 7D 01");
	RUN_MS(10);
	midi_ports_panic(ports, self->ports[2], MIDI_PANIC_NOW, self->line->now_ns);
	midi_ports_panic(ports, self->ports[0], 0, self->line->now_ns);
	RUN_MS(10);
	EXPECT_STREQ("F5 02 F0 7D 01", line_take(&self->line->out));
	midi_ports_panic(ports, self->ports[0], MIDI_PANIC_NOW, self->line->now_ns);
	RUN_MS(10);
	EXPECT_STREQ("F7 F5 01 80 3C 40", line_take(&self->line->out));
	EXPECT_EQ(1, self->ports[1]->counters.sysex_cut);
}

TEST_F(select, all_the_notes_that_waited_for_one_message_of_a_dump_go_before_its_next)
{
	const struct line_log *out = &self->line->out;
	size_t notes = 0, at;

	line_write_sysex(self->line, 0, 600, true);
	line_write_sysex(self->line, 0, 600, true);
	for (int i = 0; i < 100; i++)
		WRITE(2, "90 3C 40");
	line_settle(self->line);
	for (at = line_find(out, 0xf7); at < out->length && out->bytes[at] != 0xf0; at++)
		notes += out->bytes[at] == 0x90;
	EXPECT_EQ(100, notes);
	EXPECT_EQ(2 * 600 + 3 * 100 + 3 * 2, out->length);
}

TEST_F(select, busy_ports_share_a_full_wire_evenly_and_each_counts_its_own_bytes)
{
	const struct line_log *out = &self->line->out;

	for (int i = 0; i < 1000; i++)
		for (int port = 0; port < PORTS; port++)
			WRITE(port, "90 3C 40");
	RUN_MS(1000);
	for (int port = 1; port < PORTS; port++)
		EXPECT_GE(30, llabs((s64)(self->ports[port]->counters.out_bytes -
					  self->ports[0]->counters.out_bytes)));
	line_settle(self->line);
	for (int port = 0; port < PORTS; port++)
		EXPECT_EQ(3000, self->ports[port]->counters.out_bytes);
	EXPECT_GE(PORTS * 3000 * 110 / 100, out->length);
	EXPECT_GE(out->length * BYTE_NS * 101 / 100,
		  out->times_ns[out->length - 1] - out->times_ns[0]);
}

TEST_F(select, a_byte_counts_as_played_only_when_it_has_left_the_wire)
{
	u64 start_ns = self->line->now_ns;

	WRITE(1, "90 3C 40");
	line_run(self->line, 5 * BYTE_NS - MIDI_US(10));
	EXPECT_FALSE(midi_output_idle(&self->ports[1]->output));
	line_settle(self->line);
	EXPECT_TRUE(midi_output_idle(&self->ports[1]->output));
	EXPECT_GE(start_ns + 5 * BYTE_NS + MIDI_US(10), self->line->now_ns);
}

TEST_F(select, a_detach_ends_each_ports_notes_on_that_port)
{
	WRITE(1, "90 3C 40");
	WRITE(3, "92 30 40");
	line_settle(self->line);
	line_take(&self->line->out);
	midi_line_finish(&self->line->computer.line, self->line->now_ns);
	EXPECT_SENT("82 30 40 F5 02 80 3C 40");
}

TEST_F(select, input_goes_to_the_chosen_port_whose_message_and_status_outlast_a_change)
{
	RECEIVE("C0 01 F5 02 90 3C 40 3D F5 04 F0 7D F5");
	RECEIVE("F8 02 41 F5 04 01 F7 F5 01 02");
	EXPECT_HEARD(0, "C0 01 C0 02");
	EXPECT_HEARD(1, "90 3C 40 90 3D 41");
	EXPECT_HEARD(2, "");
	EXPECT_HEARD(3, "F0 7D F8 01 F7");
}

TEST_F(select, zero_and_a_number_that_the_card_lacks_mean_the_first_port)
{
	RECEIVE("F5 02 F5 00 90 3C 40 F5 01 3D 40 F5 05 3E 40 91 3F 40");
	EXPECT_HEARD(0, "90 3C 40 90 3D 40 91 3F 40");
	EXPECT_HEARD(1, "");
}

TEST_F(select, active_sensing_watches_the_cable_and_not_one_port)
{
	RECEIVE("F5 01 FE 90 3C 40 F5 02 90 30 40");
	for (int i = 0; i < 10; i++) {
		RUN_MS(250);
		RECEIVE("F8");
	}
	EXPECT_HEARD(0, "90 3C 40");
	line_take(line_in(self->line, 1));
	RUN_MS(400);
	EXPECT_HEARD(0, "80 3C 40");
	EXPECT_HEARD(1, "80 30 40");
}

TEST_F(select, a_damaged_byte_counts_on_the_chosen_port_alone)
{
	RECEIVE("F5 01 90 3C F5 03 90 3C");
	midi_line_receive_error(&self->line->computer.line, MIDI_ERROR_FRAMING, self->line->now_ns);
	RECEIVE("40 F5 01 40");
	EXPECT_HEARD(0, "90 3C 40");
	EXPECT_HEARD(2, "");
	EXPECT_EQ(0, self->ports[0]->counters.framing_errors);
	EXPECT_EQ(1, self->ports[2]->counters.framing_errors);
}

TEST_HARNESS_MAIN
