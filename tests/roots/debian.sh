# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The README's commands in a bare root of Debian. Each test leaves the root to the next.
. tests/lib/tap.sh
. tests/roots/lib.sh

building_the_packages_brings_no_test_tools()
{
	needs_bare_root gcc
	user_make deb
	for package in qemu-system-x86 clang libsimavr-dev lintian; do
		refute installed "$package"
	done
}

the_packages_satisfy_lintian()
{
	"$TOP/scripts/deps" lintian
	[ -n "$(find "$BUILD/deb" -name '*.changes' -newer /root/bundle)" ] || user_make deb
	lintian --fail-on error,warning "$BUILD"/deb/*.changes
}

the_packages_install_and_dkms_builds_the_module()
{
	apt_install linux-headers-amd64 "$BUILD"/deb/*.deb
	assert_dkms_has_the_module
	/usr/bin/dinmidi --version
	test -e /etc/systemd/system/multi-user.target.wants/dinmidid.service
	test -e /lib/udev/rules.d/99-dinmidi.rules
}

dkms_install_leaves_the_package_alone()
{
	refute user_make dkms-install
	assert_grep 'remove the package that owns it' "$log"
	user_make dkms-uninstall
	assert_dkms_has_the_module
}

purging_the_packages_leaves_nothing()
{
	installed dinmidi
	apt-get -qq -y purge dinmidi dinmidi-dkms
	assert_nothing_is_installed
}

tap_run building_the_packages_brings_no_test_tools
tap_run the_demo_plays
tap_run the_tests_pass
tap_run the_packages_satisfy_lintian
tap_run the_packages_install_and_dkms_builds_the_module
tap_run dkms_install_leaves_the_package_alone
tap_run purging_the_packages_leaves_nothing
tap_done
