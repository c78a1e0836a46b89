// SPDX-License-Identifier: GPL-2.0-or-later
#include "driver/card.h"
#include "driver/compat.h"

/* The time that the runs of one burst may take, in each WORK_PAUSE_NS. */
#define BURST_RUNS_NS	MIDI_US(30)

static void arm_timer(struct dinmidi_card *card, u64 deadline_ns)
{
	if (deadline_ns == card->armed_ns)
		return;
	card->armed_ns = deadline_ns;
	if (deadline_ns == MIDI_NEVER)
		hrtimer_try_to_cancel(&card->timer);
	else
		hrtimer_start(&card->timer, ns_to_ktime(deadline_ns), HRTIMER_MODE_ABS);
}

void dinmidi_card_run_by(struct dinmidi_card *card, u64 deadline_ns)
{
	arm_timer(card, min(deadline_ns, card->armed_ns));
}

static bool has_dispatch(const struct dinmidi_card *card)
{
	return card->dispatcher && card->dispatcher->has_work;
}

static void grow_if_needed(struct dinmidi_card *card)
{
	if (card->growth != DINMIDI_MAY_GROW || !card->line ||
	    midi_line_ports_offered(card->line) <= card->ports.count)
		return;
	card->growth = DINMIDI_GROWING;
	queue_work(system_freezable_wq, &card->grow_work);
}

/* Returns whether the caller has to dispatch. One that cannot leaves it to the timer. */
static bool run(struct dinmidi_card *card, bool can_dispatch, u64 now_ns)
{
	struct dinmidi_port *port;
	u64 deadline_ns;

	lockdep_assert_held(&card->lock);
	grow_if_needed(card);
	deadline_ns = midi_run(&card->ports, card->line, now_ns);
	dinmidi_for_each_port(port, card)
		deadline_ns = midi_earlier(deadline_ns, dinmidi_port_run_faces(port, now_ns));
	if (!can_dispatch && has_dispatch(card) && !card->dispatcher->busy)
		deadline_ns = now_ns;
	wake_up(&card->progress);
	arm_timer(card, deadline_ns);
	return has_dispatch(card);
}

void dinmidi_card_run(struct dinmidi_card *card)
{
	run(card, false, ktime_get_ns());
}

void dinmidi_card_panic(struct dinmidi_port *port, u32 flags)
{
	struct dinmidi_card *card = port->card;

	spin_lock_irq(&card->lock);
	midi_ports_panic(&card->ports, &port->midi, flags, ktime_get_ns());
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
}

void dinmidi_card_run_in_burst(struct dinmidi_card *card)
{
	u64 now_ns = ktime_get_ns();

	if (now_ns - card->burst_ns >= WORK_PAUSE_NS)
		card->burst_ns = now_ns;
	if (now_ns - card->burst_ns < BURST_RUNS_NS)
		run(card, false, now_ns);
	else
		dinmidi_card_run_by(card, card->burst_ns + WORK_PAUSE_NS);
}

void dinmidi_card_deliver_and_unlock(struct dinmidi_card *card) __releases(&card->lock)
{
	for (;;) {
		u64 now_ns = ktime_get_ns();
		bool dispatch = run(card, true, now_ns);
		bool behind = midi_ports_input_is_behind(&card->ports, now_ns);

		spin_unlock_irq(&card->lock);
		if (dispatch)
			card->dispatcher->dispatch(card->dispatcher, false);
		if (!behind)
			return;
		cond_resched();
		spin_lock_irq(&card->lock);
	}
}

static enum hrtimer_restart timer_expired(struct hrtimer *timer)
{
	struct dinmidi_card *card = container_of(timer, struct dinmidi_card, timer);
	unsigned long flags;
	bool dispatch;

	spin_lock_irqsave(&card->lock, flags);
	card->armed_ns = MIDI_NEVER;
	dispatch = run(card, true, ktime_get_ns());
	spin_unlock_irqrestore(&card->lock, flags);
	if (dispatch)
		card->dispatcher->dispatch(card->dispatcher, true);
	return HRTIMER_NORESTART;
}

void dinmidi_card_name_port(const struct dinmidi_port *port, const char *card_name,
			    const char *first_suffix, char *name, size_t size)
{
	unsigned int number = port->midi.number;

	if (*port->card->port_names[number])
		strscpy(name, port->card->port_names[number], size);
	else if (number)
		scnprintf(name, size, "%s MIDI %u", card_name, number + 1);
	else
		scnprintf(name, size, "%s%s", card_name, first_suffix);
}

void dinmidi_card_init(struct dinmidi_card *card, struct snd_card *alsa)
{
	card->alsa = alsa;
	refcount_set(&card->holds, 1);
	mutex_init(&card->line_mutex);
	mutex_init(&card->command_mutex);
	spin_lock_init(&card->lock);
	init_waitqueue_head(&card->progress);
	compat_hrtimer_setup(&card->timer, timer_expired);
	card->armed_ns = MIDI_NEVER;
}

void dinmidi_card_free(struct dinmidi_card *card)
{
	unsigned int number;

	hrtimer_cancel(&card->timer);
	for (number = 0; number < ARRAY_SIZE(card->made) && card->made[number]; number++)
		dinmidi_port_free(card->made[number]);
}
