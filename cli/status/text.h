/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What status prints for people. */
#ifndef DINMIDI_CLI_STATUS_TEXT_H
#define DINMIDI_CLI_STATUS_TEXT_H

#include "cli/status/interface.h"

#define NO_INTERFACES "no interfaces: plug one in, or enrol a serial port with dinmidi add"

/* Appends a line, with no newline, such as "Rack: up, din mode, on /dev/ttyAMA0 at 31250 baud". */
void status_add_heading(struct bytes *text, const struct interface *interface);
void status_print_interface(const struct interface *interface);
/* For a further port of the card that was printed last. */
void status_print_port(const struct interface *interface);
void status_print_daemon(const struct known *known);

#endif
