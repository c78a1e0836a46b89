# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What a test program says about itself, in comment lines of the form "NAME: VALUE".

source_of()
{
	case $1 in
	*.sh)	echo "$1" ;;
	*)	echo "tests/${1##*tests/}.c" ;;
	esac
}

# setting NAME TEST
setting()
{
	sed -En "s,^[#/* ]*$1: ([a-z0-9 -]*[a-z0-9])[ */]*\$,\1,p" "$(source_of "$2")" 2> /dev/null
}

limit_s()
{
	echo $(($(setting timeout-s "$1" | grep . || echo 300) + ${LONG:-0} * 3600))
}

# live_awk ARGUMENT...: an awk that takes each line as it comes. Only mawk has to be asked to.
live_awk()
{
	if command -v mawk > /dev/null; then
		mawk -W interactive "$@"
	else
		awk "$@"
	fi
}

# slowdown KERNEL: how many times longer than usual a test may wait.
slowdown()
{
	[ "$1" = debug ] && echo "${SLOWDOWN:-4}" || echo "${SLOWDOWN:-1}"
}
