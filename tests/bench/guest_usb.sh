# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The round trip through one simulated Leonardo: as a class-compliant cable under snd-usb-audio, and
# as a card of ours. Prints lines of "figure NAME VALUE".
set -eu
. tests/lib/check.sh
. tests/bench/turns.sh

# The cable has the sockets whenever no link has.
our_turn()
{
	dinmidi attach /dev/near/leonardo --mode link --name Ours > /dev/null 2>&1 &
	wait_for 30 grep -qsx 'board leonardo' /proc/asound/Ours/dinmidi
	turn ours Ours
	kill $!
	wait $!
}

fresh_start
# Our rule would turn the cable off.
rm /run/udev/rules.d/99-dinmidi.rules
udevadm control --reload
unplug leonardo
plug leonardo
wait_for 30 test -e /proc/asound/Leonardo/midi0

exec 3<> /dev/far/leonardo
cat <&3 >&3 &
loop=$!
for _ in $(seq $ROUNDS); do
	turn class Leonardo
	our_turn
done
kill $loop
echo "figure guest_leonardo_us $(median ours)"
echo "figure guest_leonardo_class_us $(median class)"
