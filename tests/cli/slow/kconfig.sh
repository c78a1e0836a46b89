# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What the kernel's own tools make of our Kconfig, in the tree that `make test-built-in` keeps.
. tests/lib/tap.sh

kernel=$(scripts/fetch built-in)

value_of()
{
	sed -n "s/^CONFIG_$1=//p" config | grep . || echo n
}

# asking_for 'DRIVER SEQUENCER SERDEV' gives 'DRIVER RAWMIDI HWDEP MIDI_EVENT'
asking_for()
{
	printf 'CONFIG_%s=y\n' MODULES TTY HIGH_RES_TIMERS SOUND SND > wanted
	# shellcheck disable=SC2086
	printf 'CONFIG_SND_DINMIDI=%s\nCONFIG_SND_SEQUENCER=%s\nCONFIG_SERIAL_DEV_BUS=%s\n' $1 >> wanted
	MAKEFLAGS='' make -s -C "$kernel/build" KCONFIG_CONFIG="$PWD/config" \
		KCONFIG_ALLCONFIG="$PWD/wanted" allnoconfig 2> warnings
	assert_eq '' "$(cat warnings)"
	assert_eq "$3" "$(for name in DINMIDI RAWMIDI HWDEP SEQ_MIDI_EVENT; do
		value_of "SND_$name"
	done | xargs)"
}

tap_run asking_for 'y y y' gives 'y y y y'
tap_run asking_for 'y n n' gives 'y y y n'
tap_run asking_for 'y m y' gives 'm m m m'
tap_run asking_for 'y y m' gives 'm m m m'
tap_run asking_for 'm y y' gives 'm m m m'
tap_run asking_for 'n y y' gives 'n n n n'
tap_done
