#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# dinmidi set with no card: its words, and a device that is known but unplugged.
. tests/lib/tap.sh
. tests/lib/daemon.sh

export DINMIDI_SOCKET=socket DINMIDI_CONFIG=conf DINMIDI_STATE=state

# refused PATTERN WORD...
refused()
{
	pattern=$1
	shift
	run dinmidi set -p NoSuchCard "$@"
	assert_status 2
	assert_stderr "$pattern"
}

a_wrong_key_or_value_is_refused_with_the_choices()
{
	refused "no key 'thru' .did you mean 'soft-thru'..: the keys are name, stay, subdevices, .*soft-thru" stay=on thru=on
	refused "no key ''" =on
	refused "stay is on or off, not 'maybe'" stay=maybe
	refused "soft-thru is on or off, not ''" soft-thru=
	refused "steady needs '=' and a value: on or off" steady on
	refused "subdevices is 1 to 16, or default, not '0'" subdevices=0
	refused "subdevices is 1 to 16, or default, not '17'" subdevices=17
	refused "a card's name is a letter" name=SixteenLettersAB
	refused 'ALSA keeps that name' name=seq
	refused "delay is 0 to 300 ms, not '300.5'" delay=300.5
	refused "delay is 0 to 300 ms, not '-1'" delay=-1
	refused "delay is 0 to 300 ms, not '5s'" delay=5s
	refused "steady-delay is up to 16 ms, or auto, not '17'" steady-delay=17
	refused "a port's name is up to 31 bytes" port-name=Juno:1
	refused "a port's name is up to 31 bytes" "port-name=$(printf 'Ju\033no')"
	refused "a port's name is up to 31 bytes" port-name=ThirtyTwoLettersAreTooManyForOne
	refused "for a card's number" port-name=106
	refused 'stay is given twice' stay=on STAY=off
	run dinmidi set -p NoSuchCard stay=on
	assert_status 5
}

know_a_device()
{
	printf '[daemon]\nattach_by_name = no\ngroup = %s\n' "$(id -gn)" > conf
	mkdir state
	printf '%s\n' 'dinmidi-state 1 2f2f' \
		'device serial:0403:6001:NoSuchChip:00.0 Away din 31250 1 0 0 df42' 'end 2 d747' \
		> state/state
}

a_control_of_an_unplugged_device_is_on_disk_when_the_command_ends()
{
	know_a_device
	start_daemon
	assert_eq null "$(setting Away soft-thru)"
	dinmidi set -p hw:Away,0 Soft-Thru=YES running-status=0
	stop_daemon KILL
	# Running status is bit 3, and soft thru bit 4.
	assert_grep ' Away din 31250 1 24 16 ' state/state
	assert_eq 'true false' "$(setting Away soft-thru) $(setting Away running-status)"
	run dinmidi set -p Away soft-thru=off
	assert_status 12
}

what_a_device_cannot_do_is_refused_and_changes_nothing()
{
	know_a_device
	start_daemon
	run dinmidi set -p Away soft-thru=on steady=on
	assert_status 13
	assert_stderr 'steady needs a board'
	run dinmidi set -p Away soft-thru=on panic=on
	assert_status 5
	run dinmidi set -p Away
	assert_stdout '^soft-thru +default +merge'
	refute grep steady stdout
}

a_configuration_that_restores_no_controls_is_pointed_out()
{
	know_a_device
	echo 'restore_controls = no' >> conf
	start_daemon
	run dinmidi set -p Away soft-thru=on
	assert_status 0
	assert_stderr 'restore_controls = no.*will not last'
}

know_a_board_with_three_ports()
{
	know_a_device
	printf '%s\n' 'dinmidi-state 1 2f2f' \
		'device serial:2341:0042:NoSuchChip:00.0 Away link 0 1 0 0 ports=3 6ed9' 'end 2 d747' \
		> state/state
}

each_port_has_its_own_delay_and_all_share_the_steady_delay()
{
	know_a_board_with_three_ports
	start_daemon
	dinmidi set -p Away:1 delay=12.5 steady-delay=5500
	dinmidi set -p hw:Away,2 delay=300ms
	stop_daemon KILL
	assert_eq 'null 12.5 300' "$(setting Away delay) $(setting Away:1 delay) $(setting Away:2 delay)"
	assert_eq '5.5 5.5' "$(setting Away steady-delay) $(setting Away:2 steady-delay)"
	start_daemon
	dinmidi set -p Away steady-delay=auto
	assert_eq auto "$(setting Away:1 steady-delay)"
	run dinmidi set -p Away:3 delay=1
	assert_status 5
}

tap_run each_port_has_its_own_delay_and_all_share_the_steady_delay
tap_run a_wrong_key_or_value_is_refused_with_the_choices
tap_run a_control_of_an_unplugged_device_is_on_disk_when_the_command_ends
tap_run what_a_device_cannot_do_is_refused_and_changes_nothing
tap_run a_configuration_that_restores_no_controls_is_pointed_out
tap_done
