/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The route commands on a rig. A table is given in hex, seven bytes to a route. */
#ifndef TESTS_FIRMWARE_LIB_ROUTES_H
#define TESTS_FIRMWARE_LIB_ROUTES_H

#include "core/protocol/routes.h"
#include "tests/firmware/lib/rig.h"

/* Returns the first result that is not 0, or -1 if the board stopped answering. */
int routes_write(struct rig *rig, const char *hex);
/* The table, or "result 3". It lasts until the next call. */
const char *routes_read(struct rig *rig);
/* The computer goes, and the board starts afresh on a supply of its own. */
void routes_leave_alone(struct rig *rig);

#endif
