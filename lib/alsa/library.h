/* SPDX-License-Identifier: GPL-2.0-or-later */
/* alsa-lib prints lines about its own source code. We report each failure in our words instead. */
#ifndef DINMIDI_LIB_ALSA_LIBRARY_H
#define DINMIDI_LIB_ALSA_LIBRARY_H

#include <stdbool.h>

#include "util/error.h"

/* Call it first in main(). It holds for every thread. */
void alsa_library_silence(void);
/* Whether alsa-lib would have printed something since then. */
bool alsa_library_complained(void);
/* With a mistake in ALSA's configuration no card opens, and the error number does not say why. */
int alsa_library_check_configuration(struct error *err);

#endif
