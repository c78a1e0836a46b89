# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The Debian packages, from installing to purging. Each test leaves the machine to the next.
# needs: systemd atmega16 uart
# timeout-s: 1800
. tests/lib/tap.sh
. tests/lib/chain.sh
. tests/lib/installed.sh

unplug atmega16

installing_builds_the_module_and_starts_the_daemon()
{
	dpkg -i "$BUILD"/deb/dinmidi-dkms_*.deb "$BUILD"/deb/dinmidi_*.deb
	dkms status > listed
	assert_grep "dinmidi.*$(uname -r).*installed" listed
	systemctl is-active dinmidid
}

the_service_is_hardened()
{
	systemd-analyze security --threshold=30 dinmidid > report
	note "$(tail -n 1 report)"
}

daemon_process()
{
	systemctl show -P MainPID dinmidid
}

# A card that went away, even for a moment, would end the player and lose notes.
the_song_plays_on_through()
{
	defer 'journalctl -n 30 -u dinmidid'
	exec 3<> /dev/far/atmega16
	before=$(daemon_process)
	{ sleep 1; "$@"; touch finished; } > disturbance.log 2>&1 &
	until [ -e finished ]; do
		play "$BUILD/demo/song.mid" DINMIDI:0
	done
	cat disturbance.log
	systemctl is-active dinmidid
	[ "$(daemon_process)" != "$before" ] || fail 'the daemon was not restarted'
	dinmidi status > listed
	assert_grep DINMIDI listed
}

an_upgrade()
{
	dpkg -i "$BUILD"/deb/dinmidi_*.deb
}

a_restart()
{
	systemctl restart dinmidid
}

a_held_note_outlives_a_restart_and_ends_with_a_stop()
{
	defer 'journalctl -n 30 -u dinmidid'
	exec 3<> /dev/far/uart
	dinmidi add /dev/ttyS2 --mode din --name SYNTH --force
	record wire
	amidi -p hw:SYNTH -S '90 3c 64'
	a_restart
	amidi -p hw:SYNTH -S 'c0 05'
	wait_for 10 wire_has '192 5'
	assert_eq '144 60 100 192 5' "$(messages < wire | xargs)"
	systemctl stop dinmidid
	wait_for 10 wire_has '128 60 [0-9]*|144 60 0'
	systemctl start dinmidid
}

purging_leaves_nothing()
{
	wait_for 60 card_is_up
	dpkg --purge dinmidi dinmidi-dkms
	assert_nothing_is_left
}

tap_run installing_builds_the_module_and_starts_the_daemon
tap_run a_board_that_is_plugged_in_plays
tap_run the_service_is_hardened
tap_run the_song_plays_on_through a_restart
tap_run the_song_plays_on_through an_upgrade
tap_run a_held_note_outlives_a_restart_and_ends_with_a_stop
tap_run purging_leaves_nothing
tap_done
