// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "core/midi/midi.h"
#include "lib/alsa/control.h"
#include "lib/alsa/endpoint.h"

/* The pedals, all sound off and all notes off. Some instruments know none of them. */
static const uint8_t controllers[] = {
	MIDI_CC_SUSTAIN, MIDI_CC_SOSTENUTO, MIDI_CC_HOLD_2, MIDI_CC_ALL_SOUND_OFF,
	MIDI_CC_ALL_NOTES_OFF,
};

static int silence_channel(snd_rawmidi_t *out, int channel)
{
	uint8_t bytes[3 * (ARRAY_SIZE(controllers) + MIDI_NOTES)], *end = bytes;

	for (size_t i = 0; i < ARRAY_SIZE(controllers); i++)
		end = mempcpy(end, (uint8_t []){ MIDI_CONTROLLER | channel, controllers[i], 0 }, 3);
	for (int note = 0; note < MIDI_NOTES; note++)
		end = mempcpy(end, (uint8_t []){ MIDI_NOTE_OFF | channel, note, 64 }, 3);
	for (const uint8_t *next = bytes; next < end;) {
		ssize_t written = snd_rawmidi_write(out, next, end - next);

		if (written < 0)
			return written;
		next += written;
	}
	return 0;
}

static int silence_all(const struct endpoint *endpoint, struct error *err)
{
	snd_rawmidi_t *out;
	int ret;

	/* Not blocking at first, or the open would wait for an endpoint that is busy. */
	ret = snd_rawmidi_open(NULL, &out, endpoint->name, SND_RAWMIDI_NONBLOCK);
	if (ret)
		return error_errno(err, ERR_NO_PORT, ret, "%s", endpoint->name);
	ret = snd_rawmidi_nonblock(out, 0);
	for (int channel = 0; channel < MIDI_CHANNELS && !ret; channel++)
		ret = silence_channel(out, channel);
	if (!ret)
		ret = snd_rawmidi_drain(out);
	snd_rawmidi_close(out);
	return ret ? error_errno(err, ERR_TRANSFER, ret, "%s", endpoint->name) : 0;
}

static int run(const struct cli_args *args, struct error *err)
{
	struct endpoint endpoint;

	if (endpoint_find(args->endpoint, &endpoint, err) ||
	    (endpoint.ours && control_set(endpoint.card, DINMIDI_CTL_PANIC, true, err)))
		return err->code;
	return !endpoint.ours || cli_flag(args, "all") ? silence_all(&endpoint, err) : 0;
}

static const struct cli_option options[] = {
	{ "all", 'a', NULL, "also end every note on every channel, held or not" },
	{ }
};

CLI_COMMAND(panic, .name = "panic",
	    .summary = "end the notes that are sounding",
	    .description = "Ends exactly the notes held on the output, and lifts the pedals that are down. Another driver's port does not know what is held, so there it always acts as with --all.",
	    .options = options, .run = run);
