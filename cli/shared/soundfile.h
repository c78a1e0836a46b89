/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sound files, through libsndfile. They are held in memory, so that a write can be atomic. */
#ifndef DINMIDI_CLI_SHARED_SOUNDFILE_H
#define DINMIDI_CLI_SHARED_SOUNDFILE_H

#include "sysex/standard/sample_dump.h"
#include "util/error.h"

/* Whether @content is a sound file, other than a Sample Dump. */
bool soundfile_known(const uint8_t *content, size_t length);
/* Whether @path ends as a sound file's name does: .wav, .aif, .aiff or .flac. */
bool soundfile_named(const char *path);

/*
 * @channel is "left", "right", "mix", a number from 1, or NULL to ask for one if
 * there is a choice. On success the caller frees @sample->words.
 */
int soundfile_read(struct sample *sample, const uint8_t *content, size_t length,
		   const char *channel, struct error *err);

/* Fills the empty @file, in the format that @path names, or else as WAV. */
int soundfile_write(struct bytes *file, const char *path, const struct sample *sample,
		    struct error *err);

#endif
