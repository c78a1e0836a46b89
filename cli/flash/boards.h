/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The boards that have firmware, and what a port's USB ids say of which one it is. */
#ifndef DINMIDI_CLI_FLASH_BOARDS_H
#define DINMIDI_CLI_FLASH_BOARDS_H

#include "lib/serial/adapter.h"

#define FLASH_BOARD_CHOICES "leonardo|uno|nano|mega|atmega16"

enum boot_loader {
	LOADER_NONE,
	/* Behind a USB serial chip. DTR starts it, whatever the program does. */
	LOADER_SERIAL,
	/* A USB device of its own, which the program has to start. */
	LOADER_CATERINA,
};

/**
 * struct flash_board - one of them
 * @name: as --board, the image's file and the firmware itself spell it
 * @part: avrdude's name for its chip
 * @programmer: avrdude's name for the protocol of its boot loader
 * @loader: the kind of its boot loader
 * @bauds: the speeds at which such boards' boot loaders listen, with a 0 after them
 */
struct flash_board {
	const char *name;
	const char *part;
	const char *programmer;
	enum boot_loader loader;
	unsigned int bauds[3];
};

/* Fails with ERR_USAGE. */
int flash_board_by_name(const char *name, const struct flash_board **board, struct error *err);

/* What the adapter is, such as "an Arduino Uno" or "a CH340". */
const char *flash_adapter_kind(const struct adapter *adapter);
/* The board that it most likely belongs to, or NULL. */
const struct flash_board *flash_board_likely(const struct adapter *adapter);
/* Fails if its ids show that it is not @board. Ids that are not known pass. */
int flash_board_check(const struct flash_board *board, const struct adapter *adapter,
		      struct error *err);
/* Whether its ids are those of Caterina. */
bool flash_adapter_is_loader(const struct adapter *adapter);

#endif
