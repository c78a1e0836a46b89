# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The cache: Debian's packages, downloaded and unpacked but never installed.

cache=${DINMIDI_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/dinmidi}

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

# cached NAME COMMAND...: unless the entry exists, run COMMAND in an empty folder that becomes it.
# An entry appears whole or not at all, and only one process makes it.
cached()
{
	[ -d "$cache/$1" ] && return
	mkdir -p "$cache"
	(
		entry=$cache/$1
		shift
		flock 9
		[ -d "$entry" ] && exit
		echo "  FETCH   $entry" >&2
		rm -rf "$entry.part"
		mkdir "$entry.part"
		cd "$entry.part" || exit
		"$@" >&2
		mv "$entry.part" "$entry"
	) 9> "$cache/$1.lock"
}

# private_apt ARCH PROGRAM ARGUMENT...: apt with the machine's sources and a state of its own, so
# that it needs no root and can look at another architecture. "backports" may stand for ARCH here
# and below. It is amd64, from Debian 13 and its backports whatever this machine runs.
private_apt()
{
	apt_arch=$1 apt_state=$cache/apt-$1 apt_program=$2
	shift 2
	if [ "$apt_arch" = backports ]; then
		apt_arch=amd64
		set -- -o Dir::Etc::SourceList="$apt_state/sources.list" -o Dir::Etc::SourceParts=- "$@"
	fi
	"$apt_program" -o APT::Architecture="$apt_arch" -o APT::Architectures="$apt_arch" \
		-o Dir::State="$apt_state" -o Dir::Cache="$apt_state" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o Dir::State::status=/dev/null \
		-o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none "$@"
}

backports_sources()
{
	update_lists amd64
	# shellcheck disable=SC2016
	mirror=$(private_apt amd64 apt-get indextargets --format '$(REPO_URI)' \
		 'Identifier: Packages' 'Label: Debian' | head -n 1)
	[ -n "$mirror" ] || die "none of apt's sources is a mirror of Debian"
	for suite in trixie trixie-backports; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
	done
}

# Debian soon drops an old kernel from its mirrors, so lists older than an hour are fetched again.
update_lists()
(
	state=$cache/apt-$1
	mkdir -p "$state/lists/partial" "$state/archives/partial"
	exec 8> "$state.lock"
	flock 8
	[ -n "$(find "$state" -maxdepth 1 -name updated -mmin -60)" ] && exit
	[ "$1" != backports ] || backports_sources > "$state/sources.list"
	# A source that has nothing to do with Debian may fail. A package that is missing says so.
	private_apt "$1" apt-get -qq -o Acquire::Retries=0 update 2> "$state/update.log" || true
	private_apt "$1" apt-cache show dpkg > /dev/null ||
		die "cannot read Debian's package lists: $(cat "$state/update.log")"
	touch "$state/updated"
)

# depends ARCH PACKAGE PATTERN: print the package's dependencies whose names match.
depends()
{
	private_apt "$1" apt-cache depends "$2" | sed -n 's/^ *Depends: //p' | grep "$3"
}

# first_on_offer ARCH PACKAGE...: print the first of the packages that can be had.
first_on_offer()
(
	arch=$1
	shift
	for package; do
		private_apt "$arch" apt-cache pkgnames "$package" | grep -xF "$package" && exit
	done
)

# newest_kernel ARCH SERIES FLAVOUR: print the packages of its headers, its image, its common
# headers and amd64's kbuild. Debian publishes them apart, and the meta-packages and signed images
# come last: after an update those can name headers that are gone. So take the newest whole set.
newest_kernel()
{
	update_lists "$1"
	update_lists amd64
	for headers in $(private_apt "$1" apt-cache pkgnames "linux-headers-$2." |
			 grep -E "\.[0-9]+(-[0-9]+|\+deb[0-9]+)-$3\$" | sort -rV); do
		image=linux-image-${headers#linux-headers-}
		image=$(first_on_offer "$1" "$image" "$image-unsigned") &&
			common=$(depends "$1" "$headers" '^linux-headers-.*-common') &&
			kbuild=$(depends "$1" "$headers" '^linux-kbuild-') &&
			kbuild=$(first_on_offer amd64 "$kbuild") &&
			echo "$headers $image $common $kbuild" && return
	done
	die "no $2 kernel for $3 is on offer with its headers:" \
		"apt needs Debian's main and security sources"
}

# newest_backport: print the packages of the newest whole kernel in backports, its headers first.
newest_backport()
{
	update_lists backports
	names=$(private_apt backports apt-cache pkgnames linux-)
	for version in $(echo "$names" | sed -n 's/^linux-kbuild-//p' | sort -rV); do
		set -- "linux-headers-$version-amd64" "linux-headers-$version-common" \
			"linux-kbuild-$version" "linux-base-$version-amd64" \
			"linux-binary-unsigned-$version-amd64" "linux-modules-$version-amd64"
		printf '%s\n' "$@" | grep -qvxF "$names" || { echo "$@"; return; }
	done
	die "Debian's backports have no kernel on offer with its headers"
}

# unpack ARCH PACKAGE...: download packages and unpack them in the current folder.
unpack()
{
	unpack_arch=$1
	shift
	update_lists "$unpack_arch"
	private_apt "$unpack_arch" apt-get -qq download "$@"
	for deb in ./*.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
}
