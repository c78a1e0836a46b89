/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Names that stand for several messages in a row. Each of these is a form's @expand: it gets
 * the controllers' status byte and then the form's head and fields, and appends the messages.
 */
#ifndef DINMIDI_SYSEX_MESSAGE_SERIES_H
#define DINMIDI_SYSEX_MESSAGE_SERIES_H

#include "util/bytes.h"

/* The bank's MSB and LSB, and maybe a program. */
void series_bank_select(struct bytes *out, const uint8_t *bytes, size_t length);
/* The parameter's MSB and LSB, the value's MSB, and maybe its LSB. */
void series_rpn(struct bytes *out, const uint8_t *bytes, size_t length);
void series_nrpn(struct bytes *out, const uint8_t *bytes, size_t length);

#endif
