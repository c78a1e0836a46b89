/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The link to the computer: which frame is due, and sending it. */
#ifndef DINMIDI_FIRMWARE_LINK_REPORT_H
#define DINMIDI_FIRMWARE_LINK_REPORT_H

#include "core/protocol/layouts.h"

void report_init(void);
void report_step(void);
void report_beat(void);

/* The body of a WELCOME, for the caller to fill. It goes out from the next step on. */
struct link_welcome *report_welcome(void);
bool report_sending(void);

/* The other frames go out between these two. Stopping cuts a frame short. */
void report_start(void);
void report_stop(void);

void report_status(void);
void report_reject(void);
/* A STATUS in good time, for a frame of this length. */
void report_acknowledge(u8 length);
/* The first of steady mode's STATUS frames is due now. */
void report_restart_steady(void);
void report_count(enum link_counter counter);

#endif
