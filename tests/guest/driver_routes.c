// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes in the driver: on a to-host cable with three ports, and on a board that stores them.
 *
 * needs: atmega16 uno ft232 serdev uart monitor
 */
#include <errno.h>
#include <sys/ioctl.h>

#include "tests/guest/lib/fixture.h"

#define PORTS		3
#define ALL		0xffff
#define ROUTE(in, outs, ...)	{ .from = in, .to = outs, .channels = __VA_ARGS__ }
#define TABLE(...)		(struct dinmidi_routes){					\
	.count = sizeof((struct dinmidi_route[]){ __VA_ARGS__ }) / sizeof(struct dinmidi_route),	\
	.routes = { __VA_ARGS__ },								\
}
#define NO_ROUTES		(struct dinmidi_routes){ }

/* Returns 0 or an errno. */
static int set_routes(int hwdep, struct dinmidi_routes routes)
{
	struct dinmidi_routes now;

	if (ioctl(hwdep, DINMIDI_IOCTL_GET_ROUTES, &now))
		return errno;
	routes.generation = now.generation;
	return ioctl(hwdep, DINMIDI_IOCTL_SET_ROUTES, &routes) ? errno : 0;
}

static bool has_routes(int hwdep, struct dinmidi_routes expected)
{
	struct dinmidi_routes now;

	MUST(ioctl(hwdep, DINMIDI_IOCTL_GET_ROUTES, &now));
	return now.count == expected.count && !memcmp(now.routes, expected.routes, sizeof(now.routes));
}

FIXTURE(cable) {
	struct rig rig;
	int hwdep;
	int selected;		/* by the card's last F5, or -1 while its number is to come */
};

FIXTURE_SETUP(cable)
{
	struct dinmidi_attach attach = { .mode = DINMIDI_MODE_SERIAL, .baud = 115200, .ports = PORTS };

	self->rig = rig_wire("serial");
	MUST(rig_set_ldisc(&self->rig));
	MUST(ioctl(self->rig.tty, DINMIDI_IOCTL_ATTACH, &attach));
	self->rig.card = attach.card;
	self->hwdep = MUST(card_open(attach.card, "hw", O_RDWR));
}

FIXTURE_TEARDOWN(cable)
{
	close(self->hwdep);
	rig_close(&self->rig);
}

/* Whether each OUT gets these bytes, and then no more for a while. */
static bool outs_get(int wire, int *selected, const char *const hex[PORTS])
{
	struct bytes got[PORTS] = { }, line = { };
	long missing = 0;
	bool same = true;

	for (int port = 0; port < PORTS; port++)
		missing += hex_bytes(hex[port]).length;
	while (get_some(wire, &line, 1, patient_ms(missing > 0 ? PATIENCE_MS : 30))) {
		uint8_t byte = line.data[line.length - 1];

		if (byte == 0xf5 || *selected < 0) {
			*selected = byte == 0xf5 ? -1 : (byte - 1) % PORTS;
		} else {
			got[*selected] = joined(got[*selected], part_of(line, line.length - 1, line.length));
			missing--;
		}
	}
	for (int port = 0; port < PORTS; port++)
		same &= expect_same(hex_bytes(hex[port]), got[port]);
	return same;
}

#define SET(table)		ASSERT_EQ(0, set_routes(self->hwdep, table))
#define PLAY(hex)		put_hex(self->rig.wire, hex)
#define ASSERT_OUTS(...)	\
	ASSERT_TRUE(outs_get(self->rig.wire, &self->selected, (const char *[]){ __VA_ARGS__ }))

TEST_F(cable, a_route_passes_what_it_is_told_and_readers_get_all_as_it_came)
{
	int reader = card_reader(self->rig.card);

	control_set(self->rig.card, DINMIDI_CTL_WATCH_SENSING, false);
	SET(TABLE(ROUTE(0, 2, ALL, .left_out = DINMIDI_ROUTE_SENSING),
		  ROUTE(0, 4, 0x0002, .move_to = 10, .left_out = DINMIDI_ROUTE_CLOCK | DINMIDI_ROUTE_SYSEX)));
	PLAY("fe");
	ASSERT_OUTS("", "", "fe");
	PLAY("f8 90 3c 7f 91 3d 7f f0 7d 01 f7 f5 02 90 3e 7f");
	ASSERT_OUTS("", "f8 90 3c 7f 91 3d 7f f0 7d 01 f7", "99 3d 7f");
	ASSERT_TRUE(expect_only(reader, "f8 90 3c 7f 91 3d 7f f0 7d 01 f7"));
}

TEST_F(cable, two_ins_and_a_program_merge_by_whole_messages)
{
	SET(TABLE(ROUTE(1, 1, ALL), ROUTE(2, 1, ALL)));
	PLAY("f5 02 f0 7d 01");
	ASSERT_OUTS("f0 7d 01", "", "");
	PLAY("f5 03 92 3c 7f f8");
	ASSERT_OUTS("f8", "", "");
	PLAY("f5 02 02 f7 91 3c");
	ASSERT_OUTS("02 f7 92 3c 7f", "", "");
	put_hex(card_writer(self->rig.card), "c0 05");
	ASSERT_OUTS("c0 05", "", "");
	PLAY("7f");
	ASSERT_OUTS("91 3c 7f", "", "");
}

TEST_F(cable, a_change_ends_the_notes_of_the_routes_that_go_and_no_others)
{
	SET(TABLE(ROUTE(0, 6, 0x0001), ROUTE(0, 2, 0x0002, .move_to = 1)));
	PLAY("90 3c 7f 91 3e 7f b1 40 7f");
	ASSERT_OUTS("", "90 3c 7f 90 3e 7f b0 40 7f", "90 3c 7f");
	SET(TABLE(ROUTE(0, 6, 0x0001)));
	ASSERT_OUTS("", "80 3e 40 b0 40 00", "");
	SET(TABLE(ROUTE(0, 2, 0x0001)));
	ASSERT_OUTS("", "", "80 3c 40");
	PLAY("81 3e 01 80 3c 01");
	ASSERT_OUTS("", "80 3c 01", "");
}

TEST_F(cable, a_note_that_waits_when_its_route_goes_does_not_hang)
{
	int writer = card_writer(self->rig.card), reader = card_reader(self->rig.card);

	SET(TABLE(ROUTE(0, 1, 0x0003)));
	put_hex(writer, "f0 7d");
	ASSERT_OUTS("f0 7d", "", "");
	PLAY("90 3c 7f 91 3e 7f");
	ASSERT_TRUE(expect_hex(reader, "90 3c 7f 91 3e 7f"));
	SET(TABLE(ROUTE(0, 1, 0x0001)));
	put_hex(writer, "f7");
	ASSERT_OUTS("f7 90 3c 7f 91 3e 7f 81 3e 40", "", "");
}

TEST_F(cable, a_sysex_is_ended_when_its_route_goes_and_a_new_route_skips_the_rest)
{
	SET(TABLE(ROUTE(0, 2, ALL)));
	PLAY("90 3c 00 f0 7d 01");
	ASSERT_OUTS("", "90 3c 00 f0 7d 01", "");
	SET(TABLE(ROUTE(0, 4, ALL)));
	ASSERT_OUTS("", "f7", "");
	PLAY("02 03 f7 c0 05");
	ASSERT_OUTS("", "", "c0 05");
}

TEST_F(cable, soft_thru_and_a_route_pass_a_note_once_and_it_ends_with_the_last_of_them)
{
	control_set(self->rig.card, DINMIDI_CTL_SOFT_THRU, true);
	SET(TABLE(ROUTE(0, 1, 0x0001)));
	PLAY("90 3c 7f 91 3e 7f");
	ASSERT_OUTS("90 3c 7f 91 3e 7f", "", "");
	control_set(self->rig.card, DINMIDI_CTL_SOFT_THRU, false);
	ASSERT_OUTS("81 3e 40", "", "");
	SET(NO_ROUTES);
	ASSERT_OUTS("80 3c 40", "", "");
}

TEST_F(cable, a_table_that_is_wrong_or_out_of_date_changes_nothing)
{
	const struct dinmidi_routes wrong[] = {
		TABLE(ROUTE(PORTS, 1, ALL)), TABLE(ROUTE(0, 1 << PORTS, ALL)), TABLE(ROUTE(0, 0, ALL)),
		TABLE(ROUTE(0, 1, ALL, .move_to = 17)), TABLE(ROUTE(0, 1, ALL, .left_out = 8)),
		TABLE(ROUTE(0, 1, ALL, .reserved = { [4] = 1 })),
		{ .count = DINMIDI_ROUTES_MAX + 1 }, { .reserved = { [5] = 1 } },
	};
	int read_only = MUST(card_open(self->rig.card, "hw", O_RDONLY));
	struct dinmidi_routes old;

	MUST(ioctl(read_only, DINMIDI_IOCTL_GET_ROUTES, &old));
	SET(TABLE(ROUTE(0, 2, ALL)));
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		EXPECT_EQ(EINVAL, set_routes(self->hwdep, wrong[i]));
	EXPECT_EQ(EBADF, set_routes(read_only, NO_ROUTES));
	EXPECT_EQ(EAGAIN, ioctl(self->hwdep, DINMIDI_IOCTL_SET_ROUTES, &old) ? errno : 0);
	EXPECT_TRUE(has_routes(read_only, TABLE(ROUTE(0, 2, ALL))));
}

TEST_F(cable, the_card_can_go_while_notes_pass_and_routes_change)
{
	pid_t changer = child_fork();

	if (!changer) {
		close(self->rig.tty);
		close(self->rig.wire);
		for (unsigned int n = 0;; n++)
			if (set_routes(self->hwdep, TABLE(ROUTE(n % PORTS, 1 + n % 7, 1 + n % 5))))
				_exit(0);
	}
	for (int i = 0; i < 100; i++) {
		PLAY("f5 01 90 3c 7f f5 02 f0 7d 01 f5 03 91 3e 7f f5 02 f7");
		get_some(self->rig.wire, &(struct bytes){ }, 256, 0);
		sleep_ms(2);
	}
	ASSERT_EQ(-1, child_wait(changer, 0));
	rig_unplug(&self->rig);
	ASSERT_EQ(0, child_wait(changer, patient_ms(PATIENCE_MS)));
}

RIG_FIXTURE(board);
RIG_VARIANT(board, uno);

TEST_F(board, its_routes_run_with_no_card_and_a_new_card_takes_them_over)
{
	const struct dinmidi_routes table = TABLE(ROUTE(0, 1, 0x0001, .move_to = 5));
	int hwdep = MUST(card_open(self->card, "hw", O_RDWR));

	ASSERT_EQ(0, set_routes(hwdep, table));
	close(hwdep);
	put_hex(self->wire, "91 3e 7f 90 3c 7f");
	EXPECT_TRUE(expect_sent_only(&self->rig, "94 3c 7f"));
	rig_detach(&self->rig);
	EXPECT_TRUE(expect_sent_only(&self->rig, "84 3c 40"));

	EXPECT_TRUE(SOON(({
		put_hex(self->wire, "c0 05");
		get_until_quiet(self->wire, 100).length;
	})));
	get_until_quiet(self->wire, 100);
	put_hex(self->wire, "d0 06");
	EXPECT_TRUE(expect_only(self->wire, "d4 06"));

	/* No program asks the new card for its routes until it has shown that it runs them. */
	MUST(rig_try_attach(&self->rig, NULL));
	EXPECT_TRUE(SOON(({
		put_hex(self->wire, "c0 05");
		get_until_quiet(self->wire, 100);
		card_counter(self->rig.card, "out_bytes") > 0;
	})));
	hwdep = MUST(card_open(self->rig.card, "hw", O_RDWR));
	EXPECT_TRUE(has_routes(hwdep, table));
	EXPECT_EQ(0, set_routes(hwdep, NO_ROUTES));
	close(hwdep);
}

TEST_HARNESS_MAIN
