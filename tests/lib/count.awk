# SPDX-License-Identifier: GPL-2.0-or-later
# Pass on the output of tests/lib/run-one, and end it with the slowest programs, the failures and the
# totals. A program also fails if it crashes, runs out of time, or stops short of its plan.

function failure(what)
{
	failures[++failed] = program ": " what
	failed_here++
}

function check_ended()
{
	if (running)
		failure("it never ended")
	running = 0
}

function print_slowest(count,    name, slowest)
{
	print "The slowest programs:"
	for (; count && ended; count--) {
		slowest = ""
		for (name in seconds)
			if (slowest == "" || seconds[name] > seconds[slowest])
				slowest = name
		printf "%6d s  %s\n", seconds[slowest], slowest
		delete seconds[slowest]
		ended--
	}
}

NF { print; fflush() }

/^# begin / {
	check_ended()
	program = substr($0, 9)
	running = 1
	plan = -1
	results = failed_here = 0
}

/^# boot / {
	check_ended()
	program = substr($0, 3)
}

/^# fault / { failure(substr($0, 9)) }
/^1\.\.[0-9]+/ { plan = substr($1, 4) + 0 }
/^(not )?ok( |$)/ { results++ }
/^ok .*# SKIP/ { skipped++; next }
/^ok( |$)/ { passed++ }

/^not ok( |$)/ {
	sub(/^not ok [0-9]* */, "")
	failure($0)
}

/^# end / {
	ended += !(program in seconds)
	seconds[program] += $5
	if ($3 == 124 || $3 == 137)
		failure("it ran out of time")
	else if (plan < 0)
		failure("it ended with code " $3 " and no plan")
	else if (results != plan)
		failure("it gave " results " of " plan " results")
	else if ($3 != 0 && !failed_here)
		failure("it ended with code " $3)
	running = 0
}

END {
	check_ended()
	if (!passed && !failed && !skipped)
		failures[++failed] = "no test ran"
	print ""
	if (ended > 1)
		print_slowest(10)
	for (i = 1; i <= failed; i++)
		print "FAILED " failures[i]
	printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
	exit failed > 0
}
