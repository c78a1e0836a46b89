/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Runs the tests that harness.h declares, each in a process of its own, and prints TAP.
 *
 * The options -f, -v and -t keep the fixture, variant or test of that name, and -F, -V and -T leave
 * it out. Each may be given many times. Time limits are multiplied by $SLOWDOWN.
 */
#ifndef TESTS_LIB_HARNESS_RUN_H
#define TESTS_LIB_HARNESS_RUN_H

#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/macros.h"

/* One run of a test. Its memory is shared, so a check also counts in a process that it forks. */
struct __test_metadata {
	pid_t pid;
	void *self;
	const void *variant;
	void (*teardown)(struct __test_metadata *run);
	bool failed;
	bool ended;
	char skipped[200];
};

struct harness_test {
	const char *name;
	void (*function)(struct __test_metadata *run);
	int timeout_s;
	struct harness_test *next;
};

struct harness_variant {
	const char *name;
	const void *data;
	struct harness_variant *next;
};

struct harness_fixture {
	const char *name;
	struct harness_variant *variants;
	struct harness_test *tests;
	struct harness_fixture *next;
};

/* The tests that have no fixture. It heads the list of those that do. */
static struct harness_fixture harness_global = { "global" };
static volatile pid_t harness_child;
static volatile sig_atomic_t harness_timed_out;

#define HARNESS_APPEND(head, item) do {		\
	typeof(item) *end = &(head);		\
						\
	while (*end && *end != (item))		\
		end = &(*end)->next;		\
	*end = (item);				\
} while (0)

static inline void harness_die(const char *what)
{
	perror(what);
	_exit(1);
}

static inline void harness_add(struct harness_fixture *fixture, struct harness_test *test)
{
	if (fixture != &harness_global)
		HARNESS_APPEND(harness_global.next, fixture);
	HARNESS_APPEND(fixture->tests, test);
}

static inline __printf(3, 4)
void harness_log(const char *file, int line, const char *format, ...)
{
	int saved_errno = errno;
	va_list arguments;
	char *text;

	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		harness_die("a test's message");
	va_end(arguments);
	printf("# %s:%d: ", file, line);
	for (const char *next = text; *next; next++)
		printf(*next == '\n' ? "%c# " : "%c", *next);
	putchar('\n');
	free(text);
	errno = saved_errno;
}

static inline void harness_end_test(struct __test_metadata *run)
{
	void (*teardown)(struct __test_metadata *run) = run->teardown;

	if (getpid() != run->pid)
		_exit(1);
	run->teardown = NULL;
	if (teardown)
		teardown(run);
	run->ended = true;
	fflush(stdout);
	_exit(0);
}

static inline void harness_kill_child(int number)
{
	if (harness_child)
		kill(-harness_child, SIGKILL);
	if (number != SIGALRM)
		_exit(128 + number);
	harness_timed_out = true;
}

static inline void harness_handle_signals(void (*handler)(int number))
{
	signal(SIGALRM, handler);
	signal(SIGHUP, handler);
	signal(SIGINT, handler);
	signal(SIGTERM, handler);
}

static inline void harness_fork(struct __test_metadata *run, const struct harness_test *test)
{
	int timeout_s = test->timeout_s * atoi(getenv("SLOWDOWN") ?: "1"), status;

	harness_timed_out = false;
	harness_child = fork();
	if (!harness_child) {
		harness_handle_signals(SIG_DFL);
		setpgid(0, 0);
		run->pid = getpid();
		test->function(run);
		harness_end_test(run);
	}
	alarm(timeout_s);
	if (harness_child < 0 || waitpid(harness_child, &status, 0) < 0)
		harness_die(test->name);
	alarm(0);
	harness_child = 0;

	if (run->ended)
		return;
	run->failed = true;
	if (harness_timed_out)
		printf("# the test did not end in %d s\n", timeout_s);
	else if (WIFSIGNALED(status))
		printf("# the test was killed: %s\n", strsignal(WTERMSIG(status)));
	else
		printf("# the test exited early, with code %d\n", WEXITSTATUS(status));
}

static inline bool harness_passes(int number, const struct harness_fixture *fixture,
				  const struct harness_variant *variant,
				  const struct harness_test *test)
{
	struct __test_metadata *run = mmap(NULL, sizeof(*run), PROT_READ | PROT_WRITE,
					   MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	bool passed;

	if (run == MAP_FAILED)
		harness_die(test->name);
	run->variant = variant->data;
	harness_fork(run, test);
	passed = !run->failed;
	printf("%sok %d %s%s%s.%s", passed ? "" : "not ", number, fixture->name,
	       *variant->name ? "." : "", variant->name, test->name);
	if (passed && run->skipped[0])
		printf(" # SKIP %s", run->skipped);
	putchar('\n');
	munmap(run, sizeof(*run));
	return passed;
}

/* Whether the options -x and -X, where x is @letter, leave @name in. */
static inline bool harness_keeps(char **options, char letter, const char *name)
{
	bool some_named = false, named = false;

	for (; *options; options += 2) {
		bool same = !strcmp(options[1], name);

		if (options[0][1] == toupper(letter) && same)
			return false;
		if (options[0][1] == letter) {
			some_named = true;
			named |= same;
		}
	}
	return named || !some_named;
}

static inline int harness_main(int argc, char **argv)
{
	static struct harness_variant no_variant = { "" };
	bool passed = true;
	int count = 0;

	for (int i = 1; i < argc; i += 2) {
		if (i + 1 == argc || strlen(argv[i]) != 2 || argv[i][0] != '-' ||
		    !strchr("fFvVtT", argv[i][1])) {
			fprintf(stderr, "%s: use -f, -F, -v, -V, -t or -T, and a name\n", argv[i]);
			return 2;
		}
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	harness_handle_signals(harness_kill_child);
	puts("TAP version 13");
	for (struct harness_fixture *f = &harness_global; f; f = f->next)
		for (struct harness_variant *v = f->variants ?: &no_variant; v; v = v->next)
			for (struct harness_test *t = f->tests; t; t = t->next)
				if (harness_keeps(argv + 1, 'f', f->name) &&
				    harness_keeps(argv + 1, 'v', v->name) &&
				    harness_keeps(argv + 1, 't', t->name))
					passed &= harness_passes(++count, f, v, t);
	printf("1..%d\n", count);
	return !passed;
}

#endif
