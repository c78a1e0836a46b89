/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Calls a board until it answers, and ends a boot loader that would keep it from answering. */
#ifndef DINMIDI_CORE_LINE_LINK_GREETING_H
#define DINMIDI_CORE_LINE_LINK_GREETING_H

#include "core/line/link.h"

#define LINK_LOADER_BAUD	115200

void link_greeting_begin(struct link *link);
/* Returns the next deadline. */
u64 link_greeting_run(struct link *link, u64 now_ns);

#endif
