# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# TAP for shell tests, which run from the top of the tree. A test is a function, named for the
# behaviour that it proves:
#
#	. tests/lib/tap.sh
#
#	an_unknown_command_is_refused()
#	{
#		run dinmidi frobnicate
#		assert_status 2
#		assert_stderr 'frobnicate'
#	}
#
#	tap_run an_unknown_command_is_refused
#	tap_done
#
# Each test runs in a subshell under `set -e`, in an empty folder of its own, with the built
# programs on PATH. What it prints is shown only if it fails, or if VERBOSE is set.
# check.sh has the assertions.
# ONLY=WORD in the environment keeps the tests whose name holds that word.

. tests/lib/check.sh

tap_count=0
tap_failed=0
tap_dir=$(mktemp -d)
echo 'TAP version 13'

# skip WHY: end the test, and count it as skipped.
skip()
{
	echo "$*" > "$tap_dir/skipped"
	exit 0
}

# note TEXT: a line that is shown whatever the result, such as a measured figure.
note()
{
	echo "# $*" >> "$tap_dir/notes"
}

# need_corpus: skip the test when the folder of real files, $DINMIDI_CORPUS, is absent.
need_corpus()
{
	[ -d "${DINMIDI_CORPUS-}" ] || skip 'DINMIDI_CORPUS is not a folder'
}

# need_tool TOOL: skip the test when that tool of scripts/tools.txt is not installed.
need_tool()
{
	"$TOP/scripts/deps" --check "$1" && return
	[ $? = 1 ] || exit 1
	skip "$1 is not installed"
}

# tap_run FUNCTION [ARGUMENT...]: run one test.
tap_run()
{
	case $* in
	*"${ONLY-}"*) ;;
	*) return 0 ;;
	esac
	tap_count=$((tap_count + 1))
	mkdir "$tap_dir/$tap_count"
	: > "$tap_dir/notes"
	rm -f "$tap_dir/skipped"
	in_folder "$tap_dir/$tap_count" "$@" > "$tap_dir/log" 2>&1 < /dev/null
	tap_status=$?
	if [ $tap_status != 0 ] || [ -n "${VERBOSE-}" ]; then
		awk '{ print "# " $0 }' "$tap_dir/log"
	fi
	cat "$tap_dir/notes"
	if [ $tap_status != 0 ]; then
		tap_failed=1
		echo "not ok $tap_count $*"
	elif [ -e "$tap_dir/skipped" ]; then
		echo "ok $tap_count $* # SKIP $(cat "$tap_dir/skipped")"
	else
		echo "ok $tap_count $*"
	fi
	rm -rf "${tap_dir:?}/$tap_count"
}

# tap_done: the last line of a file of tests.
tap_done()
{
	echo "1..$tap_count"
	rm -rf "$tap_dir"
	exit $tap_failed
}
