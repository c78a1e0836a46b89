/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A command to a link card's board. */
#ifndef DINMIDI_DRIVER_COMMAND_H
#define DINMIDI_DRIVER_COMMAND_H

#include "driver/card.h"

/* Under the card's command_mutex. Waits for the reply, and puts it in @command. */
int dinmidi_run_command(struct dinmidi_card *card, struct dinmidi_command *command);

#endif
