# SPDX-License-Identifier: GPL-2.0-or-later
# Reads the files HOST.INTERFACE.CLOCK.MEASUREMENT, "mega", "native" and "guest". Prints the table, and
# writes the file that the variable tsv names.
#
# A figure's plain name stands for the worst of our boards on a quiet host. One interface or another
# host puts its own name in front, as in uno_16u2_steady_jitter_us or loaded_class_plain_in_jitter_us.

BEGIN {
	target["wire_use_percent"] = 99.5
	target["round_trip_over_baseline_us"] = 600
	target["clock_behind_dump_us"] = 500
	target["alone_route_delay_us"] = 1000
	target["steady_delay_us"] = 3000
	target["steady_out_jitter_us"] = 32
	target["steady_in_jitter_us"] = 50
	target["steady_clock_jitter_us"] = 32
	target["scheduled_out_jitter_us"] = 50
	target["delayed_out_jitter_us"] = target["delayed_clock_jitter_us"] = 32
	target["uno_16u2_steady_jitter_us"] = 100
	target["uno_16u2_steady_late_messages"] = 0
	target["leonardo_steady_delay_us"] = 1500
	target["leonardo_round_trip_over_class_us"] = 100
	target["mega_wire_use_percent"] = target["polling_mega_wire_use_percent"] = 99
	target["mega_clock_behind_dumps_us"] = target["polling_mega_clock_behind_dumps_us"] = 500
	target["ports_skew_us"] = 32
	target["guest_latency_ratio"] = 1.1
	target["interrupts_off_us"] = 100
	# These have columns and targets of their own, and do not count towards the worst.
	apart["uno_16u2"] = apart["mega_16u2"] = apart["class"] = 1
	column_count = split("atmega16 uno leonardo uno_16u2 mega_16u2 class " \
			     "loaded loaded_class microframes", columns)
}

function more_is_better(name)
{
	return name ~ /wire_use/
}

function is_worse(name, a, b)
{
	return more_is_better(name) ? a < b : a > b
}

function keep_worst(name, part, value)
{
	if (!(name in worst)) {
		names[++count] = name
		part_of[name] = part
		worst[name] = value
	}
	if (is_worse(name, value, worst[name]))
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

function cell(column, text)
{
	return sprintf(" %*s", length(column) < 7 ? 8 : length(column) + 1, text)
}

function row(name, part,    i, line)
{
	line = sprintf("%-36s %8s  %-14s", name, shown(name), verdict(name))
	for (i = 1; i <= column_count && part == "simulated"; i++)
		line = line cell(columns[i], shown(columns[i] "_" name))
	sub(/ +$/, "", line)
	print line
}

$1 == "figure" {
	file = FILENAME
	sub(/.*\//, "", file)
	if (split(file, run, ".") == 1) {
		keep_worst($2, file, $3 + 0)
		next
	}
	host = run[1] == "quiet" ? "" : run[1] "_"
	if (!(run[2] in apart))
		keep_worst(host $2, host ? "" : "simulated", $3 + 0)
	name = host run[2] "_" $2
	keep_worst(name, name in target ? "interface" : "", $3 + 0)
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
		heading = heading cell(columns[i], columns[i])
	print_part("simulated", heading)
	print_part("interface", "simulated, for one interface")
	print_part("mega", "simulated, for the Mega behind its ATmega16U2")
	print_part("native", "on this processor")
	print_part("guest", "in the guest")
	for (n = 1; n <= count; n++)
		printf "%s\t%s\n", names[n], shown(names[n]) > tsv
}
