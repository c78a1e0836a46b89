/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs a job for a command: in the daemon if there is one, and otherwise here. */
#ifndef DINMIDI_CLI_SHARED_RUN_H
#define DINMIDI_CLI_SHARED_RUN_H

#include "cli/cli.h"
#include "lib/jobs/job.h"
#include "sysex/file/contents.h"
#include "sysex/librarian/sending.h"

/* run_prepare() reads these options, on any command that has them. */
#define RUN_OPTION_GAP \
	{ "gap", 'g', "MS", "pause this long after each SysEx, instead of the instrument's usual pause" }
#define RUN_OPTION_CHUNK \
	{ "chunk", 0, "BYTES", "send each SysEx this many bytes at a time; 0 for all at once" }
#define RUN_OPTION_CHUNK_GAP \
	{ "chunk-gap", 0, "MS", "the pause between those chunks (70)" }
#define RUN_OPTION_TIMEOUT(help)	{ "timeout", 't', "SECONDS", help }
#define RUN_OPTION_SILENCE(help)	{ "silence", 0, "SECONDS", help }
#define RUN_OPTION_COUNT \
	{ "count", 'c', "N", "stop after N messages, and fail with fewer" }
#define RUN_OPTION_FROM \
	{ "from", 0, "HEX", "take only SysEx with these bytes after its F0, such as '43 0x', where x is any digit" }
#define RUN_OPTION_ANY \
	{ "any", 0, NULL, "take every SysEx, from whatever device" }
#define RUN_OPTION_NO_CLOCK \
	{ "no-clock", 0, NULL, "keep clock and other real-time bytes from going out in the middle of a SysEx" }

/* For run_add_dump() and run_read_device(). */
#define RUN_OPTION_TABLE_PAUSES \
	{ "table-pauses", 0, NULL, "use the instrument's usual pauses, even where a MIDI file has longer ones" }
#define RUN_OPTIONS_DEVICE(help)	\
	{ "device", 'd', "N", help },	\
	{ "channel", 0, "N", "the same, given as a channel from 1 to 16; channel 1 is device 0" }

#define RUN_OPTIONS_DUMP_SEND								\
	{ "gap", 'g', "MS", "the pause after each packet, if the instrument does not acknowledge them" },	\
	RUN_OPTION_TIMEOUT("how long the instrument may ask us to wait (30)")
#define RUN_OPTIONS_DUMP_RECEIVE							\
	RUN_OPTION_TIMEOUT("how long to wait for the dump to start (10, or 60 if none was asked for)"),	\
	RUN_OPTION_SILENCE("how long to wait for a packet (5)")

/* The defaults of those two. @speaks_first: we send the dump, or a request for it. */
static inline struct transfer_options run_dump_options(uint32_t kind, bool speaks_first)
{
	return (struct transfer_options){
		.kind = kind,
		.timeout_ms = transfer_sends(kind) ? 30000 : speaks_first ? 10000 : 60000,
		.silence_ms = 5000,
	};
}

/**
 * struct run - a job, as its command sees it
 * @request: the command sets the kind and the default waits
 * @received: what came, also after a failure; the command frees it
 * @status: the last that is known
 * @runner: for sysex/librarian/, which may run several jobs with these options
 * @args: the command's
 */
struct run {
	struct job_request request;
	struct bytes received;
	struct job_status status;
	struct runner runner;
	const struct cli_args *args;
};

/* Reads the options above into @run. */
int run_prepare(struct run *run, const struct cli_args *args, const char *label, struct error *err);

/* Reads --device or --channel. Without them *@device is -1. */
int run_read_device(const struct cli_args *args, const struct instrument *instrument, int *device,
		    struct error *err);
/* Appends the messages of @dump, and its pauses unless the options say otherwise. */
void run_add_dump(struct sending *sending, const struct dump *dump, const struct cli_args *args);

/* For a command that talks to the user before its first job. */
int run_find_endpoint(struct run *run, struct error *err);
/* Sets up @run->runner. run_prepare() calls it. */
void run_make_runner(struct run *run, const struct cli_args *args);

/* Finds the endpoint, and returns when the job is over. An error says how far it got. */
int run_job(struct run *run, const struct cli_args *args, const uint8_t *data, size_t length,
	    struct error *err);

/* Tells the user what was sent, or received and kept in @path. */
void run_summary(const struct run *run, const char *path);

/* Sends whole messages with their pauses, and says nothing unless that fails. */
int run_send(const struct cli_args *args, const char *label, const uint8_t *data, size_t length,
	     struct error *err);

#endif
