#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# How the command helps someone who is finding their way: examples, names, waits and the report.
# needs: ft232
. tests/lib/tap.sh
. tests/lib/daemon.sh
. tests/lib/librarian.sh

# There is no card, so most stop at the missing port or file, which comes after their arguments.
no_example_is_a_wrong_command_line()
{
	dinmidi help --man | sed -n 's/\\&//g; s/\\-/-/g; s/\\(aq/'\''/g; s/^\$ \(sudo \)\{0,1\}//p' > examples
	[ "$(wc -l < examples)" -gt 50 ] || fail 'the examples were not found'
	unplug ft232
	defer plug ft232
	while read -r example; do
		case $example in
		*--watch*)	example="$example --count 1" ;;
		esac
		code=0
		eval "$example" < /dev/null > said 2>&1 || code=$?
		[ "$code" != 2 ] && [ "$code" -le 13 ] || echo "$example: exit $code: $(cat said)"
	done < examples > wrong
	assert_eq '' "$(cat wrong)"
}

# refused CODE PATTERN ARGUMENT...
refused()
{
	code=$1 pattern=$2
	shift 2
	run dinmidi "$@"
	assert_status "$code"
	assert_stderr "$pattern"
}

# offered WORD...: the completions of the last word. tests/cli/help.sh has bash's part.
offered()
{
	dinmidi help --complete -- "$@" | xargs
}

start_studio()
{
	forget_everything
	dinmidi add /dev/near/ft232 --mode serial --ports 2 --name Studio
	start_daemon
	wait_for 10 has_card Studio
}

ports_are_found_in_any_case_and_mistakes_get_a_way_out()
{
	start_studio
	dinmidi set -p studio:1 port-name=Juno
	for spelling in STUDIO hw:studio HW:card=studio,dev=0; do
		assert_eq Studio "$(setting "$spelling" name)"
	done
	assert_eq Juno "$(setting jUNO port-name)"
	refused 5 "did you mean 'Studio'" panic -p hw:Stuido,0
	refused 5 "did you mean 'Juno'" message -p Junno gm-on
	refused 5 'run dinmidi set -p Studio name=Juno$' add Studio --name Juno
	refused 5 'write -p Juno$' doctor Juno
	refused 2 "did you mean '-p juno'" panic juno
	refused 5 "did you mean 'Studio'" remove Stduio

	assert_eq 'Juno Studio Studio:0 Studio:1' "$(offered send -p '')"
	assert_eq 'hw:Studio,0 hw:Studio,1' "$(offered -p hw:s)"
	assert_eq Studio "$(offered remove s)"
	assert_eq "$(realpath /dev/near/ft232)" "$(offered flash /dev/ttyU)"

	# An unplugged interface is meant by its own name, whatever card is there.
	unplug ft232
	defer plug ft232
	wait_for 10 has_no_card Studio
	assert_eq Studio "$(setting studio name)"
	start_instrument STUDIO din
	assert_eq Studio "$(setting Studio name)"
	assert_eq STUDIO "$(setting STUDIO name)"
	dinmidi remove Studio
	has_card STUDIO
}

two_cards_that_differ_only_in_case_are_not_guessed_at()
{
	start_instrument Synth din
	start_instrument SYNTH din
	refused 5 'did you mean' message -p synth C0 00
	dinmidi message -p SYNTH C0 01
	wait_for 5 holds 2 SYNTH/heard
	refute holds 1 Synth/heard
}

only_our_lines()
{
	refute grep -Ev '^dinmidid?: ' "$1"
}

no_line_of_alsa_libs_reaches_the_user()
{
	start_instrument Synth din
	export HOME="$PWD"
	echo 'rawmidi.gone { type unheard_of }' > .asoundrc
	amidi -p gone -S F8 2>&1 | grep -q '^ALSA lib'
	for command in 'monitor -p gone' 'panic -p gone' 'latency -p gone' 'message -p gone gm-on'; do
		# shellcheck disable=SC2086 # it is several words
		refute dinmidi $command 2> stderr
		only_our_lines stderr
		refute grep -q configuration stderr
	done

	echo 'pcm.broken {' > .asoundrc
	refused 5 'mistake in ~/.asoundrc' panic -p Synth
	only_our_lines stderr
	start_daemon
	assert_grep 'warning: .*mistake in ~/.asoundrc' daemon.log
	only_our_lines daemon.log
}

# a_message_says_what_it_waits_for here|daemon|amidi PATTERN
a_message_says_what_it_waits_for()
{
	[ "$1" != daemon ] || start_daemon
	start_instrument Synth din
	run dinmidi message -p Synth C0 00
	assert_eq '' "$(cat stderr)"
	bank 1 400000 > long.syx
	if [ "$1" = amidi ]; then
		spawn amidi -p hw:Synth -s long.syx
	else
		spawn dinmidi send -p Synth long.syx 2> sender
	fi
	long=$!
	wait_for 5 holds 100 Synth/heard
	spawn dinmidi message -p Synth all-notes-off 2> waiter
	waiter=$!
	wait_for 10 grep -Eq "$2" waiter
	kill "$long"
	ends_with 0 "$waiter"
	assert_eq 1 "$(wc -l < waiter)"
	[ "$1" = amidi ] || refute grep -q waiting sender
}

a_report_has_every_part_and_measures_only_when_asked()
{
	start_studio
	spawn cat /dev/far/ft232 > heard
	listener=$!
	dinmidi report report.txt
	for line in "^kernel: $(uname -r | sed 's/+/[+]/g') " '^module: loaded' '^/dev/ttyUSB[0-9]+: 0403:6001 ' \
		'^== dinmidi doctor ==' '^Studio:0: up' '"counters":' '^== dinmidi set -p hw:Studio,1 ==' \
		'^\[ *[0-9.]+\] sound card[0-9]+: serial mode on ttyUSB' "^== The daemon's log =="; do
		assert_grep "$line" report.txt
	done
	refute grep -q 'dinmidi latency' report.txt
	assert_eq '' "$(od -An -tx1 heard)"
	kill "$listener"
	refused 10 'report.txt' report report.txt

	# No journal runs in this guest, so a stand-in shows that its lines are taken, and made safe.
	printf '#!/bin/sh\nprintf "asked for %%s \\033" "$*"\n' > journalctl
	chmod +x journalctl
	PATH=$PWD:$PATH
	refused 3 'is there a cable' report --latency --force report.txt
	assert_grep 'no note came back' report.txt
	assert_grep '^asked for .*--unit=dinmidid.service .*\\x1B$' report.txt
}

tap_run no_example_is_a_wrong_command_line
tap_run ports_are_found_in_any_case_and_mistakes_get_a_way_out
tap_run two_cards_that_differ_only_in_case_are_not_guessed_at
tap_run no_line_of_alsa_libs_reaches_the_user
tap_run a_message_says_what_it_waits_for daemon 'waiting for job 2 \(send long.syx\), which is [0-9]+ % done'
tap_run a_message_says_what_it_waits_for here 'waiting for another dinmidi command'
tap_run a_message_says_what_it_waits_for amidi "another program's data"
tap_run a_report_has_every_part_and_measures_only_when_asked
tap_done
