// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ioctls CARD: a program that was built on this release's header, and prints what the module tells
 * it. It makes a card of a pty, and it asks the atmega16 board behind the card with that number.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "dinmidi.h"

#define PATIENCE_MS	20000
#define KNOWN_STATES	0x0f
#define KNOWN_FEATURES	0x03
#define PRESET_READ	0x01

#define MUST(call) must(call, #call)

static int must(int result, const char *call)
{
	if (result < 0)
		err(1, "%s", call);
	return result;
}

static void print_refusal(const char *what, int result)
{
	printf("%s: %s\n", what, result < 0 ? strerrorname_np(errno) : "succeeds");
}

static int open_node(const char *kind, int card)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/snd/%sC%dD0", kind, card);
	return MUST(open(path, O_RDWR));
}

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static int attach(int tty)
{
	struct dinmidi_attach request = { DINMIDI_MODE_SERIAL, 57600, "Old", -1 };
	struct dinmidi_status status;
	int ldisc = DINMIDI_LDISC;
	char path[32];

	MUST(ioctl(tty, TIOCSETD, &ldisc));
	print_refusal("status before the attach", ioctl(tty, DINMIDI_IOCTL_STATUS, &status));
	MUST(ioctl(tty, DINMIDI_IOCTL_ATTACH, &request));
	print_refusal("a second attach", ioctl(tty, DINMIDI_IOCTL_ATTACH, &request));
	snprintf(path, sizeof(path), "/proc/asound/%s/midi0", request.id);
	print_refusal("finding the card by its id", access(path, F_OK));
	return request.card;
}

static void send_note(int card, int hwdep)
{
	struct pollfd ready = { hwdep, POLLIN };
	uint64_t before_ns = now_ns();
	struct dinmidi_sent sent;
	int length;

	print_refusal("a read with nothing sent", read(hwdep, &sent, sizeof(sent)));
	MUST(write(open_node("midi", card), "\x91\x3c\x40", 3));
	MUST(poll(&ready, 1, PATIENCE_MS));
	length = MUST(read(hwdep, &sent, sizeof(sent)));
	printf("sent: a record of %d bytes, missed %u, length %u, %02x %02x %02x\n", length,
	       sent.missed, sent.length, sent.bytes[0], sent.bytes[1], sent.bytes[2]);
	printf("sent: its time is after the write began, and past: %d\n",
	       sent.time_ns >= before_ns && sent.time_ns <= now_ns());
}

static void print_status(const char *node, int fd, int card)
{
	struct dinmidi_status status;

	for (int ms = 0; ms < PATIENCE_MS; ms++, usleep(1000)) {
		MUST(ioctl(fd, DINMIDI_IOCTL_STATUS, &status));
		if (status.counters.in_bytes >= 2 && status.counters.out_bytes >= 3)
			break;
	}
	printf("%s: mode %u, baud %u, state %#x, tty %.3s, out_queued %u\n", node, status.mode,
	       status.baud, status.state & KNOWN_STATES, status.tty, status.out_queued);
	printf("%s: the card is that of the attach: %d\n", node, status.card == card);
#define COUNTER(name) printf("%s: " #name " %" PRIu64 "\n", node, (uint64_t)status.counters.name);
	DINMIDI_COUNTERS(COUNTER)
}

static void use_pty(void)
{
	int wire = MUST(posix_openpt(O_RDWR | O_NOCTTY)), tty, card, hwdep;
	struct dinmidi_command command = { PRESET_READ, 1 };

	MUST(unlockpt(wire));
	tty = MUST(open(ptsname(wire), O_RDWR | O_NOCTTY));
	card = attach(tty);
	hwdep = open_node("hw", card);
	send_note(card, hwdep);
	MUST(write(wire, "\xc0\x05", 2));
	print_status("tty", tty, card);
	print_status("hwdep", hwdep, card);
	print_refusal("a command with no link", ioctl(hwdep, DINMIDI_IOCTL_COMMAND, &command));
}

static void use_board(int card)
{
	struct dinmidi_command command = { PRESET_READ, 1, { 63 } };
	struct dinmidi_status status;
	int hwdep = open_node("hw", card);

	MUST(ioctl(hwdep, DINMIDI_IOCTL_STATUS, &status));
	printf("board: mode %u, name %.16s, features %#x\n", status.mode, status.board,
	       status.features & KNOWN_FEATURES);
	printf("board: it has both versions: %d\n", status.link_version && status.firmware_version);
	MUST(ioctl(hwdep, DINMIDI_IOCTL_COMMAND, &command));
	printf("board: the last preset has result %u, length %u, data", command.code, command.length);
	for (size_t i = 0; i < sizeof(command.data); i++)
		printf(" %02x", command.data[i]);
	putchar('\n');
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(1, "usage: ioctls CARD");
	use_pty();
	use_board(atoi(argv[1]));
	return 0;
}
