// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/instruments.h"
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

/* A look at the start of a large file saves reading it in vain. A pipe allows no such look. */
static size_t most_to_read(const char *path)
{
	uint8_t start[DUMP_SAMPLE_BYTES];
	struct stat status;
	bool large;
	int fd;

	if (!strcmp(path, "-") || stat(path, &status) || S_ISFIFO(status.st_mode))
		return DUMP_HEX_MAX;
	if (status.st_size <= DUMP_FILE_MAX)
		return DUMP_FILE_MAX;
	fd = open(path, O_RDONLY | O_CLOEXEC);
	large = fd >= 0 && read(fd, start, sizeof(start)) == sizeof(start) &&
		dump_may_be_large(start, sizeof(start));
	if (fd >= 0)
		close(fd);
	return large ? DUMP_HEX_MAX : DUMP_FILE_MAX;
}

int dumpfile_read(const char *path, uint8_t **content, size_t *length, struct error *err)
{
	if (file_read(path, most_to_read(path), content, length, err))
		return error_result(err);
	if (*length <= DUMP_FILE_MAX || dump_may_be_large(*content, *length))
		return 0;
	free(*content);
	return error_set(err, ERR_LIMIT, "%s: larger than the limit of %d MiB", path,
			 DUMP_FILE_MAX >> 20);
}

int dumpfile_parse(struct dump *dump, const char *path, const uint8_t *content, size_t length,
		   const struct instrument *instrument, unsigned int flags, struct error *err)
{
	enum dump_result result;

	instruments_load();
	result = dump_read_as(dump, content, length, instrument, flags);
	dumpfile_warn(dump, path);
	if (result == DUMP_OK || (result == DUMP_NO_SYSEX && flags & DUMPFILE_SONG_OK))
		return 0;
	error_format(err, ERR_BAD_FILE, "%s: %s", cli_input_name(path), dump->error);
	if (result == DUMP_CUT && dump->messages)
		error_append(err, "; --partial takes the %zu whole message%s before that",
			     dump->messages, dump->messages == 1 ? "" : "s");
	return error_result(err);
}

int dumpfile_load_as(struct dump *dump, const char *path, const struct instrument *instrument,
		     unsigned int flags, struct error *err)
{
	uint8_t *content;
	size_t length;
	int ret;

	*dump = (struct dump){};
	if (dumpfile_read(path, &content, &length, err))
		return error_result(err);
	ret = dumpfile_parse(dump, path, content, length, instrument, flags, err);
	free(content);
	return ret;
}

int dumpfile_load(struct dump *dump, const char *path, unsigned int flags, struct error *err)
{
	return dumpfile_load_as(dump, path, NULL, flags, err);
}

int dumpfile_patches(struct patch_list *list, const struct dump *dump, const char *path,
		     const struct instrument *instrument, struct error *err)
{
	const struct instrument *other;

	if (patches_read(list, dump->bytes.data, dump->bytes.length, instrument, err))
		return error_prefix(err, "%s", cli_input_name(path));
	if (!instrument || list->instrument)
		return 0;

	patches_free(list);
	patches_read(list, dump->bytes.data, dump->bytes.length, NULL, err);
	other = list->instrument;
	patches_free(list);
	error_format(err, ERR_BAD_FILE, "%s: it holds no message of the %s", cli_input_name(path),
		     instrument->name);
	return other ? error_append(err, ", but is for the %s", other->name) : ERR_BAD_FILE;
}

int dumpfile_typed(struct bytes *out, int count, char *const words[], struct error *err)
{
	char error[MESSAGE_ERROR_MAX];
	size_t at = out->length, length;

	instruments_load();
	if (!message_from_words(out, count, words, error))
		return error_set(err, ERR_USAGE, "%s", error);

	/* "cc 7 64" is valid hex, and has always been sent as such. */
	if (out->length - at == 4 && out->data[at] == 0xcc && out->data[at + 2] == 0xcc)
		cli_warn("'cc' is read as hex, so these are two program changes on channel 13: %s",
			 "to send a controller, write 'controller' in its place");
	for (; at < out->length; at += length) {
		const uint8_t *message = out->data + at;
		struct checksum_place wrong;

		length = dump_message_length(message, out->length - at);
		if (checksum_find_wrong(message, length, &wrong) == CHECKSUM_WRONG)
			cli_warn("the checksum is %02X where %02X is right: write cs to have it filled in",
				 message[wrong.at], wrong.right);
	}
	return 0;
}
