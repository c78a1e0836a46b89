// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * to_host DEVICE: the far end of a to-host cable, which chooses among 16 ports with F5 nn.
 * Until it is killed, it has these files in the working folder, with N from 0:
 *
 *	ready		appears once it listens
 *	heard-N		every byte for port N
 *	wire-N		a pty that is port N's own cable, both ways, for an instrument
 *	times		a line for each status byte: CLOCK_MONOTONIC in ms, the port, and the byte
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "tests/guest/lib/base.h"

#define PORTS		16
#define PORT_SELECT	0xf5

static struct pollfd fds[PORTS + 1];
static int heard[PORTS], times, cable;

static int open_raw(const char *path)
{
	int fd = MUST(open(path, O_RDWR | O_NOCTTY));
	struct termios termios;

	if (!tcgetattr(fd, &termios)) {
		cfmakeraw(&termios);
		MUST(tcsetattr(fd, TCSANOW, &termios));
	}
	return fd;
}

static void make_port(int port)
{
	int master = MUST(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK));
	char name[32];

	MUST(unlockpt(master));
	/* This stays open, so that the master never sees a hang-up. */
	open_raw(ptsname(master));
	snprintf(name, sizeof(name), "wire-%d", port);
	MUST(symlink(ptsname(master), name));
	snprintf(name, sizeof(name), "heard-%d", port);
	heard[port] = MUST(open(name, O_WRONLY | O_CREAT | O_APPEND, 0644));
	fds[port] = (struct pollfd){ .fd = master, .events = POLLIN };
}

static void hear(uint8_t byte)
{
	static bool selecting;
	struct timespec now;
	static int port;

	if (byte == PORT_SELECT) {
		selecting = true;
		return;
	}
	if (selecting && byte < 0x80) {
		if (byte < 1 || byte > PORTS)
			test_die("F5 %02X chooses no port", byte);
		port = byte - 1;
		selecting = false;
		return;
	}
	clock_gettime(CLOCK_MONOTONIC, &now);
	if (byte >= 0x80)
		dprintf(times, "%ld %d %02x\n", now.tv_sec * 1000 + now.tv_nsec / 1000000, port, byte);
	MUST(write(heard[port], &byte, 1));
	/* A cable with no instrument on it fills up. */
	if (write(fds[port].fd, &byte, 1) < 0 && errno != EAGAIN)
		test_die("port %d takes no byte", port);
}

static void say(int port)
{
	uint8_t bytes[2 + 4096] = { PORT_SELECT, port + 1 };
	size_t length = 2 + MUST(read(fds[port].fd, bytes + 2, sizeof(bytes) - 2));
	static int last_port = -1;

	for (size_t at = port == last_port ? 2 : 0; at < length;)
		at += MUST(write(cable, bytes + at, length - at));
	last_port = port;
}

int main(int argc, char **argv)
{
	if (argc != 2)
		test_die("usage: to_host DEVICE");
	cable = open_raw(argv[1]);
	fds[PORTS] = (struct pollfd){ .fd = cable, .events = POLLIN };
	for (int port = 0; port < PORTS; port++)
		make_port(port);
	times = MUST(open("times", O_WRONLY | O_CREAT | O_APPEND, 0644));
	close(MUST(creat("ready", 0644)));
	for (;;) {
		uint8_t bytes[256];
		ssize_t length;

		MUST(poll(fds, PORTS + 1, -1));
		length = fds[PORTS].revents ? MUST(read(cable, bytes, sizeof(bytes))) : 0;
		for (ssize_t i = 0; i < length; i++)
			hear(bytes[i]);
		for (int port = 0; port < PORTS; port++)
			if (fds[port].revents)
				say(port);
	}
}
