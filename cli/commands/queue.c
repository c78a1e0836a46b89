// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands queue and cancel. */
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/shared/progress.h"
#include "lib/jobs/job_packets.h"
#include "lib/jobs/job_queue.h"
#include "lib/socket/client.h"
#include "util/escape.h"
#include "util/number.h"

/* The jobs of the @chosen endpoints, or of all if there are none. */
struct listing {
	struct endpoint endpoints[DINMIDI_PORTS_MAX];
	int chosen;
	struct job_status jobs[JOB_QUEUE_JOBS_MAX];
	size_t count;
};

static bool is_chosen(const struct listing *listing, const char *name)
{
	struct endpoint endpoint;
	struct error ignored;

	if (listing->chosen && !endpoint_find(name, &endpoint, &ignored))
		for (int i = 0; i < listing->chosen; i++)
			if (endpoint_same_port(&endpoint, &listing->endpoints[i]))
				return true;
	return !listing->chosen;
}

static void list_job(const struct packet *packet, void *context)
{
	struct listing *listing = context;
	struct job_status *status = &listing->jobs[listing->count];

	if (packet->type != PACKET_JOB_STATUS || listing->count == JOB_QUEUE_JOBS_MAX)
		return;
	job_status_decode(packet, status);
	if (is_chosen(listing, status->endpoint))
		listing->count++;
}

static int list_jobs(struct listing *listing, struct error *err)
{
	struct draft draft;

	draft_start(&draft, PACKET_JOB_LIST);
	return client_call(&draft, list_job, listing, err);
}

static const char *kind_name(const struct job_status *status)
{
	return transfer_kind_name(status->kind) ?: "unknown";
}

static const char *state_name(const struct job_status *status)
{
	return status->running ? "running" : "waiting";
}

static void add_total(cJSON *object, const char *key, uint32_t total)
{
	cJSON_AddItemToObject(object, key, total ? cJSON_CreateNumber(total) : cJSON_CreateNull());
}

static cJSON *job_json(const struct job_status *status)
{
	cJSON *object = cJSON_CreateObject();

	cJSON_AddNumberToObject(object, "id", status->id);
	cli_json_text(object, "port", status->endpoint);
	cli_json_text(object, "kind", kind_name(status));
	cli_json_text(object, "state", state_name(status));
	cli_json_text(object, "label", status->label);
	cJSON_AddNumberToObject(object, "messages", status->progress.messages);
	add_total(object, "total_messages", status->progress.total_messages);
	cJSON_AddNumberToObject(object, "bytes", status->progress.bytes);
	add_total(object, "total_bytes", status->progress.total_bytes);
	cJSON_AddItemToObject(object, "uid", status->uid == JOB_ANY_USER ? cJSON_CreateNull() :
			      cJSON_CreateNumber(status->uid));
	add_total(object, "pid", status->pid);
	return object;
}

static void print_job(const struct job_status *status)
{
	struct bytes text = { 0 };

	printf("%-4u %-16s %-8s %s %s: %s\n", status->id, ESCAPED(status->endpoint),
	       state_name(status), kind_name(status), ESCAPED(status->label),
	       progress_text(&text, &status->progress));
	bytes_free(&text);
}

static int run_queue(const struct cli_args *args, struct error *err)
{
	struct listing listing = { 0 };

	if ((args->endpoint &&
	     endpoint_find_all(args->endpoint, false, listing.endpoints, &listing.chosen, err)) ||
	    list_jobs(&listing, err))
		return err->code;
	if (args->json) {
		cJSON *list = cJSON_CreateArray();

		for (size_t i = 0; i < listing.count; i++)
			cJSON_AddItemToArray(list, job_json(&listing.jobs[i]));
		cli_json_print(list);
		return 0;
	}
	puts(listing.count ? "ID   PORT             STATE    JOB" : "no jobs");
	for (size_t i = 0; i < listing.count; i++)
		print_job(&listing.jobs[i]);
	return 0;
}

static int cancel_job(uint32_t id, struct error *err)
{
	struct draft draft;

	draft_start(&draft, PACKET_JOB_CANCEL);
	draft_number(&draft, JOB_FIELD_ID, id);
	if (client_call(&draft, NULL, NULL, err))
		return err->code;
	cli_note("cancelled job %u", id);
	return 0;
}

static int cancel_on_endpoint(const struct cli_args *args, struct error *err)
{
	struct listing listing = { .chosen = 1 };
	struct error fault;
	size_t count;
	int ret = 0;

	if (endpoint_find(args->endpoint, listing.endpoints, err) || list_jobs(&listing, err))
		return err->code;
	if (!listing.count)
		cli_note("%s has no jobs", listing.endpoints->name);
	count = cli_flag(args, "all") ? listing.count : !!listing.count;
	/* From the back, so that none gets its turn meanwhile. */
	while (count--) {
		/* ERR_FAILED is a job that has ended by itself. */
		if (cancel_job(listing.jobs[count].id, &fault) && fault.code != ERR_FAILED) {
			*err = fault;
			ret = fault.code;
		}
	}
	return ret;
}

static int run_cancel(const struct cli_args *args, struct error *err)
{
	long id;

	if (!args->count)
		return cancel_on_endpoint(args, err);
	if (cli_flag(args, "all"))
		return error_set(err, ERR_USAGE, "give either --all or a job's ID");
	if (number_parse("a job's ID", args->words[0], 1, INT32_MAX, &id, err))
		return err->code;
	return cancel_job(id, err);
}

static const struct cli_option cancel_options[] = {
	{ "all", 'a', NULL, "cancel every job of the port" },
	{ }
};

static const struct cli_example queue_examples[] = {
	{ "See what a send is waiting for", "dinmidi queue" },
	{ }
};

CLI_COMMAND(queue,
	    .name = "queue",
	    .summary = "list the transfers that are running or waiting",
	    .description = "Each transfer, such as a send or a backup, is a job with a number. The jobs of one port take turns. This command needs the daemon, which keeps the queue.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = queue_examples,
	    .port = "list only the jobs of this port, or of this card; without it, all are listed",
	    .json = true,
	    .run = run_queue);

static const struct cli_example cancel_examples[] = {
	{ "Stop the transfer that is running on a port", "dinmidi cancel -p Juno" },
	{ "Cancel job 3, as dinmidi queue numbers it", "dinmidi cancel 3" },
	{ }
};

CLI_COMMAND(cancel,
	    .name = "cancel",
	    .usage = "[ID]",
	    .summary = "stop a transfer, and let the next one start",
	    .description = "ID is a job's number in dinmidi queue. Without it, the port's first job is cancelled. A SysEx message that has been begun is ended with F7, and the job's own command tells how far it got. Only root can cancel another user's job.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = cancel_examples,
	    .options = cancel_options,
	    .max_words = 1,
	    .run = run_cancel);
