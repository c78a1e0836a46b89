// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * old_client LABEL TRANSCRIPT: send the daemon the transcript's main request, byte for byte, and
 * print facts about its replies. The file LABEL.running appears once a job says that it runs.
 *
 * How often a job reports depends on timing. So only its last status counts, and its data is joined.
 */
#include <err.h>

#include "tests/release/tools/lib/packet.h"
#include "tests/release/tools/lib/sockets.h"

#define ERROR_TEXT	2
#define DONE_TEXT	1	/* the daemon's version, or a job's warning */
#define DONE_PID	2
#define DEVICE_PHASE	7
#define DEVICE_FAILURE	10
#define DEVICE_KNOWN	13	/* the bits of its controls, which a later release may add to */
#define DEVICE_ON	14
#define DATA_BYTES	1
#define JOB_RUNNING	3
#define JOB_PID		12

static const char *label;
static unsigned int request_type;

static void print_field(unsigned int type, const struct raw_field *field)
{
	unsigned int tag = field->tag;

	/* After an add or a remove, the card may or may not have come or gone yet. */
	if (type == TYPE_DEVICE && request_type != TYPE_STATUS && tag >= DEVICE_PHASE &&
	    tag <= DEVICE_FAILURE)
		return;
	printf("%s: reply %u, field %u ", label, type, tag);
	if (type == TYPE_DONE && tag == DONE_TEXT && request_type != TYPE_STATUS) {
		/* A handshake that comes late gets a warning. */
		puts("is there");
	} else if ((type == TYPE_ERROR && tag == ERROR_TEXT) ||
		   (type == TYPE_DONE && tag == DONE_TEXT)) {
		puts(field->length ? "has text" : "is empty");
	} else if ((type == TYPE_DONE && tag == DONE_PID) ||
		   (type == TYPE_JOB_STATUS && tag == JOB_PID) ||
		   (type == TYPE_DEVICE && tag == DEVICE_KNOWN) ||
		   (type == TYPE_DEVICE && tag == DEVICE_ON && request_type != TYPE_SET)) {
		printf("has %zu bytes\n", field->length);
	} else {
		fputs("= ", stdout);
		put_hex(stdout, field->value, field->length);
		putchar('\n');
	}
}

static void print_reply(const struct raw_packet *reply)
{
	struct raw_field field = { 0 };

	printf("%s: reply %u, version %u\n", label, raw_type(reply), raw_version(reply));
	while (raw_next_field(reply, &field))
		print_field(raw_type(reply), &field);
}

static void gather_data(FILE *data, const struct raw_packet *reply)
{
	struct raw_field field = { 0 };

	while (raw_next_field(reply, &field))
		if (field.tag == DATA_BYTES)
			put_hex(data, field.value, field.length);
}

static void mark_if_running(const struct raw_packet *status)
{
	struct raw_field field = { 0 };
	char path[256];

	snprintf(path, sizeof(path), "%s.running", label);
	while (raw_next_field(status, &field))
		if (field.tag == JOB_RUNNING && field.length && field.value[0])
			fclose(open_or_end(path, "w"));
}

/* A command may ask for the status before it comes to its business. Returns false for no request. */
static bool read_main_request(FILE *transcript, struct raw_packet *request)
{
	struct raw_packet next;
	char direction;

	if (transcript_read(transcript, request) != '>')
		return false;
	while (raw_type(request) == TYPE_STATUS && (direction = transcript_read(transcript, &next)))
		if (direction == '>')
			*request = next;
	return true;
}

int main(int argc, char **argv)
{
	struct raw_packet packet, job_status = { 0 };
	size_t hex_length;
	char *hex;
	FILE *data = open_memstream(&hex, &hex_length);
	int server;

	if (argc != 3 || !read_main_request(open_or_end(argv[2], "r"), &packet))
		errx(TOOL_FAILED, "usage: old_client LABEL TRANSCRIPT");
	label = argv[1];
	request_type = raw_type(&packet);
	server = connect_to_daemon();
	raw_send(server, &packet);
	do {
		if (!raw_receive(server, &packet))
			errx(TOOL_FAILED, "%s: the daemon hung up", label);
		if (raw_type(&packet) == TYPE_JOB_STATUS) {
			job_status = packet;
			mark_if_running(&packet);
		} else if (raw_type(&packet) == TYPE_JOB_DATA) {
			gather_data(data, &packet);
		} else {
			print_reply(&packet);
		}
	} while (!raw_is_last(&packet));

	if (job_status.size)
		print_reply(&job_status);
	fclose(data);
	if (hex_length)
		printf("%s: replies %u, field 1 = %s\n", label, TYPE_JOB_DATA, hex);
	return 0;
}
