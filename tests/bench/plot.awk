# SPDX-License-Identifier: GPL-2.0-or-later
# Draws the lines "delay SERIES MICROSECONDS" as SVG. Each stroke spans the smallest and the largest
# of 100 messages, so the height of a band is its jitter. The series in the class-compliant cable's
# files get "class_" in front of their names.

BEGIN {
	BATCH = 100
	WIDTH = 200
	HEIGHT = 280
	TOP_US = 4000
}

$1 == "delay" {
	if (FILENAME ~ /\.class\.[^\/]*$/)
		$2 = "class_" $2
	batch = int(count[$2] / BATCH)
	count[$2]++
	if (!(($2, batch) in low) || $3 < low[$2, batch])
		low[$2, batch] = $3
	if (!(($2, batch) in high) || $3 > high[$2, batch])
		high[$2, batch] = $3
}

function height_of(us)
{
	return HEIGHT - HEIGHT * (us < 0 ? 0 : us > TOP_US ? TOP_US : us) / TOP_US
}

# The two series of a panel take turns, so that neither hides the other.
function band(series, colour, label, turn,    batches, i)
{
	batches = int(count[series] / BATCH)
	printf "<path stroke=\"%s\" stroke-linecap=\"square\" d=\"", colour
	for (i = 0; i < batches; i++)
		printf "M%.1f %.1fV%.1f", (i + turn / 2) * WIDTH / batches,
		       height_of(low[series, i]), height_of(high[series, i])
	print "\"/>"
	printf "<text y=\"%d\" fill=\"%s\">%s</text>\n", HEIGHT + 20 + 16 * turn, colour, label
}

function panel(title, first, first_label, second, second_label,    us)
{
	printf "<g transform=\"translate(%d 64)\">\n", 56 + (WIDTH + 24) * panels++
	printf "<text y=\"-12\" font-weight=\"bold\">%s</text>\n", title
	for (us = 0; us <= TOP_US; us += 1000) {
		printf "<path stroke=\"#ddd\" d=\"M0 %dh%d\"/>\n", height_of(us), WIDTH
		if (panels == 1)
			printf "<text x=\"-42\" y=\"%d\">%d ms</text>\n", height_of(us) + 4, us / 1000
	}
	band(first, "#c60", first_label, 0)
	band(second, "#06b", second_label, 1)
	print "</g>"
}

END {
	print "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"950\" height=\"400\"",
	      "font-family=\"sans-serif\" font-size=\"12\">"
	print "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>"
	print "<text x=\"14\" y=\"24\" font-size=\"15\">The simulated delays of a Leonardo, for",
	      "10,000 notes from left to right. A thinner band means less jitter.</text>"
	cable = "as a class-compliant cable"
	steady = "with dinmidi, in steady mode"
	panel("Notes to MIDI OUT", "class_plain_out", cable, "steady_out", steady)
	panel("Scheduled notes to MIDI OUT", "class_scheduled_out", cable, "scheduled_out", steady)
	panel("Notes from MIDI IN", "class_plain_in", cable, "steady_in", steady)
	panel("Round trip from OUT to IN", "class_round_trip", cable,
	      "round_trip", "with dinmidi, in plain mode")
	print "</svg>"
}
