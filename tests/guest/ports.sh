#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The commands on a to-host cable with 16 ports, of which the last eight have no rawmidi device.
# needs: ft232
. tests/lib/tap.sh
. tests/lib/librarian.sh
. tests/lib/attach.sh
. tests/lib/ports.sh

start_ports()
{
	start_module ft232
	attach ft232 --mode serial --baud 38400 --ports 16
}

every_spelling_reaches_its_own_port_and_no_other()
{
	start_ports
	client=$(aconnect -l | sed -n "s/^client \([0-9]*\): 'Hand'.*/\1/p" | head -n 1)
	dinmidi message C0 00
	dinmidi message -p hw:Hand,1 C0 01
	dinmidi message -p Hand:2 C0 02
	dinmidi message -p "$client:3" C0 03
	dinmidi message -p hw:Hand,8 C0 08
	dinmidi message -p Hand:15 C0 0F
	for port in 0 1 2 3 8 15; do
		wait_for 5 port_heard "$port" "$(printf c0%02x "$port")"
	done
	assert_eq 12 "$(cat heard-* | wc -c)"
	run dinmidi message -p Hand:16 C0 00
	assert_status 5
	assert_stderr 'its ports are 0 to 15'

	run dinmidi status --json
	assert_eq '1 16 hw:Hand,0 Hand:15' \
		"$(jq -r '.interfaces | "\(length) \(.[0].ports | length) \(.[0].port) \(.[0].ports[15].port)"' stdout)"
	says Hand:4 .counters.out_bytes 0
	says Hand:15 '.counters.out_bytes > 0' true
	run dinmidi doctor -p Hand
	assert_eq 1 "$(grep -c 'is up' stdout)"
}

ports_need_serial_mode_and_a_module_that_knows_them()
{
	run dinmidi attach /dev/near/ft232 --mode din --ports 2
	assert_status 2
	run dinmidi attach /dev/near/ft232 --mode serial --ports 17
	assert_status 2
	run with_old_module dinmidi attach /dev/near/ft232 --mode serial --ports 2
	assert_status 13
	assert_stderr 'too old for several ports'
}

a_panic_silences_the_port_that_is_named_or_else_all()
{
	start_ports
	for port in 0 1 9; do
		dinmidi message -p "Hand:$port" 90 3C 40
	done
	run dinmidi status --watch --count 1 --interval 20
	assert_stdout 'Hand:9: up .* holds channel 1: C4'
	dinmidi panic -p Hand:1
	wait_for 5 port_heard 1 903c40803c40
	says Hand:0 '.held.out | length' 1
	says Hand:9 '.held.out | length' 1
	dinmidi panic
	wait_for 5 port_heard 0 903c40803c40
	wait_for 5 port_heard 9 903c40803c40
}

the_monitor_names_the_port_of_each_line()
{
	start_ports
	spawn dinmidi monitor --all --in --out --json > all 2> all.said
	spawn dinmidi monitor --all -p Hand:1 -p Hand:12 > two 2> two.said
	wait_for 10 grep -q 'input and output of 16 ports' all.said
	wait_for 10 grep -q 'input of 2 ports' two.said
	bytes C0 01 > wire-1
	bytes C0 02 > wire-2
	bytes F0 7D 0C F7 > wire-12
	dinmidi message -p Hand:9 C0 09
	wait_for 5 awk 'END { exit NR != 6 }' all two
	assert_eq 'Hand:12 in F0 7D 0C F7,Hand:9 out C0 09,hw:Hand,1 in C0 01,hw:Hand,2 in C0 02,' \
		"$(jq -r '"\(.port) \(.direction) \(.bytes)"' all | sort | tr '\n' ,)"
	assert_grep ' hw:Hand,1  ch 1  program 2' two
	assert_grep ' Hand:12    sysex' two
}

latency_is_measured_on_a_port_with_no_rawmidi_device()
{
	start_ports
	spawn sh -c 'exec cat < wire-9 > wire-9'
	dinmidi message -p Hand:9 C0 09
	wait_for 5 says Hand:9 .counters.in_bytes 2
	dinmidi set -p Hand:9 delay=40
	run dinmidi latency -p Hand:9 --count 5 --json
	assert_status 0
	assert_stderr 'has a delay of 40 ms'
	assert_eq true "$(jq '.count == 5 and .min_us >= 40000' stdout)"
}

jobs_on_four_ports_run_at_once_and_a_fault_on_one_spares_the_others()
{
	start_daemon
	start_ports
	bank 2 300 > bank.syx
	bank 1 100 > one.syx
	yes one.syx | head -n 4000 | xargs cat > long.syx
	spawn dinmidi send -p Hand:2 long.syx
	long=$!
	spawn dinmidi receive -p Hand:1 --count 2 got-1.syx
	receiver=$!
	spawn dinmidi request -p Hand:9 --count 2 --timeout 60 F0 7D 01 F7 got-9.syx
	asker=$!
	wait_for 10 holds 10 heard-2
	wait_for 10 port_heard 9 f07d01f7
	dinmidi send -p Hand:3 bank.syx
	same bank.syx heard-3
	assert_eq hw:Hand,2 "$(dinmidi queue -p Hand:2 --json | jq -r '.[].port')"
	wait_for 10 queue_has 'hw:Hand,1.*running'

	dinmidi panic --now -p Hand:2
	ends_with 8 "$long"
	cat bank.syx > wire-1
	ends_with 0 "$receiver"
	cat bank.syx > wire-9
	ends_with 0 "$asker"
	cmp bank.syx got-1.syx
	cmp bank.syx got-9.syx
}

a_long_sysex_is_whole_and_can_be_cancelled_with_no_rawmidi_device()
{
	start_daemon
	start_ports
	bank 1 5000 > long.syx
	dinmidi send -p Hand:10 long.syx
	says Hand:10 .out_queued 0
	same long.syx heard-10
	bank 1 60000 > longer.syx
	spawn dinmidi send -p Hand:11 longer.syx
	sender=$!
	wait_for 10 holds 10 heard-11
	dinmidi cancel -p Hand:11
	ends_with 8 "$sender"
	wait_for 5 port_ends 11 f7
	refute holds 20000 heard-11
}

# least_gap PORT: the fewest milliseconds from an F7 to the next F0.
least_gap()
{
	awk -v port="$1" '$2 != port { next } $3 == "f7" { end = $1 }
		$3 == "f0" && end { print $1 - end }' times | sort -n | head -n 1
}

with_a_delay_of_300_ms_a_command_ends_only_when_its_bytes_have_left()
{
	start_ports
	bank 2 20 > bank.syx
	dinmidi set -p Hand:9 delay=300
	run dinmidi status -p Hand:9
	assert_stdout 'delay: 300 ms out'
	dinmidi message -p Hand:9 90 3C 40
	assert_grep '^out_queued 0$' /proc/asound/Hand/dinmidi9
	dinmidi panic -p Hand:9
	wait_for 5 port_heard 9 903c40803c40
	: > heard-9
	dinmidi send -p Hand:9 --gap 200 bank.syx
	same bank.syx heard-9
	[ "$(least_gap 9)" -ge 100 ] || fail "a pause of 200 ms lasted $(least_gap 9)"
}

tap_run every_spelling_reaches_its_own_port_and_no_other
tap_run ports_need_serial_mode_and_a_module_that_knows_them
tap_run a_panic_silences_the_port_that_is_named_or_else_all
tap_run the_monitor_names_the_port_of_each_line
tap_run latency_is_measured_on_a_port_with_no_rawmidi_device
tap_run jobs_on_four_ports_run_at_once_and_a_fault_on_one_spares_the_others
tap_run a_long_sysex_is_whole_and_can_be_cancelled_with_no_rawmidi_device
tap_run with_a_delay_of_300_ms_a_command_ends_only_when_its_bytes_have_left
tap_done
