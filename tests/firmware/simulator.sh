#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# dinmidi-sim in real time. sigrok-cli, which knows nothing of us, reads its pins.
. tests/lib/tap.sh

# Frames of link version 1.
HELLO='f9 01 44 49 4e 2a 01 0f fa 47 f9'
POLL='02 95 2c f9'
# DATA 0: a note on, and General MIDI on.
DATA='08 00 90 3c 7f f0 7e 7f 09 01 f7 32 f3 f9'

bytes()
{
	for byte in $1; do
		# shellcheck disable=SC2059
		printf "\\$(printf %o "0x$byte")"
	done
}

hex()
{
	od -An -v -tx1 "$1" | tr -d '\n' | sed 's/^ //'
}

holds()
{
	hex "$1" | grep -q "$2"
}

# start BOARD [OPTION...]: standard input is on descriptor 3.
start()
{
	rm -f console
	mkfifo console
	exec 3<> console
	dinmidi-sim --link link --din din --board "$@" < console > lcd 2> errors &
	sim=$!
	defer "{ kill $sim && wait $sim; } 2> /dev/null"
	wait_for 10 test -S din
}

stop()
{
	kill "$sim"
	wait "$sim"
}

# What is written to descriptors 4 and 5 goes to the sockets, and the files get their answers.
connect()
{
	mkfifo to_link to_din
	exec 4<> to_link 5<> to_din
	spawn socat -d -d 'OPEN:to_din!!CREATE:from_din' UNIX-CONNECT:din 2> din.log
	din_client=$!
	wait_for 10 grep -q 'starting data transfer' din.log
	spawn socat 'OPEN:to_link!!CREATE:from_link' UNIX-CONNECT:link
}

# End bytes, which mean nothing. They pass the board's time, however slow this shell is.
pause()
{
	head -c "$1" /dev/zero | tr '\0' '\371'
}

# Greets the board and sends DATA, in one write.
play()
{
	{
		pause 200
		bytes "$HELLO"
		pause 400
		bytes "$DATA"
	} > session
	[ $# = 0 ] || cat "$@" >> session
	spawn cat session >&4
	wait_for 10 holds from_din '^90 3c 7f f0 7e 7f 09 01 f7'
}

# decode SIGNAL DECODERS ANNOTATIONS
decode()
{
	sigrok-cli -I vcd:compress=10000 -i pins.vcd -P "uart:rx=$1:baudrate=31250$2" -A "$3"
}

# A board with USB of its own hears nothing until the simulator has opened its port.
is_welcomed()
{
	bytes "$HELLO" >&4
	holds from_link 'f9 11 2a 01'
}

sigrok_reads_the_pins()
{
	need_tool sigrok-cli
	start "$1" --vcd pins.vcd
	connect
	[ "$1" != leonardo ] || wait_for 10 is_welcomed
	bytes 'b1 07 64' >&5
	play
	wait_for 20 holds from_din 'f7 80 3c 40$'
	wait_for 10 holds from_link 'f9 11 2a 01'
	stop

	assert_eq '90 3C 7F F0 7E 7F 09 01 F7 80 3C 40' \
		"$(decode midi_out '' uart=rx-data | awk '{ printf "%s%s", (NR > 1 ? " " : ""), $2 }')"
	assert_eq '' "$(decode midi_out '' uart=rx-warnings)"
	decode midi_out ,midi midi > out
	assert_grep "Channel 1: note on .note = 60 'C4', velocity = 127" out
	assert_grep 'Universal Non-Realtime.*0x7f 0x09 0x01' out
	assert_grep "Channel 1: note off .note = 60 'C4'" out
	decode midi_in ,midi midi > in
	assert_grep 'Channel 2: control change .*volume.*0x64' in
	assert_eq '' "$(cat errors)"
}

the_board_does_not_race_ahead_after_a_stall()
{
	start atmega16
	connect
	yes "$(bytes "$POLL")" | tr '\n' '\371' | head -c 2000000 > polls
	play polls
	kill -STOP "$sim"
	sleep 1.5
	kill -CONT "$sim"
	sleep 0.5
	assert_eq '90 3c 7f f0 7e 7f 09 01 f7' "$(hex from_din)"
}

# lcd_shows PATTERN: on the last two rows printed, joined.
lcd_shows()
{
	echo lcd >&3
	sleep 0.05
	tail -n 2 lcd | tr -d '\n' | grep -Eq "$1"
}

the_eeprom_file_is_made_and_outlives_a_kill()
{
	start atmega16 --eeprom eeprom
	assert_eq 2560 "$(wc -c < eeprom)"
	wait_for 10 lcd_shows '^Slot 01 +.empty. +$'
	printf 'press down\npress down\n' >&3
	wait_for 10 lcd_shows '^Slot 63'
	wait_for 10 holds eeprom 3e
	kill -KILL "$sim"
	wait "$sim" || true

	start atmega16 --eeprom eeprom
	wait_for 10 lcd_shows '^Slot 63'
}

a_button_sends_a_preset_from_a_24lc16b_image()
{
	{
		printf 'Strings         '
		bytes 'c0 30 fd fd fd fd fd fd fd fd fd fd fd fd fd fd'
		head -c 2016 /dev/zero
	} > eeprom
	start atmega16 --eeprom eeprom
	connect
	wait_for 10 lcd_shows 'Strings'
	echo 'press send' >&3
	wait_for 10 lcd_shows '^Slot 01  sent +Strings +$'
	wait_for 10 holds from_din '^c0 30$'
}

# The board's thru sends it all back, in more writes than a socket holds.
a_client_that_stops_reading_loses_nothing()
{
	{
		head -c 2051 /dev/zero
		bytes 01
		head -c 508 /dev/zero
	} > eeprom
	{
		bytes f0
		seq 1000
		bytes f7
	} > dump
	start atmega16 --eeprom eeprom
	connect
	wait_for 10 lcd_shows Slot
	cat dump >&5
	wait_for 10 test -s from_din
	kill -STOP "$din_client"
	sleep 1.5
	kill -CONT "$din_client"
	wait_for 20 cmp -s dump from_din
}

# The press passes time, so that the trace begins with an idle line.
a_break_reaches_midi_in()
{
	need_tool sigrok-cli
	start atmega16 --vcd pins.vcd
	printf 'press up\nbreak\n' >&3
	wait_for 10 grep -q '^0i$' pins.vcd
	stop
	decode midi_in '' uart=rx-break > in
	assert_grep Break in
}

# welcomed_with CAUSE
welcomed_with()
{
	bytes "$HELLO" >&4
	sleep 0.05
	holds from_link " 31 36 00 00 00 00 $1 "
}

each_kind_of_reset_can_be_asked_for()
{
	start atmega16
	connect
	wait_for 10 welcomed_with 02
	echo reset >&3
	wait_for 10 welcomed_with 03
	echo brown-out >&3
	wait_for 10 welcomed_with 04
	echo hang >&3
	wait_for 10 welcomed_with 05
	wait_for 10 lcd_shows '^Slot 01'
	echo 'press up+down' >&3
	wait_for 10 lcd_shows '^Slot 01  panic'
}

wrong_lines_are_named_and_the_board_runs_on()
{
	start uno
	printf 'jump\npress up\nreset 1\nreset soon\n%0300d\n' 0 >&3
	wait_for 10 grep -q 'too long' errors
	connect
	play
	assert_grep "'jump' is not a command" errors
	assert_grep 'press: this board has no buttons' errors
	assert_grep "'reset soon' is not a command" errors
	assert_eq 4 "$(wc -l < errors)"
}

wrong_arguments_are_refused()
{
	run dinmidi-sim --board uno --link link
	assert_status 2
	run dinmidi-sim --board due --link link --din din
	assert_status 2
	assert_stderr "no board 'due': choose atmega16, uno, nano, leonardo or mega"

	run dinmidi-sim --board uno --usb link --din din
	assert_stderr 'usb and --usb-chip need each other'
	run dinmidi-sim --board uno --usb link --usb-chip pl2303 --din din
	assert_stderr "no USB chip 'pl2303'"
	run dinmidi-sim --board leonardo --usb link --usb-chip ch340 --din din
	assert_stderr 'has USB of its own'
	run dinmidi-sim --board uno --link link --din din --boot-loader "$BUILD/firmware/uno.hex"
	assert_status 4
	assert_stderr 'not a boot loader'

	echo precious > file
	run dinmidi-sim --board uno --link file --din din
	assert_status 6
	run dinmidi-sim --board atmega16 --link link --din din --eeprom file
	assert_status 4
	assert_stderr 'file: an EEPROM file has 2048 or 2560 bytes'
	run dinmidi-sim --board uno --link link --din din --firmware file
	assert_status 4
	assert_eq precious "$(cat file)"
}

a_socket_in_use_is_not_taken_over()
{
	start uno --firmware "$BUILD/firmware/uno.hex"
	connect
	run dinmidi-sim --board uno --link link --din other
	assert_status 6
	play
}

tap_run sigrok_reads_the_pins atmega16
tap_run sigrok_reads_the_pins uno
tap_run sigrok_reads_the_pins leonardo
tap_run the_board_does_not_race_ahead_after_a_stall
tap_run the_eeprom_file_is_made_and_outlives_a_kill
tap_run a_button_sends_a_preset_from_a_24lc16b_image
tap_run a_client_that_stops_reading_loses_nothing
tap_run a_break_reaches_midi_in
tap_run each_kind_of_reset_can_be_asked_for
tap_run wrong_lines_are_named_and_the_board_runs_on
tap_run wrong_arguments_are_refused
tap_run a_socket_in_use_is_not_taken_over
tap_done
