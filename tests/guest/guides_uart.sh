#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The guides whose reader has a plain UART.
# needs: serdev ft232
. tests/lib/guide_props.sh

tap_run on_a_new_computer embedded
tap_run on_a_new_computer backup
tap_done
