# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The kernel that is installed on this machine. $HOST_RELEASE names one of several, and $HOST_ROOT
# is a folder to look in instead of /.

host_modules=${HOST_ROOT-}/lib/modules

has_headers()
{
	[ -f "$host_modules/$1/build/Module.symvers" ]
}

no_headers()
{
	die "$1: install linux-headers-\$(uname -r) on Debian or Ubuntu, kernel-devel on Fedora," \
		"or linux-headers on Arch"
}

newest_with_headers()
{
	for folder in "$host_modules"/*; do
		! has_headers "${folder##*/}" || echo "${folder##*/}"
	done | sort -V | tail -n 1 | grep .
}

# A container has no files of the running kernel, and nor has a machine that was just upgraded.
host_release()
{
	release=${HOST_RELEASE:-$(uname -r)}
	if [ -d "$host_modules/$release/kernel" ]; then
		has_headers "$release" || no_headers "Linux $release has no headers in $host_modules/$release/build"
	elif [ -n "${HOST_RELEASE-}" ]; then
		die "HOST_RELEASE=$release: $host_modules has no such kernel"
	else
		release=$(newest_with_headers) || no_headers "$host_modules has no kernel with headers"
	fi
	echo "$release"
}

# host_image RELEASE: Fedora and Arch keep it with the modules, and Debian and Ubuntu in /boot.
host_image()
{
	image=$host_modules/$1/vmlinuz
	[ -e "$image" ] || image=${HOST_ROOT-}/boot/vmlinuz-$1
	[ -e "$image" ] || die "Linux $1 has no image: install $image, or name another kernel with HOST_RELEASE"
	[ -r "$image" ] || die "$image cannot be read: allow that with 'sudo chmod a+r $image'"
	echo "$image"
}

# link_host_kernel RELEASE IMAGE: lay it out like a kernel that was fetched. The links are relative,
# since the guest's init finds the host's files under /host.
link_host_kernel()
{
	mkdir -p lib/modules
	ln -sr "$2" vmlinuz
	ln -sr "$host_modules/$1" "lib/modules/$1"
	ln -sr "$host_modules/$1/build" build
}
