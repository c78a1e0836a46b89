# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Which kernel the tests get: from an archive that is in the middle of an update, or from the host.
. tests/lib/tap.sh

# offer PACKAGE [DEPENDS]
offer()
{
	printf 'Package: %s\nVersion: 1\nArchitecture: amd64\nFilename: none.deb\nSize: 1\n' "$1"
	printf '%s\n' ${2+"Depends: $2"} ''
} >> Packages

offer_headers()
{
	offer "linux-headers-$1-amd64" "linux-headers-$1-common, linux-kbuild-$1"
	offer "linux-kbuild-$1"
}

offer_whole()
{
	offer_headers "$1"
	offer "linux-headers-$1-common"
	offer "linux-image-$1-amd64${2-}"
}

choose()
{
	command -v apt-get > /dev/null || skip 'there is no apt'
	offer dpkg
	echo "deb [trusted=yes] file:$PWD ./" > sources.list
	printf 'Dir::Etc::%s "%s";\n' SourceList "$PWD/sources.list" SourceParts /dev/null > apt.conf
	run env -C "$TOP" APT_CONFIG="$PWD/apt.conf" DINMIDI_CACHE="$PWD/cache" \
		sh -euc '. scripts/cache.sh; newest_kernel amd64 6.12 amd64'
}

# chooses RELEASE [IMAGE'S SUFFIX]
chooses()
{
	choose
	assert_status 0
	assert_eq "linux-headers-$1-amd64 linux-image-$1-amd64${2-}" "$(cut -d ' ' -f 1,2 stdout)"
}

the_newest_release_of_the_series_and_flavour_is_taken()
{
	offer_whole 6.12.99+deb12
	offer_whole 6.12.100+deb12
	offer_whole 6.12.101+deb12-cloud
	offer_whole 6.16.3+deb12
	chooses 6.12.100+deb12
}

an_image_that_has_yet_to_be_signed_is_taken_when_the_old_headers_are_gone()
{
	offer linux-image-6.12-amd64 linux-image-6.12.1+deb12-amd64
	offer linux-image-6.12.1+deb12-amd64
	offer_whole 6.12.2+deb12 -unsigned
	chooses 6.12.2+deb12 -unsigned
}

a_release_that_lacks_a_package_is_passed_over()
{
	offer_whole 6.12.1+deb12
	offer_headers 6.12.2+deb12
	offer linux-image-6.12.2+deb12-amd64
	offer_headers 6.12.3+deb12
	offer linux-headers-6.12.3+deb12-common
	chooses 6.12.1+deb12
}

an_archive_without_a_whole_release_is_an_error()
{
	offer linux-image-6.12.1+deb12-amd64
	choose
	assert_status 1
	assert_stderr 'no 6.12 kernel for amd64 is on offer with its headers'
}

# offer_backport VERSION PART...
offer_backport()
{
	version=$1
	shift
	offer_headers "$version"
	offer "linux-headers-$version-common"
	for part; do
		offer "linux-$part-$version-amd64"
	done
}

the_newest_whole_backport_is_taken()
{
	command -v apt-get > /dev/null || skip 'there is no apt'
	offer_backport 7.3.9+deb13 base binary-unsigned modules
	offer_backport 7.3.10+deb13 base binary-unsigned modules
	offer_backport 7.4.1+deb13 base binary-unsigned
	offer dpkg
	run env -C "$TOP" DINMIDI_CACHE="$PWD/cache" sh -euc ". scripts/cache.sh
		backports_sources() { echo 'deb [trusted=yes] file:$PWD ./'; }; newest_backport"
	assert_status 0
	assert_eq linux-headers-7.3.10+deb13-amd64 "$(cut -d ' ' -f 1 stdout)"
}

# install_kernel RELEASE [IMAGE]: a kernel with headers, in a root of the test's own.
install_kernel()
{
	mkdir -p "root/lib/modules/$1/kernel" "root/usr/src/$1" root/boot
	ln -s "$PWD/root/usr/src/$1" "root/lib/modules/$1/build"
	touch "root/usr/src/$1/Module.symvers"
	echo "$1" > "root/${2:-boot/vmlinuz-$1}"
}

fetch()
{
	run env HOST_ROOT="$PWD/root" DINMIDI_CACHE="$PWD/cache" "$TOP/scripts/fetch" "$@"
}

host_is()
{
	fetch host
	assert_status 0
	assert_eq "$1" "$(cat "$(cat stdout)/vmlinuz")"
	test -f "$(cat stdout)/build/Module.symvers"
	assert_eq '' "$(find cache -lname '/*')"
}

# refused KERNEL MESSAGE
refused()
{
	fetch "$1"
	assert_status 1
	assert_stderr "$2"
}

the_host_kernel_is_the_running_one_unless_another_is_named()
{
	install_kernel "$(uname -r)"
	install_kernel 99.1 lib/modules/99.1/vmlinuz
	host_is "$(uname -r)"
	export HOST_RELEASE=99.1
	host_is 99.1
}

without_the_running_kernel_the_newest_with_headers_is_taken()
{
	install_kernel 99.9
	install_kernel 99.10
	mkdir -p root/lib/modules/99.11/kernel
	host_is 99.10
}

a_host_kernel_that_lacks_a_part_is_refused_with_the_way_out()
{
	refused host 'has no kernel with headers: install linux-headers'
	export HOST_RELEASE=99.1
	refused host 'HOST_RELEASE=99.1: .* has no such kernel'
	install_kernel 99.1
	rm root/boot/vmlinuz-99.1
	refused host 'Linux 99.1 has no image: install'
	rm root/usr/src/99.1/Module.symvers
	refused host 'Linux 99.1 has no headers.*kernel-devel on Fedora'
}

# offers ID VERSION KERNELS
offers()
{
	printf 'ID=%s\nVERSION_ID="%s"\n' "$1" "$2" > os-release
	export OS_RELEASE="$PWD/os-release"
	assert_eq "$3" "$("$TOP/scripts/kernels")"
}

each_system_gets_the_kernels_that_it_can_have()
{
	mkdir bin
	ln -s /bin/false bin/apt-get
	PATH=$PWD/bin:$PATH
	offers debian 12 '6.12 6.1'
	assert_eq host "$(PATH=/nowhere "$TOP/scripts/kernels")"
	offers debian 13 6.12
	refused 6.1 'has no Linux 6.1. Use KERNEL=6.12'
	offers ubuntu 24.04 host
	refused 6.12 'use KERNEL=host'
}

# build_for VERSION PATCHLEVEL: kbuild reads our Kbuild as if its kernel were that one.
build_for()
{
	run env -u MAKEFLAGS -u MAKELEVEL make -s -f "$TOP/Kbuild" --eval 'nothing: ; @:' nothing \
		VERSION="$1" PATCHLEVEL="$2"
}

a_kernel_before_6_1_gets_one_error()
{
	for version in 4.19 5.15 6.0; do
		build_for "${version%.*}" "${version#*.}"
		assert_status 2
		assert_stderr "needs Linux 6.1 or later, and this is $version"
		assert_eq 1 "$(wc -l < stderr)"
	done
	for version in 6.1 6.10 7.0; do
		build_for "${version%.*}" "${version#*.}"
		assert_status 0
	done
}

unset HOST_RELEASE
tap_run a_kernel_before_6_1_gets_one_error
tap_run the_host_kernel_is_the_running_one_unless_another_is_named
tap_run without_the_running_kernel_the_newest_with_headers_is_taken
tap_run a_host_kernel_that_lacks_a_part_is_refused_with_the_way_out
tap_run each_system_gets_the_kernels_that_it_can_have
tap_run the_newest_release_of_the_series_and_flavour_is_taken
tap_run an_image_that_has_yet_to_be_signed_is_taken_when_the_old_headers_are_gone
tap_run a_release_that_lacks_a_package_is_passed_over
tap_run an_archive_without_a_whole_release_is_an_error
tap_run the_newest_whole_backport_is_taken
tap_done
