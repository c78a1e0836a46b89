#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The frame that all commands share.
. tests/lib/tap.sh

all_commands()
{
	dinmidi help --man | sed -n 's/^\.SS \([a-z]*\( [a-z][a-z]*\)\{0,1\}\).*/\1/p'
}

every_command_has_help()
{
	all_commands > names
	assert_grep '^attach$' names
	while read -r name; do
		# shellcheck disable=SC2086 # a name may be two words
		dinmidi $name --help > help
		assert_grep "^usage: dinmidi $name" help
	done < names
	dinmidi file send --help | grep -q '^Send any file to an instrument'
}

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
	refused 2 'attach needs TTY' attach
	refused 2 'remove needs a name' remove
}

a_mistyped_command_or_option_gets_the_nearest_match()
{
	refused 2 "unknown command 'sned' \(did you mean 'send'\?\)" sned x.syx
	refused 2 "did you mean 'monitor'" mon
	refused 2 "did you mean 'status'" help STATUS
	refused 2 "did you mean 'preset'" presets list
	refused 2 "did you mean 'sample send'" sample-send
	refused 2 "send \(did you mean 'receive'" sample recieve
	refused 2 "did you mean '--json'" status --jsno
	refused 2 "did you mean '--timeout'" identify --time-out=3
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
	refused 5 'hw:NoSuchCard: no card has that name' panic -p hw:NoSuchCard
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

# completions WORD...: what bash offers for the last word.
completions()
{
	dinmidi help --bash > script
	bash -c '. /usr/share/bash-completion/bash_completion; . ./script
		COMP_WORDS=(dinmidi "$@") COMP_CWORD=$# COMP_LINE="dinmidi $*"
		COMP_POINT=${#COMP_LINE}; _dinmidi; echo "${COMPREPLY[*]}"' bash "$@"
}

bash_completes_commands_options_and_choices()
{
	need_tool bash-completion
	assert_eq attach "$(completions att)"
	assert_eq --mode "$(completions attach --mo)"
	assert_eq 'link din serial' "$(completions add /dev/ttyS0 --mode '')"
}

the_manual_pages_format_without_a_warning()
{
	need_tool groff
	dinmidi help --man > dinmidi.1
	for page in dinmidi.1 "$TOP/daemon/dinmidid.8"; do
		run groff -man -ww -Tutf8 -z "$page"
		assert_eq '' "$(cat stderr)"
	done
}

tap_run every_command_has_help
tap_run a_wrong_command_line_is_named_and_exits_with_2
tap_run a_mistyped_command_or_option_gets_the_nearest_match
tap_run cc_is_hex_and_points_to_the_controllers_form
tap_run wrong_settings_are_refused_before_the_port_is_looked_at
tap_run a_missing_port_exits_with_5
tap_run control_characters_never_reach_the_terminal
tap_run output_that_cannot_be_written_is_a_failure
tap_run both_programs_give_the_same_version
tap_run bash_completes_commands_options_and_choices
tap_run the_manual_pages_format_without_a_warning
tap_done
