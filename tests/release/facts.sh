# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A fact is a line of text about the programs, and a probe is a function that runs them and prints
# facts. The file facts/PROBE.txt in a release's folder holds what that probe printed for that
# release. A probe finds the folder in $release. Documentation/releases.md has the rest.

PATH=$BUILD/tests/release/tools:$PATH

# keeps_the_facts_of RELEASE PROBE: a test. Today's programs may add facts, but lose or change none.
keeps_the_facts_of()
{
	release=$TOP/tests/release/$1
	frozen=$release/facts/$2.txt
	[ -s "$frozen" ] || fail "$frozen is missing or empty"
	"$2" > today
	awk 'FILENAME == "today" { holds[$0]; next } !($0 in holds)' today "$frozen" > broken
	[ -s broken ] || return 0
	sed 's/^/no longer true: /' broken
	grep -Fvxf "$frozen" today | sed 's/^/new: /'
	fail "release $1 is broken: see Documentation/releases.md"
}

# test_releases PROBE...: run each probe for each release that has it.
test_releases()
{
	for folder in tests/release/[0-9]*; do
		for probe; do
			if [ -e "$folder/facts/$probe.txt" ]; then
				tap_run keeps_the_facts_of "${folder##*/}" "$probe"
			fi
		done
	done
}

# freeze_facts PROBE...: write the facts of the release in $release.
freeze_facts()
{
	mkdir -p "$release/facts"
	for probe; do
		scratch=$(mktemp -d)
		in_folder "$scratch" write_facts "$probe" > "$scratch/freeze.log" 2>&1
		# shellcheck disable=SC2181 # a condition would turn `set -e` off for the probe
		[ $? = 0 ] || fail "the probe $probe failed: $(cat "$scratch/freeze.log")"
		rm -r "$scratch"
	done
}

write_facts()
{
	"$1" > today
	awk '!seen[$0]++' today > "$release/facts/$1.txt"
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
