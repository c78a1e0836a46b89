// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "cli/report/gather.h"
#include "cli/shared/partial.h"
#include "lib/alsa/endpoint.h"
#include "util/escape.h"
#include "util/file.h"

#define DINMIDI(...) ((const char *const []){ "dinmidi", __VA_ARGS__, NULL })

static void add_part(struct bytes *text, const char *title, void (*gather)(struct bytes *text))
{
	bytes_printf(text, "%s== %s ==\n", text->length ? "\n" : "", title);
	gather(text);
}

/* The title is the command, so that the reader can run it again. */
static int add_command(struct bytes *text, const char *const words[])
{
	bytes_printf(text, "\n==");
	for (const char *const *word = words; *word; word++)
		bytes_printf(text, " %s", ESCAPED(*word));
	bytes_printf(text, " ==\n");
	return gather_command(text, words);
}

/* @loop is the port to measure, or NULL. Returns the exit code of that measurement. */
static int gather_all(struct bytes *text, const char *loop)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, true), code = 0;

	add_part(text, "Versions", gather_versions);
	add_part(text, "USB serial ports", gather_serial_ports);
	/* First, so that the counters and the logs show what went wrong during it. */
	if (loop)
		code = add_command(text, DINMIDI("latency", "-p", loop));
	add_command(text, DINMIDI("doctor"));
	add_command(text, DINMIDI("status"));
	add_command(text, DINMIDI("status", "--json"));
	for (int i = 0; i < count; i++)
		add_command(text, DINMIDI("set", "-p", endpoints[i].name));
	add_part(text, "The kernel's log", gather_kernel_log);
	add_part(text, "The daemon's log", gather_daemon_log);
	return code;
}

static int run(const struct cli_args *args, struct error *err)
{
	bool overwrite = cli_flag(args, "force"), measures = cli_flag(args, "latency");
	const char *path = args->count ? args->words[0] : "-";
	struct bytes text = {};
	struct endpoint loop;
	int latency, ret;

	if (args->endpoint && !measures)
		return error_set(err, ERR_USAGE, "-p goes with --latency: the rest of a report covers all ports");
	if (file_check_writable(path, overwrite, err) ||
	    (measures && endpoint_find(args->endpoint, &loop, err)))
		return err->code;
	if (measures)
		cli_note("measuring %s, which takes a few seconds", endpoint_label(&loop));

	latency = gather_all(&text, measures ? loop.name : NULL);
	ret = text.failed ? error_no_memory(err) : file_write(path, text.data, text.length, overwrite, err);
	bytes_free(&text);
	if (ret)
		return ret;
	if (strcmp(path, "-"))
		cli_note("wrote the report to %s, and sent it nowhere: read it before you pass it on", path);
	if (latency)
		return error_set(err, latency,
				 "the latency could not be measured in full, and the report says why: is there a cable from MIDI OUT to MIDI IN?");
	return 0;
}

static const struct cli_option options[] = {
	{ "latency", 'l', NULL, "also run dinmidi latency, which needs a cable from MIDI OUT to MIDI IN" },
	OPTION_FORCE,
	{ }
};

static const struct cli_example report_examples[] = {
	{ "Save a report, to attach to a question or a bug report", "sudo dinmidi report facts.txt" },
	{ "With a cable from MIDI OUT to MIDI IN, also measure the interface",
	  "sudo dinmidi report --latency --force facts.txt" },
	{ }
};

CLI_COMMAND(report, .name = "report", .usage = "[FILE]",
	    .summary = "gather the facts that someone needs to help you",
	    .description = "Writes the versions, the USB ids, what doctor and status say, the settings, and the kernel's and the daemon's log lines about dinmidi to FILE, or else to standard output. It changes nothing, and does not use the network. Run it with sudo, or the logs may be left out.\n"
			   "A report can hold USB serial numbers and the names of programs and files, so read it before you pass it on.",
	    .topic = TOPIC_CHECKING,
	    .port = "with --latency, the port that has the cable; without it, port 0 of the only interface",
	    .examples = report_examples,
	    .options = options, .max_words = 1, .run = run);
