// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A card with several ports: a to-host cable on a pty, and a link card that gains ports
 * when a scripted board answers. tests/unit/port_select.c has the rules of F5.
 */
#include <errno.h>
#include <signal.h>
#include <sys/ioctl.h>

#include "core/protocol/frame.h"
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

FIXTURE(ports) {
	struct rig rig;
	struct dinmidi_attach_named request;
};

FIXTURE_SETUP(ports)
{
	self->rig = rig_wire("serial");
	self->request.attach = (struct dinmidi_attach){ .mode = DINMIDI_MODE_SERIAL, .baud = 38400 };
	MUST(rig_set_ldisc(&self->rig));
}

FIXTURE_TEARDOWN(ports)
{
	rig_close(&self->rig);
}

static int try_attach(FIXTURE_DATA(ports) * self, unsigned int ports)
{
	self->request.attach.ports = ports;
	if (ioctl(self->rig.tty, DINMIDI_IOCTL_ATTACH_NAMED, &self->request))
		return -errno;
	self->rig.card = self->request.attach.card;
	return self->rig.card;
}

/* Chromium lists no port at all unless these two numbers are the same. */
static bool expect_as_many_clients_as_devices(int devices)
{
	const char *clients = "$1 == \"Client\" && $2 + 0 >= 16 && /\\[Kernel/";
	char *counts = shell_output("ls /dev/snd | grep -c ^midi; awk '%s' /proc/asound/seq/clients | wc -l",
				    clients);

	return expect_text(counts, text_of("%d\n%d\n", devices, devices));
}

TEST_F(ports, each_has_a_raw_device_and_a_sequencer_port_and_the_first_keeps_its_names)
{
	char *raw, *sequencer;

	strcpy(self->request.port_names[2], "Juno-106 \303\251");
	ASSERT_LE(0, try_attach(self, 3));
	raw = shell_output("amidi -l");
	EXPECT_TRUE(expect_text(raw, ",0,0  DINMIDI 1\n"));
	EXPECT_TRUE(expect_text(raw, ",1,3  DINMIDI MIDI 2 4\n"));
	EXPECT_TRUE(expect_text(raw, ",2,0  Juno-106 \303\251 1\n"));
	sequencer = shell_output("aconnect -o");
	EXPECT_TRUE(expect_text(sequencer, "    0 'DINMIDI MIDI    '\n    1 'DINMIDI MIDI 2  '\n"
					   "    2 'Juno-106 \303\251"));
	EXPECT_EQ(NULL, strstr(sequencer, "spare"));
	EXPECT_TRUE(expect_as_many_clients_as_devices(3));
}

TEST_F(ports, sixteen_all_pass_midi_both_ways_and_leave_no_client_behind)
{
	int card = MUST(try_attach(self, 16));

	EXPECT_TRUE(expect_as_many_clients_as_devices(8));
	for (int port = 0; port < 16; port++) {
		struct seq_client client = seq_connect_to(text_of("DINMIDI:%d", port),
							  SEQ_SENDS | SEQ_LISTENS);

		ASSERT_EQ(0, seq_put_hex(&client, text_of("c0 %02x", port)));
		ASSERT_TRUE(expect_hex(self->rig.wire, text_of("f5 %02x c0 %02x", port + 1, port)));
		put_hex(self->rig.wire, text_of("f5 %02x c1 00 f5 %02x c2 01", (port + 1) % 16 + 1,
						port + 1));
		ASSERT_TRUE(seq_expect_hex(&client, "c2 01"));
		EXPECT_EQ(port, port_status(card, port).port);
		EXPECT_EQ(16, port_status(card, port).ports);
		seq_close(&client);
	}
	rig_detach(&self->rig);
	ASSERT_TRUE(SOON(!card_exists(card)));
	EXPECT_EQ(NULL, strstr(file_text("/proc/asound/seq/clients"), "spare"));
}

TEST_F(ports, controls_counters_and_a_panic_belong_to_one_port)
{
	int card = MUST(try_attach(self, 2)), wire = self->rig.wire;

	put_hex(port_writer(card, 0), "90 3c 7f");
	ASSERT_TRUE(expect_hex(wire, "f5 01 90 3c 7f"));
	ASSERT_TRUE(shell_output("amixer -c DINMIDI set 'Soft Thru',1 on"));
	put_hex(wire, "f5 01 91 30 01 f5 02 92 31 01");
	ASSERT_TRUE(expect_only(wire, "f5 02 92 31 01"));
	ASSERT_TRUE(shell_output("amixer -c DINMIDI set Panic,0 on"));
	ASSERT_TRUE(expect_only(wire, "f5 01 80 3c 40"));
	EXPECT_EQ(1, port_status(card, 0).counters.panics);
	EXPECT_EQ(0, port_status(card, 1).counters.panics);
	EXPECT_TRUE(expect_text(file_text("/proc/asound/DINMIDI/dinmidi1"), "\nout_bytes 3\n"));
}

TEST_F(ports, a_program_that_dies_has_its_notes_ended_on_every_port)
{
	struct bytes got = {};
	pid_t player;

	MUST(try_attach(self, 3));
	player = child_fork();
	if (!player) {
		struct seq_client client = seq_connect_to("DINMIDI:1", SEQ_SENDS);

		seq_put_hex(&client, "90 3c 7f");
		MUST(snd_seq_disconnect_to(client.seq, client.port, client.peer.client, 1));
		for (client.peer.port = 0; client.peer.port <= 2; client.peer.port += 2) {
			MUST(snd_seq_connect_to(client.seq, client.port, client.peer.client, client.peer.port));
			seq_put_hex(&client, "90 3d 7f");
		}
		pause();
	}
	ASSERT_TRUE(get_until(self->rig.wire, &got, 15));
	kill(player, SIGKILL);
	ASSERT_TRUE(SOON(port_status(self->rig.card, 0).counters.out_bytes == 6));
	ASSERT_TRUE(SOON(port_status(self->rig.card, 2).counters.out_bytes == 6));
	got = get_until_quiet(self->rig.wire, 100);
	EXPECT_TRUE(memmem(got.data, got.length, "\xf5\x01\x80\x3d\x40", 5));
	/* The program had let go of port 1, and so meant that note to sound on. */
	EXPECT_EQ(NULL, memchr(got.data, 0x3c, got.length));
}

TEST_F(ports, a_delay_holds_back_its_own_port)
{
	int card = MUST(try_attach(self, 2)), late = port_writer(card, 0), other = port_writer(card, 1);
	struct dinmidi_port_info info;
	int64_t written_ms;

	ASSERT_TRUE(shell_output("amixer -c DINMIDI cset name='Output Delay' 300000"));
	MUST(ioctl(port_open(card, 0, "hw", O_RDONLY), DINMIDI_IOCTL_PORT_INFO, &info));
	EXPECT_EQ(300000, info.delay_us);
	written_ms = clock_ms();
	put_hex(late, "f8");
	put_hex(other, "fa");
	ASSERT_TRUE(expect_hex(self->rig.wire, "f5 02 fa f5 01 f8"));
	EXPECT_LE(299, clock_ms() - written_ms);
}

TEST_F(ports, a_request_that_makes_no_sense_is_refused)
{
	EXPECT_EQ(-EINVAL, try_attach(self, 17));
	strcpy(self->request.port_names[15], "two\nlines");
	EXPECT_EQ(-EINVAL, try_attach(self, 2));
	memset(self->request.port_names[15], 'a', DINMIDI_PORT_NAME_SIZE);
	EXPECT_EQ(-EINVAL, try_attach(self, 2));
	self->request.port_names[15][0] = 0;
	self->request.attach.mode = DINMIDI_MODE_DIN;
	EXPECT_EQ(-EINVAL, try_attach(self, 2));
}

/* Answers the next HELLO as a board with so many ports. */
static void welcome(int wire, u8 ports)
{
	struct link_welcome answer = {
		.kind = LINK_WELCOME, .version = 1, .ports = ports, .data_credits = 64,
		.realtime_credits = 8, .window = 48, .features = LINK_FEATURE_GATHER, .wide_window = 255,
	};
	u8 frame[LINK_FRAME_SIZE_MAX(sizeof(answer))];
	struct link_decoder decoder = {};
	struct bytes got = {};

	do {
		if (!get_until(wire, &got, got.length + 1))
			test_die("no HELLO comes");
	} while (link_frame_decode(&decoder, got.data[got.length - 1]) <= 0 ||
		 decoder.body[0] != LINK_HELLO);
	answer.nonce = ((struct link_hello *)decoder.body)->nonce;
	MUST(write(wire, frame, link_frame_encode(frame, (u8 *)&answer, sizeof(answer))));
}

/* A busy guest can answer a HELLO after the next has gone, so this may have to be repeated. */
static bool welcome_makes(int wire, int ports, const char *device)
{
	welcome(wire, ports);
	return WAIT_FOR(!access(device, F_OK), 100);
}

static int attach_link(FIXTURE_DATA(ports) * self)
{
	self->request.attach = (struct dinmidi_attach){ .mode = DINMIDI_MODE_LINK };
	return MUST(try_attach(self, 0));
}

TEST_F(ports, a_link_card_gains_the_ports_that_its_board_has)
{
	int card;

	strcpy(self->request.port_names[1], "Juno");
	card = attach_link(self);
	EXPECT_EQ(1, card_status(card).ports);
	for (int ports = 3; ports <= LINK_PORTS_MAX; ports += LINK_PORTS_MAX - 3) {
		char *last = text_of("/dev/snd/hwC%dD%d", card, ports - 1);

		ASSERT_TRUE(SOON(welcome_makes(self->rig.wire, ports, last)));
		EXPECT_EQ(ports, card_status(card).ports);
		EXPECT_TRUE(expect_as_many_clients_as_devices(card_status(card).ports));
	}
	EXPECT_TRUE(expect_text(shell_output("aconnect -i"), "    1 'Juno            '\n"));
	EXPECT_TRUE(expect_text(shell_output("amixer -c DINMIDI"), "'Steady Timing',7\n"));
}

TEST_F(ports, a_link_card_can_go_while_it_gains_ports)
{
	for (int round = 0; round < 10; round++) {
		int card = attach_link(self);

		welcome(self->rig.wire, 8);
		usleep(round * round * 500);
		rig_close(&self->rig);
		ASSERT_FALSE(card_exists(card));
		ASSERT_EQ(NULL, strstr(file_text("/proc/asound/seq/clients"), "spare"));
		self->rig = rig_wire("link");
		MUST(rig_set_ldisc(&self->rig));
	}
}

TEST_HARNESS_MAIN
