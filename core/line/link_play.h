/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI OUT: pulls from the ports' outputs, and decides what goes in which frame, and when. */
#ifndef DINMIDI_CORE_LINE_LINK_PLAY_H
#define DINMIDI_CORE_LINE_LINK_PLAY_H

#include "core/line/link.h"

/* Sends all that is due and has a sequence number. Returns the next deadline. */
u64 link_play_run(struct link *link, u64 now_ns);

#endif
