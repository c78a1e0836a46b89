#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# dinmidi set on real cards, and how add and set meet a silent board and a slow disk.
# needs: ft232 ft232-b ft232-ours monitor uart
. tests/lib/tap.sh
. tests/lib/daemon.sh
. tests/lib/attach.sh

modprobe snd-seq-dummy

# subdevices CARD: as ALSA counts them.
subdevices()
{
	grep -c '^Output' "/proc/asound/$1/midi0"
}

each_key_sets_its_own_control_and_no_control_lacks_one()
{
	attach ft232
	while read -r key value control; do
		amixer -c Hand contents > before
		dinmidi set "$key=$value"
		is_switched Hand "$control Switch" "$value"
		assert_eq 1 "$(amixer -c Hand contents | diff before - | grep -c '^>')"
	done <<- EOF
		send-sensing on Send Active Sensing
		pass-sensing on Pass Active Sensing
		watch-sensing off Watch Active Sensing
		running-status off Running Status
		soft-thru on Soft Thru
		end-notes-on-close on End Notes On Close
		steady on Steady Timing
	EOF
	dinmidi set delay=2.5 steady-delay=6
	is_switched Hand 'Output Delay' 2500
	is_switched Hand 'Steady Delay' 6000
	amixer -q -c Hand set 'Soft Thru' off
	run dinmidi set
	assert_stdout '^soft-thru +off +merge MIDI IN into MIDI OUT$'
	assert_stdout '^subdevices +4 '
	assert_eq $(($(grep -c access=rw before) + 4)) "$(wc -l < stdout)"
}

with_no_daemon_the_controls_are_set_and_the_rest_is_refused()
{
	listen ft232
	attach ft232 --mode serial
	run dinmidi set soft-thru=on steady=on
	assert_status 13
	is_switched Hand 'Soft Thru Switch' off
	run dinmidi set soft-thru=on stay=off
	assert_status 0
	assert_stderr 'not running.*will not last'
	run dinmidi set soft-thru=off subdevices=2
	assert_status 12
	assert_stderr 'cannot be given subdevices=2'
	is_switched Hand 'Soft Thru Switch' off
	amidi -p hw:Hand -S '90 3C 7F'
	dinmidi set panic=on
	wait_for 10 heard 903c7f803c40
}

settings_are_in_force_when_the_command_ends_and_outlast_a_crash_and_a_replug()
{
	start_with_synth
	# A connection to hardware does not hold up the new card, and comes back.
	aconnect 14:0 Synth:0
	dinmidi set soft-thru=on end-notes-on-close=on subdevices=1 name=My_rack
	has_no_card Synth
	assert_eq 1 "$(subdevices My_rack)"
	is_connected My_rack 'From: 14:0'
	is_switched My_rack 'Soft Thru Switch' on
	stop_daemon KILL
	defer plug ft232
	unplug ft232
	start_daemon
	dinmidi set subdevices=2 running-status=off
	plug ft232
	wait_for 10 is_up My_rack
	assert_eq 2 "$(subdevices My_rack)"
	is_switched My_rack 'End Notes On Close Switch' on
	is_switched My_rack 'Running Status Switch' off
	dinmidi set subdevices=default
	assert_eq 4 "$(subdevices My_rack)"
}

has_subdevices()
{
	[ "$(subdevices "$1" 2> /dev/null)" = "$2" ] && is_up "$1"
}

a_new_card_waits_until_no_program_has_the_old_one_open()
{
	defer 'dinmidi remove Rack || dinmidi remove Synth'
	start_with_synth --stay
	spawn amidi -p hw:Synth -r heard.raw
	reader=$!
	wait_for 10 raw_is_open Synth Input
	run dinmidi set subdevices=1 name=Rack pass-sensing=on
	assert_status 0
	assert_stderr 'name=Rack subdevices=1 will take effect once none has'
	is_switched Synth 'Pass Active Sensing Switch' on
	assert_eq '4 1' "$(setting Synth subdevices) $(setting Synth subdevices next)"
	run dinmidi add /dev/near/ft232-b --mode din --name Rack
	assert_status 6
	spawn aseqdump -p Synth:0
	listener=$!
	wait_for 10 is_connected Synth To:
	kill "$reader"
	wait "$reader" || :
	# A new daemon looks at once, and finds the other program.
	stop_daemon KILL
	start_daemon
	assert_eq Rack "$(setting Synth name next)"
	kill "$listener"
	wait_for 10 has_subdevices Rack 1
	has_no_card Synth
}

the_audio_group_may_set_controls_but_only_root_the_rest()
{
	start_with_synth
	run as_user --groups audio dinmidi set soft-thru=on stay=on
	assert_status 7
	assert_stderr 'only root'
	is_switched Synth 'Soft Thru Switch' off
	as_user --groups audio dinmidi set soft-thru=on
	is_switched Synth 'Soft Thru Switch' on
	attach ft232-b --mode din
	run dinmidi set -p Hand soft-thru=on stay=on
	assert_status 13
	assert_stderr "not dinmidid's.*will not last"
}

add_warns_when_no_board_answers()
{
	start_with_synth
	run dinmidi add /dev/near/ft232-b --name Mute
	assert_status 0
	assert_stderr 'warning: hw:Mute,0: no board answers'
	run dinmidi add /dev/near/ft232-b --mode din
	assert_eq '' "$(cat stderr)"
}

reads_its_state()
{
	readlink "/proc/$daemon"/fd/* | grep -q '^/var/lib/dinmidi/state$'
}

# A pipe stands in for a slow disk: the daemon compares a copy of the state before it replaces it.
a_transfer_goes_on_while_an_enrolment_waits_for_the_disk()
{
	start_with_synth
	listen ft232
	dinmidi set soft-thru=off
	rm /var/lib/dinmidi/state
	mkfifo /var/lib/dinmidi/state
	spawn sh -c 'exec sleep 100 1<> /var/lib/dinmidi/state'
	disk=$!
	spawn dinmidi add /dev/near/ft232-b --mode din --name Other
	adding=$!
	wait_for 10 reads_its_state
	printf '\360\175\001\367' > dump.syx
	dinmidi send -p Synth dump.syx
	wait_for 10 heard f07d01f7
	has_no_card Other
	rm /var/lib/dinmidi/state
	kill "$disk"
	wait "$adding"
	is_saved Other
	is_up Other
}

tap_run each_key_sets_its_own_control_and_no_control_lacks_one
tap_run with_no_daemon_the_controls_are_set_and_the_rest_is_refused
tap_run settings_are_in_force_when_the_command_ends_and_outlast_a_crash_and_a_replug
tap_run a_new_card_waits_until_no_program_has_the_old_one_open
tap_run the_audio_group_may_set_controls_but_only_root_the_rest
tap_run add_warns_when_no_board_answers
tap_run a_transfer_goes_on_while_an_enrolment_waits_for_the_disk
tap_done
