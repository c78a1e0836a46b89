// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each test lays out a clock's node as one of Raspberry Pi's overlays has it, in folders as sysfs
 * shows them. A PL011 divides by 16 and by a number in 64ths; the comments work that number out.
 */
#include <endian.h>
#include <math.h>

#include "tests/lib/harness.h"
#include "lib/serial/bent_clock.h"
#include "lib/serial/speed.h"
#include "util/file.h"

#define CLOCK_PHANDLE 0x123

FIXTURE(tree) {
	char root[32];
};

static struct error err;

static void set(const char *node, const char *property, uint32_t value)
{
	/* A UART has a second clock, for its bus. */
	uint32_t cells[] = { htobe32(value), htobe32(7) };
	char path[128];

	file_make_folder(node);
	snprintf(path, sizeof(path), "%s/%s", node, property);
	if (file_write(path, cells, strcmp(property, "clocks") ? 4 : 8, true, &err))
		abort();
}

FIXTURE_SETUP(tree)
{
	strcpy(self->root, "/tmp/dinmidi-tree.XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->root));
	ASSERT_EQ(0, chdir(self->root));
	file_make_folder("clocks");
	set("serial", "clocks", CLOCK_PHANDLE);
}

FIXTURE_TEARDOWN(tree)
{
	char command[64];

	snprintf(command, sizeof(command), "rm -r %s", self->root);
	EXPECT_EQ(0, system(command));
}

static void fixed_clock(const char *node, uint32_t hz)
{
	set(node, "phandle", CLOCK_PHANDLE);
	set(node, "clock-frequency", hz);
}

static void factor_clock(const char *node, uint32_t multiplier, uint32_t divisor)
{
	set(node, "phandle", CLOCK_PHANDLE);
	set(node, "clock-mult", multiplier);
	set(node, "clock-div", divisor);
}

static struct uart uart;

static void describe(enum uart_kind kind, unsigned int clock_hz)
{
	uart = (struct uart){ .kind = kind, .clock_hz = clock_hz, .bend = clock_bend(".", "serial") };
}

static long made(unsigned int baud)
{
	return lround(speed_made(&uart, baud));
}

static int check_din(unsigned int baud)
{
	return speed_check(&uart, &(struct settings){ .mode = DINMIDI_MODE_DIN, .baud = baud }, &err);
}

static bool wants_38400(void)
{
	return !check_din(38400) && check_din(31250) == ERR_UNSUPPORTED &&
	       strstr(err.text, "--baud 38400");
}

TEST_F(tree, midi_uart0_bends_48_mhz)
{
	fixed_clock("midi_clk", 58982400);
	describe(UART_PL011, 58982400);
	EXPECT_EQ(31250, made(38400));		/* 48 MHz / 16 / 96 */
	EXPECT_EQ(25430, made(31250));		/* 48 MHz / 16 / (117 + 62/64) */
	EXPECT_TRUE(wants_38400());
}

TEST_F(tree, midi_uart0_pi5_bends_50_mhz_by_a_factor)
{
	factor_clock("clocks/midiclock_0", 38400, 31250);
	describe(UART_PL011, 61440000);
	EXPECT_EQ(31250, made(38400));		/* 50 MHz / 16 / 100 */
	EXPECT_EQ(25432, made(31250));		/* 50 MHz / 16 / (122 + 56/64) */
	EXPECT_TRUE(wants_38400());
}

TEST_F(tree, midi_uart0_pi5_of_2024_bends_it_by_a_fixed_rate)
{
	fixed_clock("midi_clk0", 61440000);
	describe(UART_PL011, 61440000);
	EXPECT_EQ(25432, made(31250));
	EXPECT_TRUE(wants_38400());
}

TEST_F(tree, the_first_midi_uart0_pi5_makes_half_the_speed_and_has_to_go)
{
	fixed_clock("midi_clk0", 122880000);
	describe(UART_PL011, 122880000);
	EXPECT_EQ(15625, made(38400));		/* 50 MHz / 16 / 200 */
	EXPECT_EQ(ERR_UNSUPPORTED, check_din(38400));
	EXPECT_NE(NULL, strstr(err.text, "take its midi-uart overlay away"));
}

/* The mini UART divides the core's 250 MHz by 8, so its driver reports twice the rate. */
TEST_F(tree, midi_uart1_bends_the_mini_uart)
{
	factor_clock("clocks/clock@5", 38400, 31250);
	describe(UART_8250, 614400000);
	EXPECT_EQ(31250, made(38400));		/* 250 MHz / 8 / 1000 */
	EXPECT_EQ(25427, made(31250));		/* 250 MHz / 8 / 1229 */
	EXPECT_TRUE(wants_38400());
}

TEST_F(tree, a_bend_is_caught_on_a_uart_whose_divider_is_unknown)
{
	factor_clock("clocks/midiclock_0", 38400, 31250);
	describe(UART_UNKNOWN, 0);
	EXPECT_TRUE(wants_38400());
}

TEST_F(tree, a_pi_5_makes_31250_while_another_of_its_uarts_is_bent)
{
	factor_clock("clocks/midiclock_1", 38400, 31250);
	set("serial", "clocks", CLOCK_PHANDLE + 1);
	describe(UART_PL011, 50000000);
	EXPECT_EQ(31250, made(31250));		/* 50 MHz / 16 / 100 */
}

TEST_F(tree, a_true_crystal_of_the_same_rate_is_not_bent)
{
	fixed_clock("clocks/osc", 61440000);
	describe(UART_PL011, 61440000);
	EXPECT_EQ(31251, made(31250));		/* 61.44 MHz / 16 / (122 + 56/64) */
}

TEST_F(tree, a_true_divider_is_not_a_bend)
{
	factor_clock("clocks/half", 1, 2);
	describe(UART_PL011, 24000000);
	EXPECT_EQ(31250, made(31250));		/* 24 MHz / 16 / 48 */
}

TEST_HARNESS_MAIN
