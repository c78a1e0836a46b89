// SPDX-License-Identifier: GPL-2.0-or-later
/* Any bytes are a packet or an error, and what a packet says is the same once encoded again. */
#include "lib/jobs/job_packets.h"
#include "tests/fuzz/lib/fuzz.h"

static void finish(struct draft *draft, struct packet *packet)
{
	struct error err;

	CHECK(!draft_finish(draft, &err));
	CHECK(!packet_decode(draft->bytes.data, draft->bytes.length, packet, &err));
}

static void check_same(struct draft *a, struct draft *b)
{
	CHECK(a->bytes.length == b->bytes.length &&
	      !memcmp(a->bytes.data, b->bytes.data, a->bytes.length));
	draft_free(a);
	draft_free(b);
}

static void check_fields(const struct packet *packet)
{
	struct packet copy;
	struct draft draft;

	draft_start(&draft, packet->type);
	for (unsigned int tag = 0; tag < 16; tag++) {
		size_t length;
		const uint8_t *bytes = packet_bytes(packet, tag, &length);

		if (bytes)
			draft_bytes(&draft, tag, bytes, length);
	}
	finish(&draft, &copy);
	CHECK(copy.type == packet->type);
	for (unsigned int tag = 0; tag < 16; tag++) {
		char text[8], copied[8];

		CHECK(packet_number(packet, tag, -1) == packet_number(&copy, tag, -1));
		CHECK(packet_text(packet, tag, text, sizeof(text)) ==
		      packet_text(&copy, tag, copied, sizeof(copied)));
		CHECK(!strcmp(text, copied));
	}
	draft_free(&draft);
}

static void check_job(const struct packet *packet)
{
	struct job_request request, again;
	struct job_status status;
	struct draft once, twice;
	struct packet copy;
	struct error err;

	job_status_decode(packet, &status);
	job_status_encode(&once, &status);
	finish(&once, &copy);
	job_status_decode(&copy, &status);
	job_status_encode(&twice, &status);
	finish(&twice, &copy);
	check_same(&once, &twice);

	if (job_request_decode(packet, &request, &err))
		return;
	job_request_encode(&once, &request);
	finish(&once, &copy);
	CHECK(!job_request_decode(&copy, &again, &err) && again.length == request.length);
	job_request_encode(&twice, &again);
	finish(&twice, &copy);
	check_same(&once, &twice);
}

static void check_bytes(const uint8_t *data, size_t size)
{
	struct error err = {};
	struct packet packet;

	if (packet_decode(data, size, &packet, &err)) {
		CHECK(err.code && err.text[0]);
		return;
	}
	check_fields(&packet);
	check_job(&packet);
	CHECK(packet_error(&packet, &err) > 0 && err.code < 126);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct script script = { data, size };
	struct packet packet;
	struct draft draft;

	check_bytes(data, size);

	/* Chance seldom gets all of a packet's lengths right, so also make one of the input. */
	draft_start(&draft, script_byte(&script));
	while (script.size && draft.field_count < PACKET_FIELDS_MAX) {
		uint8_t tag = script_byte(&script), bytes[200];

		if (tag & 0x80)
			draft_number(&draft, tag & 0x1f, (int8_t)script_byte(&script));
		else
			draft_bytes(&draft, tag & 0x1f, bytes,
				    script_bytes(&script, bytes, sizeof(bytes)));
	}
	finish(&draft, &packet);
	check_bytes(draft.bytes.data, draft.bytes.length);
	draft_free(&draft);
	return 0;
}
