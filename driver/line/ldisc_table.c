// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tty layer gives a number to whoever asked last, and exports no way to
 * look one up. Its list in /proc is all that there is. That is out of sight
 * where /proc is not mounted, as when a built-in driver starts.
 */
#include <linux/fs.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "driver/line/ldisc_table.h"
#include "driver/uapi/dinmidi.h"

/* The caller frees the text. Returns NULL if it cannot be had. */
static char *read_table(void)
{
	struct file *file = filp_open("/proc/tty/ldiscs", O_RDONLY, 0);
	loff_t position = 0;
	char *text;

	if (IS_ERR(file))
		return NULL;
	/* After a read that fails, the text is empty. */
	text = kzalloc(PAGE_SIZE, GFP_KERNEL);
	if (text)
		kernel_read(file, text, PAGE_SIZE - 1, &position);
	filp_close(file, NULL);
	return text;
}

bool dinmidi_ldisc_is_taken(int number, char name[LDISC_NAME_SIZE])
{
	char *table = read_table(), *rest = table;
	bool taken = false;

	while (rest && !taken) {
		/* A line is a name, which may hold spaces, and then the number. */
		char *line = strsep(&rest, "\n"), *space = strrchr(line, ' ');
		int listed;

		if (!space || kstrtoint(space + 1, 10, &listed) || listed != number)
			continue;
		*space = '\0';
		strscpy(name, strim(line), LDISC_NAME_SIZE);
		taken = strcmp(name, DINMIDI_DRIVER);
	}
	kfree(table);
	return taken;
}
