# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The programs that musicians use, each in both directions. They live in the systemd guest's root,
# so that testing puts no sound server on the host.
# needs: systemd atmega16
# timeout-s: 1800
. tests/lib/tap.sh
. tests/lib/chain.sh

export XDG_RUNTIME_DIR=/run/tmp JACK_NO_AUDIO_RESERVATION=1 JACK_NO_START_SERVER=1

# across_a_replug TEST...: the test gets a card that stays, and the cable is pulled in its course.
across_a_replug()
{
	stays=1
	"$@"
	assert_grep '^unplugs 1$' /proc/asound/DINMIDI/dinmidi
}

start_board()
{
	plug_in atmega16
	[ -n "${stays-}" ] || return 0
	defer dinmidi remove DINMIDI
	dinmidi set stay=on
	wait_for 30 card_is_up
	udevadm settle
}

# It lasts for longer than the driver waits for a board, and the programs are not touched.
replug()
{
	unplug atmega16
	sleep 6
	refute card_is_up
	plug atmega16
	wait_for 30 card_is_up
}

# rounds COMMAND...: run it, and on a card that stays run it again after a replug.
rounds()
{
	"$@"
	[ -n "${stays-}" ] || return 0
	replug
	"$@"
}

# Keeps the DIN pin's bytes in the file "wire", which a round may empty.
record_wire()
{
	spawn sh -c 'exec cat <&3' >> wire
}

# A chord with running status, and then its end.
play_chord_in()
{
	printf '\220\074\144\100\144\103\144\200\074\100\100\100\103\100' >&3
}

# has_chord FILE: a Standard MIDI File holds that chord for each round, and else program changes.
has_chord()
{
	chord='144 60 100 144 64 100 144 67 100 128 60 64 128 64 64 128 67 64'
	midicsv "$1" | grep -v Program_c | awk -F ', ' -f "$TOP/tests/lib/song_bytes.awk" | xargs > recorded
	assert_eq "$chord${stays:+ $chord}" "$(cat recorded)"
}

has_subscriber()
{
	aconnect -l | sed -n '/^client.*DINMIDI/,/^client/p' | grep -q "$1"
}

arecordmidi_records()
{
	plug_in atmega16
	spawn arecordmidi -n 6 -p DINMIDI:0 take.mid
	wait_for 20 has_subscriber 'Connecting To'
	play_chord_in
	wait $!
	has_chord take.mid
}

dump_is_echoed()
{
	: > wire
	cat sent >&3
	wait_for 20 is_as_long wire sent
	cmp sent wire
}

rtmidi_finds_the_port_by_name_and_echoes_a_dump()
{
	cc -o rtmidi_echo "$TOP/tests/guest/slow/rtmidi_echo.c" -lrtmidi
	start_board
	spawn ./rtmidi_echo DINMIDI > names
	wait_for 20 test -s names
	note "RtMidi calls it $(head -n 1 names)"
	{ make_dump 4104; printf '\220\074\144\200\074\100'; } > sent
	record_wire
	rounds dump_is_echoed
}

# jack_port DIRECTION: the first port whose name or alias is the card's.
jack_port()
{
	jack_lsp -A -p 2> /dev/null | awk -v direction="$1" '
		/^[^ \t]/ { port = $0; ours = 0 }
		/DINMIDI/ { ours = 1 }
		ours && /properties/ && $0 ~ direction { print port; exit }' | grep .
}

jack_round()
{
	: > heard
	: > wire
	play_chord_in
	wait_for 20 grep -q ' 80 43 40 ' heard
	assert_eq '90 3c 64 90 40 64 90 43 64 80 3c 40 80 40 40 80 43 40' \
		"$(awk '/^ *[0-9]+: / { print $2, $3, $4 }' heard | xargs)"
	for message in '144 60 64' '128 60 64' '144 63 64' '128 63 64'; do
		wait_for 20 wire_has "$message"
	done
}

# jack_plays_and_records seq|raw|alsarawmidi. The first two come with JACK's ALSA back end, which
# needs a PCM. The third is a driver of its own, which looks for ports only when it starts.
jack_plays_and_records()
{
	start_board
	modprobe snd-dummy
	udevadm settle
	if [ "$1" = alsarawmidi ]; then
		spawn jackd --no-realtime -X "$1" -d dummy -p 2048
	else
		spawn jackd --no-realtime -d alsa -d hw:Dummy -P -p 2048 -X "$1"
	fi
	wait_for 60 jack_port input
	wait_for 60 jack_port output
	note "JACK calls it $(jack_lsp -A | grep -m 1 DINMIDI | xargs)"

	spawn stdbuf -oL jack_midi_dump >> heard
	wait_for 30 jack_connect "$(jack_port output)" midi-monitor:input
	record_wire
	spawn jack_midiseq tune 24000 0 60 8000 12000 63 8000
	wait_for 30 jack_connect tune:out "$(jack_port input)"
	rounds jack_round
}

# pipewire_port -i|-o PATTERN
pipewire_port()
{
	pw-link "$1" 2> /dev/null | grep -m 1 "$2"
}

# has_heard COUNT TEXT: send a program change, and see whether so many lines hold the text.
has_heard()
{
	printf '\300\005' >&3
	[ "$(grep -ac "$2" heard)" -ge "$1" ]
}

pipewire_hears_the_chord()
{
	: > heard
	wait_for 60 has_heard 1 Program
	play_chord_in
	wait_for 20 has_heard 3 'Note Off'
	: > heard
	wait_for 20 has_heard 2 Program
}

# pipewire_plays FILE: start its player, on the card.
pipewire_plays()
{
	spawn pw-midiplay --target 0 "$1"
	wait_for 30 pipewire_port -o pw-midiplay
	pw-link "$(pipewire_port -o pw-midiplay)" "$(pipewire_port -i DINMIDI)"
}

# With its recorder, and a second listener, on the card.
start_pipewire()
{
	start_board
	export DBUS_SESSION_BUS_ADDRESS="unix:path=$PWD/bus"
	spawn dbus-daemon --session --address "$DBUS_SESSION_BUS_ADDRESS"
	spawn pipewire
	wait_for 60 pw-cli info 0
	# A client that is late for a cycle misses that cycle's events, and an emulated processor is
	# often late for the usual 21 ms. This is PipeWire's default limit, a cycle of 171 ms.
	pw-metadata -n settings 0 clock.force-quantum 8192
	spawn wireplumber
	wait_for 120 pipewire_port -i DINMIDI
	note "PipeWire calls it $(pipewire_port -i DINMIDI)"
	# A saved connection must outlive a replug, which can change the tty.
	refute pipewire_port -i ttyUSB

	spawn pw-midirecord --target 0 take.mid
	recorder=$!
	wait_for 30 pipewire_port -i pw-midirecord
	pw-link "$(pipewire_port -o DINMIDI)" "$(pipewire_port -i pw-midirecord)"
	# The recorder tells nothing until it ends, so a second listener shows what has got through.
	spawn stdbuf -oL pw-mididump >> heard
	wait_for 30 pipewire_port -i midi-dump
	pw-link "$(pipewire_port -o DINMIDI)" "$(pipewire_port -i midi-dump)"
}

pipewire_has_recorded()
{
	kill "$recorder"
	wait "$recorder" || true
	has_chord take.mid
}

pipewire_plays_and_records()
{
	start_pipewire
	pipewire_hears_the_chord
	pipewire_has_recorded

	# Its player takes the length that a file gives a SysEx for a byte of it.
	midicsv "$BUILD/demo/song.mid" | grep -v System_exclusive | csvmidi > song.mid
	record wire
	pipewire_plays song.mid
	list_song song.mid
	# Its player has an order of its own for events of the same moment.
	sort expected > sorted
	defer 'messages < wire | sort | diff sorted - | head -n 40; cat /proc/asound/DINMIDI/dinmidi'
	wait_for 60 has_as_many_messages wire expected
	messages < wire | sort | diff sorted -
}

pipewire_round()
{
	: > wire
	pipewire_hears_the_chord
	wait_for 20 wire_has '176 7 100'
}

pipewire_goes_on_playing_and_recording()
{
	start_pipewire
	awk 'BEGIN {
		print "0, 0, Header, 0, 1, 100\n1, 0, Start_track"
		while (n++ < 3000) print "1, " n * 50 ", Control_c, 0, 7, 100"
		print "1, 150000, End_track\n0, 0, End_of_file" }' | csvmidi > long.mid
	record_wire
	pipewire_plays long.mid
	rounds pipewire_round
	pipewire_has_recorded
}

# The unit's sandbox must let the daemon make, find and release the card.
under_its_unit_the_daemon_keeps_an_open_card_across_a_restart_and_a_stop()
{
	cp "$BUILD/dinmidid" /usr/sbin/
	cp "$TOP/udev/dinmidid.service" /run/systemd/system/
	defer 'rm /usr/sbin/dinmidid /run/systemd/system/dinmidid.service; systemctl daemon-reload'
	defer 'systemctl stop dinmidid; journalctl -n 30 -u dinmidid'
	rm -f /var/lib/dinmidi/*
	systemctl daemon-reload
	systemctl start dinmidid
	wait_for 30 card_is_up
	dinmidi set stay=on subdevices=1 name=My_rack
	dinmidi set name=DINMIDI
	exec 3<> /dev/far/atmega16
	spawn amidi -p hw:DINMIDI -r in
	wait_for 10 has_reader DINMIDI
	for action in restart stop start; do
		systemctl "$action" dinmidid
	done
	wait_for 30 card_is_up
	printf '\300\005' | tee sent >&3
	wait_for 10 cmp -s sent in
	assert_grep '^unplugs 1$' /proc/asound/DINMIDI/dinmidi
	dinmidi remove DINMIDI
	refute test -e /proc/asound/DINMIDI
}

tap_run arecordmidi_records
tap_run rtmidi_finds_the_port_by_name_and_echoes_a_dump
tap_run jack_plays_and_records seq
tap_run jack_plays_and_records raw
tap_run pipewire_plays_and_records
tap_run across_a_replug rtmidi_finds_the_port_by_name_and_echoes_a_dump
tap_run across_a_replug jack_plays_and_records seq
tap_run across_a_replug jack_plays_and_records raw
tap_run across_a_replug jack_plays_and_records alsarawmidi
tap_run across_a_replug pipewire_goes_on_playing_and_recording
tap_run under_its_unit_the_daemon_keeps_an_open_card_across_a_restart_and_a_stop
tap_done
