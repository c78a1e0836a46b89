#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Patches in dumps: inspect, convert, diff and instruments, as a person runs them.
. tests/lib/tap.sh

export DINMIDI_INSTRUMENTS=mine DINMIDI_CONFIG=/dev/null

# dump_of ID [NAME...]: print a dump that is made from the instrument's format.
dump_of()
{
	perl "$TOP/tests/cli/data/make-dump.pl" "$@"
}

# patches FILE FILTER [OPTION...]: what jq makes of the file's patches.
patches()
{
	file=$1 filter=$2
	shift 2
	dinmidi inspect --json "$@" "$file" | jq -c ".patches | $filter"
}

# hex_of FILE OFFSET LENGTH
hex_of()
{
	tail -c +$(($2 + 1)) "$1" | head -c "$3" | basenc --base16 -w 0
}

each_instruments_name_is_found_where_its_format_has_it()
{
	for id in $(dump_of --list); do
		dump_of "$id" Abc1 > dump
		run dinmidi inspect --json dump
		assert_eq "[\"$id\",\"Abc1\",0,0]" "$(jq -c '[.patches[0].instrument, .patches[0].name,
			.warning_count, .incomplete_patches]' stdout)"
	done
}

inspect_lists_patches_by_number_and_name()
{
	dump_of dx7 BRASS 'E.PIANO 1' > bank.syx
	run dinmidi inspect bank.syx
	assert_stdout '^Yamaha DX7.*\(dx7\):$'
	assert_stdout '^  voice   2  E.PIANO 1 +slot 2$'
	assert_eq '[32,"dx7","voice",2,"E.PIANO 1"]' \
		"$(patches bank.syx '[length, (.[1] | .instrument, .kind, .number, .name)]')"
	echo F0 41 30 00 05 "$(printf '00 %.0s' $(seq 18))" F7 > juno
	assert_eq '["juno106",null]' "$(patches juno '[.[0].instrument, .[0].name]')"
	echo F0 7D 01 F7 > other
	assert_eq '[]' "$(patches other .)"
}

a_model_with_anothers_dumps_is_chosen_by_option()
{
	dump_of tx81z Abc > bank.syx
	assert_eq '"dx21"' "$(patches bank.syx '.[0].instrument' --instrument dx100)"
	run dinmidi inspect --instrument m1 bank.syx
	assert_status 4
	assert_stderr 'no message of the Korg M1, but is for the Yamaha TX81Z'
}

# In the bank, every byte of the voice but its name is 5D, whose bits are 101 1101.
one_voice_of_a_dx7_bank_is_unpacked_for_the_edit_buffer()
{
	dump_of dx7 BRASS 'E.PIANO 1' > bank.syx
	dinmidi convert --patch 'e.piano 1' bank.syx voice.syx
	assert_eq 163 "$(wc -c < voice.syx)"
	assert_eq F0430000011B "$(hex_of voice.syx 0 6)"
	assert_eq 5D01030501075D010E5D0B "$(hex_of voice.syx 16 11)"
	assert_eq 5D1D05015D5D5D5D0106055D "$(hex_of voice.syx 139 12)"
	assert_eq 'E.PIANO 1 ' "$(tail -c 12 voice.syx | head -c 10)"
	assert_eq 0 "$(perl -0777 -ne 'print unpack "%7C*", substr $_, 6, 156' voice.syx)"
	dinmidi convert --patch 2 bank.syx - | cmp - voice.syx
}

one_patch_of_a_d50_bank_goes_to_the_edit_buffer_or_to_a_slot()
{
	dump_of d50 One Two Three > bank.syx
	dinmidi convert --patch Two bank.syx edit.syx
	assert_eq $((7 * 74)) "$(wc -c < edit.syx)"
	assert_eq F041001412000000 "$(hex_of edit.syx 0 8)"
	assert_eq F041001412000300 "$(hex_of edit.syx $((6 * 74)) 8)"
	assert_eq '[["Two",null,false]]' "$(patches edit.syx 'map([.name, .slot, .damaged])')"
	dinmidi convert --patch 3 --slot 2 bank.syx slot.syx
	assert_eq F041001412020340 "$(hex_of slot.syx 0 8)"
	dinmidi convert --patch 2-3 --patch One bank.syx three.syx
	assert_eq '[["Two",2],["Three",3],["One",1]]' "$(patches three.syx 'map([.name, .slot])')"
}

a_choice_that_cannot_be_met_writes_nothing()
{
	dump_of dx7 SAME SAME > bank.syx
	while read -r code cause options; do
		# shellcheck disable=SC2086 # they are several words
		run dinmidi convert $options bank.syx out.syx
		assert_status "$code"
		assert_stderr "$cause"
		refute test -e out.syx
	done <<-END
		2 from.1.to.32 --patch 33
		2 no.patch.named --patch NONE
		2 choose.by.number --patch SAME
		13 into.a.slot --patch 1 --slot 3
		2 unknown.instrument --instrument nothing
	END
	printf X | dd of=bank.syx bs=1 seek=20 conv=notrunc
	run dinmidi convert --patch 1 bank.syx out.syx
	assert_status 4
	assert_stderr 'may be damaged'
}

diff_tells_changed_moved_and_renamed_patches_apart()
{
	dump_of dx7 A=1 B=2 C=3 D=4 E=5 > a.syx
	dump_of dx7 A=1 C=3 B=2 NEW=4 E=6 > b.syx
	run dinmidi diff a.syx b.syx
	assert_status 1
	diff - stdout <<-END
		moved    voice 2 "B" -> voice 3 "B"
		moved    voice 3 "C" -> voice 2 "C"
		renamed  voice 4 "D" -> voice 4 "NEW"
		differs  voice 5 "E"
		28 patches are the same.
	END
	run dinmidi diff --json a.syx b.syx
	assert_eq '[false,"renamed","D","NEW"]' \
		"$(jq -c '[.equal, (.changes[2] | .change, .a.name, .b.name)]' stdout)"
}

diff_ignores_the_device_number_but_no_data()
{
	dump_of dx7 A > a.syx
	dinmidi convert a.syx a.txt
	sed '1s/^F0 43 00/F0 43 05/' a.txt > b.txt
	dinmidi diff a.syx b.txt
	echo F0 7D 01 F7 >> b.txt
	run dinmidi diff a.syx b.txt
	assert_status 1
	assert_stdout 'outside the patches'
	run dinmidi diff a.syx missing
	assert_status 4
}

# ticks FILE: those of its events, as midicsv reads them. A tick is a millisecond.
ticks()
{
	midicsv "$1" > csv
	assert_grep 'Header, 0, 1, 500$' csv
	assert_grep 'Tempo, 500000$' csv
	awk -F ', ' '/System_exclusive|Program_c|End_track/ { print $2 }' csv | xargs
}

# The M1 needs 200 ms, and the DX7 50. A byte takes 0.32 ms.
a_midi_file_is_written_with_the_pauses_in_it()
{
	{ printf '\300\005'; dump_of m1 A; dump_of dx7 A; } > in.syx
	dinmidi convert in.syx out.mid
	assert_eq "0 201 $((201 + 5232 + 200)) $((5633 + 1314 + 50))" "$(ticks out.mid)"
	dinmidi convert out.mid - | cmp - in.syx

	dinmidi convert --gap 2000 in.syx slow.mid
	dinmidi convert slow.mid again.mid
	assert_eq "0 2001 9233 10597" "$(ticks again.mid)"
	printf '[pauses]\n42 = 10\n' > conf
	DINMIDI_CONFIG=conf dinmidi convert -f in.syx out.mid
	assert_eq "0 11 5253 6617" "$(ticks out.mid)"
}

an_unknown_ending_gets_a_warning_that_says_what_was_written()
{
	dump_of dx7 A > x.syx
	run dinmidi convert x.syx x.json
	assert_status 0
	assert_stderr 'warning: x.json: written as binary SysEx.*inspect --json'
	cmp x.syx x.json
	assert_eq '' "$(dinmidi convert x.syx Y.SYX 2>&1)"
}

bare_voices_are_wrapped_on_request()
{
	dump_of dx7 A > bank.syx
	tail -c +7 bank.syx | head -c 4096 > bare
	run dinmidi convert bare out.syx
	assert_status 4
	assert_stderr '--instrument dx7'
	dinmidi convert --instrument dx7 bare out.syx
	cmp bank.syx out.syx
}

the_list_says_which_were_checked()
{
	run dinmidi instruments
	assert_stdout '^dx7 +yes +request +Yamaha DX7'
	assert_stdout '^alphajuno +no +panel'
	assert_eq "$(cd "$TOP/instruments" && basename -s .conf -- *.conf)" \
		"$(dinmidi instruments --json | jq -r '.instruments[].id')"
	dinmidi instruments D-50 | grep -q 'sources: .*KnobKraft'
}

the_manuals_example_adds_an_instrument()
{
	mkdir mine
	# shellcheck disable=SC2016 # the backquotes are Markdown's
	sed -n '/^```ini/,/^```$/{/^```$/q;/^```/!p}' "$TOP/Documentation/internals/adding-an-instrument.md" > mine/acme.conf
	echo F0 7D 00 02 05 42 61 73 73 01 02 03 04 13 F7 > dump
	assert_eq '["acme","Bass",6,false]' "$(patches dump '.[0] | [.instrument, .name, .slot, .damaged]')"
	dinmidi convert --edit-buffer dump edit.syx
	assert_eq F07D0001426173730102030413F7 "$(hex_of edit.syx 0 99)"
	dinmidi instruments | grep -q '^acme .*(your file)'
}

a_bad_file_is_named_with_its_line_and_stops_only_its_instrument()
{
	mkdir mine
	printf '[instrument]\nformat = 1\nnmae = Mine\n' > mine/m1.conf
	run dinmidi instruments
	assert_status 4
	assert_stderr "mine/m1.conf: line 3: unknown key 'nmae'"
	dump_of dx7 A > bank.syx
	assert_eq 32 "$(patches bank.syx length)"
	run dinmidi inspect --instrument m1 bank.syx
	assert_status 4
	assert_stderr 'is bad'
}

# Arguments: FILE ID KIND COUNT FIRST SECOND. Each patch is then taken out, and read again.
a_real_dump_gives_its_patches()
{
	need_corpus
	dinmidi convert "$DINMIDI_CORPUS/$1" real.syx
	assert_eq "$2|$4|$5|$6|false" "$(patches real.syx "map(select(.kind == \"$3\")) |
		[.[0].instrument, length, .[0].name, .[1].name, any(.damaged)] | join(\"|\")" | jq -r .)"
	dinmidi convert --patch "$3:1-$4" real.syx taken.syx
	run dinmidi diff --json taken.syx real.syx
	assert_eq "$4" "$(jq '.same_patches + ([.changes[] | select(.change == "moved")] | length)' stdout)"
}

tap_run each_instruments_name_is_found_where_its_format_has_it
tap_run inspect_lists_patches_by_number_and_name
tap_run a_model_with_anothers_dumps_is_chosen_by_option
tap_run one_voice_of_a_dx7_bank_is_unpacked_for_the_edit_buffer
tap_run one_patch_of_a_d50_bank_goes_to_the_edit_buffer_or_to_a_slot
tap_run a_choice_that_cannot_be_met_writes_nothing
tap_run diff_tells_changed_moved_and_renamed_patches_apart
tap_run diff_ignores_the_device_number_but_no_data
tap_run a_midi_file_is_written_with_the_pauses_in_it
tap_run an_unknown_ending_gets_a_warning_that_says_what_was_written
tap_run bare_voices_are_wrapped_on_request
tap_run the_list_says_which_were_checked
tap_run the_manuals_example_adds_an_instrument
tap_run a_bad_file_is_named_with_its_line_and_stops_only_its_instrument
while IFS='|' read -r file id kind count first second; do
	tap_run a_real_dump_gives_its_patches "$file" "$id" "$kind" "$count" "$first" "$second"
done <<'END'
instruments/bass-station-2-bank.syx|bassstation2|patch|128|Anabass 1|Pulse Sync
instruments/d10-bank.syx|d10|tone|64|2 BIG Synt|Again
instruments/d50-bank.syx|d50|patch|64|SOUNDTRACK II|DECEPTICON
instruments/dw8000-bank.syx|dw8000|program|64||
instruments/dx7-bank.syx|dx7|voice|32|SYN-LEAD 2|SYN-LEAD 3
instruments/dx7-top-bits.syx|dx7|voice|32|[      [ ]|LEADSYN 2
instruments/esq1-program.syx|esq1|program|1|RADZIC|
instruments/fs1r-performances.syx|fs1r|performance|129|Zap !|Teck Hook
instruments/juno106-bank.syx|juno106|patch|128||
instruments/jv1080-patch.syx|jv1080|patch|1|Super JV Pad|
instruments/jx8p-bank.syx|jx8p|tone|32| PIANO 1| PIANO 2
instruments/k5000-bank.syx|k5000|single|40|DaLead|Dinosaur
instruments/m1-bank.syx|m1|program|100|Grandbient|FreshHeir
instruments/microwave-card.syx|microwave|sound|65|Real Bd       CB|808 Bd 1      CB
instruments/ms2000-all.mid|ms2000|program|128|Trance Solo|Pulsator
instruments/prophet08-bank.syx|prophet08|program|256|Wagnerian|Tom Sawyer
instruments/tx81z-bank.syx|tx81z|voice|32| \ ISAO \|< DS 11 >
instruments/wavestation-all.syx|wavestation|patch|35|Stringency|Bass Attack
instruments/wavestation-all.syx|wavestation|performance|50|Frippertronics|Mt. Everest
syx/kawai-k1-single.syx|k1|single|1|Rim+Snare|
syx/oberheim-matrix1000-bank0.syx|matrix1000|patch|100|BNK0: 00|BNK0: 01
END
tap_done
