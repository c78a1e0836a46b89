// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/lib/harness.h"
#include "lib/store/enrol.h"

/* As version 1 writes it, for ever to be read. The CRCs are from another program. */
static const char version_1[] =
	"dinmidi-state 1 2f2f\n"
	"device serial:0403:6001:A%2050%25:00.0 Synth din 31250 1 31 28 2b12\n"
	"device path:1a86:7523:0000:00:14.0-2.1:00.0 DINMIDI link 0 0 0 0 be17\n"
	"connection Synth 20 0 Midi%20Through 14 0 1 0 c2f4\n"
	"connection My%20DAW 128 3 Synth%20paced 129 0 26 2 8a92\n"
	"end 5 a3f8\n";
static const char version_2[] = "dinmidi-state 2 1db4\n";

static enum state_verdict parse_afresh(const char *text, size_t length)
{
	state.device_count = 0;
	state.connection_count = 0;
	return state_parse(&state, text, length);
}

static unsigned int records(void)
{
	return state.device_count + state.connection_count;
}

TEST(version_1_is_read_and_written_the_same)
{
	char *text;

	ASSERT_EQ(STATE_WHOLE, parse_afresh(version_1, strlen(version_1)));
	ASSERT_EQ(4, records());
	EXPECT_STREQ("serial:0403:6001:A 50%:00.0", state.devices[0].identity);
	EXPECT_EQ(DINMIDI_MODE_DIN, state.devices[0].settings.mode);
	EXPECT_EQ(28, switches_to_bits(&state.devices[0].ports[0].controls).on);
	EXPECT_FALSE(state.devices[1].enrolled);
	EXPECT_STREQ("My DAW", state.connections[1].sender.name);
	EXPECT_EQ(3, state.connections[1].sender.seq_port);
	text = state_print(&state);
	EXPECT_STREQ(version_1, text);
	free(text);
}

TEST(chosen_settings_and_those_that_wait_follow_the_words_of_the_first_release)
{
	static const char chosen[] =
		"dinmidi-state 1 2f2f\n"
		"device uart:00:03:ttyS2 Rack din 31250 1 127 76 stay=on subdevices=1 next-name=Shelf next-subdevices=default 9a8c\n"
		"end 2 d747\n";
	struct saved_device *device = state.devices;
	char *text;

	ASSERT_EQ(STATE_WHOLE, parse_afresh(chosen, strlen(chosen)));
	EXPECT_TRUE(device->settings.stay);
	EXPECT_EQ(1, device->settings.subdevices);
	EXPECT_EQ(1, device->ports[0].controls.numbers[KEY_END_ON_CLOSE]);
	text = state_print(&state);
	EXPECT_STREQ(chosen, text);
	free(text);
	enrol_end_waiting(device);
	EXPECT_STREQ("Shelf", device->settings.name);
	EXPECT_EQ(0, device->settings.subdevices);
	EXPECT_TRUE(device->settings.stay);
}

TEST(routes_are_read_and_written_the_same_and_a_later_format_is_passed_over)
{
	static const char with_routes[] =
		"dinmidi-state 1 2f2f\n"
		"device uart:00:03:ttyS2 Rack serial 38400 1 0 0 ports=16 0bbf\n"
		"routes Rack 1 0,6,65535,0,0 15,32768,13,10,5 4f34\n"
		"end 3 c6ce\n";
	static const char later[] =
		"dinmidi-state 1 2f2f\n"
		"device uart:00:03:ttyS2 Rack serial 38400 1 0 0 ports=16 0bbf\n"
		"routes Rack 2 0,6,65535,0,0 7bb5\n"
		"end 3 c6ce\n";
	const struct dinmidi_route second = {
		.from = 15, .to = 0x8000, .channels = 13, .move_to = 10,
		.left_out = DINMIDI_ROUTE_CLOCK | DINMIDI_ROUTE_SENSING,
	};
	char *text;

	ASSERT_EQ(STATE_WHOLE, parse_afresh(with_routes, strlen(with_routes)));
	EXPECT_EQ(2, state.devices->routes.count);
	EXPECT_EQ(0, memcmp(&second, &state.devices->routes.routes[1], sizeof(second)));
	text = state_print(&state);
	EXPECT_STREQ(with_routes, text);
	free(text);
	ASSERT_EQ(STATE_WHOLE, parse_afresh(later, strlen(later)));
	EXPECT_EQ(0, state.devices->routes.count);
}

TEST(each_port_has_a_record_of_its_own)
{
	static const char with_ports[] =
		"dinmidi-state 1 2f2f\n"
		"device uart:00:03:ttyS2 Rack serial 38400 1 16 16 stay=on ports=12 b780\n"
		"port Rack 0 port-name=Juno,106 delay=12.5 d46f\n"
		"port Rack 11 running-status=off delay=300 next-port-name=DX7 8eef\n"
		"end 4 b271\n";
	struct saved_device *device = state.devices;
	char *text;

	ASSERT_EQ(STATE_WHOLE, parse_afresh(with_ports, strlen(with_ports)));
	EXPECT_EQ(12, device->settings.ports);
	EXPECT_STREQ("Juno 106", device->settings.port_names[0]);
	EXPECT_EQ(12500, device->ports[0].controls.numbers[KEY_DELAY]);
	EXPECT_TRUE(device->ports[0].controls.numbers[KEY_SOFT_THRU]);
	EXPECT_FALSE(device->ports[11].controls.has[KEY_SOFT_THRU]);
	EXPECT_TRUE(device->ports[11].controls.has[KEY_RUNNING_STATUS]);
	text = state_print(&state);
	EXPECT_STREQ(with_ports, text);
	free(text);
	EXPECT_STREQ("", device->settings.port_names[11]);
	enrol_end_waiting(device);
	EXPECT_STREQ("DX7", device->settings.port_names[11]);
}

TEST(a_later_releases_words_are_passed_over)
{
	static const char later[] =
		"dinmidi-state 1 2f2f\n"
		"device uart:00:03:ttyS2 Rack din 31250 1 0 0 colour=red stay=on next-colour=blue 7 d0ca\n"
		"end 2 d747\n";

	ASSERT_EQ(STATE_WHOLE, parse_afresh(later, strlen(later)));
	EXPECT_TRUE(state.devices[0].settings.stay);
	EXPECT_FALSE(saved_device_waits(state.devices));
}

TEST(every_flipped_bit_is_seen_and_costs_at_most_two_lines)
{
	for (size_t bit = 0; bit < 8 * strlen(version_1); bit++) {
		char text[sizeof(version_1)];

		memcpy(text, version_1, sizeof(text));
		text[bit / 8] ^= 1 << bit % 8;
		ASSERT_EQ(STATE_DAMAGED, parse_afresh(text, sizeof(text) - 1));
		ASSERT_LE(2, records());
		/* The other copy makes up the rest, and doubles nothing. */
		state_parse(&state, version_1, strlen(version_1));
		ASSERT_EQ(4, records());
	}
}

TEST(a_file_cut_anywhere_is_seen)
{
	for (size_t length = 0; length < strlen(version_1) - 1; length++)
		ASSERT_EQ(STATE_DAMAGED, parse_afresh(version_1, length));
}

TEST(connections_to_two_clients_of_one_name_are_both_kept)
{
	char *text;

	parse_afresh(version_1, strlen(version_1));
	state.connections[state.connection_count++] = state.connections[0];
	text = state_print(&state);
	EXPECT_EQ(STATE_WHOLE, parse_afresh(text, strlen(text)));
	EXPECT_EQ(3, state.connection_count);
	free(text);
}

TEST(a_newer_version_is_not_taken_for_damage)
{
	EXPECT_EQ(STATE_TOO_NEW, parse_afresh(version_2, strlen(version_2)));
}

TEST(the_fullest_state_with_the_worst_names_comes_back)
{
	static struct state full;
	char *text;

	for (; full.device_count < STATE_DEVICES_MAX; full.device_count++) {
		struct saved_device *device = &full.devices[full.device_count];

		memset(device->identity, 0x80 + full.device_count, IDENTITY_SIZE - 1);
		snprintf(device->settings.name, CARD_NAME_SIZE, "N%u", full.device_count);
		settings_complete(&device->settings);
	}
	for (; full.connection_count < STATE_CONNECTIONS_MAX; full.connection_count++) {
		struct saved_connection *connection = &full.connections[full.connection_count];

		memset(connection->sender.name, '\n', CLIENT_NAME_SIZE - 1);
		connection->sender.seq_port = full.connection_count % 256;
		connection->dest.seq_port = full.connection_count / 256;
	}
	text = state_print(&full);
	EXPECT_EQ(STATE_WHOLE, parse_afresh(text, strlen(text)));
	EXPECT_EQ(0, memcmp(&full, &state, sizeof(state)));
	free(text);
}

static struct adapter usb(const char *by_serial, const char *by_place)
{
	struct adapter adapter = { 0 };

	snprintf(adapter.by_serial, IDENTITY_SIZE, "%s", by_serial);
	snprintf(adapter.by_place, IDENTITY_SIZE, "%s", by_place);
	return adapter;
}

static bool claims(struct adapter adapter)
{
	return enrol_claims(&adapter);
}

TEST(only_the_enrolled_adapter_and_its_usb_device_are_claimed)
{
	parse_afresh(version_1, strlen(version_1));
	EXPECT_TRUE(claims(usb("serial:0403:6001:A 50%:00.0", "path:x:00.0")));
	EXPECT_TRUE(claims(usb("serial:0403:6001:A 50%:", "path:x:")));
	EXPECT_FALSE(claims(usb("serial:0403:6001:A 50%:01.0", "path:x:01.0")));
	EXPECT_FALSE(claims(usb("serial:0403:6001:A 5:", "path:x:")));
	EXPECT_FALSE(claims(usb("", "path:x:00.0")));
	/* A socket does not make a stranger ours, if its known board was ours only by name. */
	EXPECT_FALSE(claims(usb("", "path:1a86:7523:0000:00:14.0-2.1:00.0")));
}

TEST(past_the_limit_of_devices_only_one_that_was_not_enrolled_gives_way)
{
	struct saved_device *device;
	struct adapter adapter = { 0 };
	struct error err;

	for (int i = 0; i <= STATE_DEVICES_MAX; i++) {
		snprintf(adapter.by_place, IDENTITY_SIZE, "path:%d", i);
		ASSERT_EQ(0, enrol_named(&adapter, &device, &err));
		device->enrolled = i != 7;
	}
	EXPECT_EQ(NULL, enrolled_by_identity("path:7"));
	snprintf(adapter.by_place, IDENTITY_SIZE, "path:one more");
	EXPECT_EQ(ERR_LIMIT, enrol_named(&adapter, &device, &err));
	EXPECT_EQ(STATE_DEVICES_MAX, state.device_count);
}

TEST_HARNESS_MAIN
