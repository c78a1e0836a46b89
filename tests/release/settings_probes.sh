# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154,SC2034 # facts.sh has $release, and our callers use the list
# The probes of a card that the daemon keeps: set, panic, an unplug, and flash. They go with
# guest_probes.sh, and facts.sh says what a probe is.

settings_probes='card_that_stays flashing'

holds_a_note()
{
	dinmidi status --json -p Synth > holding.json
	grep -q '"pedals":\[64\]' holding.json
}

has_a_job()
{
	dinmidi queue --json | grep -q never.syx
}

# What a program can tell of each kind of panic. Descriptor 5 is a raw writer.
panics()
{
	printf '\220\074\144\260\100\177' >&5
	wait_for 10 holds_a_note
	dinmidi status --watch --json --count 1 -p Synth > watch.json
	exits panic dinmidi panic -p Synth -p hw:Synth
	dinmidi status --json -p Synth | jq -c '.interfaces[0] | { held, panics: .counters.panics }'
	exits panic-all dinmidi panic --all -p Synth
	wait_for 10 sh -c 'od -An -v -tx1 wire | tr -d "\n" | grep -q " 7b 00.* 7f "'
	exits stopped-transfer dinmidi receive never.syx -p Synth > stopped &
	wait_for 10 has_a_job
	exits panic-now dinmidi panic --now -p Synth
	wait $!
	cat stopped
}

is_unplugged()
{
	dinmidi status --json -p Synth > unplugged.json
	grep -q '"state":"unplugged"' unplugged.json
}

card_that_stays()
{
	listen ft232
	defer forget_everything
	start_with_synth --stay >&2
	defer dinmidi remove Synth '>&2'
	exec 5> "/dev/snd/midiC$(readlink /proc/asound/Synth | tr -d card)D0"
	defer 'exec 5>&-'
	panics
	exits defaults dinmidi set --json -p Synth
	exits changed dinmidi set --json -p Synth send-sensing=on pass-sensing=on watch-sensing=off \
		running-status=off soft-thru=on end-notes-on-close=on panic=on name=Rack subdevices=1
	switches_of Synth
	exits set-not-root as_user --groups audio dinmidi set -p Synth stay=off
	exits set-wrong-mode dinmidi set -p Synth steady=on

	defer plug ft232
	unplug ft232
	wait_for 10 is_unplugged
	exits write-while-unplugged sh -c "printf '\300\005' >&5"
	grep '^state ' /proc/asound/Synth/dinmidi
	json_facts holding.json watch.json defaults.out changed.out unplugged.json
	dinmidi set -p Synth name=Synth subdevices=default >&2
}

# The Uno has its firmware already, so a stand-in for avrdude will do.
flashing()
{
	forget_everything
	defer forget_everything
	printf '[daemon]\nattach_by_name = no\n' > /etc/dinmidi/dinmidi.conf
	ln -s /bin/true avrdude
	PATH=$PWD:$PATH
	start_daemon
	exits no-board dinmidi flash /dev/near/uno
	exits not-usb dinmidi flash /dev/near/uart --board uno
	exits wrong-board dinmidi flash /dev/near/uno --board leonardo
	echo n | exits refused dinmidi flash /dev/near/uno --board nano
	defer dinmidi remove Keys '>&2'
	exits flash dinmidi flash /dev/near/uno --board uno --name Keys --yes
	dinmidi status --json -p Keys | jq -c '.interfaces[0] | { name, state, mode, enrolled, stays }'
	exits set-steady dinmidi set -p Keys steady=on
	switches_of Keys | grep Steady
}
