// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * udev_socket UDEVD ARGUMENT...: in the guest, start udevd with its sockets, as systemd does.
 *
 * On a control socket of its own making, udevd asks for credentials only after an accept. A message
 * that comes in between has none, udevd hangs up, and `udevadm settle` fails with a broken pipe.
 *
 * If quiet-udev is among $NEEDS, udevd hears of no sound devices. Its work on a card takes several
 * times as long as a short test of that card.
 */
#include <err.h>
#include <linux/filter.h>
#include <linux/netlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "util/macros.h"

#define CONTROL_FD	3
#define EVENTS_FD	4
#define KERNEL_EVENTS	1

/* An event begins with its action and its device's path, in which "/sound" starts before this. */
#define SEARCHED_BYTES	96
#define SOUND_WORD	('/' << 24 | 's' << 16 | 'o' << 8 | 'u')

static void listen_for_control(void)
{
	struct sockaddr_un address = { AF_UNIX, "/run/udev/control" };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0), on = 1;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, SOMAXCONN) ||
	    dup2(fd, CONTROL_FD) < 0)
		err(1, "%s", address.sun_path);
}

static void listen_for_events(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_EVENTS };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT);
	int room = 128 << 20, on = 1;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) || dup2(fd, EVENTS_FD) < 0)
		err(1, "the kernel's events");
}

/* A socket's filter has no loops, so it has a load and a comparison for each place. */
static void drop_sound_events(void)
{
	struct sock_filter code[2 * SEARCHED_BYTES + 2], *next = code;
	struct sock_fprog filter = { ARRAY_SIZE(code), code };

	for (int at = 0; at < SEARCHED_BYTES; at++) {
		int to_last = 2 * (SEARCHED_BYTES - at) - 1;

		*next++ = (struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS, at);
		*next++ = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ, SOUND_WORD, to_last, 0);
	}
	*next++ = (struct sock_filter)BPF_STMT(BPF_RET, ~0U);
	*next = (struct sock_filter)BPF_STMT(BPF_RET, 0);
	if (setsockopt(EVENTS_FD, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)))
		err(1, "the filter of events");
}

int main(int argc, char **argv)
{
	char pid[16];

	if (argc < 2)
		errx(2, "usage: udev_socket UDEVD ARGUMENT...");
	listen_for_control();
	listen_for_events();
	if (strstr(getenv("NEEDS") ?: "", "quiet-udev"))
		drop_sound_events();
	snprintf(pid, sizeof(pid), "%d", getpid());
	setenv("LISTEN_PID", pid, 1);
	setenv("LISTEN_FDS", "2", 1);
	execv(argv[1], argv + 1);
	err(1, "%s", argv[1]);
}
