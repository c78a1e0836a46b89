// SPDX-License-Identifier: GPL-2.0-or-later
/* alone COUNT: the delay of a Mega with no computer, on which every IN is routed to every OUT. */
#include <err.h>
#include <stdlib.h>
#include <sys/param.h>

#include "tests/firmware/lib/box.h"

int main(int argc, char **argv)
{
	static struct box box;
	u64 worst_ns = 0;

	if (argc != 2)
		errx(2, "usage: alone COUNT");
	if (!box_start(&box, BOX_ALL_TO_ALL))
		errx(1, "the Mega did not store its routes");
	for (const struct box_message *message = box_messages; message->sent; message++) {
		u64 ns = box_worst_delay_ns(&box, message, atoi(argv[1]));

		printf("%s: %.0f us\n", message->sent, (double)ns / SIM_US);
		worst_ns = MAX(worst_ns, ns);
	}
	printf("figure alone_route_delay_us %.2f\n", (double)worst_ns / SIM_US);
	box_free(&box);
	return 0;
}
