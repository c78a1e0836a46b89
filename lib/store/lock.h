/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon's lock. Only the process that holds it may change the state. */
#ifndef DINMIDI_LIB_STORE_LOCK_H
#define DINMIDI_LIB_STORE_LOCK_H

#include "util/error.h"

/* Makes the socket's folder, where the lock is kept. Fails with ERR_BUSY if another has it. */
int lock_take(struct error *err);
void lock_release(void);

#endif
