/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef DINMIDI_LIB_STORE_CONFIG_H
#define DINMIDI_LIB_STORE_CONFIG_H

#include <stdbool.h>
#include <stdio.h>

#include "sysex/instrument/pauses.h"
#include "util/error.h"

#define CONFIG_PATH "/etc/dinmidi/dinmidi.conf"
#define CONFIG_MAX_BYTES (1 << 20)

struct config {
	char group[33];
	bool attach_by_name;
	bool restore_connections;
	bool restore_controls;
	/* "yes", "no", or names with a comma between each two and no space around it */
	char wait_for_programs[256];
	struct pause_table pauses;
};

/* The configuration in force. It holds the defaults until config_load() succeeds. */
extern struct config config;

/*
 * Reads $DINMIDI_CONFIG, or the usual file, which need not exist. A failure is
 * ERR_BAD_FILE, names the line, and leaves the configuration as it was.
 */
int config_load(struct error *err);
/* Prints every value in force, as a file that config_load() would read the same. */
void config_print(FILE *file);

/* Whether a connection is to wait for the program whose sequencer client has this name. */
bool config_waits_for(const char *program);

#endif
