// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver sends no event when a counter moves, so the cards are looked at by the clock. No
 * device stays open between looks, since that would keep the module from being unloaded.
 */
#include <dirent.h>

#include "daemon/log/card_log.h"
#include "daemon/log/card_news.h"
#include "lib/alsa/control.h"
#include "lib/alsa/hwdep.h"
#include "lib/serial/settings.h"
#include "util/file.h"
#include "util/log.h"
#include "util/loop.h"

#define LOOK_US		1000000
#define SOUND_CLASS	"/sys/class/sound"

/**
 * struct followed - a hwdep device of any driver. Each port of ours has one.
 * @inode: in sysfs, which tells it from a later one with its number
 * @endpoint: for its numbers, its card's id and whether it is ours
 * @present: at the look that is under way
 * @news: if it is ours
 * @link: in the list of cards
 */
struct followed {
	ino_t inode;
	struct endpoint endpoint;
	bool present;
	struct card_news news;

	LIST_ENTRY(followed) link;
};

static LIST_HEAD(, followed) cards;
static struct loop_timer timer;

static void log_news(const struct followed *card, struct news_line line)
{
	char label[PORT_LABEL_SIZE];

	port_label(label, card->endpoint.id, card->endpoint.device);
	if (line.text.length)
		log_line(line.warns ? LOG_WARNING : LOG_INFO, "%s: %s", label, bytes_text(&line.text));
	bytes_free(&line.text);
}

/* Gives NULL for a card that cannot be asked yet. */
static struct followed *follow(int number, int device, ino_t inode)
{
	struct followed *card;
	snd_ctl_card_info_t *info;
	snd_ctl_t *ctl;

	LIST_FOREACH(card, &cards, link)
		if (card->inode == inode)
			return card;
	if (control_open(number, &ctl))
		return NULL;
	snd_ctl_card_info_alloca(&info);
	card = snd_ctl_card_info(ctl, info) ? NULL : calloc(1, sizeof(*card));
	snd_ctl_close(ctl);
	if (!card)
		return NULL;
	card->inode = inode;
	card->endpoint.card = number;
	card->endpoint.device = device;
	card->endpoint.ours = !strcmp(snd_ctl_card_info_get_driver(info), DINMIDI_DRIVER);
	LIST_INSERT_HEAD(&cards, card, link);
	return card;
}

static void look_at(struct followed *card, bool is_old)
{
	struct endpoint *endpoint = &card->endpoint;
	char id[sizeof(endpoint->id)];
	struct dinmidi_status status;
	struct error going;

	card->present = true;
	if (!endpoint->ours || hwdep_status(endpoint, &status, &going))
		return;
	if (file_read_line(id, sizeof(id), SOUND_CLASS "/card%d/id", endpoint->card))
		memcpy(endpoint->id, id, sizeof(id));
	if (is_old)
		card_news_skip(&card->news, &status);
	else
		log_news(card, card_news_look(&card->news, &status, clock_now_us()));
}

static void let_go(bool all)
{
	struct followed *card, *next;

	for (card = LIST_FIRST(&cards); card; card = next) {
		next = LIST_NEXT(card, link);
		if (card->present && !all) {
			card->present = false;
			continue;
		}
		log_news(card, card_news_flush(&card->news));
		LIST_REMOVE(card, link);
		free(card);
	}
}

static void look_at_all(bool are_old)
{
	DIR *folder = opendir(SOUND_CLASS);
	const struct dirent *entry;

	if (!folder)
		return;
	while ((entry = readdir(folder))) {
		struct followed *card;
		int number, device;

		if (sscanf(entry->d_name, "hwC%dD%d", &number, &device) != 2)
			continue;
		card = follow(number, device, entry->d_ino);
		if (card)
			look_at(card, are_old);
	}
	closedir(folder);
	let_go(false);
}

static void look_again(struct loop_timer *expired)
{
	look_at_all(false);
	loop_timer_set(&timer, clock_now_us() + LOOK_US, look_again);
}

void card_log_start(void)
{
	look_at_all(true);
	loop_timer_set(&timer, clock_now_us() + LOOK_US, look_again);
}

void card_log_stop(void)
{
	loop_timer_cancel(&timer);
	look_at_all(false);
	let_go(true);
}
