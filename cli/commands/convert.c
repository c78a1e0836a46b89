// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/instruments.h"
#include "cli/shared/partial.h"
#include "cli/shared/patches.h"
#include "cli/shared/sound.h"
#include "cli/shared/soundfile.h"
#include "core/midi/midi.h"
#include "lib/store/config.h"
#include "sysex/file/hex.h"
#include "sysex/file/smf.h"
#include "sysex/file/smf_write.h"
#include "util/file.h"

static bool has_sound_option(const struct cli_args *args)
{
	static const struct cli_option sound_options[] = { SOUND_OPTIONS };

	for (size_t i = 0; i < ARRAY_SIZE(sound_options); i++)
		if (cli_flag(args, sound_options[i].name))
			return true;
	return false;
}

/* Puts the chosen patches in place of all the messages. */
static int take_patches(struct dump *dump, const struct cli_args *args,
			const struct instrument *instrument, struct error *err)
{
	enum patch_goal goal = cli_flag(args, "edit-buffer") ? GOAL_EDIT_BUFFER : GOAL_HARMLESS;
	bool wanted = patches_wanted(args) || goal == GOAL_EDIT_BUFFER;
	const char *path = args->words[0];
	struct patch_list list = {};
	int ret = 0;

	if (wanted || instrument)
		ret = dumpfile_patches(&list, dump, path, instrument, err);
	if (!ret && wanted) {
		dump_free(dump);
		ret = patches_take(&dump->bytes, &list, path, args, goal, -1, err);
	}
	patches_free(&list);
	return ret;
}

static int read_dump(struct dump *dump, const struct cli_args *args,
		     const struct instrument *instrument, struct error *err)
{
	unsigned int flags = cli_flag(args, "partial") ? DUMP_PARTIAL : 0;
	const char *path = args->words[0];
	uint8_t *content;
	size_t length;
	int ret;

	if (dumpfile_read(path, &content, &length, err))
		return error_result(err);
	if (soundfile_known(content, length) || has_sound_option(args))
		ret = sound_to_dump(&dump->bytes, path, content, length, args, err);
	else
		ret = dumpfile_parse(dump, path, content, length, instrument, flags, err);
	free(content);
	return ret ?: take_patches(dump, args, instrument, err);
}

/* Writes only what can be read again. @content is freed. */
static int write_made(const struct cli_args *args, struct bytes *content, size_t max_bytes,
		      struct error *err)
{
	const char *path = args->words[1];
	int ret;

	if (content->failed)
		ret = error_no_memory(err);
	else if (content->length > max_bytes)
		ret = error_set(err, ERR_LIMIT, "%s: it would be larger than %zu MiB: split the dump",
				path, max_bytes >> 20);
	else
		ret = file_write(path, content->data, content->length, cli_flag(args, "force"), err);
	bytes_free(content);
	return ret;
}

static int write_hex(const struct cli_args *args, const struct bytes *messages, struct error *err)
{
	struct bytes text = {};

	bytes_reserve(&text, 3 * messages->length);
	hex_write_messages(&text, messages->data, messages->length);
	return write_made(args, &text, DUMP_HEX_MAX, err);
}

/* As send has it, unless the instrument's own rules ask for more. */
static struct pause pause_after(const uint8_t *message, const uint8_t *end,
				const struct instrument *instrument)
{
	size_t length = dump_message_length(message, end - message);
	struct pause pause = {}, own;

	if ((message[0] & 0xf0) == MIDI_PROGRAM) {
		message += length;
		length = dump_message_length(message, end - message);
	}
	if (!length || message[0] != MIDI_SYSEX)
		return pause;
	pause = pause_for(&config.pauses, message, length);
	own = pause_by_instrument(&config.pauses, instrument, message, length);
	pause.gap_ms = pause.gap_ms > own.gap_ms ? pause.gap_ms : own.gap_ms;
	return pause;
}

static int write_smf(const struct cli_args *args, const struct dump *dump,
		     const struct instrument *instrument, struct error *err)
{
	const uint8_t *message = dump->bytes.data, *end = message + dump->bytes.length;
	const uint32_t *own_ms = (const uint32_t *)dump->pauses.data;
	size_t own_count = dump->pauses.length / sizeof(*own_ms), paced_inside = 0;
	struct smf_writer writer = {};
	long gap_ms = -1;

	if (cli_number(args, "gap", 0, PAUSE_GAP_MAX_MS, &gap_ms, err) || config_load(err))
		return error_result(err);
	if (dump->messages > DUMP_SMF_EVENTS_MAX)
		return error_set(err, ERR_LIMIT, "%s: it would hold more than %d events: split the dump",
				 args->words[1], DUMP_SMF_EVENTS_MAX);

	for (size_t next = 1; message < end; next++) {
		size_t length = dump_message_length(message, end - message);
		struct pause pause = pause_after(message, end, instrument);

		if (next < own_count && own_ms[next] > pause.gap_ms)
			pause.gap_ms = own_ms[next];
		if (gap_ms >= 0 && (pause.gap_ms || message[0] == MIDI_SYSEX))
			pause.gap_ms = gap_ms;
		paced_inside += pause.chunk_bytes && length > pause.chunk_bytes && message[0] == MIDI_SYSEX;
		smf_write_message(&writer, message, length, pause.gap_ms);
		message += length;
	}
	smf_write_end(&writer);
	if (paced_inside)
		cli_warn("%s: the instrument needs pauses inside a message too, which a DAW cannot make: dinmidi send can",
			 args->words[1]);
	return write_made(args, &writer.file, DUMP_FILE_MAX, err);
}

static int write_binary(const struct cli_args *args, const struct bytes *messages, struct error *err)
{
	const char *path = args->words[1], *name = strrchr(path, '/') ?: path;
	static const char *const endings[] = { ".syx", ".sysex", ".sds", ".bin" };
	bool expected = !strchr(name, '.');

	if (file_write(path, messages->data, messages->length, cli_flag(args, "force"), err))
		return error_result(err);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		expected |= cli_has_ending(path, endings[i]);
	if (!expected)
		cli_warn("%s: written as binary SysEx, like a .syx file, since convert makes no %s files%s",
			 path, strrchr(name, '.'),
			 cli_has_ending(path, ".json") ? ": dinmidi inspect --json prints JSON" : "");
	return 0;
}

static int write_sound(const struct cli_args *args, const struct bytes *messages, struct error *err)
{
	int ret = sound_save(args->words[1], messages, args, err);

	return ret == ERR_BAD_FILE ? error_prefix(err, "%s", cli_input_name(args->words[0])) : ret;
}

static int convert(const struct cli_args *args, struct error *err)
{
	const char *path = args->words[1];
	bool smf = cli_has_ending(path, ".mid") || cli_has_ending(path, ".midi");
	const struct instrument *instrument;
	struct dump dump = {};
	int ret;

	if (cli_has_ending(path, ".rmi"))
		return error_set(err, ERR_USAGE, "%s: RMID files are only read: end the name in .mid",
				 path);
	if (cli_flag(args, "gap") && !smf)
		return error_set(err, ERR_USAGE, "%s: --gap is for a .mid file, since no other holds pauses",
				 path);

	ret = instruments_find(&instrument, cli_value(args, "instrument"), err) ?:
	      read_dump(&dump, args, instrument, err);
	if (!ret && smf)
		ret = write_smf(args, &dump, instrument, err);
	else if (!ret && soundfile_named(path))
		ret = write_sound(args, &dump.bytes, err);
	else if (!ret && (cli_has_ending(path, ".txt") || cli_has_ending(path, ".hex")))
		ret = write_hex(args, &dump.bytes, err);
	else if (!ret)
		ret = write_binary(args, &dump.bytes, err);
	dump_free(&dump);
	return ret;
}

static const struct cli_option options[] = {
	DUMPFILE_PARTIAL_OPTION,
	OPTION_FORCE,
	INSTRUMENT_OPTION,
	PATCH_OPTIONS,
	{ "edit-buffer", 0, NULL, "address the patches to the edit buffer, where they overwrite nothing" },
	{ "gap", 0, "MS", "in a .mid file, the pause after each SysEx (the instrument's)" },
	SOUND_OPTIONS,
	{}
};

static const struct cli_example examples[] = {
	{ "Write a dump as hex text, to edit it", "dinmidi convert bank.syx bank.txt" },
	{ "Take the third patch out of a bank", "dinmidi convert --patch 3 bank.syx patch.syx" },
	{ "Make a MIDI file for a DAW, with the pauses in it", "dinmidi convert bank.syx bank.mid" },
	{}
};

CLI_COMMAND(convert,
	.name = "convert",
	.usage = "IN OUT",
	.summary = "turn a dump or a sound into another kind of file, or take patches out",
	.description = "IN is any dump file, or a sound, which becomes a Sample Dump. Its content decides.\nOUT's name chooses what is written: hex text for .txt and .hex, a Standard MIDI File with the instrument's pauses for .mid, the sound in a Sample Dump for .wav, .aif, .aiff and .flac, and for .syx, .sds or any other name exactly the bytes that send would send. Either may be - for standard input or output.\n--patch takes patches by the numbers and names that inspect lists. One patch out of a whole bank is addressed to the edit buffer. Others keep their slots, if the instrument has a message for that.",
	.topic = TOPIC_FILES,
	.examples = examples,
	.port = CLI_NO_PORT,
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.run = convert,
);
