// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/flash/avrdude.h"

#define LIMIT_S		120
#define LOOK_MS		50
/* Between a hang-up and avrdude's end, whichever comes first. */
#define HANG_UP_MS	1000
#define OUTPUT_MAX	8192
#define RUN_AGAIN	"run this again, since the firmware may be half written"

/* The files are in memory, so avrdude can finish even if this program is killed. */
enum { OUTPUT, FIRST_PAGE, OTHER_PAGES, FILES };

int avrdude_check(struct error *err)
{
	char path[PATH_MAX];

	for (const char *folder = getenv("PATH") ?: "/usr/bin"; *folder;) {
		int length = strcspn(folder, ":");

		snprintf(path, sizeof(path), "%.*s/avrdude", length, folder);
		if (!access(path, X_OK))
			return 0;
		folder += length + !!folder[length];
	}
	return error_set(err, ERR_UNSUPPORTED, "avrdude, which does the writing, is not installed: %s",
			 "install the package avrdude, and run this again");
}

static int make_files(int files[FILES], const struct image *image, struct error *err)
{
	const struct bytes nothing = { 0 }, *contents[FILES] = {
		[OUTPUT] = &nothing,
		[FIRST_PAGE] = &image->first_page,
		[OTHER_PAGES] = &image->other_pages,
	};

	for (int i = 0; i < FILES; i++) {
		files[i] = memfd_create("avrdude", 0);
		if (files[i] < 0 ||
		    write(files[i], contents[i]->data, contents[i]->length) != (ssize_t)contents[i]->length)
			return error_errno(err, ERR_FAILED, errno, "cannot make a file for avrdude");
	}
	return 0;
}

/*
 * Caterina stays for as long as the first page is blank. So that page is erased first and written
 * last, and a board that loses its cable halfway comes back in its boot loader. The serial boot
 * loaders need no such care: DTR always starts them.
 */
static void become_avrdude(const struct flash_board *board, const struct image *image,
			   const struct flash_port *port, unsigned int baud, const int files[FILES])
{
	char speed[16], whole[sizeof(image->path) + 16], first[48], others[48];
	const char *node = port->adapter.node;

	snprintf(speed, sizeof(speed), "%u", baud);
	snprintf(whole, sizeof(whole), "flash:w:%s:i", image->path);
	snprintf(first, sizeof(first), "flash:w:/proc/self/fd/%d:i", files[FIRST_PAGE]);
	snprintf(others, sizeof(others), "flash:w:/proc/self/fd/%d:i", files[OTHER_PAGES]);
	dup2(files[OUTPUT], STDOUT_FILENO);
	dup2(files[OUTPUT], STDERR_FILENO);
	flash_port_share(port);
	signal(SIGALRM, SIG_DFL);
	alarm(LIMIT_S);
	if (board->loader == LOADER_CATERINA)
		execlp("avrdude", "avrdude", "-q", "-p", board->part, "-P", node, "-b", speed,
		       "-c", board->programmer, "-e", "-U", others, "-U", first, NULL);
	else	/* Only the protocol "arduino" can be told to give up sooner. */
		execlp("avrdude", "avrdude", "-q", "-p", board->part, "-P", node, "-b", speed,
		       "-c", board->programmer, "-D", "-U", whole,
		       strcmp(board->programmer, "arduino") ? NULL : "-xattempts=2", NULL);
	perror("avrdude");
	_exit(EXIT_FAILURE);
}

static bool hangs_up(int tty, int within_ms)
{
	return poll(&(struct pollfd){ .fd = tty }, 1, within_ms) > 0;
}

/* Returns its wait status. On a tty that has hung up, avrdude can go on reading for ever. */
static int await_end(pid_t child, int tty)
{
	int status = -1, hung_ms = 0;

	while (!waitpid(child, &status, WNOHANG)) {
		usleep(LOOK_MS * 1000);
		hung_ms += hangs_up(tty, 0) ? LOOK_MS : 0;
		if (hung_ms > HANG_UP_MS)
			kill(child, SIGKILL);
	}
	return status;
}

static void show(char *output)
{
	for (char *line = strtok(output, "\n"); line; line = strtok(NULL, "\n"))
		cli_note("| %s", line);
}

static int explain(const struct flash_board *board, const struct flash_port *port, int status,
		   char *output, struct error *err)
{
	const char *node = port->adapter.node;

	if (strcasestr(output, "expected signature")) {
		show(output);
		return error_set(err, ERR_UNSUPPORTED,
				 "%s: its chip is not that of the %s board, and nothing was written: check --board",
				 node, board->name);
	}
	if (strstr(output, "verification error") || strstr(output, "verification mismatch")) {
		show(output);
		return error_set(err, ERR_TRANSFER,
				 "%s: the firmware reads back wrong: try another USB cable, and " RUN_AGAIN,
				 node);
	}
	if (hangs_up(port->fd, HANG_UP_MS))
		return error_set(err, ERR_NO_PORT, "%s was unplugged: plug it in and " RUN_AGAIN, node);
	if ((strstr(output, "not in sync") || strstr(output, "timeout communicating")) &&
	    !strcasestr(output, "writing"))
		return error_set(err, ERR_TIMEOUT, "%s: no boot loader answers, and nothing was written",
				 node);
	show(output);
	if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
		return error_set(err, ERR_FAILED, "%s: avrdude did not end in %d s: " RUN_AGAIN, node,
				 LIMIT_S);
	return error_set(err, ERR_FAILED, "%s: avrdude failed: check --board, and " RUN_AGAIN, node);
}

static int run(const struct flash_board *board, const struct image *image,
	       const struct flash_port *port, unsigned int baud, const int files[FILES],
	       struct error *err)
{
	char output[OUTPUT_MAX] = "";
	pid_t child;
	int status;

	/* A parent that ignores this signal would keep avrdude's exit code from us. */
	signal(SIGCHLD, SIG_DFL);
	child = fork();
	if (child < 0)
		return error_errno(err, ERR_FAILED, errno, "cannot start avrdude");
	if (!child)
		become_avrdude(board, image, port, baud, files);
	status = await_end(child, port->fd);
	if (!status)
		return 0;
	if (pread(files[OUTPUT], output, sizeof(output) - 1, 0) < 0)
		return error_errno(err, ERR_FAILED, errno, "avrdude failed, and its output is lost");
	return explain(board, port, status, output, err);
}

int avrdude_write(const struct flash_board *board, const struct image *image,
		  const struct flash_port *port, unsigned int baud, struct error *err)
{
	int files[FILES] = { -1, -1, -1 };
	int ret = make_files(files, image, err) ?: run(board, image, port, baud, files, err);

	for (int i = 0; i < FILES && files[i] >= 0; i++)
		close(files[i]);
	return ret;
}
