#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# A to-host cable between our card and the kernel's own snd-serial-u16550, which has four
# subdevices each way where we have four ports.
# needs: uart
. tests/lib/tap.sh
. tests/lib/chain.sh

# That driver takes the port's registers, so the kernel's serial driver must let them go.
join_the_two_drivers()
{
	uart=$(readlink /sys/class/tty/ttyS2 | sed 's,.*/pnp0/,,; s,/.*,,')
	echo "$uart" > /sys/bus/pnp/drivers/serial/unbind
	defer "echo $uart > /sys/bus/pnp/drivers/serial/bind; udevadm settle"
	modprobe snd-serial-u16550 port=0x3e8 irq=5 speed=38400 adaptor=4 ins=4 outs=4 id=Theirs ||
		skip 'this kernel has no snd-serial-u16550'
	defer 'udevadm settle; rmmod snd_serial_u16550'
	spawn socat PTY,link=cable,rawer /dev/far/uart
	wait_for 10 test -e cable
	spawn dinmidi attach "$(readlink cable)" --mode serial --baud 38400 --ports 4 --name Ours > said
	wait_for 10 grep -q hw:Ours said
}

has_four_readers()
{
	[ "$(sed -sn '/^Input/,$p' /proc/asound/"$1"/midi? | grep -c Owner)" = 4 ]
}

# pass_between FROM TO CARD: all four play notes and a dump at once. TO and FROM end with a port's number.
pass_between()
{
	for port in 0 1 2 3; do
		awk -v port="$port" 'BEGIN {
			for (i = 0; i < 60; i++) printf "%c%c%c", 144 + port, i + 1, port + 1
		}' > "sent-$port"
		make_dump $((200 + port)) >> "sent-$port"
		spawn amidi -p "$2$port" -r "got-$port"
	done
	wait_for 20 has_four_readers "$3"
	for port in 3 1 0 2; do
		spawn amidi -p "$1$port" -s "sent-$port"
	done
	for port in 0 1 2 3; do
		wait_for 20 is_as_long "got-$port" "sent-$port"
		cmp "sent-$port" "got-$port"
	done
}

each_of_our_ports_reaches_its_own_subdevice()
{
	join_the_two_drivers
	pass_between hw:Ours, hw:Theirs,0, Theirs
}

each_subdevice_reaches_its_own_port_of_ours()
{
	join_the_two_drivers
	# That driver drops what it has not yet sent when its last user closes it.
	exec 3< /dev/snd/midiC"$(readlink /proc/asound/Theirs | tr -dc 0-9)"D0
	defer 'exec 3<&-'
	pass_between hw:Theirs,0, hw:Ours, Ours
}

tap_run each_of_our_ports_reaches_its_own_subdevice
tap_run each_subdevice_reaches_its_own_port_of_ours
tap_done
