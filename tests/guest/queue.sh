#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The daemon's queue: order, sharing, and every way that a job can end.
. tests/lib/tap.sh
. tests/lib/librarian.sh

# start_long_job: a send to Synth that would take 2 minutes, in the middle of its SysEx. It is $long.
start_long_job()
{
	bank 1 400000 > long.syx
	spawn dinmidi send -p Synth long.syx 2> errors
	long=$!
	wait_for 5 holds 100 Synth/heard
}

as_user()
{
	as_user_id=$1
	shift
	setpriv --reuid "$as_user_id" --regid audio --clear-groups "$@"
}

note_came_between_messages()
{
	hex Synth/heard | grep -q ' f8 .*90 3c 40 f0 '
}

jobs_of_one_port_wait_in_order_and_other_ports_do_not()
{
	start_daemon
	start_instrument Synth din busy_ms=240
	start_instrument Other din
	start_long_job
	bank 2 20 01 > second.syx
	bank 2 20 02 > "$(printf 'third\033.syx')"
	spawn dinmidi send -p hw:Synth,0,2 second.syx
	wait_for 5 queue_has '^2 +hw:Synth,0,2 +waiting +send second.syx: 0 of 2 messages'
	spawn dinmidi send -p Synth third*
	third=$!
	wait_for 5 queue_has '^3 .* third\\x1[bB].syx'
	run dinmidi queue --json
	assert_stdout '^\[\{"id":1,"port":"hw:Synth,0","kind":"send","state":"running",'

	dinmidi send -p Other second.syx
	same second.syx Other/stored
	assert_eq '[]' "$(dinmidi queue -p Other --json)"
	refute grep -q . Synth/stored

	dinmidi cancel -p Synth
	ends_with 8 "$long"
	assert_grep 'cancelled; sent 0 of 1 message' errors
	ends_with 0 "$third"
	cat second.syx third* > expected
	same Synth/heard Synth/stored
	tail -c 80 Synth/stored | cmp - expected
}

a_receive_and_a_send_share_a_port()
{
	start_daemon
	start_instrument Synth din
	bytes F0 7D 01 F7 | tee ask.syx > Synth/question
	bank 2 100 > Synth/answer
	spawn dinmidi receive --count 2 dump.syx
	wait_for 5 queue_has 'running +receive'
	dinmidi send ask.syx
	ends_with 0 $!
	cmp Synth/answer dump.syx
}

clock_and_notes_go_out_during_a_dump()
{
	start_daemon
	start_instrument Synth din
	bank 1 500 > one.syx
	# shellcheck disable=SC2046
	spawn dinmidi send --gap 0 $(yes one.syx | head -n 500)
	wait_for 5 holds 1 Synth/heard
	amidi -p hw:Synth -S 'F8 90 3C 40'
	wait_for 5 note_came_between_messages
	kill $!
	ends_with 8 $!
	refute grep . Synth/lost
}

a_clients_death_ends_its_sysex_and_starts_the_next_job()
{
	start_daemon
	start_instrument Synth din
	start_long_job
	bank 1 20 01 > next.syx
	spawn dinmidi send next.syx
	wait_for 5 queue_has waiting
	kill -KILL "$long"
	ends_with 0 $!
	same Synth/heard Synth/stored
	refute holds 400000 Synth/heard
	tail -c 20 Synth/stored | cmp - next.syx
}

a_client_that_stalls_holds_up_nobody()
{
	start_daemon
	start_instrument Synth din
	bank 2 1000 > bank.syx
	spawn dinmidi request --timeout 100 --count 2 F0 7D F7 dump.syx
	wait_for 5 holds 3 Synth/heard
	kill -STOP $!
	defer kill -CONT $!
	cat bank.syx > Synth/say
	dinmidi send --gap 0 bank.syx
	kill -CONT $!
	ends_with 0 $!
	cmp bank.syx dump.syx
}

a_drain_behind_another_writer_holds_up_no_other_port_and_can_be_cancelled()
{
	start_daemon
	start_instrument Synth din
	start_instrument Other din
	bank 1 200000 01 > other.syx
	bank 1 20 > one.syx
	spawn amidi -p hw:Synth -s other.syx
	wait_for 5 holds 1 Synth/heard
	spawn dinmidi send -p Synth one.syx 2> errors
	wait_for 5 queue_has running
	dinmidi send -p Other one.syx
	dinmidi cancel -p Synth
	ends_with 8 $!
	assert_grep 'nothing was sent' errors
	refute grep -q . Synth/stored
}

a_daemon_that_stops_leaves_no_sysex_open()
{
	start_daemon
	start_instrument Synth din
	start_long_job
	kill "$daemon"
	ends_with 8 "$long"
	assert_grep 'dinmidid was stopped; sent 0 of 1 message' errors
	ends_with 0 "$daemon"
	same Synth/heard Synth/stored
}

a_signal_ends_a_job_even_when_the_daemon_takes_no_new_client()
{
	start_daemon
	start_instrument Synth din
	start_long_job
	rm /run/dinmidi/socket
	kill "$long"
	wait_for 10 grep -q cancelled errors
	ends_with 8 "$long"
	same Synth/heard Synth/stored
}

# The sampler is owed a CANCEL, which cannot pass a SysEx that takes 2 minutes.
a_daemon_that_stops_gives_its_jobs_3_s()
{
	start_daemon
	start_instrument Sampler din sampler=1 wait_at=2 wait_ms=99000
	noise_wav 200 > in.wav
	bank 1 400000 01 > other.syx
	spawn dinmidi sample send in.wav --number 1 --timeout 99
	job=$!
	wait_for 5 holds $((21 + 127)) Sampler/heard
	spawn amidi -p hw:Sampler -s other.syx
	wait_for 5 holds 1000 Sampler/heard
	start_s=$(date +%s)
	kill "$daemon"
	ends_with 0 "$daemon"
	took_s=$(($(date +%s) - start_s))
	if [ "$took_s" -lt 3 ] || [ "$took_s" -gt $((15 * SLOWDOWN)) ]; then
		fail "it took $took_s s"
	fi
	ends_with 12 "$job"
}

a_daemon_that_is_killed_leaves_what_came_as_partial()
{
	start_daemon
	start_instrument Synth din
	bank 2 100 > bank.syx
	spawn dinmidi receive --silence 60 dump.syx 2> errors
	wait_for 5 queue_has running
	cat bank.syx > Synth/say
	wait_for 5 queue_has '2 messages'
	# Long enough for the daemon's next report.
	sleep 0.3
	kill -KILL "$daemon"
	ends_with 12 $!
	cmp bank.syx dump.syx.partial
}

only_its_user_or_root_cancels_a_job()
{
	start_daemon
	start_instrument Synth din
	bank 1 400000 > long.syx
	as_user 1001 dinmidi send - < long.syx &
	wait_for 5 queue_has running
	run as_user 1002 dinmidi cancel 1
	assert_status 7
	run dinmidi cancel 2
	assert_stderr 'no job 2'
	as_user 1001 dinmidi cancel --all
	ends_with 8 $!
}

with_32_sends_queued_one_more_is_refused_and_they_can_be_seen_and_cancelled()
{
	start_daemon
	start_instrument Synth din
	# The first waits for an instrument that says nothing, and takes no processor time.
	spawn dinmidi request --timeout 200 F0 7D F7 never.syx
	wait_for 5 queue_has running
	bank 1 20 > one.syx
	for _ in $(seq 31); do
		spawn dinmidi send one.syx 2>> errors
	done
	wait_for 30 queue_has '^32 '
	run dinmidi send one.syx
	assert_status 11
	assert_stderr '32 for each user.*dinmidi cancel'
	dinmidi status
	dinmidi reload
	dinmidi cancel --all
	wait_for 10 queue_has '^no jobs'
	dinmidi send one.syx
}

tap_run jobs_of_one_port_wait_in_order_and_other_ports_do_not
tap_run a_receive_and_a_send_share_a_port
tap_run clock_and_notes_go_out_during_a_dump
tap_run a_clients_death_ends_its_sysex_and_starts_the_next_job
tap_run a_client_that_stalls_holds_up_nobody
tap_run a_drain_behind_another_writer_holds_up_no_other_port_and_can_be_cancelled
tap_run a_daemon_that_stops_leaves_no_sysex_open
tap_run a_signal_ends_a_job_even_when_the_daemon_takes_no_new_client
tap_run a_daemon_that_stops_gives_its_jobs_3_s
tap_run a_daemon_that_is_killed_leaves_what_came_as_partial
tap_run only_its_user_or_root_cancels_a_job
tap_run with_32_sends_queued_one_more_is_refused_and_they_can_be_seen_and_cancelled
tap_done
