#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# doctor on a card from a serial-midi node, whose UART has no tty to examine.
# needs: serdev
. tests/lib/tap.sh
. tests/lib/chain.sh

# The guest has ACPI, so folders stand in for a Pi 5's device tree with midi-uart0-pi5 loaded.
a_bent_clock_under_the_node_is_found()
{
	wait_for 10 card_is_up
	run dinmidi doctor
	assert_stdout '^ok +hw:DINMIDI,0 is up'
	refute grep bent stdout
	for folder in /sys/firmware /sys/bus/serial/devices; do
		mount -t tmpfs none "$folder"
		defer umount "$folder"
	done
	tree=/sys/firmware/devicetree/base
	clock=$tree/clocks/midiclock_0
	mkdir -p "$tree/serial/midi" "$clock" /sys/bus/serial/devices/serial0-0
	ln -s "$tree/serial/midi" /sys/bus/serial/devices/serial0-0/of_node
	printf '\0\0\0\1' | tee "$tree/serial/clocks" > "$clock/phandle"
	printf '\0\0\226\0' > "$clock/clock-mult"
	printf '\0\0\172\022' > "$clock/clock-div"
	run dinmidi doctor
	assert_stdout '^PROBLEM +serial0-0: .*makes 25431 baud when asked for 31250'
	assert_stdout 'Take the midi-uart overlay out'
}

tap_run a_bent_clock_under_the_node_is_found
tap_done
