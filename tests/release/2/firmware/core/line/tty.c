// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/tty.h"
#include "core/timeouts.h"

u64 midi_tty_silent_at_ns(struct midi_tty *tty, u64 due_ns, u64 now_ns)
{
	if (!tty->ops->catch_up || due_ns == MIDI_NEVER)
		return due_ns;
	if (now_ns + CATCH_UP_AHEAD_NS < due_ns)
		return due_ns - CATCH_UP_AHEAD_NS;
	if (tty->caught_up_ns + CATCH_UP_AHEAD_NS >= due_ns)
		return midi_later(due_ns, tty->caught_up_ns + CATCH_UP_SETTLE_NS);
	tty->ops->catch_up(tty);
	return MIDI_NEVER;
}
