#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Another driver, tests/machine/rival/, wants line discipline 29 too.
# needs: ft232
. tests/lib/tap.sh
. tests/lib/daemon.sh
. tests/lib/attach.sh

options=/etc/modprobe.d/dinmidi.conf

unload()
{
	[ ! -d "/sys/module/$1" ] || wait_for 10 rmmod "$1"
}

# load MODULE...: only these are loaded, in this order.
load()
{
	rm -f "$options"
	unload rival
	unload snd_dinmidi
	for module; do
		case $module in
		ours)	modprobe snd-dinmidi ;;
		rival)	insmod "${DINMIDI_MODULE%/*}/rival/rival.ko" ;;
		esac
	done
}

the_rival_has_29()
{
	assert_grep '^a rival +29$' /proc/tty/ldiscs
}

the_rival_got_no_tty()
{
	assert_eq 0 "$(cat /sys/module/rival/parameters/opens)"
}

# doctor_finds PATTERN: it also writes the line that doctor asks for.
doctor_finds()
{
	run dinmidi doctor
	assert_status 1
	assert_stdout "^PROBLEM +$1"
	mkdir -p "${options%/*}"
	sed -n "s,.*Put the line '\(.*\)' in $options.*,\1,p" stdout > "$options"
	assert_grep '^options snd-dinmidi ldisc=10$' "$options"
}

# plays CARD
plays()
{
	listen ft232
	amidi -p "hw:$1" -S 903c40
	wait_for 10 heard 903c40
}

the_module_refuses_a_number_that_is_taken_and_loads_with_doctors()
{
	load rival
	run modprobe snd-dinmidi
	assert_status 1
	assert_stderr 'busy'
	/run/busybox dmesg > kernel.log
	assert_grep 'a rival has line discipline 29: choose another with ldisc=' kernel.log
	run dinmidi attach /dev/near/ft232 --mode din
	assert_status 13
	doctor_finds 'another driver, a rival, has line discipline 29'
	modprobe snd-dinmidi
	attach ft232 --mode din
	plays Hand
	the_rival_has_29
	the_rival_got_no_tty
}

a_later_driver_is_named_and_keeps_its_number_while_ours_moves()
{
	load ours rival
	run dinmidi attach /dev/near/ft232 --mode din
	assert_status 6
	assert_stderr 'another driver, a rival, has line discipline 29: see dinmidi doctor'
	enrol_synth
	start_daemon
	wait_for 10 logged 'a rival, has line discipline 29'
	doctor_finds 'another driver, a rival, has line discipline 29'
	unload snd_dinmidi
	modprobe snd-dinmidi
	wait_for 40 is_up Synth
	plays Synth
	run dinmidi doctor
	assert_status 0
	the_rival_has_29
	the_rival_got_no_tty
}

a_card_plays_on_when_its_number_is_taken()
{
	load ours
	attach ft232 --mode din
	insmod "${DINMIDI_MODULE%/*}/rival/rival.ko"
	the_rival_has_29
	plays Hand
}

a_number_that_a_departed_driver_left_empty_is_found()
{
	load ours rival
	unload rival
	run dinmidi attach /dev/near/ft232 --mode din
	assert_status 6
	doctor_finds 'the driver has lost line discipline 29'
}

# As for the daemon, whose service hides all of /proc but the processes.
the_clash_is_named_without_the_list_in_proc()
{
	load ours rival
	mount -t tmpfs none /proc/tty
	defer umount /proc/tty
	run dinmidi attach /dev/near/ft232 --mode din
	assert_status 6
	assert_stderr 'another driver has line discipline 29'
}

a_tty_that_has_the_other_discipline_is_not_said_to_have_a_card()
{
	load ours rival
	spawn ldattach -d 29 /dev/near/ft232
	wait_for 10 grep -qx 1 /sys/module/rival/parameters/opens
	run dinmidi attach /dev/near/ft232 --mode din
	assert_status 6
	assert_stderr 'another program has it'
}

attach_loads_a_module_that_has_another_number()
{
	load
	mkdir -p "${options%/*}"
	printf '%s\n' 'alias tty-ldisc-29 snd-dinmidi' 'options snd-dinmidi ldisc=10' > "$options"
	defer rm "$options"
	attach ft232 --mode din
	assert_grep '^dinmidi +10$' /proc/tty/ldiscs
	plays Hand
}

tap_run the_module_refuses_a_number_that_is_taken_and_loads_with_doctors
tap_run a_later_driver_is_named_and_keeps_its_number_while_ours_moves
tap_run a_card_plays_on_when_its_number_is_taken
tap_run a_number_that_a_departed_driver_left_empty_is_found
tap_run the_clash_is_named_without_the_list_in_proc
tap_run a_tty_that_has_the_other_discipline_is_not_said_to_have_a_card
tap_run attach_loads_a_module_that_has_another_number
load
tap_done
