# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154,SC2034 # facts.sh has $release, and our callers use the list
# The probes of the daemon's socket. facts.sh says what a probe is.
#
# One conversation has every kind of request. It is held in three ways: it is recorded for a new
# release, the recorded requests go to today's daemon, and today's command gets the recorded replies.

socket_probes='old_client_new_daemon new_command_old_daemon'

# say LABEL ARGUMENT...: one command of dinmidi, whose packets are in socket/LABEL.txt. A command
# that came after the release has no such file, and is left out.
say()
{
	say_label=$1 transcript=$release/socket/$1.txt
	shift
	case $way in
	record)
		record_socket "$transcript" dinmidi "$@" >&2 || : ;;
	old_client)
		[ ! -e "$transcript" ] || old_client "$say_label" "$transcript" ;;
	old_daemon)
		[ ! -e "$transcript" ] ||
			exits "$say_label" old_daemon "$say_label" "$release/socket" dinmidi "$@" ;;
	esac
}

# say_raw LABEL HEX: a request that no command makes.
say_raw()
{
	transcript=$release/socket/$1.txt
	echo "> $2" > raw
	case $way in
	record)		record_socket "$transcript" old_client "$1" raw >&2 ;;
	old_client)	[ ! -e "$transcript" ] || old_client "$1" "$transcript" ;;
	esac
}

# A job's status is a packet of type 33, whose field 3 tells.
job_is_running()
{
	case $way in
	record)		grep -qs '^< 44012100.* 030008000000 01' "$release/socket/$1.txt" ;;
	old_client)	[ -e "$1.running" ] ;;
	esac
}

# A recorded daemon makes no card, so a command stands in for it.
card_comes()
{
	if [ "$way" = old_daemon ]; then
		spawn dinmidi attach /dev/near/uart --mode serial --name Synth > said
		attach=$!
		wait_for 10 grep -q hw:Synth said
	else
		wait_for 10 is_up Synth
	fi
}

card_goes()
{
	[ "$way" != old_daemon ] || { kill "$attach" && wait "$attach"; }
}

# A release whose jobs have the packets of the one before has no instrument, and leaves these out.
has_transfers()
{
	[ -e "$release/written/instrument.txt" ]
}

transfers()
{
	cp "$release/written/sound.wav" .
	echo 'F0 7D 01 02 03 04 05 F7 C0 05' > dump.txt
	echo Hi > hi.txt
	say send send dump.txt --gap 2 --chunk 4 --chunk-gap 1 -p hw:Synth,0,1
	say identify identify --json -t 20
	say request request 'F0 41 10 42 11 40 00 04 00 00 01 cs F7' answer.syx -c 1 --from '41 1x' -t 20
	say wrong-checksum request 'F0 41 10 42 11 40 00 05 00 00 01 cs F7' wrong.syx -c 1 --any -t 20
	say no-answer receive nothing.syx --timeout 0.05 --silence 3
	say sample-send sample send sound.wav --number 5 --device 2 --bits 14 -t 20
	say sample-receive sample receive sample.sds --number 5 --device 2
	say file-send file send hi.txt --device 3 --source 1 --name b.txt --type BIN
	say file-receive file receive got.txt --device 3 --source 1 --name a.txt --type TEXT
}

# These begin and end with no device known.
settings()
{
	say add-staying add /dev/near/uart --mode serial --name Synth --stay
	card_comes
	say set-controls set soft-thru=off running-status=on -p Synth
	say set-subdevices set subdevices=2 -p Synth
	[ "$way" = old_daemon ] || wait_for 10 is_up Synth
	say set-list set --json
	# A SET of "Synth" with "no=on", a BORROW of ttyUSB0, and an ADD of ttyS2 that was once "old".
	say_raw set-unknown-key '4401 1500 16000000 0100 05000000 53796e7468 0f00 05000000 6e6f3d6f6e'
	say_raw borrow '4401 1600 0e000000 0400 08000000 00bc000000000000'
	say_raw add-former '4401 1200 17000000 0400 08000000 4204000000000000 0500 03000000 6f6c64'
	card_goes
	say remove-staying remove Synth
}

conversation()
{
	say add add /dev/near/uart --mode serial --baud 57600 --name Synth
	card_comes
	say status status --json

	say cancelled receive never.syx --count 2 > cancelled.facts &
	waiting=$!
	wait_for 10 job_is_running cancelled
	say queue queue --json
	say cancel cancel 1
	wait $waiting
	cat cancelled.facts
	say no-such-job cancel 99
	if has_transfers; then
		transfers
	fi

	say reload reload
	say_raw unknown-type '4401 ffff 00000000'
	say_raw unknown-field '4401 2300 07000000 ffff 01000000 2a'
	card_goes
	say remove-by-name remove Synth
	wait_for 10 has_no_card Synth
	say add-with-defaults add /dev/near/uart --mode serial
	say remove-by-tty remove /dev/near/uart
	if since_release 2; then
		wait_for 10 test ! -e /proc/asound/card0
		settings
	fi
}

# The packets name a card by its number, so the conversation's card has to be the only one.
clear_the_machine()
{
	forget_everything
	defer forget_everything
	printf '[daemon]\nattach_by_name = no\n' > /etc/dinmidi/dinmidi.conf
	for device in /sys/module/snd_dinmidi/drivers/*/serial[0-9]*; do
		[ ! -e "$device" ] || echo "${device##*/}" > "${device%/*}/unbind"
	done
	wait_for 10 test ! -e /proc/asound/card0
}

with_daemon_and_instrument()
{
	clear_the_machine
	exec 3<> /dev/far/uart
	: > heard
	if has_transfers; then
		spawn answer_sysex "$release/written/instrument.txt" > heard
	fi
	start_daemon
	conversation
}

record_conversation()
{
	way=record
	mkdir "$release/socket"
	with_daemon_and_instrument
}

old_client_new_daemon()
{
	way=old_client
	with_daemon_and_instrument
	cat heard
}

new_command_old_daemon()
{
	way=old_daemon
	clear_the_machine
	conversation
	cat requests
	json_facts status.out queue.out
	if since_release 2; then
		json_facts set-list.out
	fi
	has_transfers || return 0
	json_facts identify.out
	for file in answer.syx wrong.syx.partial sample.sds got.txt; do
		file_fact $file
	done
}
