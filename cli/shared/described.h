/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The JSON of a message, the same for monitor and inspect. */
#ifndef DINMIDI_CLI_SHARED_DESCRIBED_H
#define DINMIDI_CLI_SHARED_DESCRIBED_H

#include "cli/cli.h"
#include "sysex/message/describe.h"

#define DESCRIBED_FULL_OPTION { "full", 0, NULL, "show all the hex of long messages" }

void described_add_json(cJSON *object, struct description *description, const uint8_t *bytes,
			size_t length);

#endif
