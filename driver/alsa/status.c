// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/ctype.h>
#include <linux/uaccess.h>
#include <sound/info.h>

#include "driver/alsa/status.h"

/* Each counter is copied by its name below, so with this the two lists have to agree. */
static_assert(sizeof(struct midi_counters) == sizeof_field(struct dinmidi_status, counters));
static_assert(MIDI_LINE_LINK == DINMIDI_MODE_LINK);
static_assert(MIDI_LINE_DIN == DINMIDI_MODE_DIN);
static_assert(MIDI_LINE_SERIAL == DINMIDI_MODE_SERIAL);
static_assert(LINK_FEATURE_STEADY == DINMIDI_FEATURE_STEADY);
static_assert(LINK_FEATURE_PRESETS == DINMIDI_FEATURE_PRESETS);

static const char * const modes[] = {
	[DINMIDI_MODE_LINK] = "link",
	[DINMIDI_MODE_DIN] = "din",
	[DINMIDI_MODE_SERIAL] = "serial",
};

const char *dinmidi_status_mode_name(enum midi_line_mode mode)
{
	return modes[mode];
}

u32 dinmidi_status_state(const struct dinmidi_port *port)
{
	const struct midi_line *line = port->card->line;
	const struct midi_port *midi = &port->midi;

	/* A program that has waited for the board can then open any of its ports. */
	return (midi->connected && port->card->growth != DINMIDI_GROWING ?
		DINMIDI_STATE_CONNECTED : 0) |
	       (midi->input.sensing ? DINMIDI_STATE_SENDER_SENSING : 0) |
	       (midi->input.sensing_lost ? DINMIDI_STATE_SENSING_LOST : 0) |
	       (line && midi_line_is_steady(line, midi) ? DINMIDI_STATE_STEADY : 0) |
	       (port->card->stays ? DINMIDI_STATE_STAYS : 0) |
	       (port->card->stays && !line ? DINMIDI_STATE_UNPLUGGED : 0);
}

static void describe_line(const struct midi_line *line, struct dinmidi_status *status)
{
	const struct link_welcome *board = &line->link.board;
	unsigned int i;

	status->baud = line->tty.baud;
	if (line->mode != MIDI_LINE_LINK)
		return;
	status->link_version = board->version;
	status->firmware_version = link_get16(board->firmware_version);
	status->features = board->features;
	status->reset_cause = board->reset_cause;
	for (i = 0; i < sizeof(board->board) && board->board[i]; i++)
		status->board[i] = isascii(board->board[i]) && isgraph(board->board[i]) ?
				   board->board[i] : '?';
}

/* Returns false if the card is going. */
static bool get_status(struct dinmidi_port *port, struct dinmidi_status *status)
{
	struct dinmidi_card *card = port->card;
	bool going;

	memset(status, 0, sizeof(*status));
	status->card = card->alsa->number;
	status->mode = card->mode;
	status->subdevices = card->subdevices;
	status->port = port->midi.number;

	spin_lock_irq(&card->lock);
	status->ports = card->ports.count;
	if (card->line || !card->stays)
		strscpy(status->tty, card->tty_name, sizeof(status->tty));
	if (card->line)
		describe_line(card->line, status);
	status->state = dinmidi_status_state(port);
	status->out_queued = midi_output_queued(&port->midi.output);
#define COPY_COUNTER(name) status->counters.name = port->midi.counters.name;
	DINMIDI_COUNTERS(COPY_COUNTER)
	going = card->going;
	spin_unlock_irq(&card->lock);
	return !going;
}

int dinmidi_status_to_user(struct dinmidi_port *port, void __user *to)
{
	struct dinmidi_status status;

	/* Or a program would take what a detach discards for a fault of a port that stays. */
	if (!get_status(port, &status))
		return -ENODEV;
	return copy_to_user(to, &status, sizeof(status)) ? -EFAULT : 0;
}

int dinmidi_playing_to_user(struct dinmidi_port *port, void __user *to)
{
	const struct midi_output *output = &port->midi.output;
	struct dinmidi_card *card = port->card;
	struct dinmidi_playing playing = { };
	u32 queued, byte_ns;
	bool going, behind_sysex;

	BUILD_BUG_ON(sizeof(playing.in) != sizeof(struct midi_held));
	spin_lock_irq(&card->lock);
	memcpy(&playing.in, &port->midi.input.held, sizeof(playing.in));
	memcpy(&playing.out, &output->pool.notes.held, sizeof(playing.out));
	behind_sysex = output->pool.notes.owing && (output->sysex_owner || output->wire_taken);
	playing.state = (midi_output_is_ending(output) ? DINMIDI_PLAYING_ENDING : 0) |
			(behind_sysex ? DINMIDI_PLAYING_SYSEX : 0);
	playing.panic_ns = output->panic_ns;
	playing.panic_now_ns = output->panic_now_ns;
	queued = midi_output_queued(output);
	byte_ns = card->line ? midi_line_byte_ns(card->line) : 0;
	going = card->going;
	spin_unlock_irq(&card->lock);

	if (going)
		return -ENODEV;
	playing.queued_ms = min_t(u64, div_u64((u64)queued * byte_ns, NSEC_PER_MSEC), U32_MAX);
	return copy_to_user(to, &playing, sizeof(playing)) ? -EFAULT : 0;
}

int dinmidi_port_info_to_user(struct dinmidi_port *port, void __user *to)
{
	struct dinmidi_card *card = port->card;
	struct midi_steady_delays steady = { };
	struct dinmidi_port_info info = { };
	bool going;

	strscpy(info.name, card->port_names[port->midi.number], sizeof(info.name));
	spin_lock_irq(&card->lock);
	info.delay_us = port->midi.settings.delay_us;
	if (dinmidi_status_state(port) & DINMIDI_STATE_STEADY)
		steady = midi_line_steady_delays(card->line, &port->midi);
	going = card->going;
	spin_unlock_irq(&card->lock);

	if (going)
		return -ENODEV;
	info.steady_out_us = steady.out_us;
	info.steady_in_us = steady.in_us;
	return copy_to_user(to, &info, sizeof(info)) ? -EFAULT : 0;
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

int dinmidi_status_create(struct dinmidi_port *port)
{
	char name[sizeof(DINMIDI_DRIVER "255")] = DINMIDI_DRIVER;

	if (!IS_ENABLED(CONFIG_SND_PROC_FS))
		return 0;
	if (port->midi.number)
		scnprintf(name, sizeof(name), DINMIDI_DRIVER "%u", port->midi.number);
	return snd_card_ro_proc_new(port->card->alsa, name, port, proc_read);
}
