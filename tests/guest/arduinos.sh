# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# dinmidi flash on boards with a USB serial chip and a real boot loader, from blank to sound.
# The later tests use the firmware that the first ones have written.
# needs: nano-blank nano-old-blank uno-16u2-blank
. tests/lib/tap.sh
. tests/lib/chain.sh
. tests/lib/daemon.sh
. tests/lib/flashing.sh

UNO=/dev/near/uno-16u2

# refused CODE PATTERN COMMAND...
refused()
{
	code=$1 pattern=$2
	shift 2
	run "$@"
	assert_status "$code"
	assert_stderr "$pattern"
}

each_obstacle_is_named_before_anything_is_written()
{
	need_tool avrdude
	refused 5 'name one of the 3 USB serial ports: .*is a CH340' dinmidi flash --board uno --yes
	refused 2 'an Arduino Uno \(USB 2341:0043\), so it is probably --board uno' dinmidi flash "$UNO"
	refused 13 'Arduino Uno .* give --board uno' dinmidi flash "$UNO" --board leonardo --yes
	refused 13 'CH340 .* give --board nano or --board uno' dinmidi flash /dev/near/nano -b leonardo -y
	refused 7 'with sudo' as_user --clear-groups dinmidi flash "$UNO" --board uno --yes
	refused 8 'nothing was written: --yes' dinmidi flash "$UNO" --board uno
	echo n > answer
	refused 8 'nothing was written' dinmidi flash "$UNO" --board uno < answer
	assert_stdout 'will be overwritten with the uno firmware'
	refused 13 'too old to lend a port: restart it' "$BUILD/tests/release/tools/old_daemon" status \
		"$TOP/tests/release/1/socket" dinmidi flash "$UNO" --board uno --yes
	exec 5< "$UNO"
	spawn sleep 100
	exec 5<&-
	refused 6 "is open in sleep \\(process $!\\)" dinmidi flash "$UNO" --board uno --yes
	refute test -e /var/lib/dinmidi/state
	run dinmidi doctor "$UNO"
	assert_stdout 'sudo dinmidi flash /dev/ttyACM[0-9]+ --board uno$'
}

# with_avrdude SED_SCRIPT COMMAND...: the real one runs, with its arguments edited.
with_avrdude()
{
	real=$(command -v avrdude)
	cat > avrdude <<- END
		#!/bin/sh
		exec $real \$(echo "\$*" | sed '$1')
	END
	chmod +x avrdude
	shift
	env PATH="$PWD:$PATH" "$@"
}

each_failure_of_avrdude_gets_its_cause()
{
	need_tool avrdude
	need_tool arduino-loaders
	set -- dinmidi flash /dev/near/nano --board uno --yes
	refused 13 'its chip is not that of the uno board' with_avrdude s/m328p/m168/ "$@"
	refused 9 'reads back wrong' with_avrdude s/flash:w/flash:v/ "$@"
	refused 3 'no boot loader answers.*check that it is the uno board' \
		with_avrdude s/attempts=2/attempts=1/ dinmidi flash /dev/near/nano-old --board uno --yes
	refute test -e /var/lib/dinmidi/state
}

# has_become_a_card DEVICE DRIVER BOARD
has_become_a_card()
{
	assert_eq "$2" "$(basename "$(readlink "/sys/class/tty/$(tty_of "$1")/device/driver")")"
	has_board Synth "$3"
	assert_grep '^baud 1000000$' /proc/asound/Synth/dinmidi
	assert_eq true "$(setting Synth stay)"
	assert_eq true "$(setting Synth steady)"
	passes_midi Synth "$1"
}

start()
{
	need_tool avrdude
	need_tool arduino-loaders
	forget_everything
	defer dinmidi remove Synth
}

# ... DEVICE DRIVER BOARD
a_blank_board_is_flashed_and_midi_then_passes()
{
	start
	start_daemon
	echo y > answer
	run dinmidi flash "/dev/near/$1" --board "$3" --name Synth < answer
	assert_status 0
	assert_stdout "The $3 answers, with firmware [0-9]+. It is hw:Synth,0, with a card that stays"
	has_become_a_card "$@"
}

with_no_daemon_the_board_answers_and_is_enrolled_for_later()
{
	start
	run dinmidi flash /dev/near/nano --board nano --name Synth --yes
	assert_status 0
	assert_stdout 'The nano answers'
	assert_stdout 'keep it in this USB socket'
	assert_stderr 'dinmidid is not running'
	has_no_card Flashed
	start_daemon
	wait_for 20 has_board Synth nano
	has_become_a_card nano ch341-uart nano
}

a_card_keeps_all_it_had_through_a_kill_and_a_pulled_cable()
{
	start
	dinmidi add "$UNO" --name Synth
	start_daemon
	wait_for 20 is_up Synth
	personalise Synth

	flash_halfway -p Synth --board uno
	refused 6 'is being flashed already' dinmidi flash "$UNO" --board uno --yes
	kill -KILL "$flasher" "$avrdude"
	wait_for 20 is_up Synth
	is_personal Synth

	pull_halfway uno-16u2 "$UNO" --board uno
	run dinmidi flash "$UNO" --board uno --yes
	assert_status 0
	assert_stdout 'known as Synth'
	has_board Synth uno
	assert_eq false "$(setting Synth stay)"
	assert_eq false "$(setting Synth steady)"
	is_personal Synth
	passes_midi Synth uno-16u2
}

uptime_cs()
{
	read -r now _ < /proc/uptime
	now=${now%.*}${now#*.}
}

# Optiboot listens from 0.4 to 1.4 s after the open, and takes 64 for the command to write a page.
a_first_note_in_serial_mode_does_not_erase_the_sketch()
{
	need_tool avrdude
	need_tool arduino-loaders
	spawn dinmidi attach "$UNO" --mode serial --name Sketch
	wait_for 10 has_card Sketch
	uptime_cs
	began=$now
	card=$(readlink /proc/asound/Sketch)
	sleep 0.5
	printf '\220\040\144\200\040\100' > "/dev/snd/midiC${card#card}D0"
	uptime_cs
	assert_grep '^out_bytes 6$' /proc/asound/Sketch/dinmidi
	sleep 0.5
	kill $!
	wait $!
	avrdude -q -p m328p -c arduino -P "$UNO" -U "flash:v:$BUILD/firmware/uno.hex:i" && return
	[ $((now - began)) -lt 150 ] || skip 'the note was held, but the simulated board had fallen behind'
	fail "the sketch is damaged by a note that left $((now - began))0 ms after the attach"
}

tap_run each_obstacle_is_named_before_anything_is_written
tap_run each_failure_of_avrdude_gets_its_cause
tap_run a_blank_board_is_flashed_and_midi_then_passes uno-16u2 cdc_acm uno
tap_run a_blank_board_is_flashed_and_midi_then_passes nano-old ftdi_sio nano
tap_run with_no_daemon_the_board_answers_and_is_enrolled_for_later
tap_run a_card_keeps_all_it_had_through_a_kill_and_a_pulled_cable
tap_run a_first_note_in_serial_mode_does_not_erase_the_sketch
tap_done
