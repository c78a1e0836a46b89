# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# For tests of a card with several ports. What port N plays is in the file heard-N.

# start_module DEVICE: a sound module with 16 ports; see tests/guest/tools/to_host.c.
start_module()
{
	spawn to_host "/dev/far/$1"
	wait_for 10 test -e ready
}

# port_heard N HEX: it has had exactly this.
port_heard()
{
	[ "$(od -An -v -tx1 "heard-$1" | tr -d ' \n')" = "$2" ]
}

# port_ends N PATTERN: what it has had ends so.
port_ends()
{
	od -An -v -tx1 "heard-$1" | tr -d ' \n' | grep -Eq -e "($2)\$"
}

# says PORT FILTER VALUE: what jq's filter finds in the status of that port.
says()
{
	[ "$(dinmidi status -p "$1" --json 2> /dev/null | jq -r ".interfaces[0] | $2")" = "$3" ]
}

# has_seq_port NAME: aconnect lists it.
has_seq_port()
{
	aconnect -l | grep -Eq "^ +[0-9]+ '$1 *'"
}

# links CLIENT: its connections, as lines such as "9 To 14:0".
links()
{
	aconnect -l | awk -v name="'$1'" '
		/^client/ { ours = index($0, name) }
		/^ +[0-9]+ / { port = $1 }
		ours && /Connect/ { sub(":", "", $2); print port, $2, $3 }'
}

# is_linked CLIENT LINE
is_linked()
{
	links "$1" | grep -qx "$2"
}
