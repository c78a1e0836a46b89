# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# make install and make uninstall, into a staging folder.
. tests/lib/tap.sh

staged()
{
	env -u MAKEFLAGS make -C "$TOP" BUILD="${BUILD#"$TOP"/}" DESTDIR="$PWD/root" prefix=/opt/m "$@"
}

uninstall_removes_all_that_install_made()
{
	kernel=$("$TOP/scripts/fetch" "$("$TOP/scripts/kernels" | sed 's/.* //')")
	staged install KDIR="$kernel/build"
	root/opt/m/bin/dinmidi --version
	assert_grep '^ExecStart=/opt/m/sbin/dinmidid$' root/opt/m/lib/systemd/system/dinmidid.service
	assert_grep '^\.TH DINMIDI 1' root/opt/m/share/man/man1/dinmidi.1
	bash -n root/opt/m/share/bash-completion/completions/dinmidi
	test -s root/opt/m/share/dinmidi/firmware/uno.hex
	test -s root/opt/m/share/dinmidi/firmware/mega.hex
	diff -r "$TOP/instruments" root/opt/m/share/dinmidi/instruments
	run root/opt/m/bin/dinmidi flash --board atmega16
	assert_stderr "flash:w:$(pwd -P)/root/opt/m/share/dinmidi/firmware/atmega16.hex:i"
	# Some kernels have their modules compressed.
	test -s "root/lib/modules/$(ls "$kernel/lib/modules")/updates/"snd-dinmidi.ko*
	staged uninstall
	assert_eq '' "$(find root ! -type d)"
}

a_changed_configuration_outlives_both()
{
	mkdir -p root/etc/dinmidi
	echo '# mine' > root/etc/dinmidi/dinmidi.conf
	staged install-programs
	staged uninstall
	assert_eq '# mine' "$(cat root/etc/dinmidi/dinmidi.conf)"
}

tap_run uninstall_removes_all_that_install_made
tap_run a_changed_configuration_outlives_both
tap_done
