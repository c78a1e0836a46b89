# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The rules of who may include whom, on small trees that keep or break them.
. tests/lib/tap.sh

# includes FILE [HEADER...]: make a source file that includes those, and make them if need be.
includes()
{
	file=$1
	shift
	for path in "$file" "$@"; do
		mkdir -p "$(dirname "$path")"
		touch "$path"
	done
	for header; do
		echo "#include \"$header\""
	done >> "$file"
}

# refused PATTERN
refused()
{
	run "$TOP/scripts/includes"
	assert_status 1
	assert_stderr "$1"
}

a_tree_that_keeps_the_rules_passes()
{
	includes cli/main.c lib/jobs/job.h driver/uapi/dinmidi.h core/midi/midi.h
	includes lib/jobs/job.c lib/jobs/job.h lib/alsa/endpoint.h util/error.h
	includes driver/card.c driver/card.h driver/alsa/controls.h
	includes driver/alsa/controls.c driver/alsa/controls.h driver/objects.h
	includes firmware/main.c
	echo '#include <util/twi.h>' >> firmware/main.c
	run "$TOP/scripts/includes"
	assert_status 0
}

a_folder_that_the_table_does_not_give_is_refused()
{
	includes cli/add.c util/error.h daemon/server.h
	includes sysex/dump.c core/port/port.h
	echo '#include <daemon/server.h>' > util/log.c
	refused '^cli/add.c:2: includes daemon/server.h: cli/ may include only .* lib/$'
	assert_stderr '^sysex/dump.c:1: includes core/port/port.h: sysex/ may include only'
	assert_stderr '^util/log.c:1: includes daemon/server.h: util/ may include only util/$'
}

a_path_that_is_not_from_the_top_is_refused()
{
	includes cli/add.c cli/../daemon/server.h
	refused '^cli/add.c:1: includes cli/../daemon/server.h: .* by its path from the top'
}

a_cycle_of_units_is_refused()
{
	includes util/a.c util/b.h
	includes util/b.h util/c.h
	includes util/c.c util/a.h
	refused '^util/a.c:1: includes util/b.h: units .* cycle: util/a -> util/b -> util/c -> util/a$'
}

a_cycle_of_subfolders_is_refused()
{
	includes lib/x/a.c lib/y/b.h
	includes lib/y/c.c lib/x/d.h
	refused '^lib/y/c.c:1: includes lib/x/d.h: subfolders .* cycle: lib/y/ -> lib/x/ -> lib/y/$'
}

only_the_named_files_are_reported()
{
	includes util/a.c util/b.h
	includes util/b.c util/a.h
	includes util/sound.c util/a.h
	run "$TOP/scripts/includes" util/sound.c
	assert_status 0
	run "$TOP/scripts/includes" util/sound.c util/b.c
	assert_status 1
	assert_eq util/b.c "$(cut -d : -f 1 stderr)"
}

tap_run a_tree_that_keeps_the_rules_passes
tap_run a_folder_that_the_table_does_not_give_is_refused
tap_run a_path_that_is_not_from_the_top_is_refused
tap_run a_cycle_of_units_is_refused
tap_run a_cycle_of_subfolders_is_refused
tap_run only_the_named_files_are_reported
tap_done
