# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Today's module, with an Uno that still has release 1's firmware, and an ATmega16 with release 2's.
# needs: uno-release atmega16-release
. tests/lib/tap.sh
. tests/lib/chain.sh

a_released_board_becomes_a_card_and_moves_a_dump_both_ways()
{
	exec 3<> "/dev/far/$1"
	wait_for 30 test -e "/dev/near/$1"
	spawn dinmidi attach "/dev/near/$1" --mode link --name DINMIDI 3>&-
	wait_for 10 card_is_up
	# It is not asked about routes: its answer to a command that it lacks would give exit code 9.
	run dinmidi route
	assert_status 0
	run dinmidi route add 0 0
	assert_status 13
	assert_stderr "firmware is too old to store routes"
	make_dump 1000 > dump.syx
	loop_back dump.syx
}

tap_run a_released_board_becomes_a_card_and_moves_a_dump_both_ways uno
tap_run a_released_board_becomes_a_card_and_moves_a_dump_both_ways atmega16
tap_done
