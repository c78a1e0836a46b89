# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A fact is a line of text about the programs, and a probe is a function that runs them and prints
# facts. The file facts/PROBE.txt in a release's folder holds what that probe printed for that
# release. A probe finds its files in the folder $release. Documentation/internals/releases.md has
# the rest.

PATH=$BUILD/tests/release/tools:$PATH
RELEASES=${RELEASES:-$TOP/tests/release}

# These probes read what a release stored or sent, so they run once for each release. Any other runs
# just once, on the files of the first release that has it. A later release holds only the facts
# that it added to such a probe.
runs_for_each_release()
{
	case $1 in
	stored_* | old_client_new_daemon | new_command_old_daemon) ;;
	*) false ;;
	esac
}

# releases_with PROBE: the numbers of those that have facts for it.
releases_with()
{
	for file in "$RELEASES"/[0-9]*/facts/"$1.txt"; do
		[ ! -e "$file" ] || basename "${file%/facts/*}"
	done | sort -n
}

# since_release NUMBER: whether $release is that one or a later one.
since_release()
{
	[ "${release##*/}" -ge "$1" ]
}

# keeps_the_facts_of PROBE RELEASE...: a test. Today's programs may add facts, but lose or change none.
keeps_the_facts_of()
{
	probe=$1 release=$RELEASES/$2
	shift
	"$probe" > today
	for number; do
		frozen=$RELEASES/$number/facts/$probe.txt
		[ -s "$frozen" ] || fail "$frozen is missing or empty"
		cat "$frozen" >> promised
		awk -v number="$number" 'FILENAME == "today" { holds[$0]; next }
			!($0 in holds) { print "release " number ", no longer true: " $0 }' today "$frozen"
	done > broken
	[ -s broken ] || return 0
	cat broken
	grep -Fvxf promised today | sed 's/^/new: /'
	fail 'a release is broken: see Documentation/internals/releases.md'
}

# test_releases PROBE...: hold each probe to the facts of every release.
test_releases()
{
	for probe; do
		numbers=$(releases_with "$probe")
		if runs_for_each_release "$probe"; then
			for number in $numbers; do
				tap_run keeps_the_facts_of "$probe" "$number"
			done
		elif [ -n "$numbers" ]; then
			# shellcheck disable=SC2086 # it is a list
			tap_run keeps_the_facts_of "$probe" $numbers
		fi
	done
}

# freeze_facts PROBE...: write the facts of the release in $release.
freeze_facts()
{
	mkdir -p "$release/facts"
	for probe; do
		scratch=$(mktemp -d)
		in_folder "$scratch" write_facts "$probe" "$release/facts/$probe.txt" > "$scratch/freeze.log" 2>&1
		# shellcheck disable=SC2181 # a condition would turn `set -e` off for the probe
		[ $? = 0 ] || fail "the probe $probe failed: $(cat "$scratch/freeze.log")"
		rm -r "$scratch"
	done
}

# write_facts PROBE FILE
write_facts()
{
	: > promised
	if ! runs_for_each_release "$1"; then
		for number in $(releases_with "$1" | tac); do
			release=$RELEASES/$number
			cat "$release/facts/$1.txt" >> promised
		done
	fi
	"$1" > today
	awk '!seen[$0]++ && FILENAME == "today"' promised today > added
	[ ! -s added ] || cp added "$2"
}

# exits LABEL COMMAND...: the fact of its exit code. Its output is kept in the file LABEL.out.
exits()
{
	exits_label=$1 exits_status=0
	shift
	"$@" > "$exits_label.out" || exits_status=$?
	echo "$exits_label: exits with $exits_status"
}

# json_facts FILE...: those of the JSON in each file, labelled with its name less the ending.
json_facts()
{
	jq -r -f "$TOP/tests/release/json_facts.jq" "$@"
}

# file_fact FILE: its content.
file_fact()
{
	[ -s "$1" ] || fail "$1 is missing or empty"
	echo "$1 holds $(od -An -v -tx1 "$1" | tr -d ' \n')"
}
