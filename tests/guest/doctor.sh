#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Each fault is made, and doctor must name it. daemon_faults.sh has a full disk and a module that
# is not loaded, and tests/unit/doctor.c old firmware and the counters.
# timeout-s: 600
# needs: ft232 ft232-b ft232-ours monitor uart
. tests/lib/tap.sh
. tests/lib/daemon.sh
. tests/lib/attach.sh

# finds PATTERN [ARGUMENT...]: there is a problem, whose "check: text. remedy" is like that.
finds()
{
	pattern=$1
	shift
	run dinmidi doctor --json "$@"
	tr '{' '\n' < stdout |
		sed -n 's/^"check":"\(.*\)","ok":false,"text":"\(.*\)","remedy":"\(.*\)"}.*/\1: \2. \3/p' \
		> found
	grep -Eq -e "$pattern" found && assert_status 1
}

found()
{
	assert_grep "$1" found
}

a_sound_set_up_has_no_problem()
{
	start_with_synth
	run dinmidi doctor
	assert_status 0
	assert_stdout '^ok +hw:Synth,0 is up'
}

a_user_without_permission_is_told_the_group_and_of_no_missing_card()
{
	enrol_synth
	echo 'group = dialout' >> /etc/dinmidi/dinmidi.conf
	start_daemon
	wait_for 10 is_up Synth
	udevadm settle
	run as_user --clear-groups dinmidi doctor
	assert_stdout 'PROBLEM +you may not use /dev/snd'
	assert_stdout 'usermod -aG audio'
	assert_stdout "PROBLEM +you may not use the daemon's socket"
	assert_stdout 'usermod -aG dialout'
	assert_stderr '2 problems'

	chmod 600 "/dev/snd/hwC$(readlink /proc/asound/Synth | tr -dc 0-9)D0"
	run as_user --groups audio,dialout dinmidi doctor
	assert_stdout 'PROBLEM.*hwC[0-9]+D0: Permission denied'
	assert_stderr '1 problem'
}

status_tells_a_user_without_permission_why_it_sees_no_card()
{
	attach ft232 --mode din
	run as_user --clear-groups dinmidi status
	assert_status 7
	assert_stderr 'audio group'
}

# What doctor sees of the kernel is replaced, so that the module can stay.
hide()
{
	mount -t tmpfs none "$1"
	defer umount "$1"
}

a_missing_module_is_blamed_on_the_headers_dkms_or_secure_boot()
{
	hide /sys/module
	hide /sys/firmware
	modules=/lib/modules/$(uname -r)
	mkdir -p "$modules"
	hide "$modules"
	finds '^module: .*no headers.*Install linux-headers-[0-9]'
	mkdir "$modules/build" "$modules/updates"
	: > "$modules/build/Makefile"
	finds '^module: the module is not installed for kernel.*dkms'
	: > "$modules/updates/snd-dinmidi.ko.xz"
	mkdir -p /sys/firmware/efi/efivars
	variable=/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c
	printf '\6\0\0\0\0' > "$variable"
	finds '^module: the module is installed but not loaded'
	printf '\6\0\0\0\1' > "$variable"
	finds '^module: .*Secure Boot.*mokutil'
	rm "$variable"
	mkdir -p /sys/module/module/parameters
	echo Y > /sys/module/module/parameters/sig_enforce
	finds '^module: .*Secure Boot'
}

a_bad_line_no_daemon_and_a_port_with_no_card_are_found()
{
	enrol_synth
	echo 'colour = red' >> /etc/dinmidi/dinmidi.conf
	defer forget_everything
	finds '^configuration: .*3.*colour'
	found '^daemon: dinmidid is not running'
	found "^card: /dev/$(tty_of ft232) is ours and has no card"
}

a_daemon_of_another_version_or_that_does_not_answer_is_found()
{
	enrol_synth
	version=$(dinmidid --version | cut -d ' ' -f 2)
	other=$(echo "$version" | tr 0-9 1-90)
	V=$version OTHER=$other perl -pe 's/\Q$ENV{V}/$ENV{OTHER}/g' "$BUILD/dinmidid" > dinmidid
	chmod +x dinmidid
	PATH=$PWD:$PATH
	start_daemon
	finds "^daemon: dinmidid is version $other, and this command is $version"
	kill -STOP "$daemon"
	finds '^daemon: .*answer.*restart'
}

a_missing_interface_or_uart_is_found()
{
	forget_everything
	finds '^card: no interface was found' /dev/null
	finds '^card: /dev/ttyS3 has no UART' /dev/ttyS3
	printf '[daemon]\nattach_by_name = no\n' > /etc/dinmidi/dinmidi.conf
	finds "^card: /dev/$(tty_of ft232-b) is not enrolled"
}

a_slow_timer_and_a_wrong_speed_are_found()
{
	forget_everything
	# A port stays at 1 ms for as long as an earlier low latency flag lasts.
	unplug ft232-b
	plug ft232-b
	# As a real chip starts; QEMU's starts with 0.
	echo 16 > "/sys/class/tty/$(tty_of ft232-b)/device/latency_timer"
	spawn ldattach -d -s 31250 29 /dev/near/ft232-b
	wait_for 10 has_card DINMIDI
	finds '^latency: .*16 ms' /dev/near/ft232-b
	finds '^speed: .*31250.*28800' /dev/near/uart
}

a_silent_board_is_found()
{
	attach ft232
	finds '^card: .*no board answers' -p Hand
}

blames_the_wiring()
{
	seq 6 | sed 's/.*/chardev-send-break uart/' >&4
	finds '^wiring: ' -p Hand
}

many_breaks_are_blamed_on_the_wiring()
{
	forget_everything
	attach uart --mode din --baud 38400
	finds '^daemon' -p Hand
	assert_stdout '"problems":1}'
	exec 4<> /dev/far/monitor
	wait_for 20 blames_the_wiring
}

# pose_as PROGRAM FILE: run a program of that name, which has the file open.
pose_as()
{
	ln -s /bin/sleep "$1"
	spawn sh -c "exec ./$1 600 < $2"
	wait_for 10 grep -qx "$1" "/proc/$!/comm"
}

a_console_and_other_programs_on_the_port_are_found()
{
	forget_everything
	for program in ModemManager brltty agetty picocom; do
		pose_as "$program" /dev/near/ft232-b
	done
	finds '^modemmanager: ' /dev/near/ft232-b
	found '^brltty: brltty runs'
	found '^holder: .* ModemManager .*dinmidi add'
	found '^holder: .* agetty .*serial-getty@'
	found '^holder: .* picocom .*Stop that program'
	refute finds '^(brltty|holder|modemmanager)' /dev/near/ft232-ours
	finds '^console: ' "$(sed 's/.* //' /sys/class/tty/console/active)"
}

# As brltty does it, through usbfs: USBDEVFS_DISCONNECT_CLAIM on interface 0.
a_device_that_a_program_has_taken_is_found()
{
	forget_everything
	usb=$(readlink -f "/sys/class/tty/$(tty_of ft232-ours)/device/../..")
	defer 'unplug ft232-ours; plug ft232-ours'
	# shellcheck disable=SC2016 # it is perl
	spawn perl -e 'open(my $usb, "+<", $ARGV[0]) or die "$!";
		ioctl($usb, 0x8108551b, my $claim = "\0" x 264) or die "$!"; sleep' \
		"/dev/$(sed -n 's/^DEVNAME=//p' "$usb/uevent")"
	wait_for 20 finds "^brltty: a program has taken USB device ${usb##*/} "
}

tap_run a_sound_set_up_has_no_problem
tap_run a_user_without_permission_is_told_the_group_and_of_no_missing_card
tap_run status_tells_a_user_without_permission_why_it_sees_no_card
tap_run a_missing_module_is_blamed_on_the_headers_dkms_or_secure_boot
tap_run a_bad_line_no_daemon_and_a_port_with_no_card_are_found
tap_run a_daemon_of_another_version_or_that_does_not_answer_is_found
tap_run a_missing_interface_or_uart_is_found
tap_run a_slow_timer_and_a_wrong_speed_are_found
tap_run a_silent_board_is_found
tap_run many_breaks_are_blamed_on_the_wiring
tap_run a_console_and_other_programs_on_the_port_are_found
tap_run a_device_that_a_program_has_taken_is_found
tap_done
