# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The last commit, installed as Documentation/reference/install.md says. Each test leaves the
# machine to the next.
# needs: systemd atmega16
# timeout-s: 3600
. tests/lib/tap.sh
. tests/lib/chain.sh
. tests/lib/installed.sh

unplug atmega16

a_clone_builds_and_installs()
{
	git config --global safe.directory '*'
	git clone -q "file://$TOP" /root/clone
	cd /root/clone || exit
	# The guest's processor is emulated, and -O2 would take three times as long.
	env -u BUILD make -j 2 CFLAGS=-O0 programs module
	env -u BUILD make install
	assert_eq '' "$(git status --short)"
	systemctl enable --now dinmidid
}

uninstalling_leaves_nothing()
{
	systemctl disable --now dinmidid
	modprobe -r snd-dinmidi
	env -u BUILD make -C /root/clone uninstall
	assert_nothing_is_left
}

tap_run a_clone_builds_and_installs
tap_run a_board_that_is_plugged_in_plays
tap_run uninstalling_leaves_nothing
tap_done
