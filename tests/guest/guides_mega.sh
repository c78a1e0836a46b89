#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The guides whose reader has a Mega.
# needs: mega
. tests/lib/guide_props.sh

tap_run on_a_new_computer studio
tap_run on_a_new_computer stage
tap_done
