// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>
#include <stdatomic.h>

#include "lib/alsa/library.h"

static atomic_bool complained;

static void take_complaint(const char *file, int line, const char *function, int errnum,
			   const char *format, ...)
{
	complained = true;
}

void alsa_library_silence(void)
{
	snd_lib_error_set_handler(take_complaint);
}

bool alsa_library_complained(void)
{
	return complained;
}

int alsa_library_check_configuration(struct error *err)
{
	if (snd_config_update() >= 0)
		return 0;
	return error_set(err, ERR_BAD_FILE,
			 "ALSA's configuration cannot be read, so no MIDI port can be opened: look for a mistake in ~/.asoundrc and /etc/asound.conf, or run amidi -l to see its line");
}
