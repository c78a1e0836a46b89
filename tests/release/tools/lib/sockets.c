// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/release/tools/lib/packet.h"
#include "tests/release/tools/lib/sockets.h"

#define DEFAULT_SOCKET	"/run/dinmidi/socket"
#define EXIT_POLL_MS	5

int connect_to_daemon(void)
{
	struct sockaddr_un address = { AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s",
		 getenv("DINMIDI_SOCKET") ?: DEFAULT_SOCKET);
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)))
		err(TOOL_FAILED, "%s", address.sun_path);
	return fd;
}

static pid_t start(char **command, const char *socket_path)
{
	pid_t child = fork();

	if (child < 0)
		err(TOOL_FAILED, "cannot start %s", command[0]);
	if (child)
		return child;
	setenv("DINMIDI_SOCKET", socket_path, 1);
	execvp(command[0], command);
	err(TOOL_FAILED, "%s", command[0]);
}

int stand_in_for_daemon(char **command, void (*serve)(int fd))
{
	struct pollfd listener = { socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), POLLIN };
	struct sockaddr_un address = { AF_UNIX };
	pid_t child;
	int status;

	snprintf(address.sun_path, sizeof(address.sun_path), "socket.%d", getpid());
	if (bind(listener.fd, (struct sockaddr *)&address, sizeof(address)) || listen(listener.fd, 8))
		err(TOOL_FAILED, "%s", address.sun_path);
	child = start(command, address.sun_path);
	while (waitpid(child, &status, WNOHANG) != child) {
		if (poll(&listener, 1, EXIT_POLL_MS) > 0) {
			int fd = accept(listener.fd, NULL, NULL);

			serve(fd);
			close(fd);
		}
	}
	unlink(address.sun_path);
	return WIFEXITED(status) ? WEXITSTATUS(status) : TOOL_FAILED;
}
