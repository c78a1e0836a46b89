// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "lib/jobs/job_packets.h"

enum {
	ADD_KIND = 1,
	ADD_CARD,
	ADD_DEVICE,
	ADD_SUBDEVICE,
	ADD_DATA,
	ADD_LABEL,
	ADD_FLAGS,
	ADD_GAP_MS,
	ADD_CHUNK_BYTES,
	ADD_CHUNK_GAP_MS,
	ADD_TIMEOUT_MS,
	ADD_SILENCE_MS,
	ADD_COUNT,
	ADD_FROM_BYTES,
	ADD_FROM_MASK,
	ADD_SCRIPT,
};

enum {
	STATUS_ID = 1,
	STATUS_KIND,
	STATUS_RUNNING,
	STATUS_AHEAD,
	STATUS_BYTES,
	STATUS_TOTAL_BYTES,
	STATUS_MESSAGES,
	STATUS_TOTAL_MESSAGES,
	STATUS_ENDPOINT,
	STATUS_LABEL,
	STATUS_UID,
	STATUS_PID,
};

void job_request_encode(struct draft *draft, const struct job_request *request)
{
	const struct transfer_options *options = &request->options;

	draft_start(draft, PACKET_JOB_ADD);
	draft_number(draft, ADD_KIND, options->kind);
	draft_number(draft, ADD_CARD, request->endpoint.card);
	draft_number(draft, ADD_DEVICE, request->endpoint.device);
	draft_number(draft, ADD_SUBDEVICE, request->endpoint.subdevice);
	draft_text(draft, ADD_LABEL, request->label);
	draft_number(draft, ADD_FLAGS, options->flags);
	draft_number(draft, ADD_GAP_MS, options->pause.gap_ms);
	draft_number(draft, ADD_CHUNK_BYTES, options->pause.chunk_bytes);
	draft_number(draft, ADD_CHUNK_GAP_MS, options->pause.chunk_gap_ms);
	draft_number(draft, ADD_TIMEOUT_MS, options->timeout_ms);
	draft_number(draft, ADD_SILENCE_MS, options->silence_ms);
	draft_number(draft, ADD_COUNT, options->count);
	draft_bytes(draft, ADD_FROM_BYTES, options->from.bytes, options->from.length);
	draft_bytes(draft, ADD_FROM_MASK, options->from.mask, options->from.length);
	if (options->script_length)
		draft_bytes(draft, ADD_SCRIPT, options->script, options->script_length);
	if (request->length)
		draft_bytes(draft, ADD_DATA, request->data, request->length);
}

/* @least is also the value of a field that is missing. */
static int32_t number(const struct packet *packet, unsigned int tag, int32_t least, bool *valid)
{
	int64_t value = packet_number(packet, tag, least);

	if (value >= least && value <= INT32_MAX)
		return value;
	*valid = false;
	return least;
}

int job_request_decode(const struct packet *packet, struct job_request *request, struct error *err)
{
	struct transfer_options *options = &request->options;
	size_t length, mask_length;
	const uint8_t *from = packet_bytes(packet, ADD_FROM_BYTES, &length);
	const uint8_t *mask = packet_bytes(packet, ADD_FROM_MASK, &mask_length);
	bool valid = length <= PATTERN_MAX && length == mask_length;

	*request = (struct job_request){ 0 };
	request->endpoint.card = number(packet, ADD_CARD, -1, &valid);
	request->endpoint.device = number(packet, ADD_DEVICE, 0, &valid);
	request->endpoint.subdevice = number(packet, ADD_SUBDEVICE, -1, &valid);
	request->data = packet_bytes(packet, ADD_DATA, &request->length);
	packet_text(packet, ADD_LABEL, request->label, sizeof(request->label));
	options->kind = number(packet, ADD_KIND, 0, &valid);
	options->flags = number(packet, ADD_FLAGS, 0, &valid);
	options->pause.gap_ms = number(packet, ADD_GAP_MS, 0, &valid);
	options->pause.chunk_bytes = number(packet, ADD_CHUNK_BYTES, 0, &valid);
	options->pause.chunk_gap_ms = number(packet, ADD_CHUNK_GAP_MS, 0, &valid);
	options->timeout_ms = number(packet, ADD_TIMEOUT_MS, 0, &valid);
	options->silence_ms = number(packet, ADD_SILENCE_MS, 0, &valid);
	options->count = number(packet, ADD_COUNT, 0, &valid);
	options->script = packet_bytes(packet, ADD_SCRIPT, &options->script_length);
	if (!valid || request->endpoint.card < 0)
		return error_set(err, ERR_USAGE, "a field of the job is missing or out of range");
	options->from.length = length;
	if (length) {
		memcpy(options->from.bytes, from, length);
		memcpy(options->from.mask, mask, length);
	}
	return 0;
}

void job_status_encode(struct draft *draft, const struct job_status *status)
{
	draft_start(draft, PACKET_JOB_STATUS);
	draft_number(draft, STATUS_ID, status->id);
	draft_number(draft, STATUS_KIND, status->kind);
	draft_number(draft, STATUS_RUNNING, status->running);
	draft_number(draft, STATUS_AHEAD, status->ahead);
	draft_number(draft, STATUS_BYTES, status->progress.bytes);
	draft_number(draft, STATUS_TOTAL_BYTES, status->progress.total_bytes);
	draft_number(draft, STATUS_MESSAGES, status->progress.messages);
	draft_number(draft, STATUS_TOTAL_MESSAGES, status->progress.total_messages);
	draft_text(draft, STATUS_ENDPOINT, status->endpoint);
	draft_text(draft, STATUS_LABEL, status->label);
	if (status->uid != JOB_ANY_USER)
		draft_number(draft, STATUS_UID, status->uid);
	draft_number(draft, STATUS_PID, status->pid);
}

void job_status_decode(const struct packet *packet, struct job_status *status)
{
	status->id = packet_number(packet, STATUS_ID, 0);
	status->kind = packet_number(packet, STATUS_KIND, 0);
	status->running = packet_number(packet, STATUS_RUNNING, 0);
	status->ahead = packet_number(packet, STATUS_AHEAD, 0);
	status->progress.bytes = packet_number(packet, STATUS_BYTES, 0);
	status->progress.total_bytes = packet_number(packet, STATUS_TOTAL_BYTES, 0);
	status->progress.messages = packet_number(packet, STATUS_MESSAGES, 0);
	status->progress.total_messages = packet_number(packet, STATUS_TOTAL_MESSAGES, 0);
	packet_text(packet, STATUS_ENDPOINT, status->endpoint, sizeof(status->endpoint));
	packet_text(packet, STATUS_LABEL, status->label, sizeof(status->label));
	status->uid = packet_number(packet, STATUS_UID, JOB_ANY_USER);
	status->pid = packet_number(packet, STATUS_PID, 0);
}
