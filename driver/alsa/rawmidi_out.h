/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Raw writers. The rawmidi device's private data is its struct dinmidi_port. */
#ifndef DINMIDI_DRIVER_ALSA_RAWMIDI_OUT_H
#define DINMIDI_DRIVER_ALSA_RAWMIDI_OUT_H

#include <sound/rawmidi.h>

extern const struct snd_rawmidi_ops dinmidi_rawmidi_out_ops;

#endif
