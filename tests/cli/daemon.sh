#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What the daemon does with no device: its configuration, its socket and its state file.
. tests/lib/tap.sh
. tests/lib/daemon.sh

export DINMIDI_SOCKET=socket DINMIDI_CONFIG=conf DINMIDI_STATE=state

# The first setting keeps it away from a real interface on this machine.
configure()
{
	printf '[daemon]\nattach_by_name = no\ngroup = %s\n' "$(id -gn)" > conf
}

# bad_config LINE PATTERN TEXT
bad_config()
{
	printf '%b' "$3" > conf
	run dinmidid --check
	assert_status 4
	assert_stderr "conf: line $1: .*$2"
}

an_error_in_the_configuration_names_its_line()
{
	bad_config 3 "no 'grup'" '# comment\n[daemon]\ngrup = audio\n'
	bad_config 2 "yes or no, not 'maybe'" '[daemon]\nattach_by_name = maybe'
	bad_config 2 'KEY = VALUE' '[daemon]\nnonsense\nattach_by_name = maybe\n'
	bad_config 1 'KEY = VALUE' '[daemon\n'
	bad_config 1 'belongs under' 'group = audio\n'
	bad_config 2 '\[deamon\]' '[deamon]\ngroup = audio\n'
	bad_config 3 '43 0x' '[pauses]\n41 = 20\n43 0x = soon\n'
	bad_config 2 'characters long' "[daemon]\ngroup = $(printf '%0300d' 0)\n"
	bad_config 2 '1 to 32 characters' "[daemon]\ngroup = $(printf '%033d' 0)\n"
	bad_config 2 "yes or no, not '\"yes'" '[daemon]\nattach_by_name = "yes\n'
	bad_config 2 '1 to 32 characters' '[daemon]\ngroup = ""\n'
	bad_config 2 'names with commas' '[daemon]\nwait_for_programs = One,,Two\n'
	bad_config 2 'names with commas' '[daemon]\nwait_for_programs = "One\n'
	bad_config 1 UTF-8 '\0377\0376[\0000d\0000'
}

an_endless_configuration_is_refused()
{
	run env DINMIDI_CONFIG=/dev/zero dinmidid --check
	assert_status 11
}

a_configuration_may_be_indented_commented_and_from_windows()
{
	printf '\357\273\277[daemon]\r\n  group = audio # why\r\n\tattach_by_name=No ; why\r\n' > conf
	printf '# %0300d\n' 0 >> conf
	dinmidid --check
}

quotes_and_any_letter_case_are_taken_and_check_prints_the_values()
{
	cat > conf <<- 'END'
	[Daemon]
	GROUP = "ROOT" # it's "the" group
	Attach_By_Name='No'
	"restore_controls" = "off" ; why
	wait_for_programs = "FLUID Synth" , Joe's organ, 'Synth #2' # 'three'
	[PAUSES]
	"f0 43 0X 0a" = "100"
	400xx1 = 70 16 60
	END
	cat > expected <<- 'END'
	[daemon]
	group = root
	attach_by_name = no
	restore_connections = yes
	restore_controls = no
	wait_for_programs = "FLUID Synth,Joe's organ,Synth #2"

	[pauses]
	43 0x 0A = 100
	40 0x x1 = 70 16 60
	END
	run dinmidid --check
	assert_status 0
	assert_eq '' "$(cat stderr)"
	diff expected stdout
	cp expected conf
	dinmidid --check | diff expected -
}

a_quoted_group_gets_the_socket_and_check_warns_of_one_that_is_missing()
{
	printf '[daemon]\nattach_by_name = no\ngroup = "%s"\n' "$(id -gn)" > conf
	start_daemon
	assert_eq "660 $(id -gn)" "$(stat -c '%a %G' socket)"
	echo 'group = No-Such-Group' >> conf
	run dinmidid --check
	assert_status 0
	assert_stderr "warning: there is no group 'No-Such-Group'"
}

the_shipped_configuration_is_valid_with_its_examples_in_force()
{
	sed 's/^#\([a-z0-9]\)/\1/' "$TOP/daemon/dinmidi.conf" > conf
	assert_grep '^group = audio' conf
	dinmidid --check
}

a_reload_that_fails_keeps_the_old_configuration()
{
	configure
	start_daemon
	printf '[daemon]\nattach_by_name = no\ngroup = no-such-group\nwrong = 1\n' > conf
	kill -HUP "$daemon"
	wait_for 10 logged 'line 4.*old configuration stays'
	assert_eq "660 $(id -gn)" "$(stat -c '%a %G' socket)"
	sed -i '$d' conf
	kill -HUP "$daemon"
	wait_for 10 logged 'read again'
	assert_eq 600 "$(stat -c %a socket)"
}

instrument_files_are_read_at_the_start_and_at_a_reload()
{
	configure
	mkdir instruments
	printf '[instrument]\nformat = 9\n' > instruments/first.conf
	start_daemon
	logged 'first.conf: line 2: format 9.*left out'
	printf '[instrument]\nformat = 1\nspeed = 3\n' > instruments/second.conf
	kill -HUP "$daemon"
	wait_for 10 logged 'second.conf: line 3: unknown key'
}

daemon_runs()
{
	dinmidi status --json | jq .daemon.running
}

a_second_daemon_is_refused_but_a_dead_ones_socket_is_no_hindrance()
{
	configure
	start_daemon
	run dinmidid
	assert_status 6
	assert_eq true "$(daemon_runs)"
	stop_daemon KILL
	assert_eq false "$(daemon_runs)"
	run dinmidi reload
	assert_status 12
	start_daemon
	assert_eq true "$(daemon_runs)"
	stop_daemon TERM
	refute test -e socket
}

a_daemon_that_does_not_answer_for_10_s_fails_the_command()
{
	configure
	start_daemon
	kill -STOP "$daemon"
	start_s=$(date +%s)
	run timeout 60 dinmidi queue
	assert_status 3
	assert_stderr 'has not answered for 10 s'
	[ $(($(date +%s) - start_s)) -ge 10 ] || fail 'it gave up early'
}

a_newer_releases_state_is_left_untouched()
{
	configure
	mkdir state
	echo 'dinmidi-state 2 1db4' | tee state/state > before
	run dinmidid
	assert_status 4
	assert_stderr 'a newer dinmidi wrote it'
	cmp before state/state
}

# A newer release's first line stops the daemon, and so shows whether the file was read.
a_copy_of_the_state_over_4_mib_counts_as_damaged()
{
	configure
	start_daemon
	wait_for 10 test -e state/state.copy
	stop_daemon TERM
	echo 'dinmidi-state 2 1db4' > state/state
	truncate -s 4M state/state
	run timeout 20 dinmidid
	assert_status 4
	truncate -s +1 state/state
	start_daemon
	logged 'state/state is damaged'
	wait_for 10 cmp -s state/state state/state.copy
}

tap_run an_error_in_the_configuration_names_its_line
tap_run an_endless_configuration_is_refused
tap_run a_configuration_may_be_indented_commented_and_from_windows
tap_run quotes_and_any_letter_case_are_taken_and_check_prints_the_values
tap_run a_quoted_group_gets_the_socket_and_check_warns_of_one_that_is_missing
tap_run the_shipped_configuration_is_valid_with_its_examples_in_force
tap_run a_reload_that_fails_keeps_the_old_configuration
tap_run instrument_files_are_read_at_the_start_and_at_a_reload
tap_run a_second_daemon_is_refused_but_a_dead_ones_socket_is_no_hindrance
tap_run a_daemon_that_does_not_answer_for_10_s_fails_the_command
tap_run a_newer_releases_state_is_left_untouched
tap_run a_copy_of_the_state_over_4_mib_counts_as_damaged
tap_done
