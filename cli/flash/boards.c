// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "cli/flash/boards.h"
#include "util/nearest.h"

enum { LEONARDO, UNO, NANO, MEGA, ATMEGA16 };

static const struct flash_board boards[] = {
	[LEONARDO] = { "leonardo", "m32u4", "avr109", LOADER_CATERINA, { 57600 } },
	[UNO] = { "uno", "m328p", "arduino", LOADER_SERIAL, { 115200 } },
	[NANO] = { "nano", "m328p", "arduino", LOADER_SERIAL, { 115200, 57600 } },
	[MEGA] = { "mega", "m2560", "wiring", LOADER_SERIAL, { 115200 } },
	[ATMEGA16] = { "atmega16", "m16", NULL, LOADER_NONE },
};

/**
 * struct usb_kind - devices that are known by their ids
 * @text: for people
 * @ids: each of them
 * @board: what they most likely are, or NULL if there is no firmware for them
 * @is_chip: a USB serial chip, which can be on any board that has no USB of its own
 * @loader_ids: those that they have while Caterina runs
 */
static const struct usb_kind {
	const char *text;
	const char *ids;
	const struct flash_board *board;
	bool is_chip;
	const char *loader_ids;
} kinds[] = {
	{ "an Arduino Leonardo", "2341:8036 2a03:8036", &boards[LEONARDO],
	  .loader_ids = "2341:0036 2a03:0036" },
	{ "an Arduino Micro", "2341:8037 2a03:8037 2341:8237", &boards[LEONARDO],
	  .loader_ids = "2341:0037 2a03:0037 2341:0237" },
	{ "a Pro Micro", "1b4f:9206", &boards[LEONARDO], .loader_ids = "1b4f:9205" },
	{ "a Pro Micro for 3.3 V", "1b4f:9204", .loader_ids = "1b4f:9203" },
	{ "an Arduino Uno", "2341:0001 2341:0043 2341:006a 2341:0243 2a03:0043", &boards[UNO] },
	{ "an Arduino Mega", "2341:0010 2341:0042 2341:0210 2341:0242 2a03:0010 2a03:0042",
	  &boards[MEGA] },
	{ "a CH340", "1a86:7523", &boards[NANO], .is_chip = true },
	{ "an FT232", "0403:6001", &boards[NANO], .is_chip = true },
};

/* Its ids are chosen when it is built, so it goes by its product string. */
static const struct usb_kind ours = { "a Leonardo with dinmidi's firmware", "", &boards[LEONARDO] };

int flash_board_by_name(const char *name, const struct flash_board **board, struct error *err)
{
	struct nearest nearest = nearest_to(name, strlen(name));

	for (*board = boards; *board < boards + ARRAY_SIZE(boards); ++*board) {
		if (!strcmp((*board)->name, name))
			return 0;
		nearest_offer(&nearest, (*board)->name);
	}
	/* The Micro and the Pro Micro take the Leonardo's firmware. */
	if (strcasestr(name, "micro"))
		nearest_suggest(&nearest, "leonardo");
	return error_set(err, ERR_USAGE, "--board: '%s' is not one of " FLASH_BOARD_CHOICES "%s", name,
			 nearest.hint);
}

static bool is_among(const struct adapter *adapter, const char *ids)
{
	return ids && strlen(adapter->usb_ids) == sizeof(adapter->usb_ids) - 1 &&
	       strstr(ids, adapter->usb_ids);
}

static const struct usb_kind *kind_of(const struct adapter *adapter)
{
	static const struct usb_kind unknown = { "a USB serial port" };

	if (!strcmp(adapter->usb_product, "DINMIDI Leonardo"))
		return &ours;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (is_among(adapter, kinds[i].ids) || is_among(adapter, kinds[i].loader_ids))
			return &kinds[i];
	return &unknown;
}

const char *flash_adapter_kind(const struct adapter *adapter)
{
	return kind_of(adapter)->text;
}

const struct flash_board *flash_board_likely(const struct adapter *adapter)
{
	return kind_of(adapter)->board;
}

int flash_board_check(const struct flash_board *board, const struct adapter *adapter,
		      struct error *err)
{
	const struct usb_kind *kind = kind_of(adapter);

	if (!kind->ids || kind->board == board || (kind->is_chip && board->loader == LOADER_SERIAL))
		return 0;
	error_format(err, ERR_UNSUPPORTED, "%s is %s (USB %s), which the %s firmware does not fit: ",
		     adapter->node, kind->text, adapter->usb_ids, board->name);
	if (!kind->board)
		return error_append(err, "there is none for that board");
	return error_append(err, "give --board %s%s, or name another port", kind->board->name,
			    kind->is_chip ? " or --board uno or --board mega" : "");
}

bool flash_adapter_is_loader(const struct adapter *adapter)
{
	return is_among(adapter, kind_of(adapter)->loader_ids);
}
