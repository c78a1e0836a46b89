/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text files as editors save them. */
#ifndef DINMIDI_UTIL_TEXT_H
#define DINMIDI_UTIL_TEXT_H

#include "util/bytes.h"

/*
 * Appends the text of @file to @out, and returns false if it is not text.
 *
 * Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and 8-bit
 * code pages. Gives UTF-8 with LF line ends, and no control character but that
 * and the tab. Unicode's other spaces become plain ones. Bytes that are not
 * UTF-8 are read as Latin-1.
 */
bool text_decode(struct bytes *out, const uint8_t *file, size_t length);

#endif
