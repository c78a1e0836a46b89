#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What was written against a release, or stored by it, still works: the module and the daemon.
# needs: atmega16 uno ft232 serdev uart monitor
. tests/lib/tap.sh
. tests/release/facts.sh
. tests/release/guest_probes.sh
. tests/release/settings_probes.sh
. tests/release/socket_probes.sh

# shellcheck disable=SC2086 # they are lists
test_releases $socket_probes $guest_probes $settings_probes
tap_done
