# SPDX-License-Identifier: GPL-2.0-or-later
# Turns a guide into a shell script for tests/lib/guide.sh. Command number N goes to the file
# N.command, and the output that the guide shows for it to N.shown.

function refuse(why)
{
	print FILENAME ":" FNR ": " why > "/dev/stderr"
	exit 1
}

fence && /^```$/ {
	if (fence == "console")
		print "end_of_block"
	fence = ""
	next
}

fence == "console" && /^\$ / {
	print substr($0, 3) > (++commands ".command")
	printf "" > (commands ".shown")
	print "try_command " commands " " FNR
	next
}

fence == "console" {
	print > (commands ".shown")
}

fence {
	next
}

/^ *```/ {
	fence = $0 == "```" ? "plain" : substr($0, 4)
	if (fence !~ /^(console|ini|dts)$/ && before !~ /^<!-- not run: .+ -->$/)
		refuse("make this a console block, or say in a comment before it why it is not run")
}

/^<!-- test: .+ -->$/ {
	print substr($0, 12, length($0) - 15)
}

NF {
	before = $0
}
