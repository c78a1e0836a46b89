/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon's log, which is standard error. Each line is escaped. */
#ifndef DINMIDI_UTIL_LOG_H
#define DINMIDI_UTIL_LOG_H

#include <syslog.h>

#include "util/macros.h"

__printf(2, 3) void log_line(int priority, const char *format, ...);

#define log_info(...)	log_line(LOG_INFO, __VA_ARGS__)
#define log_warn(...)	log_line(LOG_WARNING, __VA_ARGS__)
#define log_error(...)	log_line(LOG_ERR, __VA_ARGS__)

#endif
