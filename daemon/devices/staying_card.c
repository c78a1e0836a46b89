// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Making or releasing a card takes time, and anything can change meanwhile. So an event only
 * changes what is wanted, and settle() takes the next step from what there is towards that.
 * device.c works in the same way.
 */
#include "daemon/devices/retry.h"
#include "daemon/devices/saved_controls.h"
#include "daemon/devices/saved_routes.h"
#include "daemon/devices/staying_card.h"
#include "daemon/sequencer/announcements.h"
#include "lib/serial/staying.h"
#include "lib/store/config.h"
#include "lib/store/enrol.h"
#include "util/log.h"
#include "util/task.h"

/**
 * struct staying_card - a card that stays, from the first try to make it until its release
 * @identity: of its device, whose name can change; empty once that is forgotten
 * @wanted: its device's settings. Without stay, this is freed once it has no card.
 * @stale: the card must go, though another may follow
 * @adopted: an earlier daemon made it
 * @task: makes or releases the card, and owns @made, @number and @outcome while it runs
 * @made: the settings that the card has
 * @number: the card's, or -1
 * @outcome: of the task
 * @retry: of making and of releasing
 * @controls: of the card
 * @link: in the list of cards
 */
struct staying_card {
	char identity[IDENTITY_SIZE];
	struct settings wanted;
	bool stale;
	bool adopted;
	struct task task;
	struct settings made;
	int number;
	struct error outcome;
	struct retry retry;
	struct saved_controls controls;

	TAILQ_ENTRY(staying_card) link;
};

#define for_each_card(card) TAILQ_FOREACH(card, &cards, link)

static TAILQ_HEAD(, staying_card) cards = TAILQ_HEAD_INITIALIZER(cards);
static const struct staying_card_ops *ops;
static struct loop_timer settle_timer;

static void settle_all(struct loop_timer *timer);

void staying_cards_settle(void)
{
	loop_timer_set(&settle_timer, 0, settle_all);
}

static bool is_in_use(const struct staying_card *card)
{
	return card->task.running || card->number >= 0;
}

static bool is_ready(const struct staying_card *card)
{
	return !card->task.running && card->number >= 0 && !card->stale;
}

/* The card's controls have gone, so another program must have released the card. */
static void controls_lost(struct saved_controls *controls)
{
	struct staying_card *card = container_of(controls, struct staying_card, controls);

	log_warn("%s: card %d has gone, and is made again", card->made.name, card->number);
	card->number = -1;
	card->adopted = false;
	retry_pause(&card->retry, settle_all);
}

static void watch_card(struct staying_card *card)
{
	if (!card->adopted)
		saved_routes_restore(card->number, card->made.name);
	saved_controls_watch(&card->controls, card->number, card->made.name, !card->adopted,
			     controls_lost);
}

/* Returns whether the task did its work. */
static bool task_ended(struct staying_card *card)
{
	staying_cards_settle();
	ops->changed();
	if (card->outcome.code)
		retry_failed(&card->retry, card->made.name, &card->outcome, settle_all);
	else
		retry_reset(&card->retry);
	return !card->outcome.code;
}

static void make_work(struct task *task)
{
	struct staying_card *card = container_of(task, struct staying_card, task);

	staying_make(&card->made, &card->number, &card->outcome);
}

static void make_done(struct task *task)
{
	struct staying_card *card = container_of(task, struct staying_card, task);

	if (!task_ended(card) || card->stale)
		return;
	watch_card(card);
	announcements_catch_up();
	log_info("%s: made card %d, which stays", card->made.name, card->number);
}

static void release_work(struct task *task)
{
	struct staying_card *card = container_of(task, struct staying_card, task);

	if (!staying_release(card->number, &card->outcome))
		card->number = -1;
}

static void release_done(struct task *task)
{
	struct staying_card *card = container_of(task, struct staying_card, task);

	if (task_ended(card))
		log_info("%s: its card no longer stays", card->made.name);
}

static void start(struct staying_card *card, void (*work)(struct task *task),
		  void (*done)(struct task *task))
{
	card->outcome.code = 0;
	if (task_start(&card->task, work, done, &card->outcome))
		done(&card->task);
}

/*
 * Whether it is too soon to make the card. An old card of this name has to go first, both to
 * free the name and so that its connections can pass to the new one. Cards are also made one
 * at a time, so that their numbers are in the same order after every boot.
 */
static bool must_wait(const struct staying_card *card)
{
	const struct staying_card *other;

	for_each_card(other)
		if (other->task.running ||
		    (other->number >= 0 && !strcmp(other->made.name, card->wanted.name)))
			return true;
	return ops->has_tty_open(card->wanted.name);
}

static void free_card(struct staying_card *card)
{
	retry_reset(&card->retry);
	saved_controls_unwatch(&card->controls);
	TAILQ_REMOVE(&cards, card, link);
	free(card);
}

static void settle(struct staying_card *card)
{
	if (card->task.running || card->retry.timer.active)
		return;
	if (card->number >= 0) {
		if (card->stale)
			start(card, release_work, release_done);
	} else if (!card->wanted.stay) {
		free_card(card);
		ops->changed();
	} else if (!must_wait(card)) {
		card->stale = false;
		card->made = card->wanted;
		saved_controls_expect(&card->controls);
		start(card, make_work, make_done);
	}
}

static void settle_all(struct loop_timer *timer)
{
	struct staying_card *card, *next;

	for (card = TAILQ_FIRST(&cards); card; card = next) {
		next = TAILQ_NEXT(card, link);
		settle(card);
	}
}

static bool should_stay(const struct saved_device *saved)
{
	return saved->settings.stay && (saved->enrolled || config.attach_by_name);
}

static void follow(struct staying_card *card, const struct saved_device *saved)
{
	snprintf(card->identity, sizeof(card->identity), "%s", saved ? saved->identity : "");
	if (saved)
		card->wanted = saved->settings;
	card->wanted.stay = saved && should_stay(saved);
	if (card->wanted.stay && settings_same_card(&card->wanted, &card->made))
		return;
	card->stale = true;
	card->adopted = false;
	/* Stop watching at once, or the old card's controls would be saved as the new one's. */
	saved_controls_unwatch(&card->controls);
	retry_reset(&card->retry);
}

static struct staying_card *new_card(const struct saved_device *saved)
{
	struct staying_card *card = calloc(1, sizeof(*card));

	if (!card) {
		log_error("%s: out of memory", saved->settings.name);
		return NULL;
	}
	card->number = -1;
	TAILQ_INSERT_TAIL(&cards, card, link);
	return card;
}

static struct staying_card *by_identity(const char *identity)
{
	struct staying_card *card;

	for_each_card(card)
		if (!strcmp(card->identity, identity))
			break;
	return card;
}

/*
 * A device's identity changes when a second adapter with its serial number is plugged in, and
 * the user can change its name. The two never change at once, so one of them finds it.
 */
static const struct saved_device *record_of(const struct staying_card *card)
{
	if (!card->identity[0])
		return NULL;
	return enrolled_by_identity(card->identity) ?: enrolled_by_name(card->wanted.name);
}

void staying_cards_update(void)
{
	struct staying_card *card;

	for_each_card(card)
		follow(card, record_of(card));
	for_each_saved(saved) {
		card = should_stay(saved) && !by_identity(saved->identity) ? new_card(saved) : NULL;
		if (card)
			follow(card, saved);
	}
	staying_cards_settle();
}

static void adopt(const struct saved_device *saved)
{
	struct settings made;
	int number = staying_find(saved->settings.name, &made);
	struct staying_card *card = number < 0 ? NULL : new_card(saved);

	if (!card)
		return;
	card->number = number;
	settings_read_port_names(&made, number, &saved->settings);
	card->made = made;
	follow(card, saved);
	if (card->stale)
		return;
	card->adopted = true;
	watch_card(card);
	log_info("%s: kept card %d, which stays", made.name, number);
}

void staying_cards_start(const struct staying_card_ops *device_ops)
{
	ops = device_ops;
	for_each_saved(saved)
		adopt(saved);
	staying_cards_update();
}

void staying_cards_retry(void)
{
	struct staying_card *card;

	for_each_card(card)
		retry_reset(&card->retry);
	staying_cards_settle();
}

void staying_cards_udev_done(int number)
{
	struct staying_card *card;

	for_each_card(card)
		saved_controls_udev_done(&card->controls, number);
}

void staying_cards_stop(void)
{
	struct staying_card *card;
	struct error err;

	while ((card = TAILQ_FIRST(&cards))) {
		task_finish(&card->task);
		if (card->number >= 0 && card->stale && staying_release(card->number, &err))
			log_error("%s: %s", card->made.name, err.text);
		free_card(card);
	}
	loop_timer_cancel(&settle_timer);
}

/*
 * Two cards can have one name for a moment: that of a removed device, which is still being
 * released, and that of the device which took the name. Prefer the second.
 */
static const struct staying_card *by_name(const char *name)
{
	const struct staying_card *card, *found = NULL;

	for_each_card(card)
		if (!strcmp(card->wanted.name, name) && (!found || card->wanted.stay))
			found = card;
	return found;
}

int staying_card_number(const char *name)
{
	const struct staying_card *card = by_name(name);

	return card && is_ready(card) ? card->number : -1;
}

bool staying_card_concerns(const char *name)
{
	const struct staying_card *card;

	for_each_card(card)
		if (is_in_use(card) && !strcmp(card->made.name, name))
			return true;
	return by_name(name);
}

bool staying_card_adopted(const char *name)
{
	const struct staying_card *card = by_name(name);

	return card && card->adopted;
}

void staying_card_report(struct device_report *report)
{
	const struct staying_card *card = by_name(report->saved.settings.name);

	if (!card)
		return;
	if (is_ready(card)) {
		report->card = card->number;
	} else if (card->retry.failure.code) {
		report->phase = DEVICE_FAILED;
		snprintf(report->failure, sizeof(report->failure), "%s", card->retry.failure.text);
	} else {
		report->phase = DEVICE_CHANGING;
	}
}
