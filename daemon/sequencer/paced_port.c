// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each sender's SysEx is put together, and then waits in a backlog. A paced port
 * has one job at a time, which takes the whole backlog. Other events pass at once.
 */
#include "daemon/sequencer/paced_port.h"
#include "lib/jobs/job_queue.h"
#include "lib/serial/settings.h"
#include "util/log.h"

#define JOB_RETRY_US		500000
#define CC_BANK			0
#define CC_BANK_LOW		32

struct sender {
	struct paced_port *paced;
	snd_seq_addr_t address;
	struct midi_parser parser;
	struct bytes sysex;
	bool too_long;
	struct loop_timer silence;
};

struct paced_port {
	struct endpoint endpoint;
	char label[PORT_LABEL_SIZE];
	struct sender senders[PACED_SENDERS_MAX];
	struct bytes backlog;
	bool overflowing;
	struct job *job;
	struct loop_timer retry;
};

static void take_endpoint(struct paced_port *paced, const struct endpoint *endpoint)
{
	paced->endpoint = *endpoint;
	port_label(paced->label, endpoint->id, endpoint->device);
}

static void job_ended(struct job *job)
{
	struct paced_port *paced = job->owner;

	paced->job = NULL;
	if (job->error.code) {
		log_warn("%s paced: %s, after %u of %u messages; %zu more bytes are dropped",
			 paced->label, job->error.text, job->transfer->progress.messages,
			 job->transfer->progress.total_messages, paced->backlog.length);
		bytes_free(&paced->backlog);
	}
	paced_port_submit(paced);
}

static void retry_due(struct loop_timer *timer)
{
	paced_port_submit(container_of(timer, struct paced_port, retry));
}

void paced_port_submit(struct paced_port *paced)
{
	struct job_request request = {
		.options.kind = TRANSFER_SEND,
		.data = paced->backlog.data,
		.length = paced->backlog.length,
		.label = "the paced port",
	};
	struct error err;

	if (paced->job || !request.length)
		return;
	/* The card may have been renamed. */
	if (!endpoint_from_numbers(paced->endpoint.card, paced->endpoint.device, -1, &request.endpoint,
				   &err))
		take_endpoint(paced, &request.endpoint);
	request.endpoint = paced->endpoint;
	if (job_queue_add(&request, &paced->job, &err)) {
		loop_timer_set(&paced->retry, clock_now_us() + JOB_RETRY_US, retry_due);
		return;
	}
	paced->job->owner = paced;
	paced->job->ended = job_ended;
	paced->overflowing = false;
	bytes_free(&paced->backlog);
}

static size_t held_bytes(const struct paced_port *paced)
{
	size_t total = paced->backlog.length;

	for (int i = 0; i < PACED_SENDERS_MAX; i++)
		total += paced->senders[i].sysex.length;
	return total;
}

static void report_overflow(struct paced_port *paced)
{
	/* A full backlog drops many in a row, and one line tells of them. */
	if (!paced->overflowing || !paced->backlog.length)
		log_warn("%s paced: more than %d MiB waits: whole messages are dropped",
			 paced->label, PACED_BACKLOG_MAX >> 20);
	paced->overflowing = true;
}

static void add_message(struct paced_port *paced, const uint8_t *bytes, size_t length)
{
	if (length > PACED_BACKLOG_MAX - paced->backlog.length ||
	    !bytes_append(&paced->backlog, bytes, length))
		report_overflow(paced);
}

static void reset_sender(struct sender *sender)
{
	loop_timer_cancel(&sender->silence);
	bytes_free(&sender->sysex);
	*sender = (struct sender){ 0 };
}

static void sender_silent(struct loop_timer *timer)
{
	struct sender *sender = container_of(timer, struct sender, silence);

	log_warn("%s paced: a SysEx from %d:%d has no F7, and is dropped",
		 sender->paced->label, sender->address.client, sender->address.port);
	reset_sender(sender);
}

static struct sender *find_sender(struct paced_port *paced, snd_seq_addr_t address)
{
	struct sender *unused = NULL;

	for (struct sender *at = paced->senders; at < paced->senders + PACED_SENDERS_MAX; at++) {
		if (!at->paced)
			unused = at;
		else if (at->address.client == address.client && at->address.port == address.port)
			return at;
	}
	if (unused)
		*unused = (struct sender){ .paced = paced, .address = address };
	return unused;
}

static void take_message(struct sender *sender, const struct midi_message *message)
{
	if (!midi_is_sysex_part(message->bytes[0])) {
		add_message(sender->paced, message->bytes, message->length);
		return;
	}
	if (!sender->too_long)
		sender->too_long = !bytes_add(&sender->sysex, message->bytes[0]);
	if (message->bytes[0] != MIDI_SYSEX_END)
		return;
	if (sender->too_long)
		report_overflow(sender->paced);
	else
		add_message(sender->paced, sender->sysex.data, sender->sysex.length);
	sender->too_long = false;
	bytes_free(&sender->sysex);
}

static void take_sysex(struct paced_port *paced, const snd_seq_event_t *event)
{
	struct sender *sender = find_sender(paced, event->source);
	const uint8_t *bytes = event->data.ext.ptr;
	struct midi_message messages[MIDI_PARSE_MAX];

	if (!sender) {
		log_warn("%s paced: %d senders are inside a SysEx: one from %d:%d is dropped",
			 paced->label, PACED_SENDERS_MAX, event->source.client,
			 event->source.port);
		return;
	}
	if (held_bytes(paced) + event->data.ext.len > PACED_BACKLOG_MAX) {
		sender->too_long = true;
		bytes_free(&sender->sysex);
	}
	for (size_t i = 0; i < event->data.ext.len; i++) {
		uint8_t count = midi_parse(&sender->parser, bytes[i], messages);

		for (uint8_t n = 0; n < count; n++)
			take_message(sender, &messages[n]);
	}
	if (sender->parser.in_sysex)
		loop_timer_set(&sender->silence, clock_now_us() + PACED_SILENCE_MS * 1000,
			       sender_silent);
	else
		reset_sender(sender);
}

/* A bank and a program choose where a dump goes, so they keep their place among the SysEx. */
static bool keep_in_line(struct paced_port *paced, const snd_seq_event_t *event)
{
	const snd_seq_ev_ctrl_t *control = &event->data.control;
	uint8_t channel = control->channel % MIDI_CHANNELS, value = control->value & 0x7f;

	if (!paced->job && !paced->backlog.length)
		return false;
	if (event->type == SND_SEQ_EVENT_PGMCHANGE)
		add_message(paced, (uint8_t []){ MIDI_PROGRAM | channel, value }, 2);
	else if (event->type == SND_SEQ_EVENT_CONTROLLER &&
		 (control->param == CC_BANK || control->param == CC_BANK_LOW))
		add_message(paced, (uint8_t []){ MIDI_CONTROLLER | channel, control->param, value },
			    3);
	else
		return false;
	return true;
}

bool paced_port_take(struct paced_port *paced, const snd_seq_event_t *event)
{
	if (event->type != SND_SEQ_EVENT_SYSEX || !snd_seq_ev_is_variable(event))
		return keep_in_line(paced, event);
	take_sysex(paced, event);
	return true;
}

void paced_port_forget_senders(struct paced_port *paced)
{
	for (int i = 0; i < PACED_SENDERS_MAX; i++)
		reset_sender(&paced->senders[i]);
}

struct paced_port *paced_port_new(const struct endpoint *endpoint)
{
	struct paced_port *paced = calloc(1, sizeof(*paced));

	if (paced)
		take_endpoint(paced, endpoint);
	return paced;
}

void paced_port_free(struct paced_port *paced)
{
	if (paced->job || paced->backlog.length)
		log_warn("%s paced: the port goes, with SysEx that was not sent", paced->label);
	if (paced->job) {
		paced->job->ended = NULL;
		job_stop(paced->job, ERR_CANCELLED, "the port has gone");
	}
	paced_port_forget_senders(paced);
	bytes_free(&paced->backlog);
	loop_timer_cancel(&paced->retry);
	free(paced);
}
