#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Which ports the daemon attaches, and what a card gets back after a replug.
# needs: ft232 ft232-b ft232-ours monitor uart
. tests/lib/tap.sh
. tests/lib/daemon.sh

# A kernel client, 14:0, that stands for other hardware.
modprobe snd-seq-dummy

is_open()
{
	# shellcheck disable=SC2010 # it is the links' targets that are wanted
	ls -l "/proc/$daemon/fd" | grep -q "/dev/$(tty_of "$1")\$"
}

only_a_port_with_our_name_is_attached_at_the_start_and_later()
{
	forget_everything
	echo 16 > "/sys/class/tty/$(tty_of ft232-ours)/device/latency_timer"
	start_daemon
	wait_for 10 is_on DINMIDI ft232-ours
	amidi -l | grep 'hw:'
	replug ft232-ours DINMIDI
	is_on DINMIDI ft232-ours
	refute is_open ft232
	refute is_open uart
	assert_eq 1 "$(grep -c ': dinmidi' /proc/asound/cards)"
	assert_eq 1 "$(cat "/sys/class/tty/$(tty_of ft232-ours)/device/latency_timer")"
	stop_daemon TERM
	has_no_card DINMIDI
}

enrolled_ports_keep_their_names_when_their_ttys_swap()
{
	forget_everything
	start_daemon
	dinmidi add /dev/near/ft232 --mode din --name Left
	dinmidi add /dev/near/ft232-b --mode serial --baud 57600 --name Right
	is_on Left ft232
	run dinmidi add /dev/near/ft232-b --name Left
	assert_status 6
	left=$(tty_of ft232) right=$(tty_of ft232-b)
	unplug ft232
	unplug ft232-b
	wait_for 10 has_no_card Right
	wait_for 10 sh -c "dinmidi status | grep 'Left: unplugged'"
	# The one that had the higher number comes back first, and gets the lower.
	if [ "${left#ttyUSB}" -gt "${right#ttyUSB}" ]; then plug ft232; fi
	plug ft232-b
	plug ft232
	refute test "$left $right" = "$(tty_of ft232) $(tty_of ft232-b)"
	wait_for 10 is_on Left ft232
	wait_for 10 is_on Right ft232-b
	assert_grep '^baud 57600' /proc/asound/Right/dinmidi
	listen ft232
	amidi -p hw:Left -S 'C0 05'
	wait_for 10 heard c005
	run dinmidi identify
	assert_status 5
	assert_stderr 'there are 3 interfaces'
}

a_device_is_removed_with_no_daemon_by_its_name_or_its_tty()
{
	forget_everything
	for word in Board ttyS2; do
		dinmidi add ttyS2 --mode serial --name Board
		assert_grep ' Board serial ' /var/lib/dinmidi/state
		run dinmidi remove "$word"
		assert_stdout '^Board is forgotten'
		refute grep Board /var/lib/dinmidi/state /var/lib/dinmidi/state.copy
	done
	run dinmidi remove SixteenLettersAB
	assert_status 2
	assert_stderr 'at most 15 characters'
	run flock /run/dinmidi/socket.lock dinmidi add ttyS2 --mode serial
	assert_status 6
}

a_built_in_uart_is_enrolled_with_no_daemon_and_removed_with_one()
{
	forget_everything
	run dinmidi add ttyS2 --mode din
	assert_status 13
	dinmidi add ttyS2 --mode serial --name Board
	start_daemon
	wait_for 10 is_on Board uart
	dinmidi remove Board
	has_no_card Board
	refute is_saved Board
	run dinmidi remove Board
	assert_status 5
}

# clone SOCKET: plug in an FT232 with the serial number that all clones have.
clone()
{
	clones=$((${clones:-0} + 1))
	printf '%s\n' "chardev-add null,id=c$clones" \
		"device_add usb-serial,id=d$1,chardev=c$clones,port=$1,serial=0001,always-plugged=on" >&4
	wait_for 20 clone_tty "$1"
	udevadm settle
}

clone_tty()
{
	set -- "/sys/bus/usb/devices/1-$1:1.0"/ttyUSB*
	[ -c "/dev/${1##*/}" ] && echo "${1##*/}"
}

is_on_clone()
{
	grep -qsx "tty $(clone_tty "$2")" "/proc/asound/$1/dinmidi"
}

a_serial_number_follows_its_device_until_a_twin_makes_sockets_count()
{
	forget_everything
	exec 4<> /dev/far/monitor
	defer 'printf "device_del d%s\n" 6 7 >&4; wait_for 20 has_no_card One; wait_for 20 has_no_card Two'
	start_daemon
	clone 6
	dinmidi add "$(clone_tty 6)" --mode din --name One
	echo 'device_del d6' >&4
	wait_for 20 has_no_card One
	clone 7
	wait_for 10 is_on_clone One 7
	clone 6
	wait_for 10 logged 'has the serial number of One'
	dinmidi add "$(clone_tty 6)" --mode din --name Two | grep 'keep it in this USB socket'
	stop_daemon TERM
	start_daemon
	wait_for 10 is_on_clone One 7
	wait_for 10 is_on_clone Two 6
}

connections_come_back_but_not_one_that_was_removed()
{
	start_with_synth
	spawn aseqdump > dump
	wait_for 10 aconnect Synth:0 aseqdump:0
	aconnect 14:0 Synth:0
	aconnect Synth:0 14:0
	aconnect 14:0 'Synth paced:0'
	aconnect -d Synth:0 14:0
	replug ft232 Synth
	is_connected Synth 'From: 14:0'
	refute is_connected Synth 'To:.* 14:0'
	is_connected 'Synth paced' 'From: 14:0'
	printf '\220\074\177' > /dev/far/ft232
	wait_for 10 grep -q 'Note on' dump
	# The card's hidden sequencer port hears System:Announce, which is the driver's own affair.
	wait_for 10 is_saved paced
	refute is_saved System
	# A new name takes them along.
	dinmidi add /dev/near/ft232 --name My_rack-2
	is_connected My_rack-2 'From: 14:0'
	is_connected 'My_rack-2 paced' 'From: 14:0'
	assert_grep '^mode din' /proc/asound/My_rack-2/dinmidi
	run dinmidi add /dev/near/ft232-b --name Myrack2
	assert_status 6
}

# A card that is not the daemon's.
plug_keyboard()
{
	spawn dinmidi attach /dev/near/uart --mode serial --name Keys
}

other_hardware_is_waited_for_but_a_program_that_ended_is_not()
{
	start_with_synth
	spawn aseqdump
	program=$!
	wait_for 10 aconnect Synth:0 aseqdump:0
	plug_keyboard
	wait_for 10 aconnect Keys:0 Synth:0
	wait_for 10 is_saved Keys
	kill "$program" $!
	wait_for 10 has_no_card Keys
	spawn aseqdump
	replug ft232 Synth
	plug_keyboard
	wait_for 10 is_connected Keys 'To:'
	refute is_connected Synth 'To:'
}

is_connected_to_a_program()
{
	is_connected Synth 'To:.* 1[2-9][0-9]:0'
}

# As FluidSynth does, it has its process id in its name.
start_fluid()
{
	spawn with_seq_port 'FLUID Synth' "$@" > heard
	fluid=$!
}

a_program_that_the_configuration_names_is_waited_for()
{
	enrol_synth
	echo 'wait_for_programs = Pianoteq, fluid synth' >> /etc/dinmidi/dinmidi.conf
	start_daemon
	wait_for 10 is_up Synth
	start_fluid Synth:0
	spawn aseqdump -p Synth:0
	wait_for 10 is_saved aseqdump
	wait_for 10 is_saved FLUID
	# As at a reboot: all end, and the card is back first.
	stop_daemon TERM
	kill "$fluid" $!
	start_daemon
	wait_for 10 is_up Synth
	spawn aseqdump
	start_fluid
	wait_for 10 is_connected_to_a_program
	printf '\220\074\177' > /dev/far/ft232
	wait_for 10 grep -qx 'note 60' heard
	refute is_connected Synth ,
	# One that connects by itself is not forestalled, and what is then removed stays removed.
	kill "$fluid"
	wait "$fluid" || :
	start_fluid Synth:0
	wait_for 10 grep -qx connected heard
	assert_eq 1 "$(grep -c ^connection /var/lib/dinmidi/state)"
	aconnect -d Synth:0 'FLUID Synth:0'
	wait_for 10 sh -c '! grep ^connection /var/lib/dinmidi/state.copy'
}

# switch NAME VALUE: set one of Synth's, and succeed once the daemon has saved a change.
switch()
{
	amixer -q -c Synth cset "name=$1" "$2"
	! cmp -s before /var/lib/dinmidi/state.copy
}

# change NAME VALUE: until the daemon has heard that udev is done, it sets the old value again.
change()
{
	cp /var/lib/dinmidi/state.copy before
	wait_for 10 switch "$@"
}

controls_come_back_even_though_alsactl_has_older_values()
{
	start_with_synth
	udevadm settle
	mkdir -p /var/lib/alsa /run/lock
	alsactl store Synth
	defer rm /var/lib/alsa/asound.state
	change 'Soft Thru Switch' on
	change 'Running Status Switch' off
	replug ft232 Synth
	udevadm settle
	wait_for 5 is_switched Synth 'Soft Thru Switch' on
	wait_for 5 is_switched Synth 'Running Status Switch' off
	# And the user is in charge again.
	change 'Soft Thru Switch' off
	replug ft232 Synth
	udevadm settle
	wait_for 5 is_switched Synth 'Soft Thru Switch' off
}

# marks DEVICE: what the rules left on its tty, and on its USB device.
marks()
{
	usb=$(readlink -f "/sys/class/tty/$(tty_of "$1")/device/../..")
	udevadm trigger --settle --action=add "$usb"
	udevadm info --query=property "/dev/near/$1" "$usb" |
		grep -Eo '^(ID_MM_DEVICE_IGNORE=1|SYSTEMD_WANTS=brltty|BRLTTY_BRAILLE_DRIVER)' | sort | xargs
}

the_rules_keep_modemmanager_and_brltty_from_our_devices_and_no_others()
{
	# As brltty's own rules do, this one takes every FT232 for a braille display.
	printf '%s %s\n' 'ENV{DEVTYPE}=="usb_device", ATTR{idVendor}=="0403",' \
		'ENV{BRLTTY_BRAILLE_DRIVER}="hm", ENV{SYSTEMD_WANTS}+="brltty-device@.service"' \
		> /run/udev/rules.d/85-braille.rules
	defer 'rm /run/udev/rules.d/85-braille.rules; udevadm control --reload'
	udevadm control --reload
	start_with_synth
	assert_eq ID_MM_DEVICE_IGNORE=1 "$(marks ft232-ours)"
	assert_eq ID_MM_DEVICE_IGNORE=1 "$(marks ft232)"
	assert_eq 'BRLTTY_BRAILLE_DRIVER SYSTEMD_WANTS=brltty' "$(marks ft232-b)"
	dinmidi remove /dev/near/ft232
	assert_eq 'BRLTTY_BRAILLE_DRIVER SYSTEMD_WANTS=brltty' "$(marks ft232)"
}

the_audio_group_may_ask_but_only_root_may_enrol()
{
	start_with_synth
	run as_user --groups audio dinmidi status --json
	assert_eq up "$(jq -r '.interfaces[] | select(.name == "Synth") | .state' stdout)"
	for request in 'add /dev/near/ft232-b' 'remove Synth' reload; do
		# shellcheck disable=SC2086 # a request is several words
		run as_user --groups audio dinmidi $request
		assert_status 7
		assert_stderr 'only root'
	done
	run as_user --clear-groups dinmidi status
	assert_status 7
	assert_stderr 'audio group'
}

tap_run only_a_port_with_our_name_is_attached_at_the_start_and_later
tap_run enrolled_ports_keep_their_names_when_their_ttys_swap
tap_run a_serial_number_follows_its_device_until_a_twin_makes_sockets_count
tap_run a_device_is_removed_with_no_daemon_by_its_name_or_its_tty
tap_run a_built_in_uart_is_enrolled_with_no_daemon_and_removed_with_one
tap_run connections_come_back_but_not_one_that_was_removed
tap_run other_hardware_is_waited_for_but_a_program_that_ended_is_not
tap_run a_program_that_the_configuration_names_is_waited_for
tap_run controls_come_back_even_though_alsactl_has_older_values
tap_run the_rules_keep_modemmanager_and_brltty_from_our_devices_and_no_others
tap_run the_audio_group_may_ask_but_only_root_may_enrol
tap_done
