// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>

#include "daemon/log/card_news.h"
#include "lib/alsa/losses.h"

/* A board that was reset is back sooner, even by way of a boot loader. */
#define CHANGE_WAIT_US		5000000
/* A loss that goes on is told after this, and then after twice as long each time. */
#define LOSS_WAIT_US		10000000ULL
#define LOSS_DOUBLINGS_MAX	8

static bool is_up(const struct dinmidi_status *status)
{
	return status->state & DINMIDI_STATE_CONNECTED;
}

static uint64_t links_lost(const struct card_news *news)
{
	return news->seen.counters.link_losses - news->told.counters.link_losses;
}

/* A suspend can cost a board its power, and is not counted as a loss of the link. */
static bool has_new_cause(const struct card_news *news)
{
	return news->seen.reset_cause != news->told.reset_cause && reset_cause_of(&news->seen)->text;
}

/* An unplug is no change here: whoever had the tty tells of it. Port 0 tells of the line for all. */
static bool has_changed(const struct card_news *news)
{
	if (news->seen.state & DINMIDI_STATE_UNPLUGGED || news->seen.port)
		return false;
	if (!is_up(&news->seen))
		return news->standing != CARD_DOWN;
	return news->standing != CARD_UP || links_lost(news) || has_new_cause(news);
}

static void tell_of_board(const struct card_news *news, struct news_line *line)
{
	const struct reset_cause *cause = reset_cause_of(&news->seen);
	const char *lead = news->standing == CARD_DOWN ? "the board answers now, and" : "the board";

	if (news->standing == CARD_STARTING && !links_lost(news)) {
		if (cause->text)
			bytes_printf(&line->text, "the board was last reset by %s", cause->text);
		line->warns = cause->remedy;
	} else if (cause->text) {
		bytes_printf(&line->text, "%s was reset by %s", lead, cause->text);
	} else if (news->seen.reset_cause == DINMIDI_RESET_NONE) {
		bytes_printf(&line->text, "%s was silent for a while, but not reset", lead);
	} else {
		bytes_printf(&line->text, "%s was reset, or silent for a while", lead);
	}
}

static void tell_of_change(struct card_news *news, struct news_line *line)
{
	bool is_link = news->seen.mode == DINMIDI_MODE_LINK;

	line->warns = true;
	if (!is_up(&news->seen))
		bytes_printf(&line->text, "%s",
			     is_link ? "the board does not answer" : "the serial port takes no bytes");
	else if (is_link)
		tell_of_board(news, line);
	else if (news->standing == CARD_DOWN)
		bytes_printf(&line->text, "the serial port takes bytes again");
	if (links_lost(news) > 1)
		bytes_printf(&line->text, "; the link broke %" PRIu64 " times", links_lost(news));
	news->standing = is_up(&news->seen) ? CARD_UP : CARD_DOWN;
}

static struct news_line tell(struct card_news *news, bool of_change)
{
	struct news_line line = { 0 };

	if (of_change)
		tell_of_change(news, &line);
	if (losses_between(&news->told, &news->seen)) {
		if (line.text.length)
			bytes_printf(&line.text, "; ");
		losses_describe(&line.text, &news->told, &news->seen);
		line.warns = true;
	}
	news->told = news->seen;
	news->change_us = 0;
	news->loss_us = 0;
	return line;
}

/* A line that is down for a moment, with no link lost, is being detached or suspended. */
static bool change_is_certain(const struct card_news *news)
{
	return has_changed(news) && (is_up(&news->seen) || links_lost(news));
}

struct news_line card_news_flush(struct card_news *news)
{
	return tell(news, change_is_certain(news));
}

void card_news_skip(struct card_news *news, const struct dinmidi_status *status)
{
	*news = (struct card_news){
		.standing = is_up(status) ? CARD_UP : CARD_STARTING,
		.told = *status,
		.seen = *status,
	};
}

/* Keeps *@since_us at the time from which @holds has been true, and gives how long that is. */
static uint64_t age_us(uint64_t *since_us, bool holds, uint64_t now_us)
{
	*since_us = holds ? *since_us ?: now_us : 0;
	return holds ? now_us - *since_us : 0;
}

struct news_line card_news_look(struct card_news *news, const struct dinmidi_status *status,
				uint64_t now_us)
{
	bool calm = is_up(status) && !losses_between(&news->seen, status);
	struct news_line line = { 0 };
	bool changed, lost;

	if (status->counters.unplugs != news->seen.counters.unplugs) {
		if (change_is_certain(news))
			line = tell(news, true);
		news->standing = CARD_STARTING;
		news->change_us = 0;
		news->told.counters.link_losses = status->counters.link_losses;
		news->seen = *status;
		return line;
	}
	news->seen = *status;
	changed = has_changed(news);
	lost = losses_between(&news->told, status);
	if (age_us(&news->change_us, changed, now_us) >= CHANGE_WAIT_US || calm) {
		news->reminders = 0;
		return tell(news, changed);
	}
	if (age_us(&news->loss_us, lost, now_us) >= LOSS_WAIT_US << news->reminders && !changed) {
		news->reminders += news->reminders < LOSS_DOUBLINGS_MAX;
		return tell(news, false);
	}
	return line;
}
