// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * old_daemon LABEL FOLDER COMMAND...: run the command against a release's recorded replies, and
 * add facts about its requests to the file "requests". The exit code is the command's.
 *
 * A request gets the replies to the last one of its type in FOLDER/LABEL.txt. A later command may
 * ask more than the release's did. It then gets what the release said to a status, to a list of
 * jobs, or to a type that it did not know.
 */
#include <err.h>
#include <limits.h>

#include "tests/release/tools/lib/packet.h"
#include "tests/release/tools/lib/sockets.h"

#define ANY_TYPE UINT_MAX

static const char *label, *folder;
static FILE *requests;

static void note_request(const struct raw_packet *request)
{
	struct raw_field field = { 0 };

	fprintf(requests, "%s: request %u, version %u\n", label, raw_type(request),
		raw_version(request));
	while (raw_next_field(request, &field)) {
		fprintf(requests, "%s: request %u, field %u %s", label, raw_type(request), field.tag,
			field.length ? "= " : "is empty");
		put_hex(requests, field.value, field.length);
		fputc('\n', requests);
	}
}

/* Returns false if that transcript has no request of @type. */
static bool replay(int client, const char *name, unsigned int type)
{
	struct raw_packet packet;
	char path[PATH_MAX], direction;
	long replies = 0;
	FILE *transcript;

	snprintf(path, sizeof(path), "%s/%s.txt", folder, name);
	transcript = open_or_end(path, "r");
	while ((direction = transcript_read(transcript, &packet)))
		if (direction == '>' && (type == ANY_TYPE || raw_type(&packet) == type))
			replies = ftell(transcript);
	fseek(transcript, replies, SEEK_SET);
	while (replies && transcript_read(transcript, &packet) == '<')
		raw_send(client, &packet);
	fclose(transcript);
	return replies;
}

static void answer(int client)
{
	struct raw_packet request;

	while (raw_receive(client, &request)) {
		unsigned int type = raw_type(&request);

		note_request(&request);
		if (!replay(client, label, type) && !replay(client, "status", type) &&
		    !replay(client, "queue", type))
			replay(client, "unknown-type", ANY_TYPE);
	}
}

int main(int argc, char **argv)
{
	if (argc < 4)
		errx(TOOL_FAILED, "usage: old_daemon LABEL FOLDER COMMAND...");
	label = argv[1];
	folder = argv[2];
	requests = open_or_end("requests", "ae");
	return stand_in_for_daemon(argv + 3, answer);
}
