/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Talking to a service manager, by systemd's protocol. Without one, these do
 * nothing. It keeps a copy of each tty, so that cards outlive a restart.
 */
#ifndef DINMIDI_DAEMON_SYSTEMD_H
#define DINMIDI_DAEMON_SYSTEMD_H

#include <stdbool.h>

bool systemd_present(void);
void systemd_notify(const char *message);

void systemd_store(int fd);
void systemd_unstore(int fd);
/* Calls @take with each descriptor that an earlier daemon stored. */
void systemd_take_stored(void (*take)(int fd));

#endif
