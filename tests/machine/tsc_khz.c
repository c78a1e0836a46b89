// SPDX-License-Identifier: GPL-2.0-or-later
/* On the host: print the rate of the processor's time stamp counter, which QEMU hands to a guest. */
#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* A reading that took longer than this was interrupted. */
#define READING_MAX_TICKS 50000

struct reading {
	unsigned long long ticks;
	long long ns;
};

static struct reading read_both(void)
{
	unsigned long long ticks;
	struct timespec now;

	do {
		ticks = __builtin_ia32_rdtsc();
		clock_gettime(CLOCK_MONOTONIC, &now);
	} while (__builtin_ia32_rdtsc() - ticks > READING_MAX_TICKS);
	return (struct reading){ ticks, now.tv_sec * 1000000000LL + now.tv_nsec };
}

int main(void)
{
	struct reading start = read_both(), end;

	usleep(100000);
	end = read_both();
	printf("%.0f\n", (end.ticks - start.ticks) * 1e6 / (end.ns - start.ns));
	return 0;
}
