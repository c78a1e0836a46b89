#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# backup, restore and the instruments' own rules, on our driver and against model synthesizers.
. tests/lib/tap.sh
. tests/lib/librarian.sh

# plays CARD: a clock and notes, until the test ends.
plays()
{
	spawn dinmidi clock -p "$1" 200
	spawn sh -c "while amidi -p hw:$1 -S '90 3C 40 80 3C 40'; do sleep 0.1; done"
	wait_for 10 holds 20 "$1/heard"
}

# clock_in_sysex FILE: whether one has an F8 inside it.
clock_in_sysex()
{
	hex "$1" | grep -Eq ' f0( [0-7].)* f8'
}

a_bank_moves_to_another_unit_while_a_daw_plays()
{
	start_daemon
	start_instrument Old din model=dx7 device=2 seed=1
	start_instrument New din model=dx7 device=7 seed=2
	plays New
	run dinmidi backup dx7 bank.syx -p Old
	assert_status 0
	assert_stderr 'found it as device 2'
	assert_stderr 'saved 32 patches of the Yamaha DX7'
	refute cmp -s Old/memory New/memory

	run dinmidi restore bank.syx --channel 8 --verify -p New
	assert_status 0
	assert_stderr 'verified: 32 patches'
	same Old/memory New/memory
	clock_in_sysex New/heard
}

an_audition_overwrites_nothing()
{
	start_instrument Synth din model=d50
	cp Synth/memory before
	dinmidi backup d50 third.syx --patch 3
	dinmidi restore third.syx --audition --verify
	tail -c +897 before | head -c 448 > third
	same third Synth/edit
	cmp before Synth/memory

	dinmidi restore third.syx --slot 1 --handshake --verify
	cmp -n 448 third Synth/memory
}

a_dump_from_the_panel_is_answered_and_sent_back()
{
	start_for "$1"
	start_instrument Synth din model=alphajuno damage_at=4
	spawn dinmidi backup alphajuno bank.syx 2> errors
	wait_for 10 listening Synth
	echo > Synth/panel
	ends_with 0 $!
	assert_grep 'waiting for the Roland Alpha Juno.*on the panel' errors

	start_instrument New din model=alphajuno seed=1 complain_at=2
	dinmidi restore bank.syx --handshake -p New
	same Synth/memory New/memory
}

a_cz_talks_inside_an_open_sysex()
{
	start_daemon
	start_instrument Synth din model=cz101
	plays Synth
	dinmidi backup cz101 tone.syx --patch 2 --device 0
	tail -c +257 Synth/memory | head -c 256 > second
	dinmidi restore tone.syx --slot 1 --verify
	cmp -n 256 second Synth/memory
}

an_instruments_error_fails_the_command()
{
	start_for "$1"
	start_instrument Synth din
	{ bytes F0 42 30 19 40; head -c 164 /dev/zero; bytes F7; } > program.syx
	cp program.syx Synth/question
	bytes F0 42 30 19 24 F7 > Synth/answer
	run dinmidi send program.syx
	assert_status 9
	assert_stderr 'refused the dump at message 1: it reports a load error'

	bytes F0 42 30 19 1C 00 F7 | tee request.syx > Synth/question
	run dinmidi request request.syx bank.syx
	assert_status 9
	assert_stderr 'load error'
	refute ls bank.syx*
}

# A recording stands in for a daemon that refuses the flags of a script.
a_daemon_from_before_scripts_is_passed_by()
{
	start_instrument Synth din model=dx7
	printf '> 4401 2000 00000000\n< 4401 0200 0e000000 0100 08000000 0200000000000000\n' > old.txt
	run "$BUILD/tests/release/tools/old_daemon" old . dinmidi backup dx7 voice.syx --edit
	assert_status 0
	assert_stderr 'dinmidid is older than this command'
	cmp -i 6:0 -n 155 voice.syx Synth/edit
}

an_update_keeps_its_pauses_and_gets_no_clock()
{
	start_daemon
	start_instrument Synth din busy_ms=900
	bank 2 600 43 10 > update.syx
	# At the usual tempo, 240 ticks of 96 to the beat are 1.25 s.
	{
		printf MThd
		bytes 0 0 0 6 0 0 0 1 0 60
		printf MTrk
		bytes 0 0 4 BB 0 F0 84 57
		head -c 600 update.syx | tail -c 599
		bytes 81 70 F0 84 57
		tail -c 599 update.syx
		bytes 0 FF 2F 0
	} > update.mid
	spawn dinmidi clock 200
	wait_for 10 holds 5 Synth/heard
	dinmidi send --no-clock update.mid
	same update.syx Synth/stored
	refute clock_in_sysex Synth/heard

	wait_for 20 rushes dinmidi send --table-pauses update.mid
	clock_in_sysex Synth/heard
}

a_prophets_dump_with_no_f7_is_saved_and_sent_back()
{
	start_instrument Synth din
	{ bytes F0 01 04 05; head -c 64 /dev/zero; } > dump
	spawn dinmidi receive --silence 0.5 program.syx
	wait_for 10 listening Synth
	cat dump > Synth/say
	ends_with 0 $!
	dinmidi send program.syx
	bytes F7 >> dump
	same dump Synth/stored
}

a_sensing_instrument_may_pause_inside_its_dump()
{
	start_instrument Synth din
	bank 1 40 > dump
	spawn dinmidi receive --count 1 --silence 10 dump.syx
	wait_for 10 listening Synth
	{ bytes FE; head -c 20 dump; } > first
	cat first > Synth/say
	sleep 0.7
	tail -c 20 dump > Synth/say
	ends_with 0 $!
	cmp dump dump.syx
}

identify_lists_a_waldorf_that_names_no_device()
{
	start_instrument Synth din
	bytes F0 7E 7F 06 01 F7 > Synth/question
	bytes F0 7E 06 02 3E 0E 00 03 00 32 2E 33 33 F7 > Synth/answer
	run dinmidi identify --timeout 20
	assert_stdout 'Waldorf.*family 0E 00, member 03 00'
}

tap_run a_bank_moves_to_another_unit_while_a_daw_plays
tap_run an_audition_overwrites_nothing
tap_run a_dump_from_the_panel_is_answered_and_sent_back daemon
tap_run a_cz_talks_inside_an_open_sysex
tap_run an_instruments_error_fails_the_command here
tap_run an_instruments_error_fails_the_command daemon
tap_run a_daemon_from_before_scripts_is_passed_by
tap_run an_update_keeps_its_pauses_and_gets_no_clock
tap_run a_prophets_dump_with_no_f7_is_saved_and_sent_back
tap_run a_sensing_instrument_may_pause_inside_its_dump
tap_run identify_lists_a_waldorf_that_names_no_device
tap_done
