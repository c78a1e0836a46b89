// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/partial.h"
#include "cli/shared/sound.h"
#include "cli/shared/soundfile.h"
#include "sysex/file/hex.h"
#include "util/file.h"

static bool has_sound_option(const struct cli_args *args)
{
	static const struct cli_option sound_options[] = { SOUND_OPTIONS };

	for (size_t i = 0; i < ARRAY_SIZE(sound_options); i++)
		if (cli_flag(args, sound_options[i].name))
			return true;
	return false;
}

static int read_messages(struct bytes *messages, const struct cli_args *args, struct error *err)
{
	unsigned int flags = cli_flag(args, "partial") ? DUMP_PARTIAL : 0;
	const char *path = args->words[0];
	struct dump dump;
	uint8_t *content;
	size_t length;
	int ret;

	if (file_read(path, DUMP_FILE_MAX, &content, &length, err))
		return error_result(err);
	if (soundfile_known(content, length) || has_sound_option(args)) {
		ret = sound_to_dump(messages, path, content, length, args, err);
	} else {
		ret = dumpfile_parse(&dump, path, content, length, NULL, flags, err);
		*messages = dump.bytes;
		dump.bytes = (struct bytes){};
		dump_free(&dump);
	}
	free(content);
	return ret;
}

static int write_hex(const char *path, const struct bytes *messages, bool overwrite,
		     struct error *err)
{
	struct bytes text = {};
	int ret;

	hex_write_messages(&text, messages->data, messages->length);
	ret = text.failed ? error_no_memory(err) :
			    file_write(path, text.data, text.length, overwrite, err);
	bytes_free(&text);
	return ret;
}

static int write_sound(const struct cli_args *args, const struct bytes *messages, struct error *err)
{
	int ret = sound_save(args->words[1], messages, args, err);

	return ret == ERR_BAD_FILE ? error_prefix(err, "%s", cli_input_name(args->words[0])) : ret;
}

static int convert(const struct cli_args *args, struct error *err)
{
	bool overwrite = cli_flag(args, "force");
	const char *path = args->words[1];
	struct bytes messages = {};
	int ret;

	if (cli_has_ending(path, ".mid") || cli_has_ending(path, ".midi") ||
	    cli_has_ending(path, ".rmi"))
		return error_set(err, ERR_USAGE,
				 "%s: Standard MIDI Files are only read: end the name in .syx",
				 path);

	ret = read_messages(&messages, args, err);
	if (!ret && soundfile_named(path))
		ret = write_sound(args, &messages, err);
	else if (!ret && (cli_has_ending(path, ".txt") || cli_has_ending(path, ".hex")))
		ret = write_hex(path, &messages, overwrite, err);
	else if (!ret)
		ret = file_write(path, messages.data, messages.length, overwrite, err);
	bytes_free(&messages);
	return ret;
}

static const struct cli_option options[] = {
	DUMPFILE_PARTIAL_OPTION,
	OPTION_FORCE,
	SOUND_OPTIONS,
	{}
};

CLI_COMMAND(convert,
	.name = "convert",
	.usage = "IN OUT",
	.summary = "turn a dump or a sound into another kind of file",
	.description = "IN is any dump file, or a sound, which becomes a Sample Dump. Its content decides.\nOUT's name chooses what is written: hex text for .txt and .hex, the sound in a Sample Dump for .wav, .aif, .aiff and .flac, and for .syx, .sds or any other name exactly the bytes that send would send. Either may be - for standard input or output.",
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.run = convert,
);
