#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# A rename across the tree must not reach the copy of the release, which would then prove nothing.
. tests/lib/tap.sh

the_frozen_files_are_as_they_were_released()
{
	cd "$TOP/tests/release/1/firmware" || exit
	sha256sum --check --quiet --strict SHA256SUMS
}

tap_run the_frozen_files_are_as_they_were_released
tap_done
