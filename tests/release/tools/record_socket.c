// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * record_socket TRANSCRIPT COMMAND...: run the command, pass its packets to the daemon and back,
 * and write them all down. The exit code is the command's.
 */
#include <err.h>
#include <unistd.h>

#include "tests/release/tools/lib/packet.h"
#include "tests/release/tools/lib/sockets.h"

static FILE *transcript;

static void relay(int client)
{
	int server = connect_to_daemon();
	struct raw_packet packet;

	while (raw_receive(client, &packet)) {
		transcript_write(transcript, '>', &packet);
		raw_send(server, &packet);
		do {
			if (!raw_receive(server, &packet))
				errx(TOOL_FAILED, "the daemon hung up");
			transcript_write(transcript, '<', &packet);
			raw_send(client, &packet);
		} while (!raw_is_last(&packet));
	}
	close(server);
}

int main(int argc, char **argv)
{
	if (argc < 3)
		errx(TOOL_FAILED, "usage: record_socket TRANSCRIPT COMMAND...");
	transcript = open_or_end(argv[1], "we");
	return stand_in_for_daemon(argv + 2, relay);
}
