// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <unistd.h>

#include "cli/flash/card.h"
#include "cli/flash/loader.h"

/* What is to be done. @before is the port's device, or NULL if it is not known. */
struct plan {
	const struct flash_board *board;
	const char *name;
	struct image image;
	struct flash_port port;
	const struct device_report *before;
};

static int suggest_board(const struct cli_args *args, struct error *err)
{
	const struct flash_board *likely;
	struct flash_port port;

	if (flash_port_choose(&port, args, err))
		return err->code;
	likely = flash_board_likely(&port.adapter);
	return error_set(err, ERR_USAGE, "flash needs --board: %s is %s (USB %s), so %s --board %s",
			 port.adapter.node, flash_adapter_kind(&port.adapter), port.adapter.usb_ids,
			 likely ? "it is probably" : "check that it is one of",
			 likely ? likely->name : FLASH_BOARD_CHOICES);
}

/* Documentation/reference/boards.md explains the fuses. */
static int refuse_without_loader(const struct plan *plan, struct error *err)
{
	return error_set(err, ERR_UNSUPPORTED,
			 "the %s board has no boot loader, so it needs a programmer on its ISP header. Fit the crystal first, and for a USBasp run: avrdude -p %s -c usbasp -B 8 -U flash:w:%s:i -U hfuse:w:0xc1:m -U lfuse:w:0x3f:m",
			 plan->board->name, plan->board->part, plan->image.path);
}

static int look_up_device(struct plan *plan, struct error *err)
{
	const struct device_report *namesake;
	static struct known known;

	if (known_fetch(&known, err) && err->code != ERR_NO_DAEMON)
		return err->code;
	plan->before = known_by_adapter(&known, &plan->port.adapter);
	namesake = plan->name ? known_by_name(&known, plan->name) : NULL;
	if (!namesake || namesake == plan->before)
		return 0;
	/* Without our firmware, a Leonardo does not show which one it is. */
	if (plan->board->loader == LOADER_CATERINA && !plan->port.adapter.named_ours &&
	    namesake->phase == DEVICE_UNPLUGGED)
		return 0;
	return error_set(err, ERR_BUSY, "%s: another card has that name: choose another with --name",
			 plan->name);
}

static int make_plan(const struct cli_args *args, struct plan *plan, struct error *err)
{
	if (flash_board_by_name(cli_value(args, "board"), &plan->board, err))
		return err->code;
	if (image_load(&plan->image, plan->board->name, err))
		return err->code == ERR_PERMISSION && geteuid() ?
		       error_append(err, ": run this again with sudo") : (int)err->code;
	if (plan->board->loader == LOADER_NONE)
		return refuse_without_loader(plan, err);
	if (avrdude_check(err) || flash_port_choose(&plan->port, args, err) ||
	    flash_board_check(plan->board, &plan->port.adapter, err))
		return err->code;
	if (geteuid())
		return error_set(err, ERR_PERMISSION, "only root may flash and enrol a board: %s",
				 "run this again with sudo");
	return look_up_device(plan, err);
}

static int confirm(const struct plan *plan, bool yes, struct error *err)
{
	const struct adapter *adapter = &plan->port.adapter;
	char answer[16];

	printf("%s is %s (USB %s)", adapter->node, flash_adapter_kind(adapter), adapter->usb_ids);
	if (plan->before)
		printf(", known as %s. Its card is silent meanwhile", plan->before->saved.settings.name);
	printf(".\nThe program on it will be overwritten with the %s firmware, and no copy is kept.\n",
	       plan->board->name);
	if (yes)
		return 0;
	printf("Go ahead? [y/N] ");
	fflush(stdout);
	if (!fgets(answer, sizeof(answer), stdin)) {
		putchar('\n');
		return error_set(err, ERR_CANCELLED, "no answer, so nothing was written: --yes does not ask");
	}
	answer[strcspn(answer, "\r\n")] = '\0';
	if (strcasecmp(answer, "y") && strcasecmp(answer, "yes"))
		return error_set(err, ERR_CANCELLED, "nothing was written");
	return 0;
}

/* While the question stood, a Leonardo may have left its boot loader, or the board been changed. */
static int check_still_there(struct plan *plan, struct error *err)
{
	const struct adapter asked = plan->port.adapter, *now = &plan->port.adapter;

	if (flash_port_follow(&plan->port) &&
	    (adapter_same(now, &asked) || flash_adapter_is_loader(&asked) ||
	     flash_adapter_is_loader(now)))
		return flash_board_check(plan->board, now, err);
	return error_set(err, ERR_NO_PORT, "%s was unplugged, and nothing was written: %s", asked.node,
			 "plug it in and run this again");
}

static int carry_out(struct plan *plan, struct error *err)
{
	int ret;

	if (check_still_there(plan, err) || flash_port_borrow(&plan->port, err))
		return err->code;
	ret = loader_write(plan->board, &plan->image, &plan->port, err) ?:
	      flash_card_bring_up(&plan->port, plan->before, plan->name, err);
	flash_port_give_back(&plan->port);
	return ret;
}

static int run(const struct cli_args *args, struct error *err)
{
	struct plan plan = { .name = cli_value(args, "name") };
	int ret;

	if (args->count && args->endpoint)
		return error_set(err, ERR_USAGE, "give a tty or -p, but only one of them");
	if (plan.name && card_name_check(plan.name, err))
		return err->code;
	if (!cli_value(args, "board"))
		return suggest_board(args, err);
	setlinebuf(stdout);
	ret = make_plan(args, &plan, err) ?: confirm(&plan, cli_flag(args, "yes"), err) ?:
	      carry_out(&plan, err);
	image_free(&plan.image);
	return ret;
}

static const struct cli_option options[] = {
	{ "board", 'b', FLASH_BOARD_CHOICES,
	  "the kind of board; leonardo is also the Micro and the Pro Micro. Without it, one is suggested" },
	{ "name", 'n', "ID", "the card's name" },
	{ "yes", 'y', NULL, "do not ask" },
	{ }
};

static const struct cli_example flash_examples[] = {
	{ "Turn the only Arduino that is plugged in, an Uno, into a MIDI interface",
	  "sudo dinmidi flash --board uno" },
	{ "Choose one of several, and name its card",
	  "sudo dinmidi flash /dev/ttyACM0 --board leonardo --name Studio" },
	{ "Update the firmware of the interface called Studio",
	  "sudo dinmidi flash -p Studio --board leonardo" },
	{ }
};

CLI_COMMAND(flash, .name = "flash", .usage = "[TTY] --board BOARD",
	    .summary = "write dinmidi's firmware to an Arduino, and make a card of it",
	    .description = "TTY may be left out if there is only one USB serial port. The command says what it will overwrite, and asks first. It has avrdude write and verify the firmware, and ends when the board has answered. A new board is then added as by dinmidi add --stay. A known one keeps its name, settings and connections. It needs root.\nThe atmega16 has no boot loader, so for that board it only gives the command for a programmer.",
	    .topic = TOPIC_SETUP,
	    .examples = flash_examples,
	    .port = "in place of TTY, the card of a board that is in use already",
	    .options = options, .max_words = 1, .run = run);
