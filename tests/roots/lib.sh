# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# For the tests that run inside a root. It goes with tap.sh.

# user_make ARGUMENT...: make as a user types it. The output also stays in /root/make-GOAL.log.
user_make()
{
	log=/root/make-$1.log
	env -u BUILD -u ONLY -u T -u LC_ALL make -C "$TOP" "$@" > "$log" 2>&1 && return
	tail -n 80 "$log"
	return 1
}

installed()
{
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2> /dev/null)" = installed ]
}

# needs_bare_root PACKAGE: skip the test if an earlier run in this root has installed that.
needs_bare_root()
{
	! installed "$1" || skip 'this root is no longer bare'
}

apt_install()
{
	apt-get -qq update
	apt-get -qq -y --no-install-recommends install "$@" > apt.log || fail "$(tail -n 40 apt.log)"
}

# The release of the kernel whose headers are installed.
root_kernel()
{
	basename "$(dirname /lib/modules/*/build)"
}

the_demo_plays()
{
	user_make demo
}

the_tests_pass()
{
	user_make test T="$T"
	assert_grep '^[1-9][0-9]* passed, 0 failed' "$log"
	note "${T:+T=$T: }$(grep '^[0-9]* passed, ' "$log")"
}

assert_dkms_has_the_module()
{
	dkms status -k "$(root_kernel)" > listed
	assert_grep '^dinmidi/.*: installed' listed
	modinfo -k "$(root_kernel)" -F vermagic snd-dinmidi > built-for
	assert_eq "$(root_kernel)" "$(cut -d ' ' -f 1 built-for)"
}

assert_nothing_is_installed()
{
	assert_eq '' "$(dkms status)"
	refute modinfo -k "$(root_kernel)" snd-dinmidi
	assert_eq '' "$(find /etc /lib/ /usr /var/lib/dkms -xdev -name '*dinmidi*')"
}
