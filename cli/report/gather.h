/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of a report. Each appends lines to @text, and says there what it could not find out. */
#ifndef DINMIDI_CLI_REPORT_GATHER_H
#define DINMIDI_CLI_REPORT_GATHER_H

#include "util/bytes.h"

void gather_versions(struct bytes *text);
void gather_serial_ports(struct bytes *text);
void gather_kernel_log(struct bytes *text);
void gather_daemon_log(struct bytes *text);
/* Runs this program with @words, which begin with its name, and returns the exit code. */
int gather_command(struct bytes *text, const char *const words[]);

#endif
