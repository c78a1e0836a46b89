#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What large files cost. Work is counted in instructions, which a busy machine does not change.
. tests/lib/tap.sh

# capped MIB SECONDS COMMAND...: run it with that much address space and processor time.
capped()
{
	mib=$1 seconds=$2
	shift 2
	run prlimit --as=$((mib << 20)) --cpu="$seconds" "$@"
}

# make_file SHAPE BYTES: print a file of about that size.
make_file()
{
	perl -e 'my ($shape, $size) = @ARGV;
		sub many { $_[0] x ($size / length $_[0]) }
		my $roland = "\x41\x10\x42\x12" . "\0" x 95 . "\xf7";
		my $track = "\x10\xf0\x64$roland" x 10;
		my %files = (
			messages => sub { many("\xf0$roland") },
			one_message => sub { "\xf0" . many("\x01") . "\xf7" },
			false_starts => sub { "L" . many("\xf0\x00") },
			hex_line => sub { "F0;" . many("01;") . "F7" },
			hex_lines => sub { many("F0 7D 01 02 03 04 05 06 07 08 F7 # a comment\r\n") },
			tracks => sub { pack("a4Nnnn", "MThd", 6, 1, 1, 96) .
					many(pack("a4N/a", "MTrk", $track)) });
		print $files{$shape}()' "$@"
}

a_file_over_64_mib_is_refused_without_being_read()
{
	truncate -s $(((64 << 20) + 1)) large.syx
	capped 48 1 dinmidi inspect large.syx
	assert_status 11
	assert_stderr '64 MiB'
	capped 48 1 dinmidi convert large.syx out.syx
	assert_status 11
}

an_endless_file_is_refused_at_the_limit()
{
	capped 256 10 dinmidi inspect /dev/zero
	assert_status 11
}

a_file_of_64_mib_converts_in_a_quarter_of_a_gib()
{
	make_file one_message $(((64 << 20) - 2)) > large.syx
	capped 256 30 dinmidi convert large.syx out.syx
	assert_status 0
	cmp large.syx out.syx
}

# 22 MiB make 66 MiB of text. LONG=1 tries the largest.
hex_text_that_convert_wrote_is_read_past_that_limit()
{
	mib=22
	[ -z "${LONG-}" ] || mib=64
	make_file one_message $(((mib << 20) - 2)) > large.syx
	dinmidi convert large.syx large.txt
	capped 512 60 dinmidi convert large.txt out.syx
	assert_status 0
	cmp large.syx out.syx
	dinmidi convert - - < large.txt | cmp - large.syx
}

too_little_memory_is_an_error_and_no_short_file()
{
	make_file one_message $((60 << 20)) > large.syx
	capped 110 30 dinmidi convert large.syx out.syx
	assert_status 4
	assert_stderr 'not enough memory'
	refute test -e out.syx
}

# instructions SHAPE BYTES COMMAND...: those of the command, on such a file named "in".
instructions()
{
	make_file "$1" "$2" > in
	shift 2
	valgrind --tool=cachegrind --cache-sim=no --cachegrind-out-file=counts "$@" > /dev/null 2>&1 ||
		[ $? = 4 ]
	sed -n 's/^summary: //p' counts
}

ten_times_the_size_is_ten_times_the_work()
{
	need_tool valgrind
	shape=$1
	shift
	small=$(instructions "$shape" 400000 dinmidi "$@")
	large=$(instructions "$shape" 4000000 dinmidi "$@")
	note "$shape, $1: $small instructions for 400 KB, $large for 4 MB"
	[ "$large" -gt $((small * 2)) ] || fail 'the file was not read'
	[ "$large" -le $((small * 105 / 10)) ] || fail 'the work grows faster than the file'
}

tap_run a_file_over_64_mib_is_refused_without_being_read
tap_run an_endless_file_is_refused_at_the_limit
tap_run a_file_of_64_mib_converts_in_a_quarter_of_a_gib
tap_run hex_text_that_convert_wrote_is_read_past_that_limit
tap_run too_little_memory_is_an_error_and_no_short_file
for shape in false_starts hex_line hex_lines tracks; do
	tap_run ten_times_the_size_is_ten_times_the_work $shape convert in -
done
tap_run ten_times_the_size_is_ten_times_the_work messages inspect in
tap_done
