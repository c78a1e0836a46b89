# SPDX-License-Identifier: GPL-2.0-or-later
# Reads the files HOST.BOARD.CLOCK.MEASUREMENT, "native" and "guest". Prints the table, and writes the
# file that the variable tsv names.

BEGIN {
	target["wire_use_percent"] = 99.5
	target["round_trip_over_baseline_us"] = 600
	target["clock_behind_dump_us"] = 500
	target["steady_delay_us"] = 3000
	target["steady_out_jitter_us"] = 100
	target["steady_in_jitter_us"] = 100
	target["steady_clock_jitter_us"] = 100
	target["guest_latency_ratio"] = 1.1
	target["interrupts_off_us"] = 100
	column_count = split("atmega16 uno loaded microframes", columns)
}

function more_is_better(name)
{
	return name ~ /wire_use/
}

function is_worse(name, a, b)
{
	return more_is_better(name) ? a < b : a > b
}

function keep_worst(name, value)
{
	if (!(name in worst) || is_worse(name, value, worst[name]))
		worst[name] = value
}

function shown(name)
{
	if (!(name in worst))
		return ""
	return sprintf(name ~ /percent|ratio|per_byte/ ? "%.2f" : "%.0f", worst[name])
}

function verdict(name)
{
	if (!(name in target))
		return ""
	return sprintf("%s %-4s %s", more_is_better(name) ? ">=" : "<=", target[name],
		       is_worse(name, worst[name], target[name]) ? "MISSED" : "met")
}

function row(name, part,    i, line)
{
	line = sprintf("%-36s %8s  %-14s", name, shown(name), verdict(name))
	printf "%s\t%s\n", name, shown(name) > tsv
	for (i = 1; i <= column_count && part == "simulated"; i++) {
		line = line sprintf(" %*s", length(columns[i]) + 2, shown(columns[i] "_" name))
		if ((columns[i] "_" name) in worst)
			printf "%s_%s\t%s\n", columns[i], name, shown(columns[i] "_" name) > tsv
	}
	sub(/ +$/, "", line)
	print line
}

$1 == "figure" {
	file = FILENAME
	sub(/.*\//, "", file)
	split(file, run, ".")
	if (!($2 in part_of))
		names[++count] = $2
	part_of[$2] = file ~ /\./ ? "simulated" : file
	if (run[1] == "quiet")
		keep_worst(run[2] "_" $2, $3 + 0)
	keep_worst(run[1] == "quiet" || file !~ /\./ ? $2 : run[1] "_" $2, $3 + 0)
}

function print_part(part, heading,    n)
{
	for (n = 1; n <= count; n++) {
		if (part_of[names[n]] != part)
			continue
		if (heading)
			print "\n" heading
		heading = ""
		row(names[n], part)
	}
}

END {
	heading = sprintf("%-36s %8s  %-14s", "simulated", "worst", "target")
	for (i = 1; i <= column_count; i++)
		heading = heading "   " columns[i]
	print_part("simulated", heading)
	print_part("native", "on this processor")
	print_part("guest", "in the guest")
}
