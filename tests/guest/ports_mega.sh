#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The daemon with a card that starts with one port, and gains two when its Mega answers.
# needs: mega
. tests/lib/tap.sh
. tests/lib/librarian.sh
. tests/lib/daemon.sh
. tests/lib/ports.sh

modprobe snd-seq-dummy

all_came_back()
{
	wait_for 30 says Juno .state up
	wait_for 10 is_linked Mega '2 To 14:0'
	wait_for 10 is_linked 'Mega paced' '1 From 14:0'
	wait_for 10 says Mega:1 .delay.port_us 7000
}

the_ports_that_a_card_gains_get_their_settings_and_keep_them_through_replugs()
{
	need_tool arduino-loaders
	forget_everything
	defer dinmidi remove Mega
	dinmidi add /dev/near/mega --name Mega
	unplug mega
	start_daemon
	dinmidi set -p Mega steady=on
	plug mega
	wait_for 30 is_saved ' ports=3 '
	wait_for 10 has_seq_port 'Mega:2 paced'
	assert_eq 'true true' "$(setting Mega:1 steady) $(setting Mega:2 steady)"
	dinmidi set -p Mega:1 steady=off delay=7
	aconnect Mega:2 14:0
	aconnect 14:0 'Mega paced:1'
	dinmidi set -p Mega:2 port-name=Juno
	all_came_back
	assert_eq 'true false true' "$(setting Mega steady) $(setting Mega:1 steady) $(setting Juno steady)"
	wait_for 10 says Juno '.delay.out_us > 0 and .delay.out_us == .delay.steady_us' true

	unplug mega
	wait_for 10 has_no_card Mega
	dinmidi set -p Mega stay=on
	says Mega '"\(.state) \(.port_count) \(.ports[2].port_name)"' 'unplugged 3 Juno'
	plug mega
	all_came_back
}

a_job_that_is_stopped_on_one_port_leaves_the_job_on_another_whole()
{
	need_tool arduino-loaders
	forget_everything
	start_daemon
	dinmidi add /dev/near/mega --name Mega
	exec 3<> /dev/far/mega-2 4<> /dev/far/mega-3
	spawn sh -c 'exec cat <&3' > heard-1
	spawn sh -c 'exec cat <&4' > heard-2
	bank 1 200000 > long.syx
	bank 3 2000 > bank.syx
	spawn dinmidi send -p Mega:1 long.syx
	long=$!
	wait_for 30 holds 10 heard-1
	spawn dinmidi send -p Mega:2 --gap 500 bank.syx
	short=$!
	wait_for 30 holds 10 heard-2
	dinmidi panic --now -p Mega:1
	ends_with 8 "$long"
	ends_with 0 "$short"
	same bank.syx heard-2
}

tap_run the_ports_that_a_card_gains_get_their_settings_and_keep_them_through_replugs
tap_run a_job_that_is_stopped_on_one_port_leaves_the_job_on_another_whole
tap_done
