#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What was written against a release, or stored by it, still works: the part that needs no card.
. tests/lib/tap.sh
. tests/release/facts.sh
. tests/release/host_probes.sh
. tests/release/guest_probes.sh
. tests/release/socket_probes.sh

no_frozen_file_is_changed_or_gone()
{
	for release in "$TOP"/tests/release/[0-9]*; do
		cd "$release" || exit
		sha256sum --check --quiet SHA256SUMS
	done
}

every_file_of_facts_still_has_its_probe()
{
	# shellcheck disable=SC2086 # they are lists
	printf '%s.txt\n' $host_probes $guest_probes $socket_probes > probes
	for file in "$TOP"/tests/release/[0-9]*/facts/*; do
		grep -Fqx "${file##*/}" probes || fail "no probe checks $file"
	done
}

tap_run no_frozen_file_is_changed_or_gone
tap_run every_file_of_facts_still_has_its_probe
# shellcheck disable=SC2086 # it is a list
test_releases $host_probes
tap_done
