// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_out.h"
#include "driver/command.h"

#define COMMAND_TIMEOUT	(3 * HZ)

static bool command_is_over(struct dinmidi_card *card)
{
	return !card->line || card->line->link.command.state != LINK_COMMAND_WAITING;
}

/* Under the card's lock, which it drops while it waits. The line can go meanwhile. */
static int run_command(struct dinmidi_card *card, struct dinmidi_command *command)
{
	struct link_pending_command *pending;
	enum link_command_state state;
	long waited;

	if (!card->line || card->line->link.state != LINK_UP)
		return -ENOTCONN;
	link_out_command(&card->line->link, command->code, command->data, command->length);
	dinmidi_card_run(card);
	waited = wait_event_interruptible_lock_irq_timeout(card->progress, command_is_over(card),
							   card->lock, COMMAND_TIMEOUT);
	if (!card->line)
		return -ENOTCONN;

	pending = &card->line->link.command;
	state = pending->state;
	pending->state = LINK_COMMAND_NONE;
	/* It is NONE if another line has come meanwhile. */
	if (state == LINK_COMMAND_FAILED || state == LINK_COMMAND_NONE)
		return -ENOTCONN;
	/* The board may have carried it out, so it must not be restarted. */
	if (state != LINK_COMMAND_ANSWERED)
		return waited ? -EINTR : -ETIMEDOUT;
	*command = (struct dinmidi_command){ .code = pending->code, .length = pending->length };
	memcpy(command->data, pending->data, pending->length);
	return 0;
}

int dinmidi_run_command(struct dinmidi_card *card, struct dinmidi_command *command)
{
	int err;

	lockdep_assert_held(&card->command_mutex);
	spin_lock_irq(&card->lock);
	err = run_command(card, command);
	spin_unlock_irq(&card->lock);
	return err;
}
