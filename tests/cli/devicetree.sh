#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The binding and the Raspberry Pi overlay, judged by dtc and dt-schema.
. tests/lib/tap.sh

bindings=$TOP/Documentation/devicetree/bindings
binding=$bindings/sound/serial-midi.yaml
overlay=$TOP/driver/dinmidi-overlay.dts

# board [NODE]: make board.dtb, a tree with one UART.
board()
{
	echo "/dts-v1/; / { uart0: serial { status = \"disabled\"; ${1-} }; };" | dtc -@ -o board.dtb
}

# complaints DTB: what the binding has against a tree. dt-validate's exit code does not tell.
complaints()
{
	dt-validate -s "$bindings" -l serial-midi "$1" 2>&1
}

the_binding_is_a_valid_schema_and_its_examples_obey_it()
{
	need_tool dtc
	need_tool dt-schema
	dt-doc-validate -u "$bindings" "$binding" > warnings 2>&1
	assert_eq '' "$(cat warnings)"
	dt-extract-example "$binding" | dtc -q -o examples.dtb
	assert_eq 115200 "$(fdtget examples.dtb /example-1/serial/midi current-speed)"
	assert_eq '' "$(complaints examples.dtb)"
}

the_binding_refuses_a_misspelt_property()
{
	need_tool dtc
	need_tool dt-schema
	board 'midi { compatible = "serial-midi"; baud = <31250>; };'
	complaints board.dtb > found
	assert_grep "midi: 'baud'" found
}

the_overlay_compiles_cleanly_and_gives_the_uart_a_node_at_31250()
{
	need_tool dtc
	dtc -@ -o dinmidi.dtbo "$overlay" 2> warnings
	assert_eq '' "$(cat warnings)"
	board
	fdtoverlay -i board.dtb -o booted.dtb dinmidi.dtbo
	assert_eq okay "$(fdtget booted.dtb /serial status)"
	assert_eq serial-midi "$(fdtget booted.dtb /serial/midi compatible)"
	assert_eq 31250 "$(fdtget booted.dtb /serial/midi current-speed)"
}

the_overlay_obeys_the_binding()
{
	need_tool dtc
	need_tool dt-schema
	dtc -@ -o dinmidi.dtbo "$overlay"
	board
	fdtoverlay -i board.dtb -o booted.dtb dinmidi.dtbo
	assert_eq '' "$(complaints booted.dtb)"
}

tap_run the_binding_is_a_valid_schema_and_its_examples_obey_it
tap_run the_binding_refuses_a_misspelt_property
tap_run the_overlay_compiles_cleanly_and_gives_the_uart_a_node_at_31250
tap_run the_overlay_obeys_the_binding
tap_done
