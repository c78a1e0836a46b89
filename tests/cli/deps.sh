# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Finding and installing tools, on systems that are made of mocks.
. tests/lib/tap.sh

# mock NAME TEXT: a program on PATH.
mock()
{
	printf '#!/bin/sh\n%s\n' "$2" > "bin/$1"
	chmod +x "bin/$1"
}

# system ID VERSION PACKAGE...: a system whose apt offers those packages. Installing "deb-NAME" makes
# the program NAME, and adds the package to the file "installed".
# shellcheck disable=SC2016
system()
{
	mkdir bin scripts
	cp "$TOP/scripts/deps" "$TOP/scripts/kernels" "$TOP/scripts/cache.sh" scripts
	echo 'newest_kernel() { [ ! -e no-kernel ] || die no kernel is on offer; }' >> scripts/cache.sh
	cat > scripts/tools.txt <<-'EOF'
		build    | shell  | runs sh     | deb-shell  | rpm-shell  | arch-shell
		build    | hammer | runs hammer | deb-hammer | rpm-hammer | arch-hammer
		guest    | anvil  | runs anvil  | deb-anvil  | rpm-anvil  | arch-anvil
		optional | tongs  | runs tongs  | deb-tongs  | rpm-tongs  | arch-tongs
	EOF
	printf 'ID=%s\nVERSION_ID="%s"\n' "$1" "$2" > os-release
	shift 2
	printf '%s\n' "$@" > offered
	: > installed
	export OS_RELEASE="$PWD/os-release" PATH="$PWD/bin:$PATH"
	unset KERNEL
	mock id 'echo 0'
	mock uname 'echo x86_64'
	mock apt-cache 'for name; do
		! grep -qxe "$name" offered || printf "%s:\n  Candidate: 1\n" "$name"
	done'
	mock apt-get 'for name; do
		case $name in
		-s)	simulate=yes ;;
		deb-*)	grep -qx "$name" offered || { echo "Unable to locate $name"; exit 100; }
			[ -n "$simulate" ] || { echo "$name" >> installed; cp bin/id "bin/${name#deb-}"; } ;;
		esac
	done'
}

assert_installed()
{
	assert_eq "$*" "$(sort installed | xargs)"
}

debian_gets_what_is_missing_of_the_groups_asked_for()
{
	system debian "$1" deb-shell deb-hammer deb-anvil deb-tongs
	scripts/deps build optional
	assert_installed deb-hammer deb-tongs
}

an_optional_tool_that_is_not_on_offer_blocks_nothing()
{
	system debian 13 deb-hammer
	run scripts/deps build optional
	assert_status 0
	assert_installed deb-hammer
	assert_stderr 'will be skipped'
	assert_stderr '^  tongs '

	mock apt-get ': > asked-again'
	scripts/deps build optional
	refute test -e asked-again
}

an_optional_tool_is_needed_when_it_is_asked_for_by_name()
{
	system debian 13 deb-tongs
	run scripts/deps --check tongs
	assert_status 1
	assert_installed
}

# refuses PATTERN: deps fails, says that, and installs nothing.
refuses()
{
	run scripts/deps build guest optional
	assert_status 1
	assert_stderr "$1"
	assert_installed
}

nothing_is_installed_if_one_needed_package_is_not_on_offer()
{
	system debian 13 deb-anvil deb-tongs
	refuses 'Unable to locate deb-hammer'
}

nothing_is_installed_if_the_guest_would_have_no_kernel()
{
	system debian 12 deb-hammer deb-anvil deb-tongs
	: > no-kernel
	refuses 'no kernel is on offer'
}

nothing_is_installed_on_a_processor_that_the_guest_cannot_use()
{
	system debian 12 deb-hammer deb-anvil deb-tongs
	mock uname 'echo aarch64'
	refuses 'needs an x86_64, and this is aarch64'
	scripts/deps build
	assert_installed deb-hammer
}

another_system_is_told_of_every_missing_tool()
{
	system "$1" "$2" deb-hammer deb-anvil deb-tongs
	refuses '^  hammer +deb-hammer +rpm-hammer +arch-hammer$'
	assert_stderr '^  anvil +deb-anvil +rpm-anvil +arch-anvil$'
	refute grep shell stderr

	mock hammer :
	mock anvil :
	scripts/deps build guest optional
	assert_installed
}

a_package_that_does_not_bring_its_tool_is_noticed()
{
	system debian 12 deb-hammer deb-anvil
	mock apt-get :
	refuses '^  hammer '
}

a_name_that_the_table_lacks_is_an_error()
{
	run "$TOP/scripts/deps" --check build anvil
	assert_status 2
	assert_stderr 'has no group or tool anvil'
}

a_packager_needs_no_home_folder()
{
	env -u HOME -u XDG_CACHE_HOME -u DINMIDI_CACHE "$TOP/scripts/deps" --check build
}

make_names_the_missing_libraries_before_it_compiles()
{
	run env -u MAKEFLAGS make -C "$TOP" -j 4 BUILD="$PWD/build" PKG_CONFIG=false programs
	assert_status 2
	assert_stderr '^  libasound +libasound2-dev +alsa-lib-devel +alsa-lib$'
	assert_stderr '^  libudev '
	refute test -e build
}

# packages_for GOAL: Debian's packages that make would see to.
packages_for()
{
	env -u MAKEFLAGS make -s -C "$TOP" -n "$1" | sed -n '1s/.*scripts\/deps //p' |
		xargs "$TOP/scripts/deps" --list
}

installing_needs_none_of_the_tests_tools()
{
	packages_for "$1" > packages
	assert_grep libasound2-dev packages
	refute grep -E 'qemu|clang|simavr|valgrind|lintian' packages
}

tap_run debian_gets_what_is_missing_of_the_groups_asked_for 12
tap_run debian_gets_what_is_missing_of_the_groups_asked_for 13
tap_run an_optional_tool_that_is_not_on_offer_blocks_nothing
tap_run an_optional_tool_is_needed_when_it_is_asked_for_by_name
tap_run nothing_is_installed_if_one_needed_package_is_not_on_offer
tap_run nothing_is_installed_if_the_guest_would_have_no_kernel
tap_run nothing_is_installed_on_a_processor_that_the_guest_cannot_use
tap_run another_system_is_told_of_every_missing_tool ubuntu 24.04
tap_run another_system_is_told_of_every_missing_tool fedora 42
tap_run another_system_is_told_of_every_missing_tool debian 11
tap_run a_package_that_does_not_bring_its_tool_is_noticed
tap_run a_name_that_the_table_lacks_is_an_error
tap_run a_packager_needs_no_home_folder
tap_run make_names_the_missing_libraries_before_it_compiles
tap_run installing_needs_none_of_the_tests_tools deb
tap_run installing_needs_none_of_the_tests_tools deps-build
tap_done
