// SPDX-License-Identifier: GPL-2.0-or-later
/* Another out-of-tree line discipline, which takes the number that is kept for all of them. */
#include <linux/module.h>
#include <linux/tty.h>

static unsigned int opens;
module_param(opens, uint, 0444);
MODULE_PARM_DESC(opens, "How often a tty has been given this line discipline.");

static int rival_open(struct tty_struct *tty)
{
	opens++;
	return 0;
}

static struct tty_ldisc_ops rival_ops = {
	.owner = THIS_MODULE,
	.name = "a rival",
	.num = N_DEVELOPMENT,
	.open = rival_open,
};

static int __init rival_init(void)
{
	return tty_register_ldisc(&rival_ops);
}

static void __exit rival_exit(void)
{
	tty_unregister_ldisc(&rival_ops);
}

module_init(rival_init);
module_exit(rival_exit);

MODULE_DESCRIPTION("A line discipline that does nothing, for tests");
MODULE_LICENSE("GPL");
