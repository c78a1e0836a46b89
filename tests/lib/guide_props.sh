# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What the reader of a guide does by hand, or has done before it. The guides' comments call these.
. tests/lib/tap.sh
. tests/lib/chain.sh
. tests/lib/librarian.sh
. tests/lib/daemon.sh
. tests/lib/flashing.sh
. tests/lib/ports.sh
. tests/lib/guide.sh

# on_a_new_computer GUIDE: dinmidi has just been installed.
on_a_new_computer()
{
	forget_everything
	defer 'dinmidi status --json | jq -r ".interfaces[].name" | xargs -rn 1 dinmidi remove'
	start_daemon
	follow_guide "$1"
}

# key HEX...: the instrument on descriptor 3 sends these bytes.
key()
{
	for byte; do
		# shellcheck disable=SC2059
		printf "\\$(printf %o "0x$byte")"
	done >&3
}

# key_on DEVICE HEX...
key_on()
{
	(exec 3<> "/dev/far/$1" && shift && key "$@")
}

# program_plays HEX...: once the monitor has opened the hwdep device, where it reads the output.
program_plays()
{
	wait_for 10 sh -c "ls -l /proc/$running/fd | grep -q /dev/snd/hw"
	sleep 0.5
	amidi -p hw:DINMIDI -S "$*"
}

make_song()
{
	printf '%s\n' '0, 0, Header, 0, 1, 96' '1, 0, Start_track' '1, 0, Note_on_c, 0, 64, 100' \
		'1, 9, Note_off_c, 0, 64, 0' '1, 9, End_track' '0, 0, End_of_file' | csvmidi > song.mid
}

# Two readers of one cable would each get a part of its bytes.
remove_cable()
{
	[ -z "${cable-}" ] || { kill "$cable" && wait "$cable"; } 2> /dev/null || true
	cable=''
	# No hand moves a cable within 200 ms, the pause after which MIDI OUT repeats its status byte.
	# A receiver that came sooner could not understand the first message.
	sleep 0.25
}

# listen_anew DEVICE
listen_anew()
{
	remove_cable
	listen "$1"
	cable=$!
}

loop_cable()
{
	remove_cable
	exec 3<> /dev/far/leonardo
	spawn sh -c 'exec cat <&3 >&3'
	cable=$!
}

erase_leonardo()
{
	wait_for 30 is_up DINMIDI
	echo erase > /dev/far/leonardo-panel
	wait_for 20 grep -qsx 0036 /sys/bus/usb/devices/*-9/idProduct
	dinmidi remove DINMIDI
	wait_for 10 test -e /dev/near/leonardo
}

have_leonardo()
{
	wait_for 30 is_up DINMIDI
	dinmidi set stay=on
	wait_for 30 has_board DINMIDI leonardo
}

pull_leonardo()
{
	unplug leonardo
	wait_for 10 sh -c 'dinmidi status | grep -q unplugged'
}

push_leonardo()
{
	plug leonardo
	wait_for 30 has_board DINMIDI leonardo
}

shows_delay()
{
	dinmidi status | grep -q delay:
}

# Naming a port makes the card anew, and a Mega is reset by that.
ports_are_named()
{
	wait_for 30 has_seq_port Drums
	wait_for 30 has_board Studio mega
}

have_studio()
{
	dinmidi add /dev/near/mega --name Studio --stay
	wait_for 30 has_board Studio mega
	wait_for 10 dinmidi set -p Studio:0 port-name=Keys
	wait_for 10 dinmidi set -p Studio:1 port-name=Juno
	wait_for 10 dinmidi set -p Studio:2 port-name=Drums
	ports_are_named
}

# The keyboard's channel 2 comes out on channel 10.
plays_alone()
{
	key_on mega 91 24 64 81 24 40
	wire_has '153 36 100'
}

stand_in_for_the_pis_uart()
{
	ln -s /dev/near/ft232 /dev/ttyAMA0
	defer rm /dev/ttyAMA0
}

have_dx7()
{
	start_instrument Synth din model=dx7
	udevadm settle
}
