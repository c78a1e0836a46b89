#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What backup, restore and request refuse before they look for a port.
. tests/lib/tap.sh
. tests/lib/librarian.sh

# refuses STATUS TEXT ARGUMENT...
refuses()
{
	refuses_status=$1 refuses_text=$2
	shift 2
	run dinmidi "$@" -p NoSuchPort
	assert_status "$refuses_status"
	assert_stderr "$refuses_text"
}

# dx7_bank CHECKSUM
dx7_bank()
{
	bytes F0 43 00 09 20 00
	head -c 4096 /dev/zero
	bytes "$1" F7
}

a_request_with_no_file_says_that_the_file_is_missing()
{
	refuses 2 'the file for the answer is missing' request F0 43 20 09 F7
	refuses 2 'the file for the answer is missing' request 'F0 43 20 09 F7'
	refuses 2 'the file for the answer is missing' request identity
	refuses 2 'has no F7' request F0 43 20 09 bank.syx
	refuses 4 'ask.syx: .*No such file' request ask.syx bank.syx
}

backup_names_what_the_instrument_lacks()
{
	refuses 2 'dinmidi instruments' backup nothing bank.syx
	refuses 2 "no 'drum'; it has single, multi" backup k4 bank.syx --kind drum
	refuses 2 '64' backup d50 bank.syx --patch 65
	refuses 2 'edit buffer has no' backup d50 bank.syx --patch 1 --edit
	refuses 2 'no device number' backup matrix1000 bank.syx --channel 2
	refuses 2 '15' backup dx7 bank.syx --device 16
	refuses 13 'convert --patch' backup dx7 bank.syx --patch 1
	: > bank.syx
	refuses 10 'exists' backup dx7 bank.syx
}

restore_refuses_what_could_do_harm()
{
	dx7_bank 01 > damaged.syx
	refuses 4 'wrong checksum.*dinmidi send' restore damaged.syx
	bank 1 20 > unknown.syx
	refuses 4 'no instrument that dinmidi knows' restore unknown.syx
	dx7_bank 00 > bank.syx
	refuses 2 'holds 32 patches: choose' restore bank.syx --audition
	refuses 4 'D-50' restore bank.syx --instrument d50
}

tap_run a_request_with_no_file_says_that_the_file_is_missing
tap_run backup_names_what_the_instrument_lacks
tap_run restore_refuses_what_could_do_harm
tap_done
