// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/panel/buttons.h"
#include "firmware/panel/wait.h"

void panel_wait(u16 ticks)
{
	serve(ticks);
	buttons_sample();
}
