# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# In the guest, from the top of the tree: make the machine that Documentation/internals/testing.md
# describes.

PATH=$BUILD:$BUILD/tests/guest/tools:$PWD/tests/machine/bin:/usr/sbin:/usr/bin:/sbin:/bin
export PATH HOME=/run/home TMPDIR=/run/tmp LC_ALL=C
mkdir -m 1777 $HOME $TMPDIR

# Every rule and every program that udev runs is costly to emulate. An empty file hides the host's.
keep_few_udev_rules()
{
	for rules in /lib/udev/rules.d/*; do
		copy=/run/udev/rules.d/${rules##*/}
		case $rules in
		*-udev-default.* | *-serial.* | *-sound-card.* | *-persistent-alsa.* | *-drivers.*) ;;
		*-alsa-restore.*)
			# alsactl runs once a test has stored something for it to restore.
			{
				echo 'TEST!="/var/lib/alsa/asound.state", GOTO="nothing_stored"'
				cat "$rules"
				echo 'LABEL="nothing_stored"'
			} > "$copy" ;;
		*) : > "$copy" ;;
		esac
	done
}

# Tests run our programs as ordinary users too, and the tree may lie in somebody's private folder.
# The change goes to the guest's layer of memory, and never to the host.
open_the_way_to()
{
	for folder; do
		shift
		while [ -n "$folder" ]; do
			set -- "$@" "$folder"
			folder=${folder%/*}
		done
	done
	chmod a+x "$@"
}

[ "$GUEST_ROOT" != / ] || open_the_way_to "$TOP" "$BUILD"

# A guest with systemd has nothing of ours until a test installs it.
if [ ! -d /run/systemd/system ]; then
	ln -s /proc/self/fd /dev/fd
	# modprobe is told of the module this way because depmod over 9p takes minutes.
	mkdir /run/modprobe.d
	echo "install snd-dinmidi insmod '$DINMIDI_MODULE' \$CMDLINE_OPTS" > /run/modprobe.d/test.conf
	cp udev/*.rules /run/udev/rules.d
	keep_few_udev_rules
	ln -sf "$BUILD/dinmidid" /usr/sbin
	SYSTEMD_LOG_LEVEL=err "$BUILD/tests/machine/udev_socket" /lib/systemd/systemd-udevd --daemon
	udevadm trigger --action=add --subsystem-match=sound
	# USB drivers that are built in do not wait for udev.
	[ ! -d /sys/bus/usb-serial/drivers/ftdi_sio ] || udevadm trigger --action=add --sysname-match='ttyUSB*'
	case $NEEDS in
	*uart*) udevadm trigger --action=add --name-match=ttyS2 ;;
	esac
fi

mkdir /dev/far
for port in /sys/class/virtio-ports/*; do
	read -r name < "$port/name"
	if [ "$name" = output ]; then
		ln -s "${port##*/}" /dev/output
	else
		"$BUILD/tests/machine/far_end" "/dev/${port##*/}" "/dev/far/$name"
	fi
done

case $NEEDS in
*atmega16* | *uno* | *ft232*) modprobe -a ftdi_sio "$USB_DRIVER" ;;
esac
case $NEEDS in
*nano* | *uno-16u2* | *leonardo* | mega* | *\ mega*) modprobe xhci_pci ;;
esac

# Put the machine as every test expects to find it.
fresh_start()
{
	rm -rf /etc/dinmidi /var/lib/dinmidi /run/dinmidi
	mkdir /etc/dinmidi /var/lib/dinmidi
	# A test that uninstalls has modprobe take away the modules that ours needs.
	[ ! -d /run/systemd/system ] || modinfo -F depends "$DINMIDI_MODULE" | tr , '\n' | xargs modprobe -a
	[ "$KERNEL" = built-in ] || insmod "$DINMIDI_MODULE"
	for need in $NEEDS; do
		case $need in
		atmega16 | uno | ft232* | nano* | uno-16u2* | leonardo* | mega*) plug "$need" ;;
		esac
	done
	udevadm settle
}
