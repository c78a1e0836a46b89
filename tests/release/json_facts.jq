# SPDX-License-Identifier: GPL-2.0-or-later
# Print a fact for each value in the input: its path and the value, or its path and type where
# the value may differ from run to run or from release to release.

def varies:
	test("\\.(text|remedy|failure|warnings\\[\\]|ok|problems|pid|card|baud|out_queued|bpm|thru)$") or
	test("\\.(choices|meaning|queued_s|reset_cause|load_percent)$|\\.activity\\.") or
	test("(_us|_version|time_s|daemon\\.version|histogram\\[\\]\\.count|\\.tty)$") or
	test("\\.counters\\.|^latency: json\\.(count|lost)$");

# An element is known by its name, not by its place, so that a list may grow.
def known_by:
	(objects | .name // .slot // .id // .number // .key) // "";

def facts($path):
	if type == "object" then
		"\($path) is object", (keys_unsorted[] as $key | .[$key] | facts("\($path).\($key)"))
	elif type == "array" then
		"\($path) is array", (.[] | facts("\($path)[\(known_by)]"))
	elif $path | varies then
		"\($path) is \(type)"
	else
		"\($path) = \(tojson)"
	end;

# The monitor prints an object for each line.
((objects | select(.direction) | "(\(.direction) \(.type))") // "") as $line |
facts("\(input_filename | sub("\\.[a-z]*$"; "")): json\($line)")
