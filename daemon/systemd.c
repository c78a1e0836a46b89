// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/systemd.h"
#include "util/log.h"

#define FIRST_PASSED_FD	3
#define SEND_TIMEOUT_S	2

bool systemd_present(void)
{
	return getenv("NOTIFY_SOCKET");
}

static void send_message(const char *message, int fd)
{
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(int))];
	} control = { .room = { 0 } };
	struct iovec text = { .iov_base = (void *)message, .iov_len = strlen(message) };
	struct timeval timeout = { .tv_sec = SEND_TIMEOUT_S };
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct msghdr header = { .msg_name = &address, .msg_iov = &text, .msg_iovlen = 1 };
	const char *path = getenv("NOTIFY_SOCKET");
	int sock;

	if (!path || strlen(path) > sizeof(address.sun_path))
		return;
	memcpy(address.sun_path, path, strlen(path));
	if (*path == '@')
		address.sun_path[0] = '\0';
	header.msg_namelen = offsetof(struct sockaddr_un, sun_path) + strlen(path);
	if (fd >= 0) {
		header.msg_control = &control;
		header.msg_controllen = sizeof(control);
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		control.header.cmsg_len = CMSG_LEN(sizeof(fd));
		memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
	}
	sock = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	setsockopt(sock, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (sendmsg(sock, &header, MSG_NOSIGNAL) < 0)
		log_warn("cannot reach the service manager: %s", strerror(errno));
	if (sock >= 0)
		close(sock);
}

void systemd_notify(const char *message)
{
	send_message(message, -1);
}

/* The device's number names it, which every later daemon can work out too. */
static void send_about(const char *verb, int fd, bool with_fd)
{
	char message[64];
	struct stat st;

	if (fstat(fd, &st))
		return;
	snprintf(message, sizeof(message), "%s=1\nFDNAME=tty-%llx", verb,
		 (unsigned long long)st.st_rdev);
	send_message(message, with_fd ? fd : -1);
}

void systemd_store(int fd)
{
	send_about("FDSTORE", fd, true);
}

void systemd_unstore(int fd)
{
	send_about("FDSTOREREMOVE", fd, false);
}

void systemd_take_stored(void (*take)(int fd))
{
	const char *pid = getenv("LISTEN_PID"), *count = getenv("LISTEN_FDS");

	if (!pid || !count || atoi(pid) != getpid())
		return;
	for (int i = 0; i < atoi(count); i++)
		if (!fcntl(FIRST_PASSED_FD + i, F_SETFD, FD_CLOEXEC))
			take(FIRST_PASSED_FD + i);
}
