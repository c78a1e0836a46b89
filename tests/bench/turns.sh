# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Drivers take short turns at `dinmidi latency`, so that a busy moment of the host falls on them alike.

ROUNDS=7
NOTES=200

# turn NAME CARD
turn()
{
	wait_for 10 test -e "/proc/asound/$2"
	udevadm settle
	dinmidi latency -p "hw:$2" --count $NOTES --json > "$TMPDIR/turn"
	sed 's/.*"median_us":\([0-9]*\).*/\1/' "$TMPDIR/turn" >> "$TMPDIR/$1"
}

# median NAME: of that driver's turns
median()
{
	sort -n "$TMPDIR/$1" | sed -n $((ROUNDS / 2 + 1))p
}
