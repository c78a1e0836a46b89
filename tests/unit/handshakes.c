// SPDX-License-Identifier: GPL-2.0-or-later
/* Sample Dump and File Dump against a scripted instrument, in simulated time. */
#include "tests/lib/harness.h"
#include "sysex/standard/file_dump.h"
#include "sysex/standard/sample_dump.h"
#include "tests/unit/lib/cable.h"

#define SCRIPT(...)	(&(struct sampler_script){ .device = DEVICE, __VA_ARGS__ })
#define DEVICE		3
#define NUMBER		300
/* More than 128, so that the numbers wrap. The last is not full. */
#define PACKETS		150

static struct cable cable;
static struct sampler sampler;
static struct bytes dump;
static uint32_t bits = 16;

/* Each test runs once for each standard. */
FIXTURE(dump) {};

FIXTURE_VARIANT(dump) {
	bool file;
	size_t header_length, packet_length;
	uint64_t header_wait_us, packet_wait_us;
};

FIXTURE_VARIANT_ADD(dump, sample) { false, 21, 127, 2000000, 20000 };
FIXTURE_VARIANT_ADD(dump, file) { true, 23, 137, 200000, 50000 };
FIXTURE_SETUP(dump) {}
FIXTURE_TEARDOWN(dump) {}

static uint32_t length_of(bool file)
{
	return file ? PACKETS * 112 - 9 : PACKETS * (120 / ((bits + 6) / 7)) - 9;
}

/* A byte, or an unsigned word. The first two are the extremes. */
static uint32_t value_at(bool file, uint32_t index)
{
	return (index < 2 ? -index : index * 2654435761u) >> (32 - (file ? 8 : bits));
}

static int32_t word_at(uint32_t index)
{
	return (value_at(false, index) << (32 - bits)) - 0x80000000u;
}

static void start_sending(bool file, const struct sampler_script *script)
{
	static uint8_t content[SAMPLER_MEMORY];
	static int32_t words[SAMPLER_MEMORY];
	struct file_header header = { DEVICE, 0, "MIDI", length_of(file), "song.mid" };
	struct sample sample = {
		DEVICE, NUMBER, bits, 22676, length_of(file), words,
		{ { 10, 200, SAMPLE_LOOP_ALTERNATING }, { 300, 400, SAMPLE_LOOP_FORWARD } }, 2,
		"Snare",
	};

	for (uint32_t i = 0; i < length_of(file); i++) {
		content[i] = value_at(true, i);
		words[i] = word_at(i);
	}
	dump.length = 0;
	if (file)
		file_dump_encode(&dump, &header, content);
	else
		sample_dump_encode(&dump, &sample);
	sampler_init(&sampler, script);
	cable.sampler = &sampler;
	cable_start(&cable, (struct transfer_options){
		.kind = file ? TRANSFER_FILE_SEND : TRANSFER_SAMPLE_SEND }, dump.data, dump.length);
}

static int send_dump(bool file, const struct sampler_script *script)
{
	start_sending(file, script);
	return cable_run(&cable);
}

static bool arrived(bool file)
{
	for (uint32_t i = 0; i < length_of(file); i++) {
		if (sampler.memory[i] != value_at(file, i))
			return false;
	}
	return sampler.complete && sampler.length == length_of(file);
}

static void start_receiving(bool file, const struct sampler_script *script, bool ask)
{
	struct file_header header = { DEVICE, 0, "BIN ", 0, "bank" };

	sampler_init(&sampler, script);
	sampler.is_file = file;
	sampler.number = NUMBER;
	sampler.bits = bits;
	sampler.period_ns = 22675;
	sampler.length = length_of(file);
	strcpy(sampler.type, "BIN ");
	strcpy(sampler.name, "bank");
	for (uint32_t i = 0; i < sampler.length; i++)
		sampler.memory[i] = value_at(file, i);

	dump.length = 0;
	if (!ask)
		sampler_dump(&sampler, 0);
	else if (file)
		file_dump_request(&dump, &header);
	else
		sample_dump_request(&dump, DEVICE, NUMBER);
	cable.sampler = &sampler;
	cable_start(&cable, (struct transfer_options){
		.kind = file ? TRANSFER_FILE_RECEIVE : TRANSFER_SAMPLE_RECEIVE }, dump.data,
		dump.length);
}

static int receive_dump(bool file, const struct sampler_script *script)
{
	start_receiving(file, script, true);
	return cable_run(&cable);
}

static bool came(bool file)
{
	const struct bytes *got = &cable.transfer->received;
	char error[SAMPLE_ERROR_MAX];
	struct file_header header;
	struct bytes content = { 0 };
	struct sample sample = { 0 };
	bool same = file ? file_dump_decode(&header, &content, got->data, got->length) :
			   sample_dump_decode(&sample, got->data, got->length, error);

	same = same && (file ? content.length : sample.length) == length_of(file) &&
	       !strcmp("bank", file ? header.name : sample.name);
	for (uint32_t i = 0; same && i < length_of(file); i++)
		same = file ? content.data[i] == value_at(true, i) : sample.words[i] == word_at(i);
	bytes_free(&content);
	free(sample.words);
	return same;
}

static bool said(const char *text)
{
	return strstr(cable.transfer->text, text);
}

TEST_F(dump, a_prompt_receiver_gets_each_packet_right_after_its_ack)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT()));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_STREQ("", cable.transfer->text);
	EXPECT_STREQ(variant->file ? "song.mid" : "Snare", sampler.name);
	for (size_t i = 0; i < PACKETS; i++)
		EXPECT_EQ(6 * 320, cable_gap_us(&cable, variant->header_length +
						i * variant->packet_length));
}

/* With a millisecond for USB each way, and one for the instrument. */
TEST_F(dump, a_closed_loop_uses_85_percent_of_the_wire)
{
	double percent;

	cable.host_delay_us = 1000;
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.delay_ms = 1)));
	percent = 100.0 * 320 * cable.out.bytes.length /
		  cable_time_us(&cable.out, cable.out.bytes.length - 1);
	TH_LOG("wire use: %.1f %%", percent);
	EXPECT_LE(85, (int)percent);
}

TEST_F(dump, a_receiver_that_never_answers_gets_an_open_loop)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.mute = 1)));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_TRUE(said("without handshakes"));
	EXPECT_EQ(variant->header_wait_us, cable_gap_us(&cable, variant->header_length));
	for (size_t i = 1; i < PACKETS; i++)
		EXPECT_EQ(variant->packet_wait_us, cable_gap_us(&cable, variant->header_length +
								i * variant->packet_length));
}

TEST_F(dump, a_slow_receiver_is_waited_for)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.delay_ms = 150)));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_STREQ("", cable.transfer->text);
	EXPECT_EQ(150000 + 6 * 320,
		  cable_gap_us(&cable, variant->header_length + variant->packet_length));
}

TEST(a_receiver_that_answers_the_header_late_closes_the_loop_after_all)
{
	ASSERT_EQ(0, send_dump(true, SCRIPT(.delay_ms = 400, .refuse_at = 2, .refusals = 1)));
	EXPECT_TRUE(arrived(true));
	EXPECT_STREQ("", cable.transfer->text);
}

TEST_F(dump, a_refused_packet_is_sent_again)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.refuse_at = 129, .refusals = 7)));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_EQ(PACKETS + 7, sampler.packets_heard);
}

TEST_F(dump, a_refused_last_packet_is_sent_again)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.refuse_at = PACKETS, .refusals = 1)));
	EXPECT_TRUE(arrived(variant->file));
}

TEST_F(dump, a_packet_refused_again_and_again_ends_the_dump)
{
	EXPECT_EQ(ERR_TRANSFER, send_dump(variant->file, SCRIPT(.refuse_at = 5, .refusals = 99)));
	EXPECT_TRUE(said("refused packet 5 of 150, 8 times"));
	EXPECT_EQ(1, sampler.cancels);
}

TEST_F(dump, a_wait_holds_the_sender)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.wait_at = 7, .wait_ms = 4900)));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_EQ(0, sampler.rushed);
}

TEST_F(dump, a_wait_with_no_end_fails_however_often_it_is_said)
{
	start_sending(variant->file, SCRIPT(.wait_at = 7, .wait_ms = SAMPLER_FOREVER));
	cable_run_until(&cable, 1000000);
	for (uint64_t s = 1; s < 100; s++)
		cable_feed(&cable, s * 1000000, (const uint8_t *)"\xf0\x7e\x03\x7c\x06\xf7", 6);
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_TRUE(said("WAIT"));
	EXPECT_GT(5400000, cable.now_us);
	EXPECT_EQ(1, sampler.cancels);
}

TEST_F(dump, a_receivers_cancel_stops_the_sender)
{
	EXPECT_EQ(ERR_CANCELLED, send_dump(variant->file, SCRIPT(.cancel_at = 9)));
	EXPECT_TRUE(said("cancelled at packet 9 of 150"));
	EXPECT_EQ(variant->header_length + 9 * variant->packet_length, cable.out.bytes.length);
	cable_free(&cable);

	EXPECT_EQ(ERR_CANCELLED, send_dump(variant->file, SCRIPT(.no_room = 1)));
	EXPECT_TRUE(said("at the header"));
}

TEST_F(dump, a_lost_ack_costs_only_time)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.lose_ack_at = 4)));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_STREQ("", cable.transfer->text);
}

TEST_F(dump, a_receiver_that_stops_answering_is_reported)
{
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.stop_at = 20)));
	EXPECT_TRUE(said("confirmed only 19 of 150"));
}

TEST_F(dump, answers_count_though_the_packet_is_not_yet_known_to_be_out)
{
	cable.sent_delay_us = 30000;
	ASSERT_EQ(0, send_dump(variant->file, SCRIPT(.refuse_at = 3, .refusals = 1, .wait_at = 6,
						     .wait_ms = 5)));
	EXPECT_TRUE(arrived(variant->file));
	EXPECT_STREQ("", cable.transfer->text);
}

TEST_F(dump, another_devices_handshakes_are_not_obeyed)
{
	start_sending(variant->file, SCRIPT(.mute = 1));
	cable_feed(&cable, 50000, (const uint8_t *)"\xf0\x7e\x09\x7d\x00\xf7", 6);
	EXPECT_EQ(0, cable_run(&cable));
}

TEST_F(dump, the_users_cancel_reaches_the_instrument)
{
	start_sending(variant->file, SCRIPT());
	cable_run_until(&cable, 500000);
	cable_cancel(&cable);
	EXPECT_EQ(ERR_CANCELLED, cable_run(&cable));
	EXPECT_EQ(1, sampler.cancels);
	cable_free(&cable);

	start_receiving(variant->file, SCRIPT(), true);
	cable_run_until(&cable, 500000);
	cable_cancel(&cable);
	EXPECT_EQ(ERR_CANCELLED, cable_run(&cable));
	EXPECT_EQ(1, sampler.cancels);
}

TEST(every_word_size_goes_both_ways)
{
	for (bits = 8; bits <= 28; bits++) {
		EXPECT_EQ(0, send_dump(false, SCRIPT()));
		EXPECT_TRUE(arrived(false));
		EXPECT_EQ(bits, sampler.bits);
		cable_free(&cable);
		EXPECT_EQ(0, receive_dump(false, SCRIPT()));
		EXPECT_TRUE(came(false));
		cable_free(&cable);
	}
}

TEST(loops_go_both_ways)
{
	const struct bytes *got;
	char error[SAMPLE_ERROR_MAX];
	struct sample sample;

	ASSERT_EQ(0, send_dump(false, SCRIPT()));
	EXPECT_EQ(NUMBER, sampler.number);
	EXPECT_EQ(22676, sampler.period_ns);
	EXPECT_EQ(1, sampler.loop_type);
	EXPECT_EQ(10, sampler.loop_start);
	EXPECT_EQ(200, sampler.loop_end);
	EXPECT_EQ(0, memcmp(sampler.second_loop, (uint32_t []){ 0, 300, 400 }, 12));
	cable_free(&cable);

	start_receiving(false, SCRIPT(), true);
	sampler.loop_type = 0;
	sampler.loop_start = 5;
	sampler.loop_end = 99;
	memcpy(sampler.second_loop, (uint32_t []){ 1, 1000, 2000 }, 12);
	ASSERT_EQ(0, cable_run(&cable));
	got = &cable.transfer->received;
	ASSERT_TRUE(sample_dump_decode(&sample, got->data, got->length, error));
	ASSERT_EQ(2, sample.loop_count);
	EXPECT_EQ(5, sample.loops[0].first);
	EXPECT_EQ(99, sample.loops[0].last);
	EXPECT_EQ(SAMPLE_LOOP_ALTERNATING, sample.loops[1].type);
	EXPECT_EQ(2000, sample.loops[1].last);
	EXPECT_EQ(44100, sample_rate_hz(sample.period_ns));
	free(sample.words);
}

TEST_F(dump, comes_from_a_sender_that_is_prompt_slow_or_deaf)
{
	const struct sampler_script *scripts[] = {
		SCRIPT(), SCRIPT(.delay_ms = 900), SCRIPT(.mute = 1),
	};

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		EXPECT_EQ(0, receive_dump(variant->file, scripts[i]));
		EXPECT_TRUE(came(variant->file));
		cable_free(&cable);
	}
}

TEST_F(dump, comes_when_started_from_the_front_panel)
{
	start_receiving(variant->file, SCRIPT(), false);
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_TRUE(came(variant->file));
}

TEST_F(dump, repeated_skipped_and_damaged_packets_are_mended)
{
	EXPECT_EQ(0, receive_dump(variant->file, SCRIPT(.repeat_at = 128, .skip_at = 5,
							.damage_at = 40, .damages = 7)));
	EXPECT_TRUE(came(variant->file));
}

TEST_F(dump, a_packet_that_is_always_damaged_ends_the_dump)
{
	EXPECT_EQ(ERR_TRANSFER,
		  receive_dump(variant->file, SCRIPT(.damage_at = 40, .damages = 99)));
	EXPECT_TRUE(said("packet 40 was damaged"));
	EXPECT_EQ(1, sampler.cancels);
}

TEST_F(dump, a_packet_skipped_in_an_open_loop_is_never_passed_over)
{
	static const uint32_t places[] = { 1, 5, PACKETS - 1, PACKETS };

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		EXPECT_NE(0, receive_dump(variant->file, SCRIPT(.mute = 1, .skip_at = places[i])));
		EXPECT_EQ(places[i], cable.transfer->progress.messages);
		cable_free(&cable);
	}
}

TEST_F(dump, a_sender_that_cancels_or_stops_is_reported)
{
	EXPECT_EQ(ERR_CANCELLED, receive_dump(variant->file, SCRIPT(.cancel_at = 11)));
	EXPECT_TRUE(said("cancelled after 10 packets"));
	cable_free(&cable);

	EXPECT_EQ(ERR_TIMEOUT, receive_dump(variant->file, SCRIPT(.stop_at = 11)));
	EXPECT_TRUE(said("fell silent after 10 packets"));
}

TEST_F(dump, a_request_that_nobody_answers_times_out)
{
	start_receiving(variant->file, SCRIPT(), true);
	sampler.script.device = 9;
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_EQ(dump.length * 320 + 5000000, cable.now_us);
}

TEST(another_samples_dump_is_not_taken)
{
	start_receiving(false, SCRIPT(.mute = 1), true);
	sampler.number = NUMBER + 1;
	sampler_dump(&sampler, 0);
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_EQ(0, cable.transfer->received.length);
}

TEST(a_file_past_the_limit_is_refused_at_its_header)
{
	start_receiving(true, SCRIPT(), true);
	sampler.length = (48 << 20) + 1;
	EXPECT_EQ(ERR_LIMIT, cable_run(&cable));
	EXPECT_EQ(1, sampler.cancels);
}

TEST(a_file_longer_than_its_header_states_is_not_cut_in_silence)
{
	struct file_header header = { DEVICE, 0, "BIN ", 113, "" };
	static const uint8_t content[113];

	file_dump_encode(&dump, &header, content);
	dump.data[10] = 112;
	cable_start(&cable, (struct transfer_options){ .kind = TRANSFER_FILE_RECEIVE }, NULL, 0);
	cable_feed(&cable, 0, dump.data, dump.length);
	EXPECT_EQ(ERR_TRANSFER, cable_run(&cable));
	EXPECT_TRUE(said("goes on after the 112 bytes"));
}

TEST_F(dump, an_ack_of_the_header_may_have_any_number)
{
	start_sending(variant->file, SCRIPT(.mute = 1));
	cable_feed(&cable, variant->header_length * 320, (const uint8_t *)"\xf0\x7e\x03\x7f\x55\xf7", 6);
	cable_run(&cable);
	EXPECT_EQ(6 * 320, cable_gap_us(&cable, variant->header_length));
}

TEST(a_name_that_comes_a_second_late_is_kept)
{
	static const uint8_t name[] = { 0xf0, 0x7e, 0, 0x05, 0x03, 0, 0, 0, 1, 'A', 0xf7 };
	int32_t word = 0;
	struct sample sample = { .bits = 8, .period_ns = 1, .length = 1, .words = &word };

	sample_dump_encode(&dump, &sample);
	cable_start(&cable, (struct transfer_options){ .kind = TRANSFER_SAMPLE_RECEIVE }, NULL, 0);
	cable_feed(&cable, 0, dump.data, dump.length);
	cable_feed(&cable, dump.length * 320 + 1000000, name, sizeof(name));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_EQ(dump.length + sizeof(name), cable.transfer->received.length);
}

TEST(a_name_from_the_wire_never_chooses_the_folder)
{
	static const char *const names[][2] = {
		{ "../../etc/passwd", "passwd" }, { "/root/.bashrc", "bashrc" },
		{ "A:\\SONGS\\ONE.MID", "ONE.MID" }, { "..", "unnamed" }, { "", "unnamed" },
		{ "a/", "unnamed" }, { "-rf", "rf" }, { "a\033[2J$(b)  ", "a__2J__b_" },
	};
	char safe[FILE_NAME_MAX + 1];
	struct file_header header;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		strcpy(header.name, names[i][0]);
		file_dump_safe_name(safe, &header);
		EXPECT_STREQ(names[i][1], safe);
	}
}

TEST_HARNESS_MAIN
