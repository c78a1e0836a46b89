#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Between sound files and Sample Dumps, judged by the standard and by libsndfile's own programs.
. tests/lib/tap.sh
. tests/lib/librarian.sh

# same_words FILE FILE: as libsndfile reads them, in 32 bits.
same_words()
{
	sndfile-convert -pcm32 "$1" one.raw
	sndfile-convert -pcm32 "$2" other.raw
	test -s one.raw
	cmp one.raw other.raw
}

a_dump_has_the_bytes_that_the_standard_gives()
{
	{ wav_header 1 32000 16 8; little 2 32767 32768 0 24; } > in.wav
	dinmidi convert in.wav out.sds --number 130 --device 3 --bits 12 --loop 1:3:alternating
	hex out.sds > out.hex
	assert_grep '^ f0 7e 03 01 02 01 0c 12 74 01 04 00 00 01 00 00 03 00 00 01 f7 f0' out.hex
	assert_grep ' f0 7e 03 02 00 7f 7c 00 00 40 00 40 08( 00){112} 74 f7 $' out.hex
}

libsndfile_reads_our_dumps_of()
{
	{ wav_header 1 48000 "$1" $((240 * $1 / 8)); head -c $((240 * $1 / 8)) /dev/urandom; } > in.wav
	dinmidi convert in.wav out.sds
	same_words in.wav out.sds
	dinmidi convert out.sds back.wav
	sndfile-cmp in.wav back.wav
}

we_read_libsndfiles_dumps()
{
	noise_wav 400 > in.wav
	sndfile-convert in.wav in.sds
	for ending in wav aiff flac; do
		dinmidi convert in.sds "out.$ending"
		sndfile-cmp in.wav "out.$ending"
	done
}

a_real_dump_gives_the_samples_that_libsndfile_reads()
{
	need_corpus
	dinmidi convert "$DINMIDI_CORPUS/sds/finger-snap-16bit.sds" out.wav
	sndfile-convert -pcm16 "$DINMIDI_CORPUS/sds/finger-snap-16bit.sds" theirs.raw
	sndfile-convert -pcm16 out.wav ours.raw
	assert_eq $((53248 * 2)) "$(wc -c < ours.raw)"
	# libsndfile gives silence for the 8 words of a last packet that is not full.
	cmp -n $((53240 * 2)) ours.raw theirs.raw
	assert_eq '0 0 7 -3 8 -1 1 1' "$(tail -c 16 ours.raw | od -An -td2 | xargs)"
}

a_float_file_keeps_its_level_and_is_clipped()
{
	# 0.5, -0.25 and 2.
	{ wav_header 1 44100 32 12 3; little 4 0x3f000000 0xbe800000 0x40000000; } > in.wav
	run dinmidi convert in.wav out.sds --bits 16
	assert_stderr 'clipped'
	hex out.sds > out.hex
	assert_grep ' f0 7e 00 02 00 60 00 00 30 00 00 7f 7f 60 00 ' out.hex
}

loops_and_the_name_survive_a_wav_file()
{
	noise_wav 400 > in.wav
	dinmidi convert in.wav first.sds --loop 5:399:alternating --name 'Big Snare'
	dinmidi convert first.sds middle.wav
	run sndfile-info middle.wav
	assert_stdout 'Type : +1 +Start : +5 +End : +399 '
	dinmidi convert middle.wav second.sds
	cmp first.sds second.sds
}

a_stereo_file_asks_which_channel()
{
	{ wav_header 2 44100 16 4; little 2 8192 16384; } > in.wav
	run dinmidi sample send in.wav --number 1
	assert_status 2
	assert_stderr 'in.wav: it has 2 channels.*--channel'
	for pair in left:50 right:60 2:60 mix:58; do
		dinmidi convert in.wav out.sds --force --channel "${pair%:*}"
		hex out.sds > out.hex
		assert_grep " f0 7e 00 02 00 ${pair#*:} 00 00 " out.hex
	done
	echo mix | script -qec 'dinmidi convert in.wav asked.sds' /dev/null > screen
	assert_grep 'Which: left, right' screen
	cmp out.sds asked.sds
}

a_dump_that_stops_early_gives_the_words_that_it_has()
{
	noise_wav 81 > in.wav
	dinmidi convert in.wav good.sds --loop 10:80
	head -c $((21 + 127 * 2)) good.sds > cut.sds
	run dinmidi convert cut.sds out.wav
	assert_status 4
	assert_stderr 'after 80 of 81 words.*--partial'
	run dinmidi convert --partial cut.sds out.wav
	assert_status 0
	assert_stderr 'warning: .*80 of the 81 words'
	{ wav_header 1 44100 16 160; tail -c 162 in.wav | head -c 160; } > expected.wav
	same_words expected.wav out.wav
}

a_damaged_dump_is_refused()
{
	noise_wav 400 > in.wav
	dinmidi convert in.wav good.sds
	head -c $((21 + 127 * 9)) good.sds > cut.sds
	run dinmidi sample send cut.sds --number 1
	assert_status 4
	assert_stderr 'cut.sds: .* cut short after 360 of 400 words'
	{ head -c $((21 + 127)) good.sds; tail -c $((127 * 8)) good.sds; } > gap.sds
	run dinmidi convert gap.sds out.wav
	assert_status 4
	assert_stderr 'gap.sds: .*packet 2 \(offset 148\) is missing'
	echo hello > text
	run dinmidi sample send text --number 1
	assert_stderr 'neither a sound file nor a Sample Dump'
}

# loop_message NUMBER TYPE FIRST LAST, in hex.
loop_message()
{
	bytes F0 7E 00 05 01 00 00 "$1" 00 "$2" "$3" 00 00 "$4" 00 00 F7
}

a_loop_message_replaces_the_loop_of_its_number()
{
	noise_wav 400 > in.wav
	dinmidi convert in.wav in.sds --loop 5:99
	{ loop_message 02 00 30 40; loop_message 01 00 20 28; loop_message 00 01 06 10; } >> in.sds
	dinmidi convert in.sds out.wav
	sndfile-info out.wav > info
	assert_eq '1 6 16 0 32 40 0 48 64' "$(awk '/Cue ID/ { print $7, $10, $13 }' info | xargs)"
	bytes F0 7E 00 05 01 00 00 7F 7F 00 00 00 00 00 00 00 F7 >> in.sds
	dinmidi convert in.sds none.wav
	sndfile-info none.wav > info
	refute grep 'Cue ID' info
}

what_is_left_out_of_a_sound_is_told()
{
	noise_wav 400 > in.wav
	dinmidi convert in.wav in.sds
	for number in $(seq 10 26); do
		loop_message "$number" 00 00 "$number"
	done | cat in.sds - > loops.sds
	run dinmidi convert loops.sds loops.wav
	assert_stderr 'left out the loops past 16.*: 1$'
	tail -c 127 in.sds | cat in.sds - > long.sds
	run dinmidi convert long.sds long.wav
	assert_stderr 'left out the packets after the 400 words.*: 1$'
	head -c 500 in.wav > cut.wav
	run dinmidi convert cut.wav cut.sds
	assert_stderr 'cut short: it has 500 of its 844 bytes'
}

# 01 04 is all that marks a sound of the MPC2000.
a_librarians_header_does_not_make_a_dump_a_sound()
{
	bank 2 200 > bank.syx
	{ bytes 01 04; printf '%-40s' 'My bank' | tr ' ' '\1'; cat bank.syx; } > in.syx
	dinmidi convert in.syx out.syx
	cmp bank.syx out.syx
}

what_a_dump_cannot_hold_is_refused()
{
	{ wav_header 1 44100 8 2097152; head -c 2097152 /dev/zero; } > long.wav
	run dinmidi sample send long.wav --number 1
	assert_status 11
	assert_stderr 'holds 2097151'
	{ wav_header 1 476 8 2; bytes 80 80; } > slow.wav
	run dinmidi sample send slow.wav --number 1
	assert_status 11
	truncate -s $((48 * 1024 * 1024 + 1)) large
	run dinmidi file send large
	assert_status 11
}

a_wrong_option_is_refused_before_the_port_is_looked_for()
{
	noise_wav 10 > in.wav
	for words in '' '-n 16384' '-n 1 --bits 7' '-n 1 --bits 29' '-n 1 --loop 5' \
		'-n 1 --loop 5:10' '-n 1 --loop 1:5:backward' '-n 1 --channel right' \
		'-n 1 --timeout 0' '-n 1 --timeout nan' '-n 1 --timeout 3601' '-n 1 --gap 60001'; do
		# shellcheck disable=SC2086
		run dinmidi sample send -p hw:NoSuchCard in.wav $words
		assert_status 2
	done
	run dinmidi sample send -p hw:NoSuchCard in.wav -n 1
	assert_status 5
	run dinmidi sample receive -p hw:NoSuchCard in.wav -n 1
	assert_status 10
}

tap_run a_dump_has_the_bytes_that_the_standard_gives
for bits in 8 16 24; do
	tap_run libsndfile_reads_our_dumps_of $bits bits
done
tap_run we_read_libsndfiles_dumps
tap_run a_real_dump_gives_the_samples_that_libsndfile_reads
tap_run a_float_file_keeps_its_level_and_is_clipped
tap_run loops_and_the_name_survive_a_wav_file
tap_run a_stereo_file_asks_which_channel
tap_run a_dump_that_stops_early_gives_the_words_that_it_has
tap_run a_damaged_dump_is_refused
tap_run a_loop_message_replaces_the_loop_of_its_number
tap_run what_is_left_out_of_a_sound_is_told
tap_run a_librarians_header_does_not_make_a_dump_a_sound
tap_run what_a_dump_cannot_hold_is_refused
tap_run a_wrong_option_is_refused_before_the_port_is_looked_for
tap_done
