# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Every guide once more, from the Debian packages and with the daemon under systemd.
# needs: systemd leonardo mega ft232 serdev
# timeout-s: 2400
. tests/lib/guide_props.sh
. tests/lib/installed.sh

# The model instruments are here.
PATH=$PATH:$BUILD/tests/guest/tools

unplug leonardo
unplug mega

# These two replace those of daemon.sh.
start_daemon()
{
	systemctl reset-failed
	systemctl start dinmidid
	defer 'systemctl stop dinmidid; journalctl -n 30 -u dinmidid'
}

stop_daemon()
{
	systemctl stop dinmidid
}

# A board with a serial-midi node loads the module as it boots, and we cannot boot again.
the_packages_install()
{
	dpkg -i "$BUILD"/deb/dinmidi-dkms_*.deb "$BUILD"/deb/dinmidi_*.deb
	stop_daemon TERM
	udevadm trigger --action=add --subsystem-match=serial
	wait_for 30 card_is_up
}

tap_run the_packages_install
tap_run on_a_new_computer embedded
echo serial0-0 > /sys/bus/serial/devices/serial0-0/driver/unbind
tap_run on_a_new_computer backup
unplug ft232

plug leonardo
for guide in first-note no-sound timing first-board; do
	tap_run on_a_new_computer "$guide"
done
unplug leonardo

plug mega
tap_run on_a_new_computer studio
tap_run on_a_new_computer stage
tap_done
