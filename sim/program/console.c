// SPDX-License-Identifier: GPL-2.0-or-later
#include <unistd.h>

#include "core/midi/midi.h"
#include "sim/program/console.h"
#include "util/escape.h"
#include "util/number.h"

#define PRESS_MS	60
/* For the contacts to settle, and the display to follow. */
#define AFTER_PRESS_MS	60
#define NUMBER_MAX	1000000
#define WORDS_MAX	3

static const struct {
	const char *name;
	u8 buttons;
} presses[] = {
	{ "up", 1 << SIM_BUTTON_UP },
	{ "down", 1 << SIM_BUTTON_DOWN },
	{ "send", 1 << SIM_BUTTON_SEND },
	{ "up+down", 1 << SIM_BUTTON_UP | 1 << SIM_BUTTON_DOWN },
};

/* A word that is missing leaves @number as it is. */
static bool parse_count(const char *word, long *number)
{
	struct error err;

	return !word || !number_parse("", word, 0, NUMBER_MAX, number, &err);
}

static bool press(struct console *console, struct sim *sim, const char *name, const char *time)
{
	long hold_ms = PRESS_MS;

	for (size_t i = 0; name && i < ARRAY_SIZE(presses); i++) {
		if (strcmp(name, presses[i].name) || !parse_count(time, &hold_ms))
			continue;
		for (int button = 0; button < SIM_BUTTONS; button++)
			if (presses[i].buttons & 1 << button)
				sim_press(sim, button, hold_ms * SIM_MS);
		console->busy_until_ns = sim_now(sim) + (hold_ms + AFTER_PRESS_MS) * SIM_MS;
		return true;
	}
	return false;
}

static void print_lcd(const struct sim *sim)
{
	char text[SIM_LCD_COLUMNS + 1];

	for (int row = 0; row < SIM_LCD_ROWS; row++) {
		sim_lcd_row(sim, row, text);
		puts(text);
	}
	fflush(stdout);
}

static void hang_firmware(struct sim *sim)
{
	if (!sim_hang(sim))
		fprintf(stderr, "dinmidi-sim: hang: this firmware has no endless loop to go to\n");
}

static void print_led(const struct sim *sim)
{
	puts(sim_led(sim) ? "lit" : "dark");
	fflush(stdout);
}

static void plug(struct sim *sim, const char *word)
{
	if (sim_has_usb(sim))
		sim_usb_plug(sim, !strcmp(word, "plug"));
	else
		fprintf(stderr, "dinmidi-sim: %s: this board has no USB cable\n", word);
}

static bool obey(struct console *console, struct sim *sim, char *const words[])
{
	long number = 0;

	if (!sim_has_panel(sim) && (!strcmp(words[0], "press") || !strcmp(words[0], "lcd"))) {
		fprintf(stderr, "dinmidi-sim: %s: this board has no buttons and no display\n",
			words[0]);
		return true;
	}
	if (!strcmp(words[0], "press"))
		return !words[3] && press(console, sim, words[1], words[2]);
	if (words[2] || !parse_count(words[1], &number))
		return false;

	if (!strcmp(words[0], "reset"))
		sim_reset(sim, number * SIM_MS);
	else if (!strcmp(words[0], "noise") && words[1])
		sim_link_noise(sim, number, 1);
	else if (!strcmp(words[0], "lcd") && !words[1])
		print_lcd(sim);
	else if (!strcmp(words[0], "power") && !words[1])
		sim_power_cut(sim);
	else if (!strcmp(words[0], "brown-out") && !words[1])
		sim_brown_out(sim);
	else if (!strcmp(words[0], "hang") && !words[1])
		hang_firmware(sim);
	else if (!strcmp(words[0], "erase") && !words[1])
		sim_erase(sim);
	else if (!strcmp(words[0], "led") && !words[1])
		print_led(sim);
	else if ((!strcmp(words[0], "plug") || !strcmp(words[0], "unplug")) && !words[1])
		plug(sim, words[0]);
	else if (!strcmp(words[0], "break") && number < sim_ports(sim))
		sim_port_pulse(sim, number, 2 * MIDI_BYTE_US * SIM_US, MIDI_BYTE_US * SIM_US);
	else
		return false;
	return true;
}

static void run_line(struct console *console, struct sim *sim, const char *line)
{
	char copy[sizeof(console->text)], *words[WORDS_MAX + 1], *rest;

	strcpy(copy, line);
	for (int i = 0; i <= WORDS_MAX; i++)
		words[i] = strtok_r(i ? NULL : copy, " \t\r", &rest);
	if (words[0] && !obey(console, sim, words))
		fprintf(stderr, "dinmidi-sim: '%s' is not a command: --help lists them\n",
			ESCAPED(line));
}

static char *line_end(const struct console *console)
{
	return memchr(console->text, '\n', console->length);
}

void console_prepare(const struct console *console, struct pollfd *poll)
{
	poll->fd = console->ended || line_end(console) ? -1 : STDIN_FILENO;
	poll->events = POLLIN;
}

void console_read(struct console *console, const struct pollfd *poll)
{
	ssize_t length;

	if (!poll->revents)
		return;
	length = read(STDIN_FILENO, console->text + console->length,
		      sizeof(console->text) - console->length);
	if (length <= 0) {
		console->ended = true;
		console->text[console->length++] = '\n';
		return;
	}
	console->length += length;
	if (console->length == sizeof(console->text) && !line_end(console)) {
		if (!console->skipping)
			fprintf(stderr, "dinmidi-sim: a line is too long to be a command\n");
		console->skipping = true;
		console->length = 0;
	}
}

bool console_run(struct console *console, struct sim *sim, bool din_waits)
{
	char *end;

	while (sim_now(sim) >= console->busy_until_ns) {
		end = line_end(console);
		if (!end)
			return false;
		if (din_waits && memmem(console->text, end - console->text, "break", 5))
			break;
		*end++ = 0;
		if (!console->skipping)
			run_line(console, sim, console->text);
		console->skipping = false;
		console->length -= end - console->text;
		memmove(console->text, end, console->length);
	}
	return true;
}
