#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What was written against a release, or stored by it, still works: the part that needs no card.
. tests/lib/tap.sh
. tests/release/facts.sh
. tests/release/host_probes.sh
. tests/release/guest_probes.sh
. tests/release/settings_probes.sh
. tests/release/socket_probes.sh

# A rename across the tree must not reach the copy of a release, which would then prove nothing.
no_frozen_file_is_changed_or_gone()
{
	for sums in "$RELEASES"/[0-9]*/SHA256SUMS "$RELEASES/1/firmware/SHA256SUMS"; do
		cd "${sums%/*}" || exit
		sha256sum --check --quiet --strict SHA256SUMS
	done
}

every_file_of_facts_still_has_its_probe()
{
	# shellcheck disable=SC2086 # they are lists
	printf '%s.txt\n' $host_probes $guest_probes $settings_probes $socket_probes > probes
	for file in "$TOP"/tests/release/[0-9]*/facts/*; do
		grep -Fqx "${file##*/}" probes || fail "no probe checks $file"
	done
}

tap_run no_frozen_file_is_changed_or_gone
tap_run every_file_of_facts_still_has_its_probe
# shellcheck disable=SC2086 # it is a list
test_releases $host_probes
tap_done
