// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/klog.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "tests/guest/lib/base.h"
#include "util/bytes.h"

#define SYSLOG_ACTION_READ_ALL		3
#define SYSLOG_ACTION_SIZE_BUFFER	10

/* The text of a function's own format and arguments. */
#define FORMATTED(format) ({				\
	struct bytes text_ = {};			\
	va_list arguments_;				\
							\
	va_start(arguments_, format);			\
	bytes_vprintf(&text_, format, arguments_);	\
	va_end(arguments_);				\
	(char *)bytes_text(&text_);			\
})

/* Every line is a comment, so that a program's output cannot pass for a result. */
static void comment(char *text)
{
	char *line;

	while ((line = strsep(&text, "\n")))
		if (*line)
			fprintf(stderr, "# %s\n", line);
}

void test_note(const char *format, ...)
{
	comment(FORMATTED(format));
}

void test_die(const char *format, ...)
{
	comment(FORMATTED(format));
	abort();
}

long test_must(long result, const char *call, const char *file, int line)
{
	if (result < 0)
		test_die("%s:%d: %s: %s", file, line, call, strerror(errno));
	return result;
}

char *text_of(const char *format, ...)
{
	return FORMATTED(format);
}

long env_number(const char *name, long otherwise)
{
	const char *value = getenv(name);

	return value && *value ? atol(value) : otherwise;
}

bool long_runs(void)
{
	return env_number("LONG", 0);
}

int64_t clock_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

int64_t clock_ms(void)
{
	return clock_us() / 1000;
}

void sleep_ms(int ms)
{
	struct timespec left = { ms / 1000, ms % 1000 * 1000000L };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

int patient_ms(int ms)
{
	return ms * env_number("SLOWDOWN", 1);
}

pid_t child_fork(void)
{
	pid_t parent = getpid(), child = MUST(fork());

	if (!child && (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent))
		_exit(1);
	return child;
}

pid_t child_start(const char *format, ...)
{
	char *command = text_of("exec %s", FORMATTED(format));
	pid_t child = child_fork();

	if (!child)
		MUST(execl("/bin/sh", "sh", "-c", command, NULL));
	return child;
}

int child_wait(pid_t child, int ms)
{
	int status;

	if (!WAIT_FOR(MUST(waitpid(child, &status, WNOHANG)), ms))
		return -1;
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void child_stop(pid_t child)
{
	MUST(kill(child, SIGKILL));
	if (child_wait(child, PATIENCE_MS) < 0)
		test_die("process %d is stuck in %s", child,
			 file_text(text_of("/proc/%d/stack", child)));
}

bool child_sleeps(pid_t child)
{
	const char *stat = file_text(text_of("/proc/%d/stat", child));

	return stat && strstr(stat, ") S ");
}

static char *read_to_end(FILE *file)
{
	struct bytes text = {};
	char block[4096];
	size_t length;

	bytes_reserve(&text, 1);
	while ((length = fread(block, 1, sizeof(block), file)))
		bytes_append(&text, block, length);
	return (char *)bytes_text(&text);
}

char *shell_output(const char *format, ...)
{
	char *command = FORMATTED(format), *output;
	FILE *shell = popen(text_of("exec 2>&1; %s", command), "r");

	if (!shell)
		test_die("%s: %s", command, strerror(errno));
	output = read_to_end(shell);
	if (!pclose(shell))
		return output;
	test_note("failed: %s\n%s", command, output);
	return NULL;
}

char *file_text(const char *path)
{
	FILE *file = fopen(path, "re");
	char *text;

	if (!file)
		return NULL;
	text = read_to_end(file);
	fclose(file);
	return text;
}

bool file_put(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool written;

	if (fd < 0)
		return false;
	written = write(fd, text, strlen(text)) == (ssize_t)strlen(text);
	close(fd);
	return written;
}

char *scratch_file(const void *bytes, size_t length)
{
	int fd = MUST(memfd_create("scratch", MFD_CLOEXEC));

	MUST(write(fd, bytes, length));
	return text_of("/proc/%d/fd/%d", getpid(), fd);
}

static long meminfo_kb(const char *name)
{
	return atol(strstr(file_text("/proc/meminfo"), name) + strlen(name));
}

long kernel_memory_kb(void)
{
	glob_t caches = {};

	/* Freed objects linger in caches and in KASAN's quarantine. */
	file_put("/proc/sys/vm/drop_caches", "2");
	glob("/sys/kernel/slab/[!:]*/shrink", 0, NULL, &caches);
	for (size_t i = 0; i < caches.gl_pathc; i++)
		file_put(caches.gl_pathv[i], "1");
	file_put("/proc/sys/vm/stat_refresh", "1");
	return meminfo_kb("SUnreclaim:") + meminfo_kb("VmallocUsed:");
}

char *kernel_log(void)
{
	int size = MUST(klogctl(SYSLOG_ACTION_SIZE_BUFFER, NULL, 0));
	char *log = calloc(size + 1, 1);

	MUST(klogctl(SYSLOG_ACTION_READ_ALL, log, size));
	return log;
}

bool expect_text(const char *text, const char *part)
{
	if (text && strstr(text, part))
		return true;
	test_note("expected \"%s\" in:\n%s", part, text ?: "(nothing)");
	return false;
}
