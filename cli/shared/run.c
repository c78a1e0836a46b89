// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/shared/progress.h"
#include "cli/shared/run.h"
#include "cli/shared/waiting.h"
#include "lib/jobs/job_packets.h"
#include "lib/jobs/job_queue.h"
#include "lib/socket/client.h"
#include "lib/store/config.h"

#define TICK_US 100000

/**
 * struct session - the job that this process is running
 * @run: the command's
 * @job: while it runs here
 * @channel: to the daemon, while it runs there
 * @watch: on that
 * @timer: for the bar, or for a daemon that has fallen silent
 * @bar: the progress bar
 * @waiting: what the user has been told about a wait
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
	struct waiting waiting;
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

static void show_status(void)
{
	const struct run *run = session.run;

	waiting_tell(&session.waiting, &session.bar, &run->request.endpoint, &run->status);
	progress_show(&session.bar, &run->status);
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
		show_status();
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
	show_status();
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
	static int fd = -1;
	char path[32];

	snprintf(path, sizeof(path), "/dev/snd/controlC%d", request->endpoint.card);
	if (fd < 0 && transfer_uses_out(request->options.kind))
		fd = open(path, O_RDWR | O_CLOEXEC);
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

/* After an upgrade, and until it is restarted, the daemon refuses the flags that it does not know. */
static bool daemon_is_too_old(const struct run *run)
{
	return session.result.code == ERR_USAGE && !run->status.id &&
	       run->request.options.flags & TRANSFER_NEW_FLAGS;
}

static int run_anywhere(struct run *run, struct error *err)
{
	static bool warned;
	int ret;

	/* An endpoint from this user's ALSA configuration is not the daemon's to open. */
	ret = run->request.endpoint.card < 0 ? ERR_NO_DAEMON :
					       client_connect(&session.channel, err);
	if (ret == ERR_NO_DAEMON || ret == ERR_PERMISSION)
		return run_here(err);
	ret = ret ?: run_in_daemon(err);
	if (ret || !daemon_is_too_old(run))
		return ret;
	if (!warned)
		cli_warn("dinmidid is older than this command, so the job runs outside its queue: restart it");
	warned = true;
	loop_timer_cancel(&session.timer);
	session = (struct session){ .run = run };
	return run_here(err);
}

int run_find_endpoint(struct run *run, struct error *err)
{
	return endpoint_find(run->args->endpoint, &run->request.endpoint, err);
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
	run->status = (struct job_status){ .kind = run->request.options.kind };
	memcpy(run->status.label, run->request.label, sizeof(run->status.label));

	ret = run_anywhere(run, err);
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

static int run_for_runner(struct runner *runner, const struct transfer_options *options,
			  const struct bytes *data, struct bytes *received, struct error *err)
{
	struct run *run = container_of(runner, struct run, runner);
	int ret;

	run->request.options = *options;
	run->received = *received;
	ret = run_job(run, run->args, data->data, data->length, err);
	*received = run->received;
	run->received = (struct bytes){ 0 };
	return ret;
}

static void tell_for_runner(struct runner *runner, bool warning, const char *text)
{
	if (warning)
		cli_warn("%s", text);
	else
		cli_note("%s", text);
}

void run_make_runner(struct run *run, const struct cli_args *args)
{
	run->args = args;
	run->runner = (struct runner){ run->request.options, run_for_runner, tell_for_runner };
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
	struct sending sending = { 0 };
	struct run run = { 0 };
	int ret;

	bytes_append(&sending.messages, data, length);
	ret = run_prepare(&run, args, label, err) ?: sending_run(&run.runner, &sending, err);
	sending_free(&sending);
	return ret;
}
