// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Suspend and resume. QEMU's USB controller loses power, so a whole suspend unplugs an FT232.
 *
 * needs: atmega16 uno ft232 serdev uart monitor
 */
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

RIG_FIXTURE(suspend);
RIG_VARIANT(suspend, din);
RIG_VARIANT(suspend, uart);
RIG_VARIANT(suspend, serdev);

TEST_F(suspend, the_notes_are_ended_a_cut_dump_is_counted_and_the_port_goes_on)
{
	int reader = card_reader(self->card), writer = card_writer(self->card);
	struct bytes dump = test_sysex(100000, 1), got = {};
	pid_t sender;

	put_hex(writer, "92 01 7f");
	ASSERT_TRUE(expect_hex(self->wire, "92 01 7f"));
	sender = child_fork();
	if (!sender) {
		put_bytes(writer, dump);
		_exit(writer_drain(writer) ? 1 : 0);
	}
	ASSERT_TRUE(get_until(self->wire, &got, 1));
	ASSERT_TRUE(shell_output("suspend-guest 1"));
	ASSERT_TRUE(get_through(self->wire, &got, 0xf7));
	EXPECT_TRUE(expect_cut_short(dump, got));
	EXPECT_GT(card_counter(self->card, "out_lost"), 0);
	ASSERT_TRUE(expect_hex(self->wire, "82 01 40"));
	ASSERT_EQ(0, child_wait(sender, PATIENCE_MS));

	put_hex(writer, "90 3c 7f");
	put_hex(self->wire, "91 3c 7f");
	ASSERT_TRUE(expect_only(self->wire, "90 3c 7f"));
	ASSERT_TRUE(expect_only(reader, "91 3c 7f"));
}

RIG_FIXTURE(usb);
RIG_VARIANT(usb, uno);

/* The sleep is long enough for the board to end its session. */
TEST_F(usb, a_board_that_stays_has_its_notes_ended_and_goes_on_with_the_same_card)
{
	int reader = card_reader(self->card), writer = card_writer(self->card);

	put_hex(writer, "90 3c 7f");
	put_hex(self->wire, "91 3e 7f");
	ASSERT_TRUE(expect_hex(self->wire, "90 3c 7f"));
	ASSERT_TRUE(expect_hex(reader, "91 3e 7f"));
	ASSERT_TRUE(shell_output("suspend-guest 2 freezer"));
	ASSERT_TRUE(expect_hex(self->wire, "80 3c 40"));
	ASSERT_TRUE(expect_hex(reader, "81 3e 40"));

	/* The driver cannot know that the board ended the note, and ends it too. */
	put_hex(writer, "c0 05");
	ASSERT_TRUE(expect_only(self->wire, "80 3c 40 c0 05"));
	put_hex(self->wire, "c1 06");
	ASSERT_TRUE(expect_only(reader, "c1 06"));
}

TEST_F(usb, a_board_that_is_gone_on_resume_has_its_notes_ended_and_attaches_again)
{
	struct seq_client client = seq_connect(self->card, SEQ_LISTENS);
	int writer = card_writer(self->card);

	if (!strcmp(getenv("USB_DRIVER") ?: "", "ohci_pci"))
		SKIP(return, "a device on QEMU's OHCI outlasts a suspend");
	put_hex(writer, "90 3c 7f");
	put_hex(self->wire, "91 3e 7f");
	ASSERT_TRUE(seq_expect_hex(&client, "91 3e 7f"));
	ASSERT_TRUE(shell_output("suspend-guest 1"));
	ASSERT_TRUE(seq_expect_hex(&client, "81 3e 40"));
	ASSERT_TRUE(expect_hex(self->wire, "90 3c 7f 80 3c 40"));
	ASSERT_TRUE(SOON(write(writer, "\xf8", 1) < 0 && errno == ENODEV));

	rig_close(&self->rig);
	self->rig = rig_open("uno", NULL);
}

TEST_HARNESS_MAIN
