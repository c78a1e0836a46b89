# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The part of `make bench` that runs in the guest. Prints lines of "figure NAME VALUE".
#
# Each driver has a 16550 that is wired back to itself, at 38400 baud, which all three can ask for.
set -eu
. tests/lib/check.sh
. tests/bench/turns.sh

our_turn()
{
	dinmidi attach /dev/ttyS2 --mode din --baud 38400 --force --name Ours > /dev/null 2>&1 &
	turn din Ours
	# As ldattach leaves it, and as the other drivers have it.
	echo 8 > /sys/class/tty/ttyS2/rx_trig_bytes
	turn din_waiting Ours
	kill $!
	wait $!
}

# That driver takes the port's registers, so the kernel's own must let them go.
u16550_turn()
{
	echo "$uart" > /sys/bus/pnp/drivers/serial/unbind
	modprobe snd-serial-u16550 port=0x3e8 irq=5 speed=38400 adaptor=4 id=U16550
	turn u16550 U16550
	rmmod snd_serial_u16550
	echo "$uart" > /sys/bus/pnp/drivers/serial/bind
}

generic_turn()
{
	insmod "$BUILD/kernel/$KERNEL/generic/snd-serial-generic.ko"
	turn generic SerialMIDI0
	rmmod snd_serial_generic
}

fresh_start
uart=$(readlink /sys/class/tty/ttyS2 | sed 's,.*/pnp0/,,; s,/.*,,')
"$BUILD/tests/bench/cost"

for device in /sys/bus/serial/drivers/snd-dinmidi/serial*; do
	echo "${device##*/}" > "${device%/*}/unbind"
done
for _ in $(seq $ROUNDS); do
	our_turn
	u16550_turn
	generic_turn
done
for name in din din_waiting u16550 generic; do
	echo "figure guest_${name}_us $(median $name)"
done
awk -v ours="$(median din)" -v a="$(median u16550)" -v b="$(median generic)" \
	'BEGIN { printf "figure guest_latency_ratio %.2f\n", ours / (a < b ? a : b) }'
