# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# For the tests of transfers.

# bytes HEX...: print them.
bytes()
{
	for bytes_hex; do
		bytes_value=$((0x$bytes_hex))
		printf '%b' "\\0$((bytes_value / 64))$((bytes_value / 8 % 8))$((bytes_value % 8))"
	done
}

# bank COUNT LENGTH [HEX...]: print COUNT different SysEx of LENGTH bytes, of the maker 7D or
# with the start that is given.
bank()
{
	bank_count=$1
	bank_length=$2
	shift 2
	[ $# != 0 ] || set -- 7D
	while [ "$bank_count" != 0 ]; do
		bytes F0 "$@"
		seq "${bank_count}00000" 99999999 | head -c $((bank_length - $# - 2))
		bytes F7
		bank_count=$((bank_count - 1))
	done
}

# hex FILE: print it as one line, with a space around each byte.
hex()
{
	od -An -v -tx1 "$1" | tr -d '\n'
	echo ' '
}

# holds BYTES FILE: whether it has at least so many.
holds()
{
	[ "$(wc -c < "$2")" -ge "$1" ]
}

# same FILE FILE: wait until they are.
same()
{
	wait_for 10 cmp -s "$1" "$2"
}

run_instrument()
{
	cd "$1" && shift && exec instrument "$@"
}

# start_instrument FOLDER WIRE [OPTION...]: see tests/guest/tools/instrument.c. Its process
# is $instrument. With a WIRE of "din", it is on a new card whose id is FOLDER.
start_instrument()
{
	mkdir "$1"
	instrument_folder=$1
	instrument_wire=$2
	shift 2
	[ "${instrument_wire#/}" != "$instrument_wire" ] ||
		instrument_wire=$instrument_wire:$instrument_folder
	spawn run_instrument "$instrument_folder" "$instrument_wire" "$@"
	# shellcheck disable=SC2034
	instrument=$!
	wait_for 20 test -e "$instrument_folder/ready"
}

# rushes COMMAND...: run it, and tell whether Synth lost data. Give this to wait_for: an instrument
# that is held up cannot be sure that it was rushed.
rushes()
{
	"$@" && grep -q rushed Synth/lost
}

# start_daemon: its process is $daemon, and its log the file daemon.log.
start_daemon()
{
	spawn dinmidid 2> daemon.log
	# shellcheck disable=SC2034
	daemon=$!
	wait_for 20 grep -q 'is ready' daemon.log
}

# start_for here|daemon: where the test's jobs are to run.
start_for()
{
	[ "$1" = here ] || start_daemon
}

# queue_has PATTERN
queue_has()
{
	dinmidi queue | grep -Eq -e "$1"
}

# ends_with STATUS PROCESS: wait for it.
ends_with()
{
	ends_status=0
	wait "$2" || ends_status=$?
	assert_eq "$1" "$ends_status"
}

# listening CARD: whether a program reads the first subdevice of that card.
listening()
{
	sed -n '/^Input 0/,/^Input 1/p' "/proc/asound/$1/midi0" | grep -q 'Buffer size *: 131072'
}

# wav_header CHANNELS RATE BITS BYTES [FORMAT]: print that of a file with so many bytes of sound.
wav_header()
{
	printf RIFF
	little 4 $(($4 + 36))
	printf 'WAVEfmt '
	little 4 16
	little 2 "${5-1}" "$1"
	little 4 "$2" $(($2 * $1 * $3 / 8))
	little 2 $(($1 * $3 / 8)) "$3"
	printf data
	little 4 "$4"
}

# little SIZE NUMBER...: print each in SIZE bytes, lowest first.
little()
{
	little_size=$1
	shift
	for little_number; do
		little_at=0
		while [ $little_at != "$little_size" ]; do
			bytes "$(printf %x $((little_number >> 8 * little_at & 255)))"
			little_at=$((little_at + 1))
		done
	done
}

# noise_wav FRAMES: print a mono file of 16 bits at 44100 Hz.
noise_wav()
{
	wav_header 1 44100 16 $(($1 * 2))
	head -c $(($1 * 2)) /dev/urandom
}
