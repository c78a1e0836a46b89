// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ioctls CARD: a program that was built on this release's header, and prints what the module tells
 * it through the calls and events that the release added. It makes a card that stays, with a pty
 * for its line, and it asks the board behind the card with that number why it started.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <sound/asound.h>
#include <sound/asequencer.h>

#include "dinmidi.h"

#define PATIENCE_MS	20000
#define KNOWN_STATES	0x3f
#define RELAYED_PORT	7

#define MUST(call) must(call, #call)
#define AWAIT(condition) do {						\
	for (int ms = 0; !(condition); ms++, usleep(1000))		\
		if (ms == PATIENCE_MS)					\
			errx(1, "never true: %s", #condition);		\
} while (0)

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

static struct dinmidi_status status_of(int hwdep)
{
	struct dinmidi_status status;

	MUST(ioctl(hwdep, DINMIDI_IOCTL_STATUS, &status));
	return status;
}

static struct dinmidi_playing playing_on(int hwdep)
{
	struct dinmidi_playing playing;

	MUST(ioctl(hwdep, DINMIDI_IOCTL_PLAYING, &playing));
	return playing;
}

static void print_status(const char *when, int hwdep)
{
	struct dinmidi_status status = status_of(hwdep);

	printf("%s: mode %u, state %#x, subdevices %u, panics %llu, unplugs %llu\n", when,
	       status.mode, status.state & KNOWN_STATES, status.subdevices, status.counters.panics,
	       status.counters.unplugs);
}

/* Returns the pty's master, whose close unplugs the card. */
static int plug(int card)
{
	struct dinmidi_attach request = { DINMIDI_MODE_DIN, 57600, .card = card };
	int wire = MUST(posix_openpt(O_RDWR | O_NOCTTY)), ldisc = DINMIDI_LDISC, tty;

	request.flags = DINMIDI_ATTACH_TO_CARD;
	MUST(unlockpt(wire));
	tty = MUST(open(ptsname(wire), O_RDWR | O_NOCTTY));
	MUST(ioctl(tty, TIOCSETD, &ldisc));
	print_refusal("a line of another mode", ioctl(tty, DINMIDI_IOCTL_ATTACH, &request));
	request.mode = DINMIDI_MODE_SERIAL;
	print_refusal("a line for the card", ioctl(tty, DINMIDI_IOCTL_ATTACH, &request));
	return wire;
}

static void panic(int hwdep, __u32 flags)
{
	struct dinmidi_playing playing;

	MUST(ioctl(hwdep, DINMIDI_IOCTL_PANIC, &flags));
	AWAIT(!(playing_on(hwdep).state & DINMIDI_PLAYING_ENDING));
	playing = playing_on(hwdep);
	printf("panic %#x: notes %#x, pedals %#x, it has a time %d, and one for now %d\n", flags,
	       playing.out.notes[1][7], playing.out.pedals[1], !!playing.panic_ns,
	       !!playing.panic_now_ns);
}

static void hold_and_panic(int card, int hwdep, int wire)
{
	struct dinmidi_playing playing;

	MUST(write(open_node("midi", card), "\x91\x3c\x40\xb1\x42\x7f", 6));
	MUST(write(wire, "\x92\x09\x40", 3));
	AWAIT(playing_on(hwdep).out.pedals[1] && playing_on(hwdep).in.notes[2][1]);
	playing = playing_on(hwdep);
	printf("playing: notes %#x and pedals %#x out, notes %#x in\n", playing.out.notes[1][7],
	       playing.out.pedals[1], playing.in.notes[2][1]);
	panic(hwdep, 0);
	panic(hwdep, DINMIDI_PANIC_NOW);
}

/* Returns a new sequencer client that has a port 0. */
static int open_client(int *number)
{
	int seq = MUST(open("/dev/snd/seq", O_RDWR));
	struct snd_seq_port_info port = { .capability = SNDRV_SEQ_PORT_CAP_WRITE };

	MUST(ioctl(seq, SNDRV_SEQ_IOCTL_CLIENT_ID, number));
	port.addr.client = *number;
	MUST(ioctl(seq, SNDRV_SEQ_IOCTL_CREATE_PORT, &port));
	return seq;
}

static int client_of_card(int seq, int card)
{
	struct snd_seq_client_info info = { .client = -1 };

	do
		MUST(ioctl(seq, SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT, &info));
	while (info.card != card);
	return info.client;
}

static void send_event(int seq, int type, int client, int port, const void *data, size_t size)
{
	struct snd_seq_event event = {
		.type = type, .queue = SNDRV_SEQ_QUEUE_DIRECT, .source.port = RELAYED_PORT,
		.dest = { client, port },
	};

	memcpy(&event.data, data, size);
	MUST(write(seq, &event, sizeof(event)));
}

/* As this release's daemon does for its paced port. */
static void pass_on_a_note(int card, int hwdep)
{
	int ours, theirs, seq = open_client(&ours), sender = open_client(&theirs);
	struct snd_seq_ev_note note = { .channel = 3, .note = 0, .velocity = 64 };
	struct dinmidi_gone gone = { DINMIDI_GONE_DEAD };
	int driver = client_of_card(seq, card);
	struct snd_seq_event event;

	send_event(seq, DINMIDI_EVENT_LISTEN, driver, DINMIDI_SEQ_PORT_SENDERS, "", 0);
	send_event(seq, SNDRV_SEQ_EVENT_NOTEON, driver, 0, &note, sizeof(note));
	AWAIT(playing_on(hwdep).out.notes[3][0]);
	send_event(seq, DINMIDI_EVENT_GONE, driver, DINMIDI_SEQ_PORT_SENDERS, &gone, sizeof(gone));
	AWAIT(!playing_on(hwdep).out.notes[3][0]);
	puts("senders: the note of one that is dead ends");

	close(sender);
	do {
		AWAIT(poll(&(struct pollfd){ seq, POLLIN }, 1, 0));
		MUST(read(seq, &event, sizeof(event)));
		memcpy(&gone, &event.data, sizeof(gone));
	} while (gone.client != theirs);
	printf("senders: event %u, from the card %d, how %u, port %u\n", event.type,
	       event.source.client == driver, gone.how, gone.port);
	close(seq);
}

static void use_card_that_stays(void)
{
	struct dinmidi_attach request = { DINMIDI_MODE_SERIAL, .id = "Stays", .subdevices = 2 };
	int cards = MUST(open("/dev/" DINMIDI_CARDS_DEVICE, O_RDWR)), hwdep, wire;

	MUST(ioctl(cards, DINMIDI_IOCTL_MAKE_CARD, &request));
	print_refusal("finding the card that stays", access("/proc/asound/Stays/midi0", F_OK));
	hwdep = open_node("hw", request.card);
	print_status("made", hwdep);
	wire = plug(request.card);
	hold_and_panic(request.card, hwdep, wire);
	pass_on_a_note(request.card, hwdep);
	print_status("plugged", hwdep);
	close(wire);
	AWAIT(status_of(hwdep).state & DINMIDI_STATE_UNPLUGGED);
	print_status("unplugged", hwdep);
	print_refusal("a release", ioctl(cards, DINMIDI_IOCTL_RELEASE_CARD, &request.card));
	print_refusal("a second release", ioctl(cards, DINMIDI_IOCTL_RELEASE_CARD, &request.card));
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(1, "usage: ioctls CARD");
	use_card_that_stays();
	printf("board: it tells why it started: %d\n",
	       status_of(open_node("hw", atoi(argv[1]))).reset_cause != DINMIDI_RESET_UNKNOWN);
	return 0;
}
