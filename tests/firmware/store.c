// SPDX-License-Identifier: GPL-2.0-or-later
/* The presets in the two EEPROMs. */
#include "tests/firmware/lib/checks.h"
#include "tests/firmware/lib/presets.h"

#define OLD_LABEL	"The old label..."
#define OLD_MESSAGE	"F0 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E F7"
#define NEW_LABEL	"A new label here"
#define NEW_MESSAGE	"B0 00 11 B0 20 12 C0 13 91 14 15 FA F2 16 17 FF"
#define OLD		OLD_LABEL ": " OLD_MESSAGE
#define NEW		NEW_LABEL ": " NEW_MESSAGE
#define SLOT		37
#define SLOT_SIZE	32

FIXTURE(store) {
	struct rig rig;		/* first, since the simulator's context is the rig */
	u8 eeprom[SIM_EEPROM_SIZE];
	struct trace writes;
};

static void note_write(void *context, unsigned int address)
{
	FIXTURE_DATA(store) * self = context;

	if (address >= SIM_24LC16B_SIZE || !(address % 16))
		trace_add(&self->writes, address < SIM_24LC16B_SIZE, rig_now(&self->rig));
}

/* A board with what the EEPROMs hold now. */
static void power_up(struct __test_metadata *_metadata, FIXTURE_DATA(store) * self, bool chip)
{
	if (self->rig.sim) {
		expect_sound_board(_metadata, self->rig.sim);
		rig_free(&self->rig);
	}
	self->rig = (struct rig){
		.config = {
			.board = "atmega16", .eeprom = self->eeprom, .no_24lc16b = !chip,
			.eeprom_write = note_write,
		},
	};
	self->writes.length = 0;
	rig_start(&self->rig);
	/* The first HELLO comes before the UART is on. */
	rig_link(&self->rig)->greeting.due_ns = 2 * SIM_MS;
	rig_poke(&self->rig);
}

static void connect(struct __test_metadata *_metadata, FIXTURE_DATA(store) * self, bool chip)
{
	power_up(_metadata, self, chip);
	rig_run(&self->rig, 100 * SIM_MS);
	ASSERT_TRUE(self->rig.computer.port.connected);
}

FIXTURE_SETUP(store)
{
	memset(self->eeprom, 0xff, sizeof(self->eeprom));
	connect(_metadata, self, true);
}

FIXTURE_TEARDOWN(store)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

static void expect_all_empty(struct __test_metadata *_metadata, struct rig *rig, const char *read)
{
	EXPECT_STREQ("Slot 01/(empty)", panel_display(rig));
	panel_press(rig, SIM_BUTTON_SEND);
	for (int slot = 0; slot < PRESET_SLOTS; slot++)
		EXPECT_STREQ(read, preset_read(rig, slot));
	EXPECT_NE(LINK_RESULT_OK, rig_command(rig, LINK_PRESET_SEND, "\0", 1));
	EXPECT_HEX("", &rig->out);
}

TEST_F(store, a_new_chip_has_empty_slots)
{
	expect_all_empty(_metadata, &self->rig, "empty");
	EXPECT_EQ(0, self->writes.length);
}

TEST_F(store, a_chip_with_something_else_in_it_has_empty_slots)
{
	unsigned int seed = 1;

	for (int i = 0; i < SIM_24LC16B_SIZE; i++)
		self->eeprom[i] = i < 256 ? 0 : i < 512 ? 'a' : rand_r(&seed) >> 8;
	connect(_metadata, self, true);
	expect_all_empty(_metadata, &self->rig, "empty");
}

TEST_F(store, a_missing_chip_has_empty_slots_and_says_so)
{
	connect(_metadata, self, false);
	expect_all_empty(_metadata, &self->rig, "result 3");
	EXPECT_EQ(LINK_RESULT_NO_MEMORY, preset_write(&self->rig, 0, "Piano", "C0 00"));
}

TEST_F(store, all_64_slots_are_kept_apart)
{
	char label[16], message[16], both[48];

	for (int pass = 0; pass < 2; pass++) {
		for (int slot = 0; slot < PRESET_SLOTS; slot++) {
			sprintf(label, "Sound %d", slot);
			sprintf(message, "C0 %02X", slot);
			sprintf(both, "%s: %s", label, message);
			EXPECT_TRUE(pass || !preset_write(&self->rig, slot, label, message));
			EXPECT_STREQ(both, preset_read(&self->rig, slot));
		}
		connect(_metadata, self, true);
	}
	EXPECT_EQ(0, preset_write(&self->rig, 0, "", ""));
	EXPECT_STREQ("empty", preset_read(&self->rig, 0));
	EXPECT_STREQ("Slot 01/(empty)", panel_display(&self->rig));
}

TEST_F(store, writing_the_same_again_wears_nothing)
{
	ASSERT_EQ(0, preset_write(&self->rig, SLOT, NEW_LABEL, NEW_MESSAGE));
	self->writes.length = 0;
	ASSERT_EQ(0, preset_write(&self->rig, SLOT, NEW_LABEL, NEW_MESSAGE));
	EXPECT_EQ(0, self->writes.length);
}

TEST_F(store, what_is_not_valid_is_refused)
{
	static const char *const messages[] = {
		"3C", "90 3C", "F0 01", "F7", "F0 01 90 3C 7F", "90 3C C0 01", "F4", "C0 01 FD",
		"F6 01", "C0 01 FF 02",
	};
	struct link_preset preset = preset_make(0, "Long", OLD_MESSAGE);
	struct rig *rig = &self->rig;

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++) {
		EXPECT_EQ(LINK_RESULT_INVALID, preset_write(rig, 0, "Bad", messages[i]))
			TH_LOG("%s", messages[i]);
	}
	EXPECT_EQ(LINK_RESULT_INVALID, preset_write(rig, 0, "a\\b", "C0 00"));
	EXPECT_EQ(LINK_RESULT_INVALID, preset_write(rig, 0, "a~b", "C0 00"));
	EXPECT_EQ(LINK_RESULT_INVALID, preset_write(rig, 0, "a\tb", "C0 00"));
	EXPECT_EQ(LINK_RESULT_INVALID, preset_write(rig, PRESET_SLOTS, "Far", "C0 00"));
	EXPECT_EQ(LINK_RESULT_INVALID, rig_command(rig, LINK_PRESET_WRITE, &preset, 33));
	preset.length++;
	EXPECT_EQ(LINK_RESULT_INVALID, rig_command(rig, LINK_PRESET_WRITE, &preset, 34));
	EXPECT_EQ(LINK_RESULT_INVALID, rig_command(rig, LINK_PRESET_READ, "", 0));
	EXPECT_EQ(LINK_RESULT_INVALID, rig_command(rig, LINK_PRESET_THRU, "\2", 1));
	EXPECT_EQ(0, self->writes.length);
}

/*
 * Laid out by hand from Documentation/reference/boards.md, with a write that a power cut left
 * undone.
 */
TEST_F(store, format_1_is_read)
{
	static const char slot[] = "GM on           \xf0\x7e\x7f\x09\x01\xf7"
				   "\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd";
	u8 *own = self->eeprom + SIM_24LC16B_SIZE;

	memcpy(self->eeprom + 9 * SLOT_SIZE, slot, SLOT_SIZE);
	memcpy(own + 1, "\x01\xfe\x01\x09\xa5\x3f", 6);
	memcpy(own + 7, slot, SLOT_SIZE);
	connect(_metadata, self, true);
	EXPECT_STREQ("GM on: F0 7E 7F 09 01 F7", preset_read(&self->rig, 63));
	EXPECT_STREQ("Slot 10/GM on", panel_display(&self->rig));
	ASSERT_EQ(0, rig_command(&self->rig, LINK_PRESET_THRU, "", 0));
	EXPECT_EQ(1, rig_link(&self->rig)->command.data[0]);
}

TEST_F(store, a_later_format_is_left_alone)
{
	ASSERT_EQ(0, preset_write(&self->rig, 0, "Piano", "C0 00"));
	memcpy(self->eeprom + SIM_24LC16B_SIZE + 1, "\x02\xfd", 2);
	connect(_metadata, self, true);
	expect_all_empty(_metadata, &self->rig, "result 3");
	EXPECT_EQ(LINK_RESULT_NO_MEMORY, preset_write(&self->rig, 0, "Organ", "C0 10"));
	EXPECT_EQ(0, self->writes.length);
}

static void begin_write(struct rig *rig)
{
	struct link_preset preset = preset_make(SLOT, NEW_LABEL, NEW_MESSAGE);

	link_out_command(rig_link(rig), LINK_PRESET_WRITE, (u8 *)&preset, sizeof(preset));
	rig_poke(rig);
}

/* Cuts the power in the middle of a write to an EEPROM, or just after it. */
static bool cut_at(FIXTURE_DATA(store) * self, size_t write, bool after)
{
	struct rig *rig = &self->rig;

	if (!rig_wait(rig, self->writes.length > write, 400 * SIM_MS))
		return false;
	if (after)
		rig_run(rig, self->writes.ns[write] - rig_now(rig) +
			     (self->writes.bytes[write] ? 5001 : 8501) * SIM_US);
	sim_power_cut(rig->sim);
	return true;
}

TEST_F_TIMEOUT(store, a_power_cut_at_any_step_leaves_the_old_preset_or_the_new, 200)
{
	u8 before[SIM_EEPROM_SIZE], cut[SIM_EEPROM_SIZE];
	int step, olds = 0, news = 0;

	ASSERT_EQ(0, preset_write(&self->rig, SLOT, OLD_LABEL, OLD_MESSAGE));
	ASSERT_EQ(0, preset_write(&self->rig, SLOT + 1, "Next door", "F8"));
	memcpy(before, self->eeprom, sizeof(before));
	for (step = 0;; step++) {
		memcpy(self->eeprom, before, sizeof(before));
		connect(_metadata, self, true);
		begin_write(&self->rig);
		if (!cut_at(self, step / 2, step % 2))
			break;

		/* The recovery is cut too, at each of its writes, and last not at all. */
		memcpy(cut, self->eeprom, sizeof(cut));
		for (int again = 0, cut_again = true; cut_again; again++) {
			const char *found;

			memcpy(self->eeprom, cut, sizeof(cut));
			power_up(_metadata, self, true);
			cut_again = cut_at(self, again, false);
			connect(_metadata, self, true);
			found = preset_read(&self->rig, SLOT);
			olds += !strcmp(OLD, found);
			news += !strcmp(NEW, found);
			ASSERT_TRUE(!strcmp(NEW, found) || (!news && !strcmp(OLD, found)))
				TH_LOG("step %d, then %d: %s", step, again, found);
			EXPECT_STREQ("Next door: F8", preset_read(&self->rig, SLOT + 1));
		}
	}
	TH_LOG("%d steps: the old preset %d times, the new %d", step, olds, news);
	EXPECT_GT(olds, 32);
	EXPECT_GT(news, 8);
}

/* The 24LC16B may then be holding SDA low. */
TEST_F(store, a_reset_in_the_middle_of_a_read_does_not_lose_the_chip)
{
	struct rig *rig = &self->rig;

	ASSERT_EQ(0, preset_write(rig, 0, "Piano", "C0 00"));
	for (int ms = 60; ms < 76; ms++) {
		sim_reset(rig->sim, 0);
		rig_run(rig, ms * SIM_MS);
		sim_reset(rig->sim, 0);
		rig_run(rig, 100 * SIM_MS);
		EXPECT_STREQ("Slot 01/Piano", panel_display(rig));
	}
}

TEST_HARNESS_MAIN
