# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# In the guest: run the test programs that are given, and after each, see what it left behind.

reports='WARNING:|BUG:|Oops|UBSAN:|INFO: (task|trying|possible)|ODEBUG:|rcu: INFO|kernel BUG'
reports="$reports|invoked oom-killer"

check_kernel_log()
{
	/run/busybox dmesg -c > /run/dmesg || echo "# fault the kernel's log cannot be read"
	[ -z "${VERBOSE-}" ] || sed 's/^/# /' /run/dmesg
	if grep -Eq "$reports" /run/dmesg; then
		grep -E -B 5 -A 150 -m 3 "$reports" /run/dmesg | sed 's/^/# /'
		echo "# fault the kernel reported $(grep -E -m 1 "$reports" /run/dmesg)"
	fi
}

check_leaks()
{
	leaks=/sys/kernel/debug/kmemleak
	[ -e $leaks ] || return 0
	# An object is reported when it is 5 s old, and two scans have found it unchanged.
	echo scan > $leaks
	sleep 5
	echo scan > $leaks || echo '# fault kmemleak has turned itself off'
	if grep -q . $leaks; then
		head -n 80 $leaks | sed 's/^/# /'
		echo '# fault kmemleak found a leak'
		echo clear > $leaks
	fi
}

unload()
{
	# What a test left running has its name in the environment, whoever its parent now is.
	grep -lzxs "UNDER_TEST=$1" /proc/[0-9]*/environ | cut -d / -f 3 | xargs -r kill -9
	tries=$((100 * SLOWDOWN))
	while [ -e /sys/module/snd_dinmidi/initstate ] && ! rmmod snd_dinmidi 2> /dev/null; do
		if [ $((tries -= 1)) = 0 ]; then
			echo '# fault the module cannot be unloaded afterwards'
			return
		fi
		sleep 0.1
	done
}

for test; do
	fresh_start
	UNDER_TEST=$test tests/lib/run-one "$test"
	unload "$test"
	check_kernel_log
done
check_leaks
