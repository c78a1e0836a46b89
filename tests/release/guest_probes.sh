# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154,SC2034 # facts.sh has $release, and our callers use the list
# The probes that need the module, but for those of settings_probes.sh and socket_probes.sh.
# facts.sh says what a probe is.
. tests/lib/daemon.sh

guest_probes='module_parameters cards monitor_lines configuration stored_state'

# card_facts ID: its controls, its keys in /proc, and its rawmidi device.
card_facts()
{
	amixer -c "$1" contents | awk -v card="$1" '
		/^numid/ { sub(/^numid=[0-9]*,/, ""); control = $0; next }
		{ sub(/^ *[;:] /, ""); print card ": " control " " $0 }'
	awk -v card="$1" '
		FILENAME ~ /midi0$/ { if (/^(Input|Output) /) print card ": rawmidi " $0; next }
		/^(mode|state|board) / { print card ": /proc has " $0; next }
		{ print card ": /proc has " $1 ", " ($2 ~ /^[0-9]+$/ ? "a number" : "a word") }
	' "/proc/asound/$1/dinmidi" "/proc/asound/$1/midi0"
}

# with_parameters NAME=VALUE...: load the module afresh, and print what it makes of them.
with_parameters()
{
	wait_for 10 rmmod snd_dinmidi
	insmod "$DINMIDI_MODULE" "$@"
	(cd /sys/module/snd_dinmidi/parameters && grep -H '' -- *) | sed "s/^/with '$*': /"
	awk -v given="$*" '/dinmidi/ { print "with \047" given "\047: line discipline " $2 }' \
		/proc/tty/ldiscs
}

module_parameters()
{
	modinfo "$DINMIDI_MODULE" | sed -En 's/^(name|alias): +/\1 /p; s/^parm: +([^:]*):.* \((.*)\)$/\1 is \2/p'
	with_parameters ldisc=28 subdevices=16 steady_delay_us=16000
	with_parameters subdevices=1 steady_delay_us=1
	spawn dinmidi attach /dev/near/uart --mode serial --name One > said
	wait_for 10 grep -q hw:One said
	echo "subdevices=1 gives $(grep -c '^Output' /proc/asound/One/midi0) for output"
	kill $!
	wait $!
	with_parameters
}

# One card of each mode with no daemon: what it shows to ALSA, to the command and to ioctls.
cards()
{
	spawn dinmidi attach /dev/near/uart -m serial -b 57600 -n Serial > serial.said
	spawn dinmidi attach /dev/near/atmega16 -n Link > link.said
	spawn with_rig din Din
	exec 3<> /dev/far/uart
	spawn sh -c 'exec cat <&3 >&3'
	wait_for 20 test -e card
	wait_for 20 grep -q hw:Serial serial.said
	wait_for 20 grep -qsx 'state up' /proc/asound/Link/dinmidi
	for card in Din Serial Link; do
		card_facts $card
	done
	aconnect -l | awk -F "'" '/^client/ { client = $2 } /^ +0 / && client ~ /^(Din|Serial|Link)$/ {
		sub(/ *$/, "", $2); print "sequencer client " client " has port 0, " $2 }'
	exits status dinmidi status --json
	exits latency dinmidi latency --json -p hw:Serial,0,0 -i Serial -n 3
	exits doctor dinmidi doctor --json -p Link
	exits panic dinmidi panic -p hw:CARD=Din,DEV=0
	exits taken-tty dinmidi attach /dev/near/uart -m serial
	exits not-root as_user --clear-groups dinmidi remove Din
	exits no-presets dinmidi preset list -p Din
	exits preset-set dinmidi preset set 64 'Sixteen letters!' F0 7D 01 02 03 04 05 06 07 08 09 0A \
		0B 0C 0D F7 -p Link
	exits preset-list dinmidi preset list --json -p Link
	json_facts status.out latency.out doctor.out preset-list.out > facts
	# Leave out the machine's own serial-midi card, and the slots that other tests have filled.
	grep -Ev '\[DINMIDI\]|presets\[([1-5]?[0-9]|6[0-3])\]' facts
	board=$(readlink /proc/asound/Link)
	for folder in "$RELEASES"/[0-9]*; do
		"$BUILD/tests/release/${folder##*/}/uapi/ioctls" "${board#card}"
	done
}

# Play a note each way, and tell whether the monitor has shown both.
monitor_listens()
{
	printf '\220\074\144' > midi-in
	printf '\221\076\001' > "/dev/snd/midiC$(cat card)D0"
	grep -q '"in"' monitor.out && grep -q '"out"' monitor.out
}

monitor_has_tempo()
{
	printf '\370\370\370\370\370\370\370\370\370\370\370\370' > midi-in
	grep -m 1 '"clock-tempo"' monitor.out > tempo.json
}

monitor_lines()
{
	spawn with_rig din Din
	wait_for 20 test -e card
	amixer -q -c Din cset name='Pass Active Sensing Switch' on
	spawn dinmidi monitor --json --in --out -p Din > monitor.out
	wait_for 20 monitor_listens
	# A controller pair, both kinds of parameter, a SysEx, a time code, a clock and active sensing.
	printf '\260\007\144\047\001\145\000\144\000\006\014\046\000\143\001\142\002\006\003\046\004' > input
	printf '\360\176\177\011\001\367\361\004\361\020\361\043\361\060\361\102\361\120\361\141\361\160' >> input
	printf '\370\376' >> input
	cat input > midi-in
	for type in time-code clock active-sensing; do
		wait_for 20 grep -q "\"$type-ended\"" monitor.out
	done
	cp monitor.out lines.json
	wait_for 20 monitor_has_tempo
	json_facts lines.json tempo.json
}

# The release's state, with its devices plugged in.
take_stored_state()
{
	forget_everything
	modprobe snd-seq-dummy
	cp "$release"/stored/state* /var/lib/dinmidi
}

# switches_of ID...
switches_of()
{
	for card; do
		amixer -c "$card" contents | awk -F "'" -v card="$card" '
			/^numid/ { name = $2 }
			/: values=/ && name ~ /Switch/ { sub(/.*=/, ""); print card ": " name " is " $0 }'
	done
}

# Each connection between two sequencer ports, by the clients' names.
connection_facts()
{
	aconnect -l > clients
	awk -F "'" '
		{ sub(/ \([0-9]+\)/, "") }	# the process id in the name of a program
		/^client/ { split($1, words, /[ :]/); name[words[2]] = client = $2 }
		/^ +[0-9]/ { port = $1 + 0 }
		FNR != NR && sub(/^\tConnecting To: /, "") {
			for (i = split($0, ends, ", "); i; i--) {
				split(ends[i], end, ":")
				sub(/^[0-9]*/, name[end[1]], ends[i])
				print "connected: " client ":" port " to " ends[i]
			}
		}' clients clients | grep -v '^connected: System' || :
}

has_connections()
{
	connection_facts > connected
	[ "$(wc -l < connected)" -ge "$(grep -c '^connection ' "$release/stored/state")" ]
}

milliseconds()
{
	date +%s%3N
}

configuration()
{
	take_stored_state
	defer forget_everything
	cp "$release/written/dinmidi.conf" /etc/dinmidi
	start_daemon
	wait_for 20 is_up Synth
	stat -c '%n has the group %G and the mode %a' /run/dinmidi/socket
	start_ms=$(milliseconds)
	dinmidi message -p Synth F0 7D 01 F7
	[ $(($(milliseconds) - start_ms)) -lt 1500 ] || echo 'the pause is at least 1500 ms'
	has_card DINMIDI_1 || echo 'a board that is not enrolled is not attached'
	switches_of Synth
	connection_facts > connected
	[ -s connected ] || echo 'nothing is connected'
}

# Adding a device again has today's code write the state anew, so that a loss in that shows too.
stored_state()
{
	take_stored_state
	defer forget_everything
	exits claims-enrolled dinmidid --claims /sys/class/tty/ttyS2
	exits claims-other dinmidid --claims /sys/class/tty/ttyS3
	exits add-again dinmidi add /dev/near/uart --force
	# A card that stays would outlast the daemon.
	defer dinmidi remove Synth '>&2'
	if since_release 2; then
		cp "$release/written/dinmidi.conf" /etc/dinmidi
	fi
	start_daemon
	spawn with_seq_port 'Soft synth' > /dev/null
	wait_for 20 is_up Synth
	wait_for 20 is_up Board
	wait_for 10 has_connections
	cat connected
	switches_of Synth Board
	grep -H '^baud' /proc/asound/Synth/dinmidi
	[ -e /var/lib/dinmidi/state.damaged ] || echo 'the state is not taken for damaged'
	dinmidi status --json > status.json
	jq -r '.interfaces[] | select(.enrolled) | "\(.name) is enrolled as \(.identity)"' status.json
	since_release 2 || return 0
	wait_for 20 is_up Later
	dinmidi status --json | jq -r '.interfaces[] | select(.identity) |
		"\(.name) has \(.raw.subdevices) subdevices, and stays: \(.stays)"'
}
