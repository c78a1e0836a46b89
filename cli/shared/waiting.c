// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "cli/shared/waiting.h"
#include "lib/alsa/hwdep.h"
#include "lib/jobs/job_packets.h"
#include "lib/jobs/job_queue.h"
#include "lib/socket/client.h"

#define LOOK_US		1000000
/* Less than this on the port is ordinary playing, which holds nobody up. */
#define BACKLOG_MIN_MS	250

#define PANIC_ADVICE	"dinmidi panic ends hanging notes without waiting in line"

/* Looks through the daemon's jobs for the first that keeps @ours waiting. */
struct search {
	const struct endpoint *endpoint;
	const struct job_status *ours;
	struct job_status first;
};

static void consider_job(const struct packet *packet, void *context)
{
	struct search *search = context;
	struct endpoint endpoint;
	struct job_status job;
	struct error ignored;

	if (packet->type != PACKET_JOB_STATUS || search->first.id)
		return;
	job_status_decode(packet, &job);
	if (job_queue_kinds_conflict(job.kind, search->ours->kind) &&
	    !endpoint_find(job.endpoint, &endpoint, &ignored) &&
	    endpoint_same_port(&endpoint, search->endpoint))
		search->first = job;
}

static void tell_of_job(struct waiting *waiting, struct progress_bar *bar,
			const struct endpoint *endpoint, const struct job_status *status)
{
	struct search search = { .endpoint = endpoint, .ours = status };
	const struct job_status *first = &search.first;
	struct bytes text = {};
	struct error ignored;
	struct draft draft;

	draft_start(&draft, PACKET_JOB_LIST);
	client_call(&draft, consider_job, &search, &ignored);
	if (!first->id || first->id == status->id || first->id == waiting->told_job)
		return;
	bytes_printf(&text, "job %u (%s %s)", first->id, transfer_kind_name(first->kind) ?: "unknown",
		     first->label);
	if (first->progress.total_bytes)
		bytes_printf(&text, ", which is %llu %% done",
			     100ull * first->progress.bytes / first->progress.total_bytes);
	if (status->ahead > 1)
		bytes_printf(&text, ", and for %u more", status->ahead - 1);
	progress_clear(bar);
	cli_note("%s: waiting for %s: dinmidi cancel %u would end that job; " PANIC_ADVICE,
		 endpoint_label(endpoint), bytes_text(&text), first->id);
	bytes_free(&text);
	waiting->told_job = first->id;
}

/* A port that is down has a backlog too, but then no program is to blame. */
static bool has_backlog(const struct endpoint *endpoint)
{
	struct dinmidi_playing playing;
	struct dinmidi_status status;
	struct error ignored;
	bool found;
	int fd;

	if (!endpoint->ours || hwdep_status(endpoint, &status, &ignored) ||
	    !(status.state & DINMIDI_STATE_CONNECTED) || hwdep_open(endpoint, O_RDONLY, &fd, &ignored))
		return false;
	found = !hwdep_playing(fd, &playing) && playing.queued_ms >= BACKLOG_MIN_MS;
	close(fd);
	return found;
}

void waiting_tell(struct waiting *waiting, struct progress_bar *bar, const struct endpoint *endpoint,
		  const struct job_status *status)
{
	uint64_t now_us = clock_now_us();
	bool first_call = !waiting->look_us;
	/* The port takes a job's first bytes at once, however long they then wait. */
	bool stuck = !status->progress.messages && status->progress.bytes == waiting->bytes;

	if (now_us < waiting->look_us)
		return;
	waiting->look_us = now_us + LOOK_US;
	waiting->bytes = status->progress.bytes;
	if (first_call)
		return;

	if (status->ahead && status->id) {
		tell_of_job(waiting, bar, endpoint, status);
	} else if (status->ahead && !waiting->told_command) {
		/* With no daemon, a job has no number until its turn comes. */
		progress_clear(bar);
		cli_note("%s: waiting for another dinmidi command to finish with this port; " PANIC_ADVICE,
			 endpoint_label(endpoint));
		waiting->told_command = true;
	} else if (status->running && stuck && transfer_uses_out(status->kind) &&
		   !waiting->told_program && has_backlog(endpoint)) {
		progress_clear(bar);
		cli_note("%s: waiting while another program's data goes out: dinmidi status names the programs, and dinmidi panic --now would cut it short",
			 endpoint_label(endpoint));
		waiting->told_program = true;
	}
}
