#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# `make kernel-tree`, on a stand-in for a kernel's source. `make test-built-in` builds a real one.
. tests/lib/tap.sh

kernel_tree()
{
	MAKEFLAGS='' run make -s -C "$TOP" kernel-tree "$@"
}

headers_only()
{
	mkdir -p linux/sound/core linux/sound/drivers
	echo '# theirs' | tee linux/sound/drivers/Kconfig > linux/sound/drivers/Makefile
}

a_second_run_mends_the_copy_and_adds_no_line()
{
	headers_only
	: > linux/sound/core/rawmidi.c
	kernel_tree LINUX="$PWD/linux"
	assert_status 0
	echo old > linux/sound/drivers/dinmidi/driver/module.c
	kernel_tree LINUX="$PWD/linux"
	for file in Kconfig Kbuild driver/module.c core/midi/parser.h; do
		cmp "$TOP/$file" linux/sound/drivers/dinmidi/"$file"
	done
	for file in Kconfig Makefile; do
		assert_grep theirs linux/sound/drivers/"$file"
		assert_eq 1 "$(grep -c dinmidi/ linux/sound/drivers/"$file")"
	done
}

no_folder_and_a_folder_of_headers_are_refused()
{
	kernel_tree
	assert_status 2
	assert_stderr 'LINUX=/path/to/linux'
	headers_only
	kernel_tree LINUX="$PWD/linux"
	assert_status 2
	assert_stderr "linux: not a kernel's whole source"
	refute grep -r dinmidi linux
}

tap_run a_second_run_mends_the_copy_and_adds_no_line
tap_run no_folder_and_a_folder_of_headers_are_refused
tap_done
