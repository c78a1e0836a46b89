// SPDX-License-Identifier: GPL-2.0-or-later
/* A card's state and counters: for ioctls, in /proc/asound, and in the kernel's log. */
#include <linux/ctype.h>
#include <linux/uaccess.h>
#include <sound/info.h>

#include "driver/dinmidi.h"

static_assert(MIDI_PORT_LINK == DINMIDI_MODE_LINK);
static_assert(MIDI_PORT_DIN == DINMIDI_MODE_DIN);
static_assert(MIDI_PORT_SERIAL == DINMIDI_MODE_SERIAL);
static_assert(LINK_FEATURE_STEADY == DINMIDI_FEATURE_STEADY);
static_assert(LINK_FEATURE_PRESETS == DINMIDI_FEATURE_PRESETS);

static const char * const modes[] = {
	[DINMIDI_MODE_LINK] = "link",
	[DINMIDI_MODE_DIN] = "din",
	[DINMIDI_MODE_SERIAL] = "serial",
};

void dinmidi_report_start(struct dinmidi *dm)
{
	dev_info(&dm->card->card_dev, "%s mode on %s at %u baud\n", modes[dm->port.mode],
		 dm->tty_name, dm->port.baud);
}

u32 dinmidi_state(const struct dinmidi *dm)
{
	const struct midi_port *port = &dm->port;

	return (port->connected ? DINMIDI_STATE_CONNECTED : 0) |
	       (port->input.sensing ? DINMIDI_STATE_SENDER_SENSING : 0) |
	       (port->input.sensing_lost ? DINMIDI_STATE_SENSING_LOST : 0) |
	       (midi_port_steady(port) ? DINMIDI_STATE_STEADY : 0);
}

void dinmidi_report_changes(struct dinmidi *dm)
{
	const char *far_end = dm->port.mode == MIDI_PORT_LINK ? "board" : "port";
	u32 state = dinmidi_state(dm), changed = state ^ dm->reported_state;
	u64 lost = dm->port.counters.out_lost - dm->reported_lost;
	struct device *dev = &dm->card->card_dev;

	dm->reported_state = state;
	dm->reported_lost += lost;
	if (dm->port.unplugged)
		return;
	dinmidi_controls_notify(dm, changed);
	if (changed & DINMIDI_STATE_CONNECTED)
		dev_info_ratelimited(dev, "the %s on %s is %s\n", far_end, dm->tty_name,
				     dm->port.connected ? "ready" : "not responding");
	if (lost)
		dev_notice_ratelimited(dev, "%llu bytes for MIDI OUT on %s were lost\n", lost,
				       dm->tty_name);
}

static void get_status(struct dinmidi *dm, struct dinmidi_status *status)
{
	const struct link_welcome *board = &dm->port.link.board;
	const struct midi_port *port = &dm->port;
	unsigned int i;

	memset(status, 0, sizeof(*status));
	status->card = dm->card->number;
	strscpy(status->tty, dm->tty_name, sizeof(status->tty));

	spin_lock_irq(&dm->lock);
	status->mode = port->mode;
	status->baud = port->baud;
	status->state = dinmidi_state(dm);
	status->link_version = board->version;
	status->firmware_version = link_get16(board->firmware_version);
	status->features = board->features;
	for (i = 0; i < sizeof(board->board) && board->board[i]; i++)
		status->board[i] = isascii(board->board[i]) && isgraph(board->board[i]) ?
				   board->board[i] : '?';
	status->out_queued = midi_output_queued(port);
#define COPY_COUNTER(name) status->counters.name = port->counters.name;
	DINMIDI_COUNTERS(COPY_COUNTER)
	spin_unlock_irq(&dm->lock);
}

int dinmidi_status_to_user(struct dinmidi *dm, void __user *to)
{
	struct dinmidi_status status;

	get_status(dm, &status);
	/* Or a program would take what a detach discards for a fault of a port that stays. */
	if (dinmidi_locked(dm, dm->stopping))
		return -ENODEV;
	return copy_to_user(to, &status, sizeof(status)) ? -EFAULT : 0;
}

static void proc_read(struct snd_info_entry *entry, struct snd_info_buffer *buffer)
{
	struct dinmidi_status status;

	get_status(entry->private_data, &status);
	snd_iprintf(buffer, "mode %s\ntty %s\nbaud %u\nstate %s\n", modes[status.mode], status.tty,
		    status.baud, status.state & DINMIDI_STATE_CONNECTED ? "up" : "down");
	if (status.link_version)
		snd_iprintf(buffer, "board %s\nfirmware_version %u\nlink_version %u\n",
			    status.board, status.firmware_version, status.link_version);
	snd_iprintf(buffer, "out_queued %u\n", status.out_queued);
#define PRINT_COUNTER(name) snd_iprintf(buffer, #name " %llu\n", status.counters.name);
	DINMIDI_COUNTERS(PRINT_COUNTER)
}

int dinmidi_proc_create(struct dinmidi *dm)
{
	if (!IS_ENABLED(CONFIG_SND_PROC_FS))
		return 0;
	return snd_card_ro_proc_new(dm->card, DINMIDI_DRIVER, dm, proc_read);
}
