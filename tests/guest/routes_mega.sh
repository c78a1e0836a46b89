#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# dinmidi route on a Mega, which stores the routes and runs them when its card has gone.
# needs: mega
. tests/lib/tap.sh
. tests/lib/librarian.sh
. tests/lib/daemon.sh

attach()
{
	spawn dinmidi attach /dev/near/mega --mode link --name Mega
	attached=$!
	wait_for 20 test -e /proc/asound/Mega/midi2
}

# moves_program N: Program Change N on channel 1 of IN 1 leaves OUT 2 on channel 10.
moves_program()
{
	bytes C0 "$1" >&4
	od -An -v -tx1 wire | tr -d ' \n' | grep -q "c9$1"
}

a_route_runs_with_a_card_with_none_and_with_the_next()
{
	exec 4<> /dev/far/mega-2
	listen mega-3
	attach
	dinmidi route add -p Mega 1 0 2 --to-channel 10
	bytes 90 3C 40 >&4
	wait_for 10 heard 993c40
	kill "$attached"
	wait_for 10 has_no_card Mega
	wait_for 10 heard 993c40893c40
	wait_for 10 moves_program 01

	attach
	wait_for 10 moves_program 02
	run dinmidi route -p Mega
	assert_stdout '^ 1  IN 1 -> OUT 0, 2; channels 1-16 moved to 10$'
	dinmidi route remove -p Mega all
}

tap_run a_route_runs_with_a_card_with_none_and_with_the_next
tap_done
