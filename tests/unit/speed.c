// SPDX-License-Identifier: GPL-2.0-or-later
/* The expected speeds are from the chips' data sheets. */
#include <math.h>

#include "tests/lib/harness.h"
#include "lib/serial/speed.h"

static const struct uart pc = { .kind = UART_8250, .clock_hz = 1843200 };
static const struct uart pi = { .kind = UART_PL011, .clock_hz = 48000000 };
static const struct uart ft232 = { .kind = UART_FT232, .clock_hz = 48000000 };

static struct error err;

static int check(const struct uart *uart, unsigned int mode, unsigned int baud)
{
	return speed_check(uart, &(struct settings){ .mode = mode, .baud = baud }, &err);
}

TEST(a_pc_uart_is_refused_for_din_with_both_figures)
{
	EXPECT_EQ(ERR_UNSUPPORTED, check(&pc, DINMIDI_MODE_DIN, 31250));
	EXPECT_NE(NULL, strstr(err.text, "asked for 31250 baud, this UART makes 28800, 7.8 % off"));
	EXPECT_EQ(0, check(&pc, DINMIDI_MODE_SERIAL, 38400));
	EXPECT_EQ(ERR_UNSUPPORTED, check(&pc, DINMIDI_MODE_SERIAL, 230400));
}

TEST(the_line_is_drawn_at_one_percent)
{
	struct uart near = { .kind = UART_8250, .clock_hz = 16 * 31560 };
	struct uart far = { .kind = UART_8250, .clock_hz = 16 * 31565 };

	EXPECT_EQ(0, check(&near, DINMIDI_MODE_DIN, 31250));
	EXPECT_EQ(ERR_UNSUPPORTED, check(&far, DINMIDI_MODE_DIN, 31250));
}

TEST(a_clock_that_may_be_bent_unseen_is_trusted)
{
	EXPECT_EQ(0, check(&pi, DINMIDI_MODE_DIN, 38400));
	EXPECT_EQ(0, check(&pi, DINMIDI_MODE_DIN, 31250));
}

TEST(a_custom_divisor_stands_for_38400)
{
	struct uart custom = { .kind = UART_8250, .clock_hz = 24000000, .custom_divisor = 48 };

	EXPECT_EQ(0, check(&custom, DINMIDI_MODE_DIN, 38400));
	EXPECT_EQ(ERR_UNSUPPORTED, check(&custom, DINMIDI_MODE_SERIAL, 38400));
}

TEST(an_ft232_divides_in_eighths_but_not_below_two)
{
	EXPECT_EQ(31250, lround(speed_made(&ft232, 31250)));
	EXPECT_EQ(115385, lround(speed_made(&ft232, 115200)));
	EXPECT_EQ(2000000, lround(speed_made(&ft232, 1843200)));
}

TEST(a_speed_that_cannot_be_worked_out_passes)
{
	EXPECT_EQ(0, check(&(struct uart){ .clock_hz = 1843200 }, DINMIDI_MODE_DIN, 31250));
}

TEST_HARNESS_MAIN
