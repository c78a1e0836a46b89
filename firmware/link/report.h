/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The link to the computer: which frame is due, and sending it. */
#ifndef DINMIDI_FIRMWARE_LINK_REPORT_H
#define DINMIDI_FIRMWARE_LINK_REPORT_H

#include "firmware/port/port.h"

void report_init(void);
void report_step(void);
void report_beat(void);

/* The body of a WELCOME, for the caller to fill. It goes out from the next step on. */
struct link_welcome *report_welcome(void);
bool report_sending(void);

/* The other frames go out between these two. Stopping cuts a frame short. */
void report_start(void);
void report_stop(void);

/* From now on frames are made for this port too. Port 0 has them from the start. */
void report_open_port(struct port *port);

void report_status(void);
void report_reject(void);
/* Every STATUS of this session will tell of one more panic. */
void report_panic(void);
/* The sequence number that the next frame must have. */
u8 report_next_sequence(void);
/* That frame has been taken, and had this length. A STATUS will say so in good time. */
void report_acknowledge(u8 length);
/* The first of steady mode's STATUS frames is due now. It may be asked for the arrival's tick. */
void report_restart_steady(bool with_arrival);
/* An OPTIONS frame may be beginning to arrive. */
void report_note_arrival(void);

/* Counts it, and rejects it. */
void report_damaged_frame(void);
/* Counts a frame for which there was no room. */
void report_overrun(void);

#endif
