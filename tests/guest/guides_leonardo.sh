#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The guides whose reader has a Leonardo.
# needs: leonardo
. tests/lib/guide_props.sh

tap_run on_a_new_computer first-note
tap_run on_a_new_computer no-sound
tap_run on_a_new_computer timing
tap_run on_a_new_computer first-board
tap_done
