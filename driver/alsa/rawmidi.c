// SPDX-License-Identifier: GPL-2.0-or-later
#include "driver/alsa/rawmidi.h"
#include "driver/alsa/rawmidi_in.h"
#include "driver/alsa/rawmidi_out.h"
#include "driver/card.h"

/* Its being here keeps ALSA from making its own bridge to the sequencer. */
static int rawmidi_dev_register(struct snd_rawmidi *rawmidi)
{
	return 0;
}

static const struct snd_rawmidi_global_ops rawmidi_global_ops = {
	.dev_register = rawmidi_dev_register,
};

int dinmidi_rawmidi_create(struct dinmidi_port *port, unsigned int subdevices)
{
	struct snd_card *alsa = port->card->alsa;
	struct snd_rawmidi_substream *substream;
	struct snd_rawmidi *rawmidi;
	int err, stream;

	BUILD_BUG_ON(SNDRV_RAWMIDI_DEVICES < DINMIDI_RAW_PORTS_MAX);
	if (port->midi.number >= DINMIDI_RAW_PORTS_MAX)
		return 0;
	err = snd_rawmidi_new(alsa, DINMIDI_DRIVER, port->midi.number, subdevices, subdevices,
			      &rawmidi);
	if (err)
		return err;
	dinmidi_card_name_port(port, alsa->shortname, "", rawmidi->name, sizeof(rawmidi->name));
	rawmidi->info_flags = SNDRV_RAWMIDI_INFO_OUTPUT | SNDRV_RAWMIDI_INFO_INPUT |
			      SNDRV_RAWMIDI_INFO_DUPLEX;
	rawmidi->private_data = port;
	rawmidi->ops = &rawmidi_global_ops;
	snd_rawmidi_set_ops(rawmidi, SNDRV_RAWMIDI_STREAM_INPUT, &dinmidi_rawmidi_in_ops);
	snd_rawmidi_set_ops(rawmidi, SNDRV_RAWMIDI_STREAM_OUTPUT, &dinmidi_rawmidi_out_ops);
	for (stream = 0; stream <= SNDRV_RAWMIDI_STREAM_LAST; stream++)
		list_for_each_entry(substream, &rawmidi->streams[stream].substreams, list)
			scnprintf(substream->name, sizeof(substream->name), "%.28s %d",
				  rawmidi->name, substream->number + 1);
	return 0;
}
