/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The panel's code is written as if it could block: whenever it has to wait,
 * panel_wait() runs the interface and watches the buttons.
 */
#ifndef DINMIDI_FIRMWARE_PANEL_WAIT_H
#define DINMIDI_FIRMWARE_PANEL_WAIT_H

#include "firmware/avr/main.h"
#include "firmware/timer.h"

/*
 * The interface runs on top of a waiting function's stack. This is for one with
 * a buffer, which would take up stack for good if it were inlined.
 */
#define OWN_FRAME __attribute__((__noinline__))

#endif
