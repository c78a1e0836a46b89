#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What the daemon keeps for each port of a to-host cable, and its paced ports and its log.
# needs: ft232 ft232-b ft232-ours monitor uart
. tests/lib/tap.sh
. tests/lib/librarian.sh
. tests/lib/daemon.sh
. tests/lib/ports.sh

modprobe snd-seq-dummy

start_rack()
{
	forget_everything
	printf '[daemon]\nattach_by_name = no\n' > /etc/dinmidi/dinmidi.conf
	dinmidi add /dev/near/ft232 --mode serial --baud 38400 --ports 10 --name Rack "$@"
	start_daemon
	wait_for 10 is_up Rack
}

names_controls_and_connections_outlast_a_rename_a_replug_and_a_crash()
{
	start_rack
	aconnect Rack:9 14:0
	aconnect 14:0 'Rack paced:2'
	dinmidi set -p Rack:9 pass-sensing=on
	amixer -q -c Rack cset 'name=Output Delay,index=1' 7000
	wait_for 10 is_saved '^port Rack 1 .*delay=7 '
	dinmidi set -p Rack:9 'port-name=Juno 106'
	has_seq_port 'Juno 106'
	has_seq_port 'Juno 106 paced'
	dinmidi set -p 'juno 106' port-name=Juno name=Shelf
	dinmidi set -p Shelf:1 port-name=DX7
	amidi -l | grep 'hw:[0-9]*,1,0 .*DX7'
	replug ft232 Shelf
	stop_daemon KILL
	start_daemon
	wait_for 10 is_up Shelf

	is_linked Shelf '9 To 14:0'
	is_linked 'Shelf paced' '2 From 14:0'
	assert_eq 2 "$({ links Shelf; links 'Shelf paced'; } | wc -l)"
	assert_eq 'true false' "$(setting Juno pass-sensing) $(setting Shelf:8 pass-sensing)"
	assert_eq '7 0' "$(setting DX7 delay) $(setting Shelf delay)"
	start_module ft232
	dinmidi message -p Juno C0 09
	wait_for 5 port_heard 9 c009
}

a_name_that_is_taken_is_refused_and_a_rename_waits_for_any_open_port()
{
	start_rack --stay
	defer 'dinmidi remove Rack'
	dinmidi set -p Rack:1 port-name=Juno
	run dinmidi set -p Rack:2 port-name=JUNO
	assert_status 6
	assert_stderr 'port 1 of Rack has that name'
	run dinmidi set -p Rack:2 port-name=Rack
	assert_status 6
	run dinmidi set -p Rack name=Juno
	assert_status 6
	run dinmidi remove Juno
	assert_status 2

	spawn aseqdump -p Rack:9 > /dev/null
	reader=$!
	wait_for 10 sh -c "aconnect -l | grep -q 'Connecting To'"
	run dinmidi set -p Juno port-name=default
	assert_stderr 'will take effect once none has'
	has_seq_port Juno
	kill "$reader"
	wait_for 10 says Rack:1 .port_name null
	wait_for 10 is_up Rack

	# A card that the daemon does not know can still come with the name of a port.
	dinmidi set -p Rack:3 port-name=Synth
	start_instrument Synth din
	run dinmidi message -p Synth C0 00
	assert_status 5
	assert_stderr 'several ports have that name: choose one with -p hw:Rack,3 or -p hw:Synth'
}

# song HEX...: print a MIDI file whose track has these bytes.
song()
{
	bytes 4D 54 68 64 00 00 00 06 00 00 00 01 00 60 4D 54 72 6B 00 00 00 "$(printf %x $(($# + 4)))" \
		"$@" 00 FF 2F 00
}

each_paced_port_paces_its_own_and_ends_only_its_own_notes()
{
	start_module ft232
	start_rack
	song 00 F0 05 7E 7F 09 01 F7 00 F0 05 7E 7F 09 01 F7 > resets.mid
	aplaymidi -d 0 -p 'Rack paced:9' resets.mid
	wait_for 10 port_heard 9 f07e7f0901f7f07e7f0901f7
	gap=$(awk '$3 == "f7" && !end { end = $1 } $3 == "f0" && end { print $1 - end }' times)
	[ "$gap" -ge 25 ] || fail "the pause after GM On was $gap ms"

	aconnect 14:0 'Rack paced:1'
	aconnect 14:0 'Rack paced:2'
	song 00 90 3C 40 > note.mid
	aplaymidi -d 0 -p 14:0 note.mid
	wait_for 5 port_heard 1 903c40
	wait_for 5 port_heard 2 903c40
	aconnect -d 14:0 'Rack paced:1'
	wait_for 5 port_heard 1 903c40803c40
	says Rack:2 '.held.out | length' 1
	aconnect -d 14:0 'Rack paced:2'
	wait_for 5 port_heard 2 903c40803c40
}

a_loss_is_logged_under_its_own_port()
{
	start_module ft232
	start_rack
	amidi -p hw:Rack,3 -S 'F0 7D 01'
	wait_for 10 logged 'warning: Rack:3: lost the end of 1 SysEx'
	assert_eq 1 "$(grep -c lost log)"
	run dinmidi doctor -p Rack
	assert_stdout 'hw:Rack,3 has lost the end of 1 SysEx'
}

tap_run names_controls_and_connections_outlast_a_rename_a_replug_and_a_crash
tap_run a_name_that_is_taken_is_refused_and_a_rename_waits_for_any_open_port
tap_run each_paced_port_paces_its_own_and_ends_only_its_own_notes
tap_run a_loss_is_logged_under_its_own_port
tap_done
