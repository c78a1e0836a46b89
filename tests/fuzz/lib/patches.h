/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_FUZZ_PATCHES_H
#define TESTS_FUZZ_PATCHES_H

#include "sysex/instrument/instrument.h"

/*
 * The patches of @messages have printable names, do not differ from themselves, and are
 * written as valid MIDI. @instrument may be NULL.
 */
void check_patches(const struct bytes *messages, const struct instrument *instrument);

#endif
