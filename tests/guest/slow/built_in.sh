# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A kernel that has the driver built in, and a serial-midi node in ACPI.
# needs: serdev uart
. tests/lib/tap.sh
. tests/lib/chain.sh
. tests/lib/daemon.sh
. tests/lib/attach.sh

exec 3<> /dev/far/serdev

the_node_is_a_card_before_any_program_runs()
{
	assert_eq '' "$(cat /proc/modules)"
	card_is_up
	assert_grep '^mode din' /proc/asound/DINMIDI/dinmidi
	/run/busybox dmesg | sed '/Run \/init/q' > before_init
	assert_grep 'Run /init' before_init
	assert_grep 'din mode on serial' before_init
}

a_dump_goes_out_and_comes_in_exact()
{
	make_dump 4104 > dump.syx
	loop_back dump.syx
}

a_song_plays_through_the_sequencer()
{
	play "$BUILD/demo/song.mid" DINMIDI:0
}

a_note_comes_in_through_the_sequencer()
{
	spawn stdbuf -oL aseqdump -p DINMIDI:0 > events
	wait_for 10 is_connected DINMIDI 'To:'
	printf '\222\074\100' >&3
	wait_for 10 grep -Eq 'Note on +2, note 60, velocity 64' events
}

doctor_knows_a_built_in_driver()
{
	start_daemon
	run dinmidi doctor
	assert_status 0
	assert_stdout '^ok +the driver is built into the kernel'
	assert_stdout '^ok +hw:DINMIDI,0 is up'
}

a_tty_is_attached_and_plays()
{
	attach uart --mode serial
	listen uart
	amidi -p hw:Hand -S 903c40
	wait_for 10 heard 903c40
}

doctor_sends_a_clash_to_the_command_line()
{
	mount -t tmpfs none /proc/tty
	defer umount /proc/tty
	echo 'rival      29' > /proc/tty/ldiscs
	run dinmidi doctor
	assert_stdout '^PROBLEM +another driver, rival, has line discipline 29'
	assert_stdout "snd_dinmidi.ldisc=10 to the kernel's command line"
}

tap_run the_node_is_a_card_before_any_program_runs
tap_run a_dump_goes_out_and_comes_in_exact
tap_run a_song_plays_through_the_sequencer
tap_run a_note_comes_in_through_the_sequencer
tap_run doctor_knows_a_built_in_driver
tap_run a_tty_is_attached_and_plays
tap_run doctor_sends_a_clash_to_the_command_line
tap_done
