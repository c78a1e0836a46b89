// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/shared/dumpfile.h"
#include "sysex/instrument/checksum.h"
#include "sysex/message/message.h"
#include "util/file.h"

void dumpfile_warn(const struct dump *dump, const char *path)
{
	const char *name = cli_input_name(path);

	for (size_t i = 0; i < dump->warning_count && i < DUMP_WARNINGS_MAX; i++)
		cli_warn("%s: %s", name, dump->warnings[i]);
	if (dump->warning_count > DUMP_WARNINGS_MAX)
		cli_warn("%s: and %zu more warnings", name, dump->warning_count - DUMP_WARNINGS_MAX);
}

int dumpfile_parse(struct dump *dump, const char *path, const uint8_t *content, size_t length,
		   unsigned int flags, struct error *err)
{
	enum dump_result result = dump_read(dump, content, length, flags);

	dumpfile_warn(dump, path);
	if (result == DUMP_OK || (result == DUMP_NO_SYSEX && flags & DUMPFILE_SONG_OK))
		return 0;
	error_format(err, ERR_BAD_FILE, "%s: %s", cli_input_name(path), dump->error);
	if (result == DUMP_CUT && dump->messages)
		error_append(err, "; --partial takes the %zu whole message%s before that",
			     dump->messages, dump->messages == 1 ? "" : "s");
	return error_result(err);
}

int dumpfile_load(struct dump *dump, const char *path, unsigned int flags, struct error *err)
{
	uint8_t *content;
	size_t length;
	int ret;

	*dump = (struct dump){};
	if (file_read(path, DUMP_FILE_MAX, &content, &length, err))
		return error_result(err);
	ret = dumpfile_parse(dump, path, content, length, flags, err);
	free(content);
	return ret;
}

int dumpfile_typed(struct bytes *out, int count, char *const words[], struct error *err)
{
	char error[MESSAGE_ERROR_MAX];
	size_t at = out->length, length;

	if (!message_from_words(out, count, words, error))
		return error_set(err, ERR_USAGE, "%s", error);

	for (; at < out->length; at += length) {
		const uint8_t *message = out->data + at;

		length = dump_message_length(message, out->length - at);
		if (checksum_judge(message, length) == CHECKSUM_WRONG)
			cli_warn("the checksum is %02X where %02X is right: write cs to have it filled in",
				 message[length - 2], checksum_expected(message, length));
	}
	return 0;
}
