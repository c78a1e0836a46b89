// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The guest survives a kernel that patches its own code. tests/machine/boot says why it might
 * not. A failure is an "Oops: int3", which stops the guest, and THREADS=multi brings one about.
 */
#include <sched.h>

#include "tests/guest/lib/fixture.h"

/* This switch is a static key: each change rewrites jumps all over the scheduler. */
#define STATIC_KEY "/proc/sys/kernel/sched_schedstats"

static void run_on(int cpu)
{
	cpu_set_t only;

	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	MUST(sched_setaffinity(0, sizeof(only), &only));
}

static pid_t pass_bytes_on(int from, int to)
{
	pid_t child = child_fork();
	char byte;

	if (child)
		return child;
	run_on(1);
	while (read(from, &byte, 1) == 1 && write(to, &byte, 1) == 1)
		;
	_exit(1);
}

TEST(one_cpu_flips_a_static_key_in_code_that_the_other_is_running)
{
	int64_t end_ms = clock_ms() + (long_runs() ? 60000 : 3000);
	int there[2], back[2], flips = 0;
	pid_t players[2];

	if (access(STATIC_KEY, W_OK))
		SKIP(return, "this kernel has no scheduler statistics");
	MUST(pipe(there));
	MUST(pipe(back));
	players[0] = pass_bytes_on(there[0], back[1]);
	players[1] = pass_bytes_on(back[0], there[1]);
	put_hex(there[1], "01");

	run_on(0);
	for (; clock_ms() < end_ms; flips += 2) {
		ASSERT_TRUE(file_put(STATIC_KEY, "1"));
		ASSERT_TRUE(file_put(STATIC_KEY, "0"));
	}
	test_note("%d flips", flips);
	EXPECT_EQ(-1, child_wait(players[0], 0));
	EXPECT_EQ(-1, child_wait(players[1], 0));
}

TEST_HARNESS_MAIN
