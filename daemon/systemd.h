/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Talking to a service manager, by systemd's protocol. Without one, these do
 * nothing. It keeps a copy of each tty, so that cards outlive a restart.
 */
#ifndef DINMIDI_DAEMON_SYSTEMD_H
#define DINMIDI_DAEMON_SYSTEMD_H

#include <stdbool.h>

bool manager_present(void);
void manager_notify(const char *message);

void manager_store(int fd);
void manager_unstore(int fd);
/* Calls @take with each descriptor that an earlier daemon stored. */
void manager_take_stored(void (*take)(int fd));

#endif
