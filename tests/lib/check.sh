# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Assertions, waiting and cleaning up, for shell tests and the demo.

TOP=$PWD
BUILD=${BUILD:-$TOP/build}
PATH=$BUILD:$BUILD/tests/cli/tools:$BUILD/tests/guest/tools:$PATH
export TOP BUILD PATH LC_ALL=C

# fail WHY: end the test.
fail()
{
	echo "$*" >&2
	exit 1
}

# defer COMMAND: run shell text when the test ends, the last deferred first.
defer()
{
	deferred="$*
$deferred"
}

# spawn COMMAND...: start a program that ends with the test at the latest. $! is its process.
spawn()
{
	"$@" &
	defer "{ kill $! && wait $!; } 2> /dev/null"
}

# run COMMAND...: keep its output in the files stdout and stderr, and its exit code in $status.
run()
{
	echo "\$ $*"
	status=0
	"$@" > stdout 2> stderr || status=$?
	head -n 40 stdout stderr
}

assert_status()
{
	[ "$status" = "$1" ] || fail "the exit code is $status, not $1"
}

# assert_eq EXPECTED ACTUAL
assert_eq()
{
	[ "$1" = "$2" ] || fail "expected '$1', got '$2'"
}

# assert_grep PATTERN FILE: the pattern is an extended regular expression.
assert_grep()
{
	grep -Eq -e "$1" "$2" || fail "$2 has no line like '$1': $(head -n 40 "$2")"
}

# refute COMMAND...: it must fail. `! COMMAND` would not do, since `set -e` ignores that.
refute()
{
	if "$@"; then
		fail "should have failed: $*"
	fi
}

assert_stdout()
{
	assert_grep "$1" stdout
}

assert_stderr()
{
	assert_grep "$1" stderr
}

# wait_for SECONDS COMMAND...: try until it succeeds. SLOWDOWN stretches the wait on a slow kernel.
wait_for()
{
	read -r up_s _ < /proc/uptime
	wait_end_s=$((${up_s%.*} + $1 * ${SLOWDOWN:-1}))
	shift
	until "$@"; do
		read -r up_s _ < /proc/uptime
		[ "${up_s%.*}" -le "$wait_end_s" ] || fail "gave up waiting for: $*"
		sleep 0.1
	done
}

# in_folder FOLDER COMMAND...: run a test. Never call this in a condition, which turns `set -e` off.
in_folder()
(
	deferred='' test_status=''
	trap 'test_status=$?; set +e; eval "$deferred"; exit $test_status' EXIT
	set -e
	cd "$1"
	shift
	"$@"
)
