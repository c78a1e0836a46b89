// SPDX-License-Identifier: GPL-2.0-or-later
/* The routes in a board's EEPROM. The layout is that of Documentation/reference/boards.md. */
#include <stdlib.h>

#include "tests/firmware/lib/checks.h"
#include "tests/firmware/lib/routes.h"

#define OLD	"00 01 00 0F 00 05 01 00 01 00 F0 00 00 02"
#define FOUR	"00 01 00 01 02 03 04 00 01 00 05 06 07 00 00 01 00 08 09 0A 01 00 01 00 0B 0C 0D 02"
#define NEW	FOUR " 00 01 00 0E 0F 10 07"
#define SIXTEEN	FOUR " " FOUR " " FOUR " " FOUR

#define AT_CHOICE	(SIM_24LC16B_SIZE + 64)
#define AT_BANK(n)	(SIM_24LC16B_SIZE + 128 + 128 * (n))

FIXTURE(store) {
	struct rig rig;		/* first, since the simulator's context is the rig */
	u8 eeprom[SIM_EEPROM_SIZE];
	/* The EEPROM as each write began, and where that was. */
	u8 snapshots[200][SIM_EEPROM_SIZE];
	unsigned int addresses[200], writes;
};

FIXTURE_VARIANT(store) {
	const char *board;
};

/* One board of each chip. */
FIXTURE_VARIANT_ADD(store, atmega16) { "atmega16" };
FIXTURE_VARIANT_ADD(store, uno) { "uno" };
FIXTURE_VARIANT_ADD(store, leonardo) { "leonardo" };
FIXTURE_VARIANT_ADD(store, mega) { "mega" };

static void note_write(void *context, unsigned int address)
{
	FIXTURE_DATA(store) * self = context;

	if (self->writes == ARRAY_SIZE(self->addresses))
		abort();
	memcpy(self->snapshots[self->writes], self->eeprom, SIM_EEPROM_SIZE);
	self->addresses[self->writes++] = address;
}

/* A new board with what the EEPROM holds now. */
static void connect(struct __test_metadata *_metadata, FIXTURE_DATA(store) * self, const char *board)
{
	if (self->rig.sim) {
		expect_sound_board(_metadata, self->rig.sim);
		rig_free(&self->rig);
	}
	self->rig = (struct rig){
		.config = { .board = board, .eeprom = self->eeprom, .eeprom_write = note_write },
	};
	rig_start(&self->rig);
	/* The first HELLO comes before the UART is on. */
	rig_link(&self->rig)->greeting.hello_due_ns = 2 * SIM_MS;
	rig_poke(&self->rig);
	ASSERT_TRUE(rig_wait(&self->rig, rig_link(&self->rig)->state == LINK_UP, SIM_S));
}

#define CONNECT() connect(_metadata, self, variant->board)

FIXTURE_SETUP(store)
{
	memset(self->eeprom, 0xff, sizeof(self->eeprom));
	CONNECT();
}

FIXTURE_TEARDOWN(store)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

TEST_F(store, a_new_chip_has_no_routes_and_nor_has_one_that_another_program_used)
{
	unsigned int seed = 1;

	EXPECT_STREQ("", routes_read(&self->rig));
	memset(self->eeprom, 0, sizeof(self->eeprom));
	EXPECT_STREQ("", routes_read(&self->rig));
	for (size_t i = 0; i < sizeof(self->eeprom); i++)
		self->eeprom[i] = rand_r(&seed);
	EXPECT_STREQ("", routes_read(&self->rig));
	EXPECT_EQ(0, routes_write(&self->rig, OLD));
	EXPECT_STREQ(OLD, routes_read(&self->rig));
}

TEST_F(store, sixteen_routes_are_kept_and_leave_the_panel_s_bytes_alone)
{
	ASSERT_EQ(0, routes_write(&self->rig, SIXTEEN));
	CONNECT();
	EXPECT_STREQ(SIXTEEN, routes_read(&self->rig));
	for (unsigned int i = 0; i < self->writes; i++)
		EXPECT_GE(self->addresses[i], AT_CHOICE);
	EXPECT_EQ(LINK_RESULT_INVALID,
		  rig_command(&self->rig, LINK_ROUTES_STAGE, "\x10\0\1\0\xff\xff\0\0", 8));
}

TEST_F(store, what_is_not_valid_is_refused)
{
	static const char * const tables[] = {
		"03 01 00 FF FF 00 00", "00 08 00 FF FF 00 00", "00 00 00 FF FF 00 00",
		"00 01 00 FF FF 11 00", "00 01 00 FF FF 00 08", "00 01 00 FF FF 00",
	};

	ASSERT_EQ(0, routes_write(&self->rig, OLD));
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		EXPECT_EQ(LINK_RESULT_INVALID, routes_write(&self->rig, tables[i]));
	/* One route that was never staged. */
	EXPECT_EQ(LINK_RESULT_NOT_WRITTEN, rig_command(&self->rig, LINK_ROUTES_COMMIT, "\1\x12\x34", 3));
	EXPECT_STREQ(OLD, routes_read(&self->rig));
}

TEST_F(store, format_1_is_read_and_a_later_one_is_left_alone)
{
	hex_bytes(self->eeprom + AT_BANK(0), 128, "59 05 01 07 00 01 00 03 00 0A 04");
	hex_bytes(self->eeprom + AT_BANK(1), 128, "C6 AD 02 03 AA BB CC");
	self->eeprom[AT_CHOICE] = 0;
	EXPECT_STREQ("00 01 00 03 00 0A 04", routes_read(&self->rig));
	self->eeprom[AT_CHOICE] = 1;
	EXPECT_STREQ("result 3", routes_read(&self->rig));
	EXPECT_EQ(LINK_RESULT_NO_MEMORY, routes_write(&self->rig, OLD));
	EXPECT_EQ(0, self->writes);
}

/* A cut leaves all earlier writes done, and the byte under way whole or with any value. */
static void cut_each_write(struct __test_metadata *_metadata, FIXTURE_DATA(store) * self,
			   const char *board, const char *old, const char *new)
{
	static const u8 spoilings[] = { 0x00, 0x01, 0xfe };
	unsigned int writes;

	self->writes = 0;
	ASSERT_EQ(0, routes_write(&self->rig, new));
	writes = self->writes;
	ASSERT_GT(writes, strlen(new) / 3 / 2);
	for (unsigned int i = 0; i < writes; i++) {
		for (size_t n = ARRAY_SIZE(spoilings); n--;) {
			bool is_new = i == writes - 1 && !(spoilings[n] & 1);

			memcpy(self->eeprom, self->snapshots[i], SIM_EEPROM_SIZE);
			self->eeprom[self->addresses[i]] ^= spoilings[n];
			/* The firmware keeps nothing of the store in RAM, but once is from power-up. */
			if (spoilings[n] == 0xfe)
				connect(_metadata, self, board);
			ASSERT_STREQ(is_new ? new : old, routes_read(&self->rig))
				TH_LOG("write %u of %u, spoilt by %02X", i, writes, spoilings[n]);
		}
	}
}

TEST_F_TIMEOUT(store, a_power_cut_at_any_byte_leaves_the_old_routes_or_the_new, 100)
{
	cut_each_write(_metadata, self, variant->board, "", OLD);
	cut_each_write(_metadata, self, variant->board, OLD, NEW);
	cut_each_write(_metadata, self, variant->board, NEW, "");
}

TEST_HARNESS_MAIN
