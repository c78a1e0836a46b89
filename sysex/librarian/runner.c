// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/runner.h"

int runner_run(struct runner *runner, enum transfer_kind kind, struct transfer_script *script,
	       const struct bytes *data, struct bytes *received, struct error *err)
{
	struct transfer_options options = runner->options;
	size_t cues = script ? script_cue_count(script) : 0;
	struct bytes encoded = { 0 };
	int ret;

	options.kind = kind;
	if (script) {
		script_encode(&encoded, script);
		script_free(script);
		options.flags |= TRANSFER_SCRIPTED;
		options.script = encoded.data;
		options.script_length = encoded.length;
	}
	if (encoded.failed || data->failed)
		ret = error_no_memory(err);
	else if (cues > SCRIPT_CUES_MAX)
		ret = error_set(err, ERR_LIMIT,
				"at most %d messages of one job can have rules of their own: split the file",
				SCRIPT_CUES_MAX);
	else
		ret = runner->run(runner, &options, data, received, err);
	bytes_free(&encoded);
	return ret;
}

static __printf(3, 0) void tell(struct runner *runner, bool warning, const char *format,
				va_list arguments)
{
	struct bytes text = { 0 };

	bytes_vprintf(&text, format, arguments);
	runner->tell(runner, warning, bytes_text(&text));
	bytes_free(&text);
}

void runner_note(struct runner *runner, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	tell(runner, false, format, arguments);
	va_end(arguments);
}

void runner_warn(struct runner *runner, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	tell(runner, true, format, arguments);
	va_end(arguments);
}
