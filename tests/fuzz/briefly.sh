#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Each fuzzer, for a fixed number of inputs from a fixed seed. A comment line "runs: N" in its
# source changes the number.
. tests/lib/tap.sh

holds_its_properties()
{
	need_tool clang
	runs=$(sed -n 's/^[ *\/]*runs: \([0-9]*\).*/\1/p' "$TOP/tests/fuzz/$1.c")
	"$TOP/tests/fuzz/lib/run" "$BUILD/fuzz/$1" corpus -seed=1 -runs="${runs:-10000}"
}

for source in tests/fuzz/*.c; do
	tap_run holds_its_properties "$(basename "$source" .c)"
done
tap_done
