# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# For tests of an installed dinmidi, in the guest that boots systemd. It goes with chain.sh.

# Nothing that the host built may stand in for what is installed.
PATH=$TOP/tests/machine/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
rmmod snd_dinmidi
rmdir /etc/dinmidi /var/lib/dinmidi

a_board_that_is_plugged_in_plays()
{
	defer 'journalctl -n 30 -u dinmidid'
	exec 3<> /dev/far/atmega16
	plug atmega16
	wait_for 60 card_is_up
	udevadm settle
	play "$BUILD/demo/song.mid" DINMIDI:0
	udevadm info /dev/near/atmega16 > properties
	assert_grep ID_MM_DEVICE_IGNORE=1 properties
	dinmidi status > listed
	assert_grep DINMIDI listed
}

assert_nothing_is_left()
{
	refute pgrep -x dinmidid
	refute systemctl is-active dinmidid
	refute test -e /proc/asound/DINMIDI
	refute test -e /sys/module/snd_dinmidi
	refute modprobe snd-dinmidi
	find /etc /lib/ /usr /run/dinmidi -xdev -name '*dinmidi*' > left 2> /dev/null || true
	assert_eq '' "$(cat left)"
}
