#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What is built and flashed. No chip is written.
. tests/lib/tap.sh

flash()
{
	MAKEFLAGS='' make -s -C "$TOP" BUILD="$BUILD" -o "$BUILD/firmware/atmega16.hex" \
		-o "$BUILD/firmware/uno.hex" -o "$BUILD/firmware/nano.hex" \
		-o "$BUILD/firmware/leonardo.hex" -o "$BUILD/firmware/mega.hex" flash AVRDUDE=echo "$@"
}

# fuse NAME...: the byte in which these are programmed, by avr-libc's names for the ATmega16.
fuse()
{
	value=$(echo "#include <avr/io.h>
		0xff$(printf ' & FUSE_%s' "$@")" | avr-gcc -mmcu=atmega16 -E -P - | tail -n 1)
	printf '0x%02x' $(($(echo "$value" | sed 's/(unsigned char)//g')))
}

the_atmega16_gets_a_crystal_a_brown_out_detector_and_no_jtag()
{
	run flash BOARD=atmega16
	assert_stdout '-p m16 -c usbasp .*-U flash:w:[^ ]*/atmega16.hex:i'
	assert_stdout "-U hfuse:w:$(fuse SPIEN CKOPT EESAVE BOOTSZ1 BOOTSZ0):m"
	assert_stdout "-U lfuse:w:$(fuse BODLEVEL BODEN):m"
}

the_uno_keeps_its_fuses_and_boot_loader()
{
	run flash BOARD=uno PORT=/dev/ttyUSB3
	assert_stdout '-p m328p -c arduino -P /dev/ttyUSB3 -D -U flash:w:[^ ]*/uno.hex:i$'
	run flash BOARD=due
	assert_status 2
	assert_stderr "no board 'due'"
}

a_nano_s_speed_can_be_chosen_and_a_leonardo_is_first_asked_for_its_boot_loader()
{
	run flash BOARD=nano BAUD=57600
	assert_stdout '-p m328p -c arduino -P /dev/ttyUSB0 -b 57600 -D -U flash:w:[^ ]*/nano.hex:i$'
	run flash -n BOARD=leonardo PORT=port
	assert_stdout '^stty -F port 1200 hupcl'
	assert_stdout '-p m32u4 -c avr109 -P port -D -U flash:w:[^ ]*/leonardo.hex:i *$'
}

# ids VARIABLE=VALUE...: builds the Leonardo's image, and prints those in its device descriptor.
ids()
{
	MAKEFLAGS='' make -s -C "$TOP" BUILD="$PWD" "$PWD/firmware/leonardo.bin" "$@"
	od -An -v -tx1 firmware/leonardo.bin | tr -d ' \n' | sed 's/.*12010002ef020110\(.\{8\}\).*/\1/'
}

the_leonardo_s_usb_ids_are_a_build_s_to_choose()
{
	assert_eq 09120100 "$(ids)"
	assert_eq 3412cdab "$(ids USB_VENDOR=1234 USB_PRODUCT=abcd)"
}

avrdude_knows_the_chips_and_programmers()
{
	need_tool avrdude
	avrdude -p '?' > parts 2>&1 || true
	avrdude -c '?' > programmers 2>&1 || true
	for board in atmega16 uno nano leonardo mega; do
		# shellcheck disable=SC2046
		set -- $(flash BOARD="$board" PORT=no-such-port)
		assert_grep "^ *$2 " parts
		assert_grep "^ *$4 " programmers
	done
}

ftdi_eeprom_reads_the_configuration()
{
	need_tool ftdi_eeprom
	run ftdi_eeprom --device s:0x0403:0x6001:no-such-chip --build-eeprom \
		"$TOP/firmware/ftdi_eeprom.conf"
	assert_grep 'no-such-chip|Failed to allocate' stdout
	refute grep ftdi_eeprom.conf: stderr
	assert_grep '^product="DINMIDI"$' "$TOP/firmware/ftdi_eeprom.conf"
}

# 600 bytes of variables, and 300 of stack in a function that main() calls.
the_build_fails_when_the_program_does_not_fit()
{
	cat > large.c <<-'EOF'
		volatile char variables[600];
		__attribute__((noinline)) void deep(void) { volatile char s[200]; s[0] = variables[0]; }
		__attribute__((noinline)) void down(void) { volatile char s[100]; deep(); s[0] = 0; }
		int main(void) { for (;;) down(); }
	EOF
	avr-gcc -mmcu=atmega16 -O2 -o large.elf large.c
	"$TOP/firmware/fits" large.elf 16384 930
	run "$TOP/firmware/fits" large.elf 16384 900
	assert_status 1
	assert_stderr 'needs 9[01][0-9] bytes of RAM, and there is room for 900'
	run "$TOP/firmware/fits" large.elf 100 930
	assert_status 1
	assert_stderr 'bytes of flash'

	echo '__attribute__((signal)) void __vector_1(void) { volatile char s[50]; s[0] = 0; }' >> large.c
	avr-gcc -mmcu=atmega16 -O2 -o large.elf large.c
	run "$TOP/firmware/fits" large.elf 16384 930
	assert_stderr 'needs 9[67][0-9] bytes of RAM'
}

# needed CHIP: the bytes of RAM that calls.c needs there.
needed()
{
	avr-gcc "-mmcu=$1" -O2 -o calls.elf calls.c
	"$TOP/firmware/fits" calls.elf 16384 0 2>&1 | sed -n 's/.*needs \([0-9]*\) bytes of RAM.*/\1/p'
}

# One variable, and five return addresses: those of main(), two calls, and a handler's two.
a_return_address_has_three_bytes_on_the_mega()
{
	cat > calls.c <<-'EOF'
		volatile char variable;
		__attribute__((noinline)) void deep(void) { variable = 1; }
		__attribute__((noinline)) void down(void) { deep(); variable = 2; }
		int main(void) { for (;;) down(); }
	EOF
	assert_eq 11 "$(needed atmega16)"
	assert_eq 16 "$(needed atmega2560)"
}

a_call_or_jump_through_a_pointer_has_no_bound()
{
	cat > pointer.c <<-'EOF'
		void (*volatile pointer)(void);
		__attribute__((noinline)) void jump(void) { pointer(); }
		int main(void) { for (;;) { jump(); pointer(); } }
	EOF
	for chip in atmega16 atmega2560; do
		avr-gcc "-mmcu=$chip" -O2 -o pointer.elf pointer.c
		run "$TOP/firmware/fits" pointer.elf 16384 930
		assert_status 1
		assert_stderr 'main calls through a pointer'
		assert_stderr 'jump jumps through a pointer'
	done
}

tap_run the_atmega16_gets_a_crystal_a_brown_out_detector_and_no_jtag
tap_run the_uno_keeps_its_fuses_and_boot_loader
tap_run a_nano_s_speed_can_be_chosen_and_a_leonardo_is_first_asked_for_its_boot_loader
tap_run the_leonardo_s_usb_ids_are_a_build_s_to_choose
tap_run avrdude_knows_the_chips_and_programmers
tap_run ftdi_eeprom_reads_the_configuration
tap_run the_build_fails_when_the_program_does_not_fit
tap_run a_return_address_has_three_bytes_on_the_mega
tap_run a_call_or_jump_through_a_pointer_has_no_bound
tap_done
