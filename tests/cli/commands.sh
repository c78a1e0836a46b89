#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The frame that all commands share.
. tests/lib/tap.sh

# refused CODE PATTERN ARGUMENT...
refused()
{
	code=$1 pattern=$2
	shift 2
	run dinmidi "$@"
	assert_status "$code"
	assert_stderr "$pattern"
	assert_eq '' "$(cat stdout)"
}

a_wrong_command_line_is_named_and_exits_with_2()
{
	refused 2 'no command given'
	refused 2 "unknown command 'frob'" frob
	refused 2 "unknown option '--frob'" status --frob
	refused 2 "unknown option '--json'" panic --json
	refused 2 '--port needs a value' status -p
	refused 2 '--json takes no value' status --json=yes
	refused 2 "unexpected argument 'x'" status x
	refused 2 "unexpected argument '-100'" status -100 --json
	refused 2 "unexpected argument '--json'" status -- --json
	refused 2 'go with --watch' status --count 3
	refused 2 "--interval: '19'" status --watch --interval 19
	refused 2 "attach needs TTY, as in 'sudo dinmidi attach /dev/" attach
	refused 2 'remove needs a name' remove
}

a_mistyped_name_gets_the_nearest_match()
{
	refused 2 "unknown command 'sned' \(did you mean 'send'\?\)" sned x.syx
	refused 2 "did you mean 'monitor'" mon
	refused 2 "did you mean 'status'" help STATUS
	refused 2 "did you mean 'preset'" presets list
	refused 2 "did you mean 'sample send'" sample-send
	refused 2 "send \(did you mean 'receive'" sample recieve
	refused 2 "did you mean '--json'" status --jsno
	refused 2 "did you mean '--timeout'" identify --time-out=3
	refused 2 "did you mean 'soft-thru'" set soft-through=on
	refused 2 "did you mean 'mega'" flash /dev/null --board megga
	refused 2 "did you mean 'leonardo'" flash /dev/null --board pro-micro
	refused 2 "did you mean 'master-volume'" message --print master-volme 80%
	refused 2 "did you mean 'sysex'" monitor --kind note,sysx
	refused 2 "did you mean 'dx7'" inspect --instrument xd7 missing.syx
	refused 2 "unknown command 'xyzzy': see" xyzzy
}

# The first is no MIDI at all. The second is, and has always been sent.
cc_is_hex_and_points_to_the_controllers_form()
{
	refused 2 "write 'controller 7 100'" message cc 7 100
	run dinmidi message --print cc 7 64
	assert_status 0
	assert_eq 'CC 07 CC 64' "$(xargs < stdout)"
	assert_stderr "warning: .*write 'controller'"
}

wrong_settings_are_refused_before_the_port_is_looked_at()
{
	for command in attach add; do
		refused 2 "'fast' is not link, din or serial" "$command" /none --mode fast
		refused 2 "--baud: '31k'" "$command" /none --mode din --baud 31k
		refused 2 '--mode din or --mode serial' "$command" /none --baud 31250
		refused 2 "a card's name" "$command" /none --name SixteenLettersAB
		refused 2 "a card's name" "$command" /none --name 808
		refused 2 'ALSA keeps that name' "$command" /none --name card1
	done
}

a_missing_port_exits_with_5()
{
	: > file
	refused 5 'hw:NoSuchCard: no card or port has that name' panic -p hw:NoSuchCard
	refused 5 'hw:CARD=NoSuchCard,DEV=0: no card' -p hw:CARD=NoSuchCard,DEV=0 status
	refused 5 'there is no card 250' panic -p hw:250,0,0
	refused 5 '/none: No such file' attach /none
	refused 5 'not a serial port' attach file
	refused 5 'not a serial port' attach /dev/null
	refused 5 'not a serial port' add /dev/null
}

control_characters_never_reach_the_terminal()
{
	refused 2 'a\\x1B\[2Jb' "$(printf 'a\033[2Jb')"
}

output_that_cannot_be_written_is_a_failure()
{
	run sh -c 'dinmidi --help > /dev/full'
	assert_status 10
}

both_programs_give_the_same_version()
{
	run dinmidi --version
	assert_stdout '^dinmidi [0-9]+\.[0-9]+\.[0-9]+$'
	assert_eq "$(sed 's/ /d /' stdout)" "$(dinmidid --version)"
}

tap_run a_wrong_command_line_is_named_and_exits_with_2
tap_run a_mistyped_name_gets_the_nearest_match
tap_run cc_is_hex_and_points_to_the_controllers_form
tap_run wrong_settings_are_refused_before_the_port_is_looked_at
tap_run a_missing_port_exits_with_5
tap_run control_characters_never_reach_the_terminal
tap_run output_that_cannot_be_written_is_a_failure
tap_run both_programs_give_the_same_version
tap_done
