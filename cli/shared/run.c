// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/shared/progress.h"
#include "cli/shared/run.h"
#include "lib/jobs/job_packets.h"
#include "lib/jobs/job_queue.h"
#include "lib/socket/client.h"
#include "lib/store/config.h"

#define TICK_US 100000

/**
 * struct session - the one job of this process
 * @run: the command's
 * @job: while it runs here
 * @channel: to the daemon, while it runs there
 * @watch: on that
 * @timer: for the bar, or for a daemon that has fallen silent
 * @bar: the progress bar
 * @interrupted: a signal has come
 * @over: @result is known
 * @result: a code, or 0 and maybe a warning
 */
static struct session {
	struct run *run;
	struct job *job;
	struct channel channel;
	struct loop_watch watch;
	struct loop_timer timer;
	struct progress_bar bar;
	bool interrupted;
	bool over;
	struct error result;
} session;

static void end_session(enum error_code code, const char *text)
{
	error_format(&session.result, code, "%s", text);
	session.over = true;
}

static void cancel_in_daemon(void)
{
	struct draft draft;
	struct error err;
	int ret;

	draft_start(&draft, PACKET_JOB_CANCEL);
	draft_number(&draft, JOB_FIELD_ID, session.run->status.id);
	ret = client_call(&draft, NULL, NULL, &err);
	/*
	 * ERR_FAILED is for a job that has just ended, whose result is on the way.
	 * A daemon that takes no new client still ends the job of one that leaves.
	 */
	if (ret && ret != ERR_FAILED)
		end_session(ERR_CANCELLED, "cancelled");
}

/* The first signal ends the job cleanly, and a second does not wait for that. */
static void signal_came(int number)
{
	bool again = session.interrupted;

	session.interrupted = true;
	if (!again && session.job)
		job_stop(session.job, ERR_CANCELLED, "cancelled");
	else if (!again && session.run->status.id)
		cancel_in_daemon();
	else if (!session.over)
		end_session(ERR_CANCELLED, "cancelled");
}

static int wait_until_over(struct error *err)
{
	while (!session.over)
		if (loop_step(err))
			return err->code;
	return 0;
}

static void daemon_silent(struct loop_timer *timer)
{
	end_session(ERR_NO_DAEMON, "dinmidid has stopped answering: restart it");
}

static void expect_daemon(void)
{
	loop_timer_set(&session.timer, clock_now_us() + CLIENT_TIMEOUT_MS * 1000, daemon_silent);
}

static void daemon_ready(struct loop_watch *watch, short revents)
{
	struct error *result = &session.result;
	struct run *run = session.run;
	struct packet packet;
	const uint8_t *data;
	size_t length;

	if (client_receive(&session.channel, &packet, CLIENT_TIMEOUT_MS, result)) {
		session.over = true;
		return;
	}
	expect_daemon();
	if (packet.type == PACKET_JOB_STATUS) {
		job_status_decode(&packet, &run->status);
		progress_show(&session.bar, &run->status);
	} else if (packet.type == PACKET_JOB_DATA) {
		data = packet_bytes(&packet, JOB_FIELD_DATA, &length);
		bytes_append(&run->received, data, length);
	} else if (packet.type == PACKET_ERROR) {
		packet_error(&packet, result);
		session.over = true;
	} else if (packet.type == PACKET_DONE) {
		packet_text(&packet, JOB_FIELD_WARNING, result->text, sizeof(result->text));
		session.over = true;
	}
}

static int run_in_daemon(struct error *err)
{
	struct draft draft;
	int ret;

	job_request_encode(&draft, &session.run->request);
	ret = client_send(&session.channel, &draft, err);
	if (!ret) {
		loop_watch(&session.watch, session.channel.fd, POLLIN, daemon_ready);
		expect_daemon();
		ret = wait_until_over(err);
		loop_unwatch(&session.watch);
	}
	channel_close(&session.channel);
	return ret;
}

static void take_news(struct job *job)
{
	struct bytes *received = &job->transfer->received;

	bytes_append(&session.run->received, received->data, received->length);
	received->length = 0;
	job_queue_status(job, &session.run->status);
}

static void tick(struct loop_timer *timer)
{
	if (session.job)
		take_news(session.job);
	progress_show(&session.bar, &session.run->status);
	loop_timer_set(timer, clock_now_us() + TICK_US, tick);
}

static void job_ended(struct job *job)
{
	take_news(job);
	session.job = NULL;
	end_session(job->error.code, job->error.text);
}

/*
 * With no daemon to queue them, commands take turns by a lock on one byte of the
 * card's control device. It lasts as long as the process.
 */
static int wait_for_turn(struct error *err)
{
	const struct job_request *request = &session.run->request;
	struct flock lock = {
		.l_type = F_WRLCK,
		.l_start = request->endpoint.device * ENDPOINTS_MAX +
			   endpoint_port(&request->endpoint),
		.l_len = 1,
	};
	char path[32];
	int fd;

	snprintf(path, sizeof(path), "/dev/snd/controlC%d", request->endpoint.card);
	fd = transfer_uses_out(request->options.kind) ? open(path, O_RDWR | O_CLOEXEC) : -1;
	while (fd >= 0 && !session.over && fcntl(fd, F_OFD_SETLK, &lock) && errno == EAGAIN) {
		session.run->status.ahead = 1;
		if (loop_step(err))
			return err->code;
	}
	return 0;
}

static int run_here(struct error *err)
{
	if (config_load(err))
		return err->code;
	tick(&session.timer);
	if (wait_for_turn(err))
		return err->code;
	if (session.over)
		return 0;
	if (job_queue_add(&session.run->request, &session.job, err))
		return err->code;
	session.job->ended = job_ended;
	return wait_until_over(err);
}

static int explain(const struct run *run, struct error *err)
{
	const struct transfer_progress *progress = &run->status.progress;
	bool sends = transfer_sends(run->request.options.kind);
	struct bytes text = { 0 };

	error_prefix(err, "%s", run->request.endpoint.name);
	if (progress->bytes)
		error_append(err, "; %s %s", sends ? "sent" : "received",
			     progress_text(&text, progress));
	else if (sends)
		error_append(err, "; nothing was sent");
	bytes_free(&text);
	return err->code;
}

int run_job(struct run *run, const struct cli_args *args, const uint8_t *data, size_t length,
	    struct error *err)
{
	int ret;

	if (endpoint_find(args->endpoint, &run->request.endpoint, err) ||
	    loop_catch_signals(signal_came, err))
		return err->code;
	session = (struct session){ .run = run };
	run->request.data = data;
	run->request.length = length;
	run->status.kind = run->request.options.kind;
	memcpy(run->status.label, run->request.label, sizeof(run->status.label));

	/* An endpoint from this user's ALSA configuration is not the daemon's to open. */
	ret = run->request.endpoint.card < 0 ? ERR_NO_DAEMON :
					       client_connect(&session.channel, err);
	if (!ret)
		ret = run_in_daemon(err);
	else if (ret == ERR_NO_DAEMON || ret == ERR_PERMISSION)
		ret = run_here(err);
	loop_timer_cancel(&session.timer);
	progress_clear(&session.bar);
	if (ret)
		return ret;

	if (run->received.failed)
		end_session(ERR_FAILED, "out of memory");
	*err = session.result;
	if (err->code)
		return explain(run, err);
	if (err->text[0])
		cli_warn("%s", err->text);
	return 0;
}

void run_summary(const struct run *run, const char *path)
{
	struct transfer_progress progress = run->status.progress;
	struct bytes text = { 0 };

	progress.total_bytes = 0;
	progress.total_messages = 0;
	if (path)
		cli_note("received %s into %s", progress_text(&text, &progress), path);
	else
		cli_note("sent %s to %s", progress_text(&text, &progress),
			 run->request.endpoint.name);
	bytes_free(&text);
}

int run_send(const struct cli_args *args, const char *label, const uint8_t *data, size_t length,
	     struct error *err)
{
	struct run run = { .request.options.kind = TRANSFER_SEND };

	return run_prepare(&run, args, label, err) ?: run_job(&run, args, data, length, err);
}
