// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/sound.h"
#include "cli/shared/soundfile.h"
#include "util/file.h"
#include "util/number.h"

static int decode(struct sample *sample, const struct bytes *dump, bool partial, struct error *err)
{
	char fault[SAMPLE_ERROR_MAX];

	if (!sample_dump_decode(sample, dump->data, dump->length, fault))
		return error_set(err, ERR_BAD_FILE, "not a whole Sample Dump: %s", fault);
	if (sample->words_missing && !partial) {
		free(sample->words);
		return error_set(err, ERR_BAD_FILE,
				 "not a whole Sample Dump: it is cut short after %u of %u words; dinmidi convert --partial takes those",
				 sample->length, sample->length + sample->words_missing);
	}
	if (sample->words_missing)
		cli_warn("the sample is cut short: it has %u of the %u words that its header states",
			 sample->length, sample->length + sample->words_missing);
	if (sample->packets_left_out)
		cli_warn("left out the packets after the %u words that the header states: %u",
			 sample->length, sample->packets_left_out);
	if (sample->loops_left_out)
		cli_warn("left out the loops past %d, or that are neither forward nor alternating: %u",
			 SAMPLE_LOOPS_MAX, sample->loops_left_out);
	return 0;
}

static int read_dump(struct sample *sample, const char *path, const uint8_t *content,
		     size_t length, bool partial, struct error *err)
{
	struct dump dump;
	int ret;

	if (dump_read(&dump, content, length, partial ? DUMP_PARTIAL : 0) != DUMP_OK)
		ret = error_set(err, ERR_BAD_FILE, "neither a sound file nor a Sample Dump: %s",
				dump.error);
	else
		ret = decode(sample, &dump.bytes, partial, err);
	if (!ret)
		dumpfile_warn(&dump, path);
	/* Bits below the stated size are filler, and must not round a word up. */
	for (uint32_t i = 0; !ret && i < sample->length; i++)
		sample->words[i] &= UINT32_MAX << (32 - sample->bits);
	dump_free(&dump);
	return ret;
}

static int set_loop(struct sample *sample, const char *text, struct error *err)
{
	char copy[64], *rest = copy;
	long first, last;

	sample->loop_count = 0;
	if (!strcmp(text, "none"))
		return 0;
	snprintf(copy, sizeof(copy), "%s", text);
	if (!strchr(copy, ':'))
		return error_set(err, ERR_USAGE, "--loop takes FIRST:LAST[:alternating] or none");
	if (number_parse("the loop's first word", strsep(&rest, ":"), 0, sample->length - 1L,
			 &first, err) ||
	    number_parse("the loop's last word", strsep(&rest, ":"), first + 1,
			 sample->length - 1L, &last, err))
		return err->code;
	if (rest && strcmp(rest, "alternating") && strcmp(rest, "forward"))
		return error_set(err, ERR_USAGE, "a loop is forward or alternating, not '%s'", rest);
	sample->loops[sample->loop_count++] = (struct sample_loop){
		.first = first, .last = last,
		.type = rest && *rest == 'a' ? SAMPLE_LOOP_ALTERNATING : SAMPLE_LOOP_FORWARD,
	};
	return 0;
}

static int apply_options(struct sample *sample, const struct cli_args *args, struct error *err)
{
	long number = sample->number, device = sample->device, bits = sample->bits;
	const char *name = cli_value(args, "name"), *loop = cli_value(args, "loop");

	if (cli_number(args, "number", 0, SAMPLE_NUMBER_MAX, &number, err) ||
	    cli_number(args, "device", 0, SYSEX_ALL_DEVICES, &device, err) ||
	    cli_number(args, "bits", SAMPLE_BITS_MIN, SAMPLE_BITS_MAX, &bits, err) ||
	    (loop && set_loop(sample, loop, err)))
		return err->code;
	if (name && strlen(name) > SAMPLE_NAME_MAX)
		return error_set(err, ERR_USAGE, "--name takes at most %d characters",
				 SAMPLE_NAME_MAX);
	if (name)
		sample_set_name(sample, name, strlen(name));
	sample->number = number;
	sample->device = device;
	sample->bits = bits;
	return 0;
}

int sound_to_dump(struct bytes *dump, const char *path, const uint8_t *content, size_t length,
		  const struct cli_args *args, struct error *err)
{
	struct sample sample;
	int ret;

	if (soundfile_known(content, length))
		ret = soundfile_read(&sample, content, length, cli_value(args, "channel"), err);
	else
		ret = read_dump(&sample, path, content, length, cli_flag(args, "partial"), err);
	if (ret)
		return error_prefix(err, "%s", cli_input_name(path));
	ret = apply_options(&sample, args, err);
	if (!ret)
		sample_dump_encode(dump, &sample);
	free(sample.words);
	return dump->failed ? error_no_memory(err) : ret;
}

int sound_save(const char *path, const struct bytes *dump, const struct cli_args *args,
	       struct error *err)
{
	bool overwrite = cli_flag(args, "force");
	struct bytes file = { 0 };
	struct sample sample;
	int ret;

	if (cli_has_ending(path, ".sds") || cli_has_ending(path, ".syx"))
		return file_write(path, dump->data, dump->length, overwrite, err);
	if (decode(&sample, dump, cli_flag(args, "partial"), err))
		return err->code;
	ret = soundfile_write(&file, path, &sample, err) ?:
	      file_write(path, file.data, file.length, overwrite, err);
	free(sample.words);
	bytes_free(&file);
	return ret;
}
