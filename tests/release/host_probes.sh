# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154,SC2034 # facts.sh has $release, and our callers use the list
# The probes that need no card. facts.sh says what a probe is.

host_probes='commands_and_options option_values exit_codes dump_files named_messages stored_files header'

# options_of PROGRAM [COMMAND...]: those that its help lists, and whether it takes them.
options_of()
{
	echo "$*"
	"$@" --help > help
	awk -F '  +' '$2 ~ /^-/ { print $2 }' help | sed -E 's/^--/none, --/; s/,//' |
	while read -r letter option value; do
		# A line that is too wide has no gap before its description.
		case $value in
		[A-Z]* | *\|*)	value=1 takes='a value' ;;
		*)		value='' takes=nothing ;;
		esac
		echo "$* $option takes $takes"
		[ "$letter" = none ] || echo "$* $letter is $option"
		[ "$1" = dinmidi ] || continue
		for spelling in "$option" ${letter%none}; do
			# shellcheck disable=SC2086 # no value is no word
			"$@" "$spelling" $value --help > /dev/null || continue
			echo "$* accepts $spelling"
		done
	done
}

# port_option_of dinmidi COMMAND...: every command takes -p, also where its help does not list it.
port_option_of()
{
	"$@" --port 2>&1 | grep -q -- '--port needs a value' && echo "$* --port takes a value"
	"$@" -p 2>&1 | grep -q -- '--port needs a value' && echo "$* -p is --port"
	for spelling in --port -p; do
		"$@" "$spelling" 1 --help > /dev/null || continue
		echo "$* accepts $spelling"
	done
}

commands_and_options()
{
	dinmidi help --man | sed -n 's/^\.SS \([a-z]*\( [a-z][a-z]*\)\{0,1\}\).*/\1/p' > names
	while read -r name; do
		# shellcheck disable=SC2086 # a name may be two words
		options_of dinmidi $name
		# shellcheck disable=SC2086
		port_option_of dinmidi $name
	done < names
	options_of dinmidid
	for option in -V --version; do
		for program in dinmidi dinmidid; do
			echo "$program $option prints $($program $option | sed 's/[0-9][0-9]*/N/g')"
		done
	done
}

# takes_values 'COMMAND' VALUE...: the command gets as far as its missing port with each value.
takes_values()
{
	command=$1
	shift
	for value; do
		# shellcheck disable=SC2086 # it is several words
		exits "$command $value" dinmidi $command "$value" $port
	done
}

# The words that options take, and the ends of their ranges.
option_values()
{
	cp "$release/written/sound.wav" .
	port=
	takes_values 'attach missing --mode' link din serial
	port=--port=hw:NoSuchCard
	takes_values 'monitor --kind' note pressure controller mode program bend clock transport \
		timecode sensing system sysex note,sysex
	takes_values 'monitor --channel' 1 16 1,3-5
	takes_values 'file send sound.wav --type' MIDI MIEX ESEQ TEXT BIN
	takes_values 'sample send sound.wav -n 0 --channel' left mix 1
	takes_values 'sample send sound.wav -n 0 --bits' 8 28
	takes_values 'sample send sound.wav -n 0 --loop' none 1:6 1:6:alternating
	takes_values 'sample send sound.wav --number' 0 16383
	takes_values 'identify --device' 0 127
	takes_values 'receive new.syx --timeout' 0.001 3600
	takes_values 'preset clear' 1 64
	takes_values 'preset thru' on off
	takes_values set name=A-b_9 stay=yes stay=No stay=true stay=false stay=1 stay=0 \
		subdevices=1 subdevices=16 subdevices=default
	takes_values 'status --watch --count 1 --interval' 100 60000
}

# The other codes need a card, and are among the facts of guest_probes.sh.
exit_codes()
{
	export DINMIDI_SOCKET=nobody
	cp "$release/written/dump.txt" .
	echo 'F0 7D 01' > cut.txt
	exits help dinmidi -h
	exits no-command dinmidi
	exits unknown-command dinmidi no-such-command
	exits unknown-option dinmidi status --no-such-option
	exits unknown-daemon-option dinmidid --no-such-option
	exits bad-number dinmidi preset clear 0
	exits bad-message dinmidi message --print no-such-message
	exits missing-file dinmidi inspect missing
	exits cut-file dinmidi inspect cut.txt
	exits bad-backup dinmidi preset restore --check dump.txt
	exits bad-configuration env DINMIDI_CONFIG=dump.txt dinmidid --check
	exits missing-card dinmidi panic -p hw:NoSuchCard
	exits port-before-command dinmidi -p hw:CARD=NoSuchCard,DEV=0 status
	exits missing-tty dinmidi attach ./missing
	exits existing-output dinmidi convert dump.txt cut.txt
	exits forced-output dinmidi convert -f dump.txt cut.txt
	exits long-label dinmidi preset set 1 'Seventeen letters' FA
	exits no-daemon dinmidi queue
	exits unknown-key dinmidi set no-such-key=on
	exits bad-value dinmidi set subdevices=17
	exits unknown-board dinmidi flash /dev/null --board no-such-board
	exits missing-image env DINMIDI_FIRMWARE=. dinmidi flash /dev/null --board uno
	exits no-boot-loader env DINMIDI_FIRMWARE="$RELEASES/1/firmware" dinmidi flash /dev/null --board atmega16
	exits no-avrdude env DINMIDI_FIRMWARE="$RELEASES/1/firmware" PATH="$BUILD" dinmidi flash /dev/null --board uno
}

dump_files()
{
	cp "$release/written/dump.txt" .
	exits inspect dinmidi inspect --json --full dump.txt
	json_facts inspect.out
	exits to-binary dinmidi convert dump.txt dump.syx
	file_fact dump.syx
	exits to-sample dinmidi convert "$release/written/sound.wav" sound.sds -n 300 -d 2 -b 12 \
		-c left --loop 1:6:alternating --name Kick
	file_fact sound.sds
}

# The bytes that each name stands for, and the type and the keys that its JSON has.
named_messages()
{
	cat "$RELEASES"/[0-9]*/written/messages.txt > messages.txt
	while read -r message; do
		echo "$message = $(dinmidi message --print "$message")"
	done < messages.txt > spelled
	cat spelled
	sed -n 's/.* = //; /^F[89A-F]$/!p' spelled > all.txt
	dinmidi inspect --json all.txt > all.json
	jq -r '.messages[] | "\(.type) is of the kind \(.kind)",
		.type + (.values | to_entries[] | " has \(.key), a \(.value | type)")' all.json
}

stored_files()
{
	export DINMIDI_SOCKET=nobody DINMIDI_STATE=state
	for file in stored/dinmidi.conf written/dinmidi.conf; do
		exits "${file%/*}-configuration" env DINMIDI_CONFIG="$release/$file" dinmidid --check
		sed -n "s,.* = ,$file: &,p" "${file%/*}-configuration.out"
	done
	for file in stored/presets.txt written/presets.txt; do
		[ -e "$release/$file" ] || continue
		dinmidi preset restore --check "$release/$file" > understood
		sed -En "s,  +, ,; s,^(thru|[0-9]+) ,$file: &,p" understood
	done
	mkdir state
	cp "$release"/stored/state* state
	exits status dinmidi status --json
	# The cards of the machine that runs this are no part of the release.
	jq '.interfaces |= map(select(.port == null))' status.out > state.json
	json_facts state.json
	jq -r '.interfaces[] | "\(.name) is stored with \(.baud) baud"' state.json
}

header()
{
	for source in "$RELEASES"/[0-9]*/uapi/layout.c; do
		${CC:-gcc} -I "$TOP/driver/uapi" -o layout "$source"
		./layout
	done
}
