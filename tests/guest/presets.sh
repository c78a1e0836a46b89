#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# needs: atmega16 uno ft232 serdev uart monitor
. tests/lib/tap.sh
. tests/lib/daemon.sh

sample=$TOP/tests/cli/data/presets-1.txt

attach()
{
	spawn with_rig "$1" Board
	wait_for 30 test -e card
}

preset()
{
	dinmidi preset "$@" -p Board
}

sent_hex()
{
	od -An -v -tx1 sent | tr -d ' \n'
}

has_sent()
{
	[ "$(sent_hex)" = "$1" ]
}

panel()
{
	printf '%s\n' "$@" >&4
}

# The board outlasts a test.
empty_board()
{
	attach atmega16
	printf 'dinmidi presets 1\nend\n' > empty.txt
	preset restore empty.txt
}

a_message_is_stored_listed_sent_and_cleared()
{
	empty_board
	preset set 64 'GM on' gm-on
	preset set 1 'Bank and program' B0 00 01 C0 05
	run preset list
	assert_stdout '^ 1  Bank and program  B0 00 01 C0 05 '
	assert_stdout '^64  GM on +F0 7E 7F 09 01 F7 '
	assert_stdout '^2 of 64 slots'
	run preset list --json
	assert_stdout '\{"slot":64,"label":"GM on","hex":"F0 7E 7F 09 01 F7",'

	preset send 64
	preset send 1
	wait_for 5 has_sent f07e7f0901f7b00001c005

	preset clear 64
	run preset send 64
	assert_status 1
	assert_stderr 'slot 64 is empty'
}

shows()
{
	panel lcd
	grep -q "$1" display
}

the_display_shows_what_was_set()
{
	empty_board
	exec 4<> /dev/far/atmega16-panel
	spawn cat /dev/fd/4 > display
	wait_for 5 shows '^Slot'
	preset set "$(sed -n 's/^Slot 0*\([0-9]*\).*/\1/p' display | tail -n 1)" 'From Linux' FA
	wait_for 5 shows '^From Linux'
	panel 'press send'
	wait_for 5 has_sent fa
}

a_restore_replaces_everything_and_outlasts_a_power_cut()
{
	empty_board
	preset set 30 'Not in the file' FC
	preset restore "$sample"
	exec 4<> /dev/far/atmega16-panel
	panel power
	wait_for 10 grep -qx 'link_losses 1' /proc/asound/Board/dinmidi
	wait_for 30 grep -qx 'state up' /proc/asound/Board/dinmidi
	preset backup backup.txt
	cmp backup.txt "$sample"
	assert_eq on "$(preset thru)"
	preset thru off
	assert_eq off "$(preset thru)"

	run preset backup backup.txt
	assert_status 10
	preset backup --force backup.txt
	assert_grep '^thru off' backup.txt
}

a_fault_in_the_last_line_leaves_the_board_alone()
{
	empty_board
	preset set 1 Kept FA
	printf '%s\n' 'dinmidi presets 1' '1 "New" FB' '64 "Cut" F0 7D' end > bad.txt
	run preset restore bad.txt
	assert_status 4
	run preset list
	assert_stdout '^ 1  Kept +FA '
}

a_user_of_the_audio_group_needs_no_root()
{
	empty_board
	udevadm settle
	cd /
	as_user --groups audio dinmidi preset set -p Board 2 User FB
	as_user --groups audio dinmidi preset list -p Board | grep '^ 2  User'
	refute as_user --clear-groups dinmidi preset clear -p Board 2
}

presets_work_while_a_dump_goes_out_and_stay_outside_it()
{
	empty_board
	{ printf '\360'; head -c 9000 /dev/zero | tr '\0' '\1'; printf '\367'; } > dump.syx
	spawn amidi -p hw:Board -s dump.syx
	wait_for 10 test -s sent
	preset set 3 Program C0 05
	preset send 3
	sent_by_then=$(wc -c < sent)
	wait_for 30 has_sent "$(od -An -v -tx1 dump.syx | tr -d ' \n')c005"
	[ "$sent_by_then" -lt 9000 ] || skip 'the machine was so slow that the dump ended first'
}

a_board_that_never_answers_is_waited_for_3_s()
{
	attach link
	start_s=$(date +%s)
	run timeout $((15 * SLOWDOWN)) dinmidi preset list -p Board
	assert_status 3
	assert_stderr 'the board does not answer'
	[ $(($(date +%s) - start_s)) -ge 3 ] || fail 'it gave up early'
}

says_that_it_has_no_presets()
{
	attach "$1"
	for command in list 'send 1' 'set 1 Start FA' 'thru on' 'backup new.txt'; do
		# shellcheck disable=SC2086
		run preset $command
		assert_status 13
		assert_stderr "$2"
	done
	refute test -e new.txt
}

tap_run a_message_is_stored_listed_sent_and_cleared
tap_run the_display_shows_what_was_set
tap_run a_restore_replaces_everything_and_outlasts_a_power_cut
tap_run a_fault_in_the_last_line_leaves_the_board_alone
tap_run a_user_of_the_audio_group_needs_no_root
tap_run presets_work_while_a_dump_goes_out_and_stay_outside_it
tap_run a_board_that_never_answers_is_waited_for_3_s
tap_run says_that_it_has_no_presets uno 'the uno board has no presets'
tap_run says_that_it_has_no_presets din 'plain serial port'
tap_done
