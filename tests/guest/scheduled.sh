#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Stock programs that schedule their notes on a sequencer queue, and the due times that the driver's
# tracepoint shows for them. A guest delivers events unevenly, so those times must be far more even.
# needs: uno
. tests/lib/tap.sh
. tests/lib/attach.sh
. tests/lib/chain.sh

TRACING=/sys/kernel/tracing

# start_board on|off: with steady mode so, and the tracepoint on.
start_board()
{
	mountpoint -q "$TRACING" || mount -t tracefs none "$TRACING" || skip 'this kernel has no tracing'
	exec 3<> /dev/far/uno
	attach uno
	wait_for 20 grep -q '^state up' /proc/asound/Hand/dinmidi
	amixer -q -c Hand set 'Steady Timing' "$1"
	: > "$TRACING/trace"
	echo 1 > "$TRACING/events/dinmidi/dinmidi_due/enable"
	defer "echo 0 > $TRACING/events/dinmidi/dinmidi_due/enable"
}

# make_song NOTES [TICK TEMPO]: a note each 4 ticks of 96 to the beat, or 20.833 ms at first.
make_song()
{
	awk -v notes="$1" -v change="${2-0}" -v tempo="${3-}" 'BEGIN {
		print "0, 0, Header, 0, 1, 96\n1, 0, Start_track\n1, 0, Tempo, 500000"
		for (tick = 4; tick <= 4 * notes; tick += 4) {
			if (tick == change + 2)
				print "1, " change ", Tempo, " tempo
			print "1, " tick ", Note_on_c, 0, 60, " (tick % 8 ? 64 : 0)
		}
		print "1, " tick ", End_track\n0, 0, End_of_file"
	}' | csvmidi > song.mid
}

# errors FIELD FIRST LAST NANOSECONDS: by how many µs each of those notes' intervals differs, sorted.
errors()
{
	sed -n "/status=[89]/s/.* $1=\([0-9]*\).*/\1/p" "$TRACING/trace" | sed -n "$2,$3p" |
		awk -v ns="$4" 'NR > 1 { off = ($1 - last - ns) / 1000; printf "%d\n", off < 0 ? -off : off }
				{ last = $1 }' | sort -n
}

# percentile PERCENT, of the sorted lines on standard input
percentile()
{
	awk -v percent="$1" '{ line[NR] = $1 } END { print line[int(NR * percent / 100)] }' | grep .
}

# assert_even PERCENT FIRST LAST NANOSECONDS: so many of the due times are that far apart.
assert_even()
{
	due_us=$(errors due_ns "$2" "$3" "$4" | percentile "$1")
	arrival_us=$(errors arrival_ns "$2" "$3" "$4" | percentile "$1")
	note "$1 % of the intervals of $4 ns are within $due_us us, and were delivered within $arrival_us"
	[ "$due_us" -le 5 ] || fail "the due times are uneven: $(errors due_ns "$2" "$3" "$4" | xargs)"
}

# The fit of the queue's clock improves in a few steps, and each of those shows in one interval.
aplaymidis_notes_are_due_as_the_file_has_them_through_a_change_of_tempo()
{
	start_board on
	make_song 200 398 371234
	play song.mid Hand:0
	assert_even 80 1 99 20833332
	assert_even 80 101 200 15468080
}

a_port_that_is_not_steady_plays_events_as_they_come()
{
	start_board off
	make_song 10
	play song.mid Hand:0
	refute grep dinmidi_due "$TRACING/trace"
}

has_traced()
{
	[ "$(grep -c 'status=[89]' "$TRACING/trace")" -ge "$1" ]
}

jack_sink()
{
	jack_lsp -A -p 2> /dev/null | awk '
		/^[^ \t]/ { port = $0; ours = 0 }
		/Hand/ { ours = 1 }
		ours && /properties: input/ { print port; exit }' | grep .
}

# JACK itself reckons the start of each period anew, so only the notes within a period are even.
jacks_notes_are_due_as_many_frames_apart_as_it_played_them()
{
	need_tool jackd
	command -v jack_midiseq || skip "JACK's example programs are not installed"
	export JACK_NO_AUDIO_RESERVATION=1 JACK_NO_START_SERVER=1
	start_board on
	modprobe snd-dummy || skip 'this kernel has no snd-dummy'
	defer 'udevadm settle; rmmod snd_dummy'
	spawn jackd --no-realtime -d alsa -d hw:Dummy -P -r 48000 -p 8192 -X seq
	wait_for 60 jack_sink
	spawn jack_midiseq tune 2000 0 60 1000
	wait_for 30 jack_connect tune:out "$(jack_sink)"
	record wire
	wait_for 30 has_traced 150
	wait_for 10 wire_has '144 60 64'
	assert_even 60 1 150 20833333
}

tap_run aplaymidis_notes_are_due_as_the_file_has_them_through_a_change_of_tempo
tap_run a_port_that_is_not_steady_plays_events_as_they_come
tap_run jacks_notes_are_due_as_many_frames_apart_as_it_played_them
tap_done
