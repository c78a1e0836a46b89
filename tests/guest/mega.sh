# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A Mega with its real boot loader, from blank to three ports under stock ALSA tools.
# The later tests use the firmware that the first one has written.
# needs: mega-blank
. tests/lib/tap.sh
. tests/lib/chain.sh
. tests/lib/daemon.sh
. tests/lib/flashing.sh
. tests/lib/ports.sh

start()
{
	need_tool avrdude
	need_tool arduino-loaders
	forget_everything
	defer dinmidi remove Mega
	exec 3<> /dev/far/mega 4<> /dev/far/mega-2 5<> /dev/far/mega-3
}

has_port_reader()
{
	sed -n '/^Input/,$p' "/proc/asound/Mega/midi$1" | grep -q Owner
}

# six_dumps BYTES: a dump of its own on each cable, all at once. Those that come in are short enough
# for the board to keep whole, since an emulated computer can stall for longer than a real one.
six_dumps()
{
	wait_for 20 test -e /proc/asound/Mega/midi2
	listeners=
	for port in 0 1 2; do
		make_dump $(($1 + port)) > "out$port"
		make_dump $((100 + port)) > "in$port"
		rm -f "read$port"
		spawn amidi -p "hw:Mega,$port" -r "read$port"
		listeners="$listeners $!"
		spawn sh -c "exec cat <&$((3 + port))" > "wire$port"
		listeners="$listeners $!"
		wait_for 10 has_port_reader "$port"
	done
	for port in 0 1 2; do
		spawn amidi -p "hw:Mega,$port" -s "out$port"
	done
	cat in0 >&3
	cat in1 >&4
	cat in2 >&5
	for port in 0 1 2; do
		wait_for 30 is_as_long "wire$port" "out$port"
		wait_for 30 is_as_long "read$port" "in$port"
		cmp "out$port" "wire$port"
		cmp "in$port" "read$port"
	done
	# shellcheck disable=SC2086
	kill $listeners
}

a_blank_mega_is_flashed_and_three_ports_then_carry_dumps_both_ways()
{
	start
	start_daemon
	run dinmidi flash /dev/near/mega
	assert_stderr 'an Arduino Mega \(USB 2341:0042\), so it is probably --board mega'
	run dinmidi flash /dev/near/mega --board mega --name Mega --yes
	assert_status 0
	assert_stdout 'The mega answers'
	assert_stdout 'Its 3 ports go up to hw:Mega,2'
	six_dumps 3000
	run dinmidi doctor -p Mega
	assert_stdout 'the mega board has firmware'
}

# Through the sequencer, which DAWs use.
a_break_on_one_in_counts_only_there_and_each_port_has_its_own_notes()
{
	start
	dinmidi add /dev/near/mega --name Mega
	start_daemon
	wait_for 20 says Mega:2 .state up
	exec 6<> /dev/far/mega-panel
	spawn stdbuf -oL aseqdump -p Mega:2 > heard
	wait_for 10 grep -q Source heard
	printf '\222\076' >&5
	echo break 1 >&6
	wait_for 10 says Mega:1 .counters.framing_errors 1
	printf '\100' >&5
	wait_for 10 grep -Eq 'Note on +2, note 62, velocity 64' heard
	says Mega:0 .counters.framing_errors 0
	says Mega:2 .counters.framing_errors 0
}

is_down()
{
	! is_up Mega
}

it_comes_back_through_its_boot_loader_after_a_reset_and_a_replug()
{
	start
	dinmidi add /dev/near/mega --name Mega
	start_daemon
	wait_for 20 says Mega:2 .state up
	exec 6<> /dev/far/mega-panel
	echo reset >&6
	wait_for 20 says Mega:2 '.counters.link_losses > 0' true
	wait_for 20 says Mega:2 .state up
	six_dumps 200

	unplug mega
	wait_for 10 is_down
	plug mega
	wait_for 20 says Mega:2 .state up
	six_dumps 200
}

tap_run a_blank_mega_is_flashed_and_three_ports_then_carry_dumps_both_ways
tap_run a_break_on_one_in_counts_only_there_and_each_port_has_its_own_notes
tap_run it_comes_back_through_its_boot_loader_after_a_reset_and_a_replug
tap_done
