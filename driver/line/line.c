// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/pm_runtime.h>
#include <linux/tty.h>

#include "driver/compat.h"
#include "driver/line/line.h"

#define WORKER_WRITE_MAX	256
/* How soon the worker offers again what the tty did not take. */
#define WORKER_RETRY		msecs_to_jiffies(10)

static struct dinmidi_line *line_of(struct midi_tty *tty)
{
	return container_of(tty, struct dinmidi_line, midi.tty);
}

static void start_worker(struct midi_tty *tty)
{
	mod_delayed_work(system_highpri_wq, &line_of(tty)->work, 0);
}

static void catch_up(struct midi_tty *tty)
{
	queue_delayed_work(compat_unbound_wq, &line_of(tty)->catch_up_work, 0);
}

/*
 * This waits in the same queue as the tty's input, so whatever starves the one starves
 * the other. It may not flush the tty's work, since a tty that stops us holds that up.
 */
static void catch_up_work(struct work_struct *item)
{
	struct dinmidi_line *line = container_of(item, struct dinmidi_line, catch_up_work.work);
	bool behind = line->ops->has_input && line->ops->has_input(line);
	struct dinmidi_card *card = line->card;

	spin_lock_irq(&card->lock);
	if (card->line == &line->midi && behind) {
		queue_delayed_work(compat_unbound_wq, &line->catch_up_work, 1);
	} else if (card->line == &line->midi) {
		line->midi.tty.caught_up_ns = ktime_get_ns();
		dinmidi_card_run(card);
	}
	spin_unlock_irq(&card->lock);
}

static u32 write_now(struct midi_tty *tty, const u8 *bytes, u32 length)
{
	struct dinmidi_line *line = line_of(tty);
	int written = line->ops->write(line, bytes, length);

	return clamp_t(int, written, 0, length);
}

static u32 backlog_now(struct midi_tty *tty)
{
	return line_of(tty)->ops->backlog(line_of(tty));
}

static const struct midi_tty_ops atomic_ops = {
	.write = write_now,
	.backlog = backlog_now,
	.set_speed = start_worker,
	.catch_up = catch_up,
};

static u32 write_later(struct midi_tty *tty, const u8 *bytes, u32 length)
{
	start_worker(tty);
	return kfifo_in(&line_of(tty)->unwritten, bytes, length);
}

/* The answer may be too high by now. The worker looks again, and runs the card if it is. */
static u32 backlog_last_seen(struct midi_tty *tty)
{
	struct dinmidi_line *line = line_of(tty);
	u32 backlog = kfifo_len(&line->unwritten) + line->tty_backlog;

	if (backlog)
		start_worker(tty);
	return backlog;
}

static const struct midi_tty_ops worker_ops = {
	.write = write_later,
	.backlog = backlog_last_seen,
	.set_speed = start_worker,
	.catch_up = catch_up,
};

/* Returns whether it should be called again at once. */
static bool write_some(struct dinmidi_line *line)
{
	struct dinmidi_card *card = line->card;
	unsigned int length, written, backlog;
	u8 bytes[WORKER_WRITE_MAX];
	bool shrank, more;

	spin_lock_irq(&card->lock);
	length = kfifo_out_peek(&line->unwritten, bytes, sizeof(bytes));
	spin_unlock_irq(&card->lock);

	written = length ? write_now(&line->midi.tty, bytes, length) : 0;
	backlog = backlog_now(&line->midi.tty);

	spin_lock_irq(&card->lock);
	written = kfifo_out(&line->unwritten, bytes, written);
	shrank = backlog < line->tty_backlog + written;
	line->tty_backlog = backlog;
	more = !kfifo_is_empty(&line->unwritten);
	if (card->line == &line->midi && !line->midi.paused) {
		if (written < length)
			queue_delayed_work(system_highpri_wq, &line->work, WORKER_RETRY);
		if (shrank)
			dinmidi_card_run(card);
	}
	spin_unlock_irq(&card->lock);
	return more && written == sizeof(bytes);
}

static void work(struct work_struct *item)
{
	struct dinmidi_line *line = container_of(to_delayed_work(item), struct dinmidi_line, work);
	unsigned int baud;

	spin_lock_irq(&line->card->lock);
	baud = line->midi.tty.baud;
	spin_unlock_irq(&line->card->lock);
	if (baud != line->tty_baud)
		line->ops->set_speed(line, baud);
	line->tty_baud = baud;

	if (line->midi.tty.ops == &worker_ops)
		while (write_some(line))
			cond_resched();
}

void dinmidi_line_init(struct dinmidi_line *line, struct dinmidi_card *card,
		       const struct dinmidi_line_config *config)
{
	line->ops = config->ops;
	line->card = card;
	INIT_DELAYED_WORK(&line->work, work);
	INIT_DELAYED_WORK(&line->catch_up_work, catch_up_work);
	INIT_KFIFO(line->unwritten);
	/* A serial port that has gone to sleep leaves its next note to a worker thread. */
	line->device = get_device(config->device);
	if (line->device)
		pm_runtime_get_sync(line->device);
}

void dinmidi_line_connect(struct dinmidi_line *line, const struct dinmidi_line_config *config)
{
	const struct midi_tty_ops *ops = config->atomic ? &atomic_ops : &worker_ops;
	struct dinmidi_card *card = line->card;

	if (config->mode == MIDI_LINE_LINK)
		midi_line_init_link(&line->midi, ops, &card->ports, config->link_speeds);
	else
		midi_line_init_uart(&line->midi, ops, &card->ports, config->mode, config->baud);
	if (config->mode == MIDI_LINE_SERIAL && config->on_usb)
		paced_uart_await_sketch(&line->midi.uart, ktime_get_ns());
	line->tty_baud = line->midi.tty.baud;
	strscpy(card->tty_name, config->tty_name, sizeof(card->tty_name));
	card->line = &line->midi;
}

void dinmidi_line_flush(struct dinmidi_line *line)
{
	flush_delayed_work(&line->work);
}

void dinmidi_line_stop(struct dinmidi_line *line)
{
	cancel_delayed_work_sync(&line->work);
	cancel_delayed_work_sync(&line->catch_up_work);
	if (line->device)
		pm_runtime_put(line->device);
	put_device(line->device);
}

static enum midi_line_error line_error(u8 flag)
{
	if (flag == TTY_BREAK)
		return MIDI_ERROR_BREAK;
	return flag == TTY_OVERRUN ? MIDI_ERROR_OVERRUN : MIDI_ERROR_FRAMING;
}

/* Under the card's lock. @good bytes have no flag. Returns the number of bytes used. */
static size_t receive_some(struct dinmidi_line *line, const u8 *bytes, const u8 *flags, size_t good)
{
	if (good)
		return midi_line_receive(&line->midi, bytes, good, ktime_get_ns());
	midi_line_receive_error(&line->midi, line_error(*flags), ktime_get_ns());
	return 1;
}

void dinmidi_line_receive(struct dinmidi_line *line, const u8 *bytes, const u8 *flags,
			  size_t length)
{
	struct dinmidi_card *card = line->card;
	size_t at = 0, good_to = 0;

	while (at < length) {
		good_to = max(good_to, at);
		while (good_to < length && (!flags || flags[good_to] == TTY_NORMAL))
			good_to++;

		spin_lock_irq(&card->lock);
		if (card->line != &line->midi)
			at = length;
		else if (!midi_ports_input_is_behind(&card->ports, 0))
			at += receive_some(line, bytes + at, flags ? flags + at : NULL, good_to - at);
		dinmidi_card_deliver_and_unlock(card);
	}
}
