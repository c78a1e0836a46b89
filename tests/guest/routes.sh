#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# dinmidi route on a to-host cable, whose routes the daemon keeps.
# needs: ft232 ft232-b ft232-ours monitor uart
. tests/lib/tap.sh
. tests/lib/librarian.sh
. tests/lib/daemon.sh
. tests/lib/ports.sh

start_rack()
{
	forget_everything
	printf '[daemon]\nattach_by_name = no\n' > /etc/dinmidi/dinmidi.conf
	dinmidi add /dev/near/ft232 --mode serial --baud 38400 --ports 16 --name Rack
	start_daemon
	wait_for 10 is_up Rack
}

routes()
{
	dinmidi route --json | jq -c "$1"
}

routes_outlast_a_replug_and_a_crash_and_removing_one_ends_its_notes()
{
	start_rack
	dinmidi set -p Rack:15 port-name=Drums
	wait_for 10 is_up Rack
	dinmidi route add 0 drums --channels 1,3-4 --to-channel 10 --no-clock
	dinmidi route add 1 2 &
	dinmidi route add Rack:2 3 4 --no-sysex --no-sensing
	wait $!
	dinmidi route add 5 6 --temporary
	stop_daemon KILL
	wait_for 10 has_no_card Rack
	start_daemon
	wait_for 10 is_up Rack
	replug ft232 Rack

	run dinmidi route
	assert_stdout '^ 1  IN 0 -> OUT 15 \(Drums\); channels 1,3-4 moved to 10; no clock$'
	assert_stdout '  IN 2 -> OUT 3, 4; no SysEx; no active sensing$'
	assert_eq '[0,1,2]' "$(routes '[.routes[].from] | sort')"
	assert_eq '{"number":1,"from":0,"to":[15],"channels":[1,3,4],"to_channel":10,"clock":false,"sysex":true,"sensing":true}' \
		"$(routes '.routes[0]')"

	start_module ft232
	bytes F8 91 3D 40 92 3C 40 > wire-0
	wait_for 5 port_heard 15 993c40
	dinmidi route remove 1
	wait_for 5 port_heard 15 993c40893c40
	run dinmidi route remove all
	assert_stdout 'Rack has no routes'
	assert_eq 0 "$(grep -c '^routes' /var/lib/dinmidi/state)"
}

# refused STATUS PATTERN ARGUMENT...
refused()
{
	wanted=$1 pattern=$2
	shift 2
	run dinmidi route "$@"
	assert_status "$wanted"
	assert_stderr "$pattern"
}

what_cannot_be_routed_or_stored_is_refused_and_changes_nothing()
{
	start_rack
	start_instrument Synth din
	refused 5 'Rack has no port 16' add -p Rack 0 16
	refused 2 'join the two with aconnect' add Rack:0 Synth
	refused 2 "'1,17' is not a list of channels" add -p Rack 0 1 --channels 1,17
	refused 2 'Rack has no route 1' remove -p Rack 1
	refused 13 'with --temporary they last as long as the card' add -p Synth 0 0
	run dinmidi route -p Synth
	assert_stdout 'Synth has no routes'
	for port in $(seq 0 15); do
		dinmidi route add -p Rack --temporary "$port" 0 > /dev/null
	done
	refused 11 'at most 16 routes' add -p Rack 0 1
}

tap_run routes_outlast_a_replug_and_a_crash_and_removing_one_ends_its_notes
tap_run what_cannot_be_routed_or_stored_is_refused_and_changes_nothing
tap_done
