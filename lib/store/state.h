/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon's memory, kept on disk in two copies. */
#ifndef DINMIDI_LIB_STORE_STATE_H
#define DINMIDI_LIB_STORE_STATE_H

#include "lib/store/state_format.h"

extern struct state state;

/* Reads all that can be read, and writes nothing. Fails only on a newer release's file. */
int state_read(struct error *err);
/* For the process that holds the daemon's lock: reads, and mends what is damaged. */
int state_load(struct error *err);

/* Saves in the background, and goes on trying while that fails. */
void state_changed(void);
/* Saves before it returns. */
int state_save(struct error *err);
/* Why the last save failed, or NULL. */
const char *state_trouble(void);

#endif
