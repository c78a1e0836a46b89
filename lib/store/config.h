/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef DINMIDI_LIB_STORE_CONFIG_H
#define DINMIDI_LIB_STORE_CONFIG_H

#include <stdbool.h>

#include "sysex/instrument/pauses.h"
#include "util/error.h"

#define CONFIG_MAX_BYTES (1 << 20)

struct config {
	char group[33];
	bool attach_by_name;
	bool restore_connections;
	bool restore_controls;
	struct pause_table pauses;
};

/* The configuration in force. It holds the defaults until config_load() succeeds. */
extern struct config config;

/*
 * Reads $DINMIDI_CONFIG, or the usual file, which need not exist. A failure is
 * ERR_BAD_FILE, names the line, and leaves the configuration as it was.
 */
int config_load(struct error *err);

#endif
