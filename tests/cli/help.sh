#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# --help, the manual page and completion. tests/guest/command.sh runs the examples.
. tests/lib/tap.sh
. tests/lib/help.sh

every_command_has_a_task_and_an_example_of_itself()
{
	all_commands > names
	assert_grep '^attach$' names
	dinmidi --help > list
	assert_eq '' "$(sed -n '/^Other commands/,/^$/p' list)"
	dinmidi help --man | sed 's/\\&//g; s/\\-/-/g; s/\\(aq/'\''/g' > page
	while read -r name; do
		assert_grep "^  $name " list
		# shellcheck disable=SC2086 # a name may be two words
		dinmidi $name --help > help
		assert_grep "^usage: dinmidi $name" help
		assert_grep "^    \\$ (sudo )?dinmidi $name( |\$)" help
		sed -n 's/^    \$ /$ /p' help > examples
		assert_eq '' "$(grep -Fvxf page examples)"
	done < names
	assert_eq 'Playing:' "$(awk '/:$/ { task = $0 } $1 == "panic" { print task }' list)"
	dinmidi file send --help | grep -q '^Send any file to an instrument'
}

p_is_listed_only_where_it_means_something()
{
	for name in add attach convert help inspect reload; do
		dinmidi "$name" --help > help
		refute grep -q -e '--port ' help
	done
	for name in send set flash panic; do
		dinmidi "$name" --help > help
		assert_grep '-p, --port PORT' help
	done
	echo F0 7D F7 > dump.txt
	dinmidi inspect -p hw:NoSuchCard dump.txt
}

bash_completes_commands_options_and_choices()
{
	need_tool bash-completion
	assert_eq attach "$(completions att)"
	assert_eq 'receive send' "$(completions -p Juno sample '')"
	assert_eq restore "$(completions help preset re)"
	assert_eq --mode "$(completions attach --mo)"
	assert_eq '' "$(completions reload --p)"
	assert_eq 'din link serial' "$(completions add /dev/ttyS0 --mode '')"
	assert_eq din "$(completions add --mode=d)"
	assert_eq 'off on' "$(completions preset thru '')"
	# With no word offered, bash goes on to the names of files.
	assert_eq '' "$(completions send '')"
}

bash_completes_boards_settings_instruments_and_messages()
{
	need_tool bash-completion
	assert_eq leonardo "$(completions flash -b l)"
	assert_eq soft-thru= "$(completions set delay=2 so)"
	assert_eq 'off on' "$(completions set soft-thru=)"
	assert_eq d50 "$(completions inspect --instrument D50)"
	assert_eq 'gm-off gm-on gm2-on' "$(completions message gm)"
	assert_eq 'pause play' "$(completions message --gap 5 mmc p | grep -ow 'pause\|play' | xargs)"
	assert_eq soft-pedal "$(completions message controller sof)"
	assert_eq pitch-bend-range "$(completions preset set 1 Bend rpn p)"
	assert_eq identity-request "$(completions request identity-req)"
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

tap_run every_command_has_a_task_and_an_example_of_itself
tap_run p_is_listed_only_where_it_means_something
tap_run bash_completes_commands_options_and_choices
tap_run bash_completes_boards_settings_instruments_and_messages
tap_run the_manual_pages_format_without_a_warning
tap_done
