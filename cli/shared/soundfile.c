// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/shared/soundfile.h"
#include "sysex/file/dump.h"
#include "util/number.h"

#define CHANNEL_MIX	0
#define CHUNK_HEADER	8
#define FULL_SCALE	2147483648.0
#define MIDDLE_C	60

/* A file in memory. Only one that is written has a capacity. */
struct memory {
	struct bytes bytes;
	sf_count_t at;
};

static sf_count_t memory_length(void *user)
{
	return ((struct memory *)user)->bytes.length;
}

static sf_count_t memory_tell(void *user)
{
	return ((struct memory *)user)->at;
}

static sf_count_t memory_seek(sf_count_t offset, int whence, void *user)
{
	struct memory *memory = user;
	sf_count_t base = whence == SEEK_SET ? 0 :
			  whence == SEEK_CUR ? memory->at : memory_length(user);

	if (__builtin_add_overflow(base, offset, &offset) || offset < 0)
		return -1;
	memory->at = offset;
	return offset;
}

static sf_count_t memory_read(void *out, sf_count_t count, void *user)
{
	struct memory *memory = user;

	if (count > memory_length(user) - memory->at)
		count = memory_length(user) - memory->at;
	if (count <= 0)
		return 0;
	memcpy(out, memory->bytes.data + memory->at, count);
	memory->at += count;
	return count;
}

static sf_count_t memory_write(const void *in, sf_count_t count, void *user)
{
	struct memory *memory = user;

	while (memory_length(user) < memory->at + count)
		if (!bytes_add(&memory->bytes, 0))
			return 0;
	if (count)
		memcpy(memory->bytes.data + memory->at, in, count);
	memory->at += count;
	return count;
}

static SNDFILE *memory_open(struct memory *memory, int mode, SF_INFO *info)
{
	static SF_VIRTUAL_IO calls = {
		memory_length, memory_seek, memory_read, memory_write, memory_tell
	};

	return sf_open_virtual(&calls, mode, info, memory);
}

/* Some sound formats have a mark of two bytes, which a librarian's header can have by chance. */
static bool is_mostly_midi(const uint8_t *content, size_t length)
{
	struct dump dump;
	bool mostly = dump_read(&dump, content, length, DUMP_PARTIAL) == DUMP_OK &&
		      dump.sysex_messages && dump.bytes.length > length / 2;

	dump_free(&dump);
	return mostly;
}

bool soundfile_known(const uint8_t *content, size_t length)
{
	struct memory memory = { .bytes = { (uint8_t *)content, length } };
	SF_INFO info = { 0 };
	SNDFILE *file;

	/* The byte order mark of UTF-16 would pass for the start of an MPEG frame. */
	if (length < 2 || content[0] == MIDI_SYSEX || (content[0] == 0xff && content[1] == 0xfe))
		return false;
	file = memory_open(&memory, SFM_READ, &info);
	if (!file)
		return false;
	sf_close(file);
	return !is_mostly_midi(content, length);
}

static int format_named(const char *path)
{
	if (cli_has_ending(path, ".aif") || cli_has_ending(path, ".aiff"))
		return SF_FORMAT_AIFF;
	if (cli_has_ending(path, ".flac"))
		return SF_FORMAT_FLAC;
	return cli_has_ending(path, ".wav") ? SF_FORMAT_WAV : 0;
}

bool soundfile_named(const char *path)
{
	return format_named(path);
}

static int choose_channel(const char *text, int channels, long *channel, struct error *err)
{
	char answer[32];

	if (!text && channels > 1 && isatty(STDIN_FILENO) && isatty(STDERR_FILENO)) {
		fprintf(stderr, "The file has %d channels, and a sample has one. ", channels);
		fputs("Which: left, right, mix or a number? ", stderr);
		if (fgets(answer, sizeof(answer), stdin))
			text = strtok(answer, " \t\n");
	}
	if (!text && channels > 1)
		return error_set(err, ERR_USAGE,
				 "it has %d channels, and a sample has one: choose with --channel left, right or mix",
				 channels);
	if (!text || !strcmp(text, "left"))
		*channel = 1;
	else if (!strcmp(text, "right") && channels > 1)
		*channel = 2;
	else if (!strcmp(text, "mix"))
		*channel = CHANNEL_MIX;
	else if (number_parse("", text, 1, channels, channel, err))
		return error_set(err, ERR_USAGE, "it has %d channel%s, and none called '%s'",
				 channels, channels == 1 ? "" : "s", text);
	return 0;
}

static uint8_t bits_of(int format)
{
	switch (format & SF_FORMAT_SUBMASK) {
	case SF_FORMAT_PCM_S8:
	case SF_FORMAT_PCM_U8:
		return 8;
	case SF_FORMAT_PCM_24:
	case SF_FORMAT_FLOAT:
	case SF_FORMAT_DOUBLE:
		return 24;
	case SF_FORMAT_PCM_32:
		return SAMPLE_BITS_MAX;
	default:
		return 16;
	}
}

/* A double holds every PCM value exactly, and is the only way to scale a float file. */
static int read_words(struct sample *sample, SNDFILE *file, const SF_INFO *info, long channel,
		      struct error *err)
{
	double *frame = calloc(info->channels, sizeof(*frame));
	uint32_t clipped = 0;

	sample->words = calloc(info->frames, sizeof(*sample->words));
	while (frame && sample->words && sample->length < info->frames &&
	       sf_readf_double(file, frame, 1) == 1) {
		double value = channel == CHANNEL_MIX ? 0 : frame[channel - 1];

		for (int i = 0; channel == CHANNEL_MIX && i < info->channels; i++)
			value += frame[i] / info->channels;
		clipped += fabs(value) > 1;
		value = isnan(value) ? 0 : fmax(fmin(value * FULL_SCALE, INT32_MAX), INT32_MIN);
		sample->words[sample->length++] = lrint(value);
	}
	free(frame);
	if (clipped)
		cli_warn("%u words are louder than full scale, and are clipped", clipped);
	if (sample->length == info->frames)
		return 0;
	free(sample->words);
	return error_set(err, ERR_BAD_FILE, "only %u of its %lld frames can be read",
			 sample->length, (long long)info->frames);
}

static void read_loops(struct sample *sample, SNDFILE *file)
{
	SF_INSTRUMENT instrument;

	if (!sf_command(file, SFC_GET_INSTRUMENT, &instrument, sizeof(instrument)))
		return;
	for (int i = 0; i < instrument.loop_count && i < SAMPLE_LOOPS_MAX; i++) {
		/* libsndfile's end is the first frame after the loop. */
		uint32_t first = instrument.loops[i].start, end = instrument.loops[i].end;
		int mode = instrument.loops[i].mode;

		if (mode == SF_LOOP_NONE)
			continue;
		/* Some editors store the frame after the loop themselves. */
		end -= end == sample->length + 1;
		if (mode == SF_LOOP_BACKWARD || first + 1ULL >= end || end > sample->length) {
			cli_warn("loop %d is left out: it runs backward, outside the sound, or over one word",
				 i + 1);
			continue;
		}
		sample->loops[sample->loop_count++] = (struct sample_loop){
			.first = first, .last = end - 1,
			.type = mode == SF_LOOP_FORWARD ? SAMPLE_LOOP_FORWARD :
							  SAMPLE_LOOP_ALTERNATING,
		};
	}
}

static int read_sound(struct sample *sample, SNDFILE *file, const SF_INFO *info,
		      const char *channel_name, struct error *err)
{
	const char *title = sf_get_string(file, SF_STR_TITLE);
	long channel;

	*sample = (struct sample){
		.bits = bits_of(info->format),
		.period_ns = sample_period_ns(info->samplerate),
	};
	if (!info->frames)
		return error_set(err, ERR_BAD_FILE, "it holds no sound");
	if (info->frames > SAMPLE_FIELD_MAX)
		return error_set(err, ERR_LIMIT,
				 "it has %lld frames, and a Sample Dump holds %d: shorten it",
				 (long long)info->frames, SAMPLE_FIELD_MAX);
	if (!sample->period_ns || sample->period_ns > SAMPLE_FIELD_MAX)
		return error_set(err, ERR_LIMIT,
				 "a Sample Dump cannot state a rate of %d Hz: the lowest is 477 Hz",
				 info->samplerate);
	if (choose_channel(channel_name, info->channels, &channel, err) ||
	    read_words(sample, file, info, channel, err))
		return err->code;
	read_loops(sample, file);
	if (title)
		sample_set_name(sample, title, strlen(title));
	return 0;
}

/*
 * libsndfile takes what is there of a WAV or an AIFF. Writers miscount by a
 * chunk's header, and one that wrote to a pipe states about 2 or 4 GiB.
 */
static void warn_if_cut(const uint8_t *content, size_t length)
{
	uint32_t stated;

	if (length < CHUNK_HEADER || (memcmp(content, "RIFF", 4) && memcmp(content, "FORM", 4)))
		return;
	memcpy(&stated, content + 4, sizeof(stated));
	stated = content[0] == 'R' ? le32toh(stated) : be32toh(stated);
	if (stated > length && stated < 1 << 30)
		cli_warn("the sound file is cut short: it has %zu of its %u bytes", length,
			 stated + CHUNK_HEADER);
}

int soundfile_read(struct sample *sample, const uint8_t *content, size_t length,
		   const char *channel, struct error *err)
{
	struct memory memory = { .bytes = { (uint8_t *)content, length } };
	SF_INFO info = { 0 };
	SNDFILE *file = memory_open(&memory, SFM_READ, &info);
	int ret;

	if (!file)
		return error_set(err, ERR_BAD_FILE, "%s", sf_strerror(NULL));
	warn_if_cut(content, length);
	ret = read_sound(sample, file, &info, channel, err);
	sf_close(file);
	return ret;
}

static void write_loops(SNDFILE *file, const struct sample *sample)
{
	SF_INSTRUMENT instrument = {
		.gain = 1, .basenote = MIDDLE_C, .velocity_hi = 127, .key_hi = 127,
		.loop_count = sample->loop_count,
	};

	for (size_t i = 0; i < sample->loop_count; i++) {
		instrument.loops[i].mode = sample->loops[i].type == SAMPLE_LOOP_FORWARD ?
					   SF_LOOP_FORWARD : SF_LOOP_ALTERNATING;
		instrument.loops[i].start = sample->loops[i].first;
		instrument.loops[i].end = sample->loops[i].last + 1;
	}
	sf_command(file, SFC_SET_INSTRUMENT, &instrument, sizeof(instrument));
}

static int encoding_for(int format, unsigned int bits)
{
	if (bits <= 8)
		return format == SF_FORMAT_WAV ? SF_FORMAT_PCM_U8 : SF_FORMAT_PCM_S8;
	if (bits <= 16)
		return SF_FORMAT_PCM_16;
	return bits <= 24 ? SF_FORMAT_PCM_24 : SF_FORMAT_PCM_32;
}

int soundfile_write(struct bytes *out, const char *path, const struct sample *sample,
		    struct error *err)
{
	int format = format_named(path) ?: SF_FORMAT_WAV;
	SF_INFO info = {
		.samplerate = sample_rate_hz(sample->period_ns),
		.channels = 1,
		.format = format | encoding_for(format, sample->bits),
	};
	struct memory memory = { 0 };
	SNDFILE *file = memory_open(&memory, SFM_WRITE, &info);
	bool whole = false;

	if (file) {
		if (sample->name[0])
			sf_set_string(file, SF_STR_TITLE, sample->name);
		if (sample->loop_count && format == SF_FORMAT_WAV)
			write_loops(file, sample);
		else if (sample->loop_count)
			cli_warn("%s: the loops are left out: only WAV and .sds keep them", path);
		whole = sf_write_int(file, sample->words, sample->length) == sample->length;
		whole &= !sf_close(file);
	}
	*out = memory.bytes;
	if (out->failed)
		return error_no_memory(err);
	if (!whole)
		return error_set(err, ERR_OUTPUT,
				 "%s: that format cannot hold %u bits at %d Hz: use .wav", path,
				 sample->bits, info.samplerate);
	return 0;
}
