# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The part of freeze that runs in the guest. The host's files cannot be written from there, so it
# works on a copy of the releases, and prints the new one as an archive on lines that start with @.
RELEASES=$TMPDIR/releases
. tests/lib/check.sh
. tests/release/facts.sh
. tests/release/guest_probes.sh
. tests/release/settings_probes.sh
. tests/release/socket_probes.sh

# Store what a user would: enrolled devices and one that is known by its USB name, every control
# and key away from its default on some card, a change that waits for a card to be closed,
# connections of each sort, and a backup of presets.
store_things()
{
	modprobe snd-seq-dummy
	dinmidi add /dev/near/atmega16 --name Board
	dinmidi add /dev/near/uart --mode din --baud 38400 --name Synth --stay
	cp "$release/written/dinmidi.conf" /etc/dinmidi
	start_daemon
	dinmidi set -p Board subdevices=2
	for card in Board Synth DINMIDI_1; do
		wait_for 20 is_up $card
	done
	for setting in 'Synth on Send Active Sensing' 'Synth off Watch Active Sensing' \
		'Synth on Soft Thru' 'Board on Pass Active Sensing' 'Board off Watch Active Sensing' \
		'Synth off Running Status' 'Board on Steady Timing' 'Synth on End Notes On Close'; do
		# shellcheck disable=SC2086 # it is several words
		set -- $setting
		amixer -q -c "$1" set "${setting#* * }" "$2"
	done
	aconnect Synth 'Midi Through'
	aconnect 'Midi Through' 'Board paced'
	aconnect --exclusive --real 0 Board 'Synth paced'
	spawn with_seq_port 'Soft synth'
	wait_for 10 aconnect Synth 'Soft synth'
	board=$(readlink /proc/asound/DINMIDI_1)
	exec 5> "/dev/snd/midiC${board#card}D0"
	dinmidi set -p DINMIDI_1 name=Later subdevices=3
	wait_for 20 grep -qx 'state up' /proc/asound/Board/dinmidi
	dinmidi preset restore "$RELEASES/1/written/presets.txt" -p Board
	dinmidi preset backup "$release/stored/presets.txt" -p Board
	stop_daemon TERM
	cp /var/lib/dinmidi/state* "$release/stored"
	dinmidi remove Synth
}

cp -r tests/release "$RELEASES"
release=$RELEASES/$1
fresh_start
for step in store_things record_conversation; do
	in_folder "$(mktemp -d)" $step
	# shellcheck disable=SC2181 # a condition would turn `set -e` off for the step
	[ $? = 0 ] || fail "$step failed"
done
# shellcheck disable=SC2086 # they are lists
freeze_facts $socket_probes $guest_probes $settings_probes
tar -C "$release" -c stored socket facts | base64 | sed 's/^/@/'
