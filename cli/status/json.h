/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What status prints for programs. */
#ifndef DINMIDI_CLI_STATUS_JSON_H
#define DINMIDI_CLI_STATUS_JSON_H

#include <cjson/cJSON.h>

#include "cli/status/interface.h"

/* Adds an object to @list and gives it. It lacks what only the daemon knows. */
struct cJSON *status_json_interface(struct cJSON *list, const struct interface *interface);
/* Adds that part. @known may be NULL. */
void status_json_known(cJSON *object, const struct device_report *known);
/* Adds a port to the list in its card's object, and returns the port's. */
cJSON *status_json_port(cJSON *card, const struct interface *interface);
void status_json_daemon(cJSON *json, const struct known *known);

#endif
