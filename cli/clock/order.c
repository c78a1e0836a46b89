// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <string.h>

#include "cli/clock/metronome.h"
#include "cli/clock/order.h"

#define SPACES " \t\r"

static const char *const words[] = {
	[ORDER_START] = "start",
	[ORDER_STOP] = "stop",
	[ORDER_CONTINUE] = "continue",
	[ORDER_QUIT] = "quit",
};

/* With no floating point, so that 120.1 is exactly that. Returns -1 for what is no such number. */
static int64_t read_decimal(const char *text)
{
	int64_t units = 0;

	if (!isdigit((unsigned char)*text))
		return -1;
	for (; isdigit((unsigned char)*text); text++)
		if (units <= TEMPO_MAX)
			units = units * 10 + (*text - '0') * TEMPO_UNITS_PER_BPM;
	if (*text == '.')
		for (int place = TEMPO_UNITS_PER_BPM / 10; isdigit((unsigned char)*++text) && place;
		     place /= 10)
			units += (*text - '0') * place;
	/* Zeros after the last place change nothing. */
	return text[strspn(text, "0")] ? -1 : units;
}

/* @sign is 1 or -1 for a step from @from, and 0 for a whole tempo. */
static int parse(const char *text, int sign, uint32_t from, uint32_t *tempo, struct error *err)
{
	int64_t units = read_decimal(text + !!sign);

	if (units < 0)
		return error_set(err, ERR_USAGE,
				 "'%s' is not a tempo: give beats per minute, with up to three decimals",
				 text);
	if (sign)
		units = from + sign * units;
	if (units < TEMPO_MIN || units > TEMPO_MAX)
		return error_set(err, ERR_USAGE, "'%s': the tempo must be from %d to %d", text,
				 TEMPO_MIN / TEMPO_UNITS_PER_BPM, TEMPO_MAX / TEMPO_UNITS_PER_BPM);
	*tempo = units;
	return 0;
}

int tempo_parse(const char *text, uint32_t *tempo, struct error *err)
{
	return parse(text, 0, 0, tempo, err);
}

int order_parse(char *line, uint32_t tempo_now, struct order *order, struct error *err)
{
	size_t length = strlen(line);

	while (length && strchr(SPACES, line[length - 1]))
		line[--length] = '\0';
	line += strspn(line, SPACES);
	order->kind = ORDER_EMPTY;
	if (!*line)
		return 0;
	for (order->kind = ORDER_START; order->kind < ORDER_TEMPO; order->kind++)
		if (!strcasecmp(line, words[order->kind]))
			return 0;
	if (!strncasecmp(line, "tempo", strlen("tempo"))) {
		line += strlen("tempo");
		line += strspn(line, SPACES);
	} else if (!strchr("+-0123456789", *line)) {
		return error_set(err, ERR_USAGE, "'%s' is none of " ORDER_CHOICES, line);
	}
	return parse(line, (*line == '+') - (*line == '-'), tempo_now, &order->tempo, err);
}
