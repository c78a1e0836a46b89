// SPDX-License-Identifier: GPL-2.0-or-later
/* The rule of a route, which the driver and the firmware share. */
#include "core/port/route.h"
#include "tests/lib/harness.h"

static struct midi_route route_of(u16 channels, u8 move_to, u8 left_out)
{
	return (struct midi_route){
		.to = { 1 }, .channels = { channels, channels >> 8 }, .move_to = move_to,
		.left_out = left_out,
	};
}

static void add(struct midi_route_map *map, u16 channels, u8 move_to, u8 left_out)
{
	struct midi_route route = route_of(channels, move_to, left_out);

	midi_route_map_add(map, 0, 0, &route);
}

/* The first byte of each copy that leaves of a message that begins with @first. */
static const char *copies_of(const struct midi_route_map *map, u8 first)
{
	static char text[3 * MIDI_CHANNELS + 1];
	u16 copies = midi_route_copies(map, first);
	char *end = text;

	*end = '\0';
	while (copies)
		end += sprintf(end, "%s%02X", end == text ? "" : " ", midi_route_next_copy(&copies, first));
	return text;
}

TEST(a_thru_passes_every_message_once_and_as_it_is)
{
	struct midi_route_map map = { };

	midi_route_map_add_thru(&map, 0);
	for (int first = 0; first < 256; first++) {
		char expected[3];

		sprintf(expected, "%02X", first);
		EXPECT_STREQ(expected, copies_of(&map, first));
	}
}

TEST(channels_are_kept_and_moved_and_two_routes_send_nothing_twice)
{
	struct midi_route_map map = { };

	add(&map, 0x8001, 0, 0);
	add(&map, 0x0003, 16, 0);
	add(&map, 0x0001, 1, 0);
	EXPECT_STREQ("90 9F", copies_of(&map, 0x90));
	EXPECT_STREQ("EF", copies_of(&map, 0xe1));
	EXPECT_STREQ("", copies_of(&map, 0x82));
	EXPECT_STREQ("BF", copies_of(&map, 0xbf));
	EXPECT_STREQ("F8", copies_of(&map, 0xf8));
}

TEST(each_kind_that_is_left_out_takes_exactly_its_own_messages)
{
	static const u8 system[] = { 0x01, 0xf0, 0xf1, 0xf2, 0xf3, 0xf6, 0xf7, 0xf8, 0xfa, 0xfb, 0xfc, 0xfe, 0xff };
	static const struct {
		u8 kind;
		const char *bytes;
	} kinds[] = {
		{ MIDI_ROUTE_CLOCK, "\xf2\xf8\xfa\xfb\xfc" },
		{ MIDI_ROUTE_SYSEX, "\xf0\x01\xf7" },
		{ MIDI_ROUTE_SENSING, "\xfe" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct midi_route_map map = { };

		add(&map, 0, 0, kinds[i].kind);
		for (size_t at = 0; at < sizeof(system); at++)
			EXPECT_EQ(!strchr(kinds[i].bytes, system[at]), midi_route_copies(&map, system[at]));
	}
}

TEST(a_route_is_valid_only_within_the_ports_and_channels)
{
	EXPECT_TRUE(midi_route_is_valid(&(struct midi_route){ .from = 2, .to = { 7 }, .move_to = 16 }, 3));
	EXPECT_TRUE(midi_route_is_valid(&(struct midi_route){ .from = 15, .to = { 0, 0x80 } }, 16));
	EXPECT_FALSE(midi_route_is_valid(&(struct midi_route){ .from = 3, .to = { 1 } }, 3));
	EXPECT_FALSE(midi_route_is_valid(&(struct midi_route){ .to = { 8 } }, 3));
	EXPECT_FALSE(midi_route_is_valid(&(struct midi_route){ .to = { 0 } }, 3));
	EXPECT_FALSE(midi_route_is_valid(&(struct midi_route){ .to = { 1 }, .move_to = 17 }, 3));
	EXPECT_FALSE(midi_route_is_valid(&(struct midi_route){ .to = { 1 }, .left_out = 8 }, 3));
}

static struct midi_key key_of(u8 status, u8 number)
{
	struct midi_key key;

	midi_key_of(&(struct midi_message){ 3, { status, number, 0x7f } }, &key);
	return key;
}

TEST(a_change_strands_the_notes_of_the_routes_that_go_and_no_others)
{
	struct midi_held held = { }, stranded = { };
	struct midi_route_map old, new = { };

	/* Channel 1 stays, and channel 2 is no longer moved to it. */
	add(&new, 0x0005, 0, 0);
	old = new;
	add(&old, 0x0002, 1, 0);
	midi_held_set(&held, key_of(0x90, 60), true);
	midi_held_set(&held, key_of(0x91, 60), true);
	midi_held_set(&held, key_of(0x91, 62), true);
	midi_held_set(&held, key_of(0xb1, 64), true);
	midi_held_set(&held, key_of(0x92, 62), true);

	EXPECT_FALSE(midi_route_strands(&new, &old, &held, &stranded));
	EXPECT_TRUE(midi_route_strands(&old, &new, &held, &stranded));
	EXPECT_FALSE(midi_held_has(&stranded, key_of(0x90, 60)));
	EXPECT_TRUE(midi_held_has(&stranded, key_of(0x90, 62)));
	EXPECT_TRUE(midi_held_has(&stranded, key_of(0xb0, 64)));
	EXPECT_FALSE(midi_held_has(&stranded, key_of(0x92, 62)));
}

TEST_HARNESS_MAIN
