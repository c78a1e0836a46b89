# SPDX-License-Identifier: GPL-2.0-or-later
# The firmware, the simulator that runs it, and their tests.

BOARDS := atmega16 uno nano leonardo mega
BOARD ?= atmega16

# A board with one port has software UARTs for MIDI and a serial line, or a UART for MIDI IN and USB.
# These registers are the interrupt handlers': see firmware/avr/chip.h.
SERIAL_SOURCES := $(addprefix firmware/,avr/soft_din.c avr/din_out.c avr/interrupts.S avr/link_uart.c)
SERIAL_CFLAGS := $(foreach n,2 3 4 5 6 7 8 9 10 11,-ffixed-r$(n))
USB_SOURCES := $(addprefix firmware/,avr/uart_din.c avr/din_out.c avr/interrupts.S avr/usb.c) \
	       $(wildcard firmware/usb/*.c)
USB_CFLAGS = $(foreach n,2 3 4 5 6 9,-ffixed-r$(n)) \
	     -DUSB_VENDOR=0x$(USB_VENDOR) -DUSB_PRODUCT=0x$(USB_PRODUCT)

# pid.codes sets these ids aside for testing. A board that leaves your hands needs ids of its own.
USB_VENDOR ?= 1209
USB_PRODUCT ?= 0001

# Documentation/reference/boards.md explains the fuses. An Arduino keeps its own, and its boot
# loader.
atmega16_CHIP := atmega16
atmega16_FLASH := 16384
atmega16_RAM := 1024
atmega16_SOURCES := $(SERIAL_SOURCES) firmware/port/alone.c $(wildcard firmware/panel/*.c)
atmega16_CFLAGS := $(SERIAL_CFLAGS)
atmega16_AVRDUDE = -p m16 -c $(or $(PROGRAMMER),usbasp) $(if $(PORT),-P $(PORT)) -B 8
atmega16_FUSES := -U hfuse:w:0xc1:m -U lfuse:w:0x3f:m

uno_CHIP := atmega328p
uno_FLASH := 32256
uno_RAM := 2048
uno_SOURCES := $(SERIAL_SOURCES) firmware/port/alone.c firmware/avr/led.c
uno_CFLAGS := $(SERIAL_CFLAGS) -DLINK_WINDOW=112
uno_AVRDUDE = -p m328p -c $(or $(PROGRAMMER),arduino) -P $(or $(PORT),/dev/ttyACM0) -D

nano_CHIP := atmega328p
nano_FLASH := 30720
nano_RAM := 2048
nano_SOURCES := $(uno_SOURCES)
nano_CFLAGS := $(uno_CFLAGS)
nano_AVRDUDE = -p m328p -c $(or $(PROGRAMMER),arduino) -P $(or $(PORT),/dev/ttyUSB0) \
	       -b $(or $(BAUD),115200) -D

leonardo_CHIP := atmega32u4
leonardo_FLASH := 28672
leonardo_RAM := 2560
leonardo_SOURCES := $(USB_SOURCES) firmware/avr/led.c
leonardo_CFLAGS = $(USB_CFLAGS) -DLINK_WINDOW=112
leonardo_PORT = $(or $(PORT),/dev/ttyACM0)
leonardo_AVRDUDE = -p m32u4 -c $(or $(PROGRAMMER),avr109) -P $(leonardo_PORT) -D
# A close at 1200 baud starts the boot loader, whose port takes a moment to appear.
leonardo_BEFORE = $(if $(PROGRAMMER),,-stty -F $(leonardo_PORT) 1200 hupcl && sleep 3)

mega_CHIP := atmega2560
mega_FLASH := 253952
mega_RAM := 8192
mega_SOURCES := $(addprefix firmware/,avr/triple_din.c avr/interrupts.S avr/link_uart.c avr/led.c \
		port/alone.c)
mega_CFLAGS := $(foreach n,2 4 5 9 10 11,-ffixed-r$(n)) -DPORTS=3
mega_AVRDUDE = -p m2560 -c $(or $(PROGRAMMER),wiring) -P $(or $(PORT),/dev/ttyACM0) -b 115200 -D

# RAM that has to be left beside the variables and the deepest stack.
SPARE_BYTES := 64

# The part that touches no chip, and so also compiles for the host.
FIRMWARE_PORTABLE := $(wildcard firmware/*.c firmware/link/*.c firmware/port/*.c)
FIRMWARE_SOURCES := $(filter-out %/alone.c,$(FIRMWARE_PORTABLE)) $(wildcard core/midi/*.c) \
		    core/port/route.c firmware/avr/eeprom.c \
		    $(addprefix firmware/avr/,clock.c din_in.c main.c reset.c)
FIRMWARE_HEADERS := $(call below,firmware core,*.h)

# -Os is too slow at 8 MHz, and induction variables cost more in saved registers than they gain.
# Frames are read through casts.
AVR_CFLAGS := -std=gnu11 -I. -O2 -fno-ivopts -fno-strict-aliasing -flto -mrelax -fshort-enums \
	      -ffunction-sections -fdata-sections -Wl,--gc-sections $(WARNINGS)
AVRDUDE ?= avrdude

# An image's file name is its board's, in whichever folder.
.SECONDEXPANSION:
$(BUILD)/firmware/%.elf: $(FIRMWARE_SOURCES) $$($$(*F)_SOURCES) $(FIRMWARE_HEADERS) mk/firmware.mk
	$(call step,AVR-CC)
	$(Q)avr-gcc -mmcu=$($(*F)_CHIP) -DBOARD_HEADER='"firmware/boards/$(*F).h"' $(AVR_CFLAGS) \
		$($(*F)_CFLAGS) -o $@ $(filter %.c %.S,$^)
	$(Q)firmware/fits $@ $($(*F)_FLASH) $$(($($(*F)_RAM) - $(SPARE_BYTES)))

$(BUILD)/firmware/leonardo.elf: $(BUILD)/firmware/usb-ids
$(BUILD)/firmware/usb-ids: FORCE
	@mkdir -p $(@D) && echo $(USB_VENDOR):$(USB_PRODUCT) | { cmp -s - $@ || echo $(USB_VENDOR):$(USB_PRODUCT) > $@; }

COPY_FLASH = avr-objcopy -j .text -j .data $< $@

$(BUILD)/firmware/%.hex: $(BUILD)/firmware/%.elf
	$(call step,HEX)
	$(Q)$(COPY_FLASH) -O ihex

$(BUILD)/firmware/%.bin: $(BUILD)/firmware/%.elf
	$(Q)$(COPY_FLASH) -O binary

.PHONY: firmware flash sim
firmware: $(BOARDS:%=$(BUILD)/firmware/%.hex) ## build the firmware of all boards

flash: $(filter $(BOARDS:%=$(BUILD)/firmware/%.hex),$(BUILD)/firmware/$(BOARD).hex) ## write BOARD's firmware with avrdude; PROGRAMMER, PORT and BAUD choose how
	$(if $<,,$(error there is no board '$(BOARD)': choose one of $(BOARDS)))
	$($(BOARD)_BEFORE)
	$(AVRDUDE) $($(BOARD)_AVRDUDE) -U flash:w:$<:i $($(BOARD)_FUSES)

SIMAVR_CFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I simavr))
SIM_LIB := $(BUILD)/obj/libdinmidi-sim.a
SIM_LIBS = $(call libs,simavr)
SIM_OBJECTS := $(call objects,$(wildcard sim/*.c sim/usb/*.c))

$(SIM_OBJECTS): HOST_CFLAGS += $(SIMAVR_CFLAGS)
$(SIM_LIB): $(SIM_OBJECTS) $(BUILD)/obj/sim/images.o

$(BUILD)/obj/sim/images.o: sim/images.S $(BOARDS:%=$(BUILD)/firmware/%.bin)
	$(call step,AS)
	$(Q)$(CC) $(CFLAGS) -Wa,-I$(BUILD)/firmware -c -o $@ $<

$(BUILD)/dinmidi-sim: $(call objects,$(wildcard sim/program/*.c)) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS) $(call libs,libusbredirparser-0.5)

# Arduino's own boot loaders, for the simulator. The package's image of Optiboot overruns the flash,
# so that one is built, with twice the room.
ARDUINO_LOADERS ?= /usr/share/arduino/hardware/arduino/avr/bootloaders
LOADERS := $(if $(wildcard $(ARDUINO_LOADERS)),$(patsubst %,$(BUILD)/loaders/%.hex,optiboot atmegaboot stk500v2))

$(BUILD)/loaders/optiboot.elf: $(ARDUINO_LOADERS)/optiboot/optiboot.c
	$(call step,AVR-CC)
	$(Q)avr-gcc -w -mmcu=atmega328p -Os -fno-inline-small-functions -fno-split-wide-types -mrelax \
		-DF_CPU=16000000L -DLED_START_FLASHES=3 -DBAUD_RATE=115200 -nostartfiles -nostdlib \
		-Wl,--section-start=.text=0x7c00,--section-start=.version=0x7ffe -o $@ $<

# simavr complains of a record with the start address.
$(BUILD)/loaders/optiboot.hex: $(BUILD)/loaders/optiboot.elf
	$(Q)avr-objcopy -j .text --set-start 0 -O ihex $< $@

# Debian 13's avr-objcopy cannot read Intel hex, so here sed takes that record out.
$(BUILD)/loaders/atmegaboot.hex: $(ARDUINO_LOADERS)/atmega/ATmegaBOOT_168_atmega328.hex
$(BUILD)/loaders/stk500v2.hex: $(ARDUINO_LOADERS)/stk500v2/stk500boot_v2_mega2560.hex
$(BUILD)/loaders/atmegaboot.hex $(BUILD)/loaders/stk500v2.hex:
	$(call step,HEX)
	$(Q)sed '/^:0400000[35]/d' $< > $@

sim: $(BUILD)/dinmidi-sim $(LOADERS) ## build dinmidi-sim, and the boot loaders that it can run

# The rig is the driver's core and a simulated board, with a serial line between them.
RIG_LIB := $(BUILD)/obj/tests/firmware/lib.a
$(RIG_LIB): $(call objects,$(wildcard tests/firmware/lib/*.c) tests/lib/computer.c)

$(BUILD)/tests/firmware/%: $(BUILD)/obj/tests/firmware/%.o $(RIG_LIB) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS)

# Only a board that speaks more than version 1 can show that it negotiates.
$(BUILD)/firmware/version-3/uno.elf: AVR_CFLAGS += -DLINK_VERSION=3
$(BUILD)/tests/firmware/protocol: | $(BUILD)/firmware/version-3/uno.hex

$(BUILD)/tests/firmware/boot_loaders: | $(LOADERS)

HOST_TESTS += $(call test_programs,tests/firmware/*.c) $(wildcard tests/firmware/*.sh)

# Expanded late, since mk/test.mk is read after this file.
check: $$(if $$(call chosen,$(wildcard tests/firmware/*.sh)),firmware sim)
