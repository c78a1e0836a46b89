# SPDX-License-Identifier: GPL-2.0-or-later
# The firmware, the simulator that runs it, and their tests.

BOARDS := atmega16 uno
BOARD ?= atmega16

# Documentation/boards.md explains the fuses. An Uno keeps its own, and its boot loader.
atmega16_CHIP := atmega16
atmega16_FLASH := 16384
atmega16_RAM := 1024
atmega16_SOURCES := $(wildcard firmware/panel/*.c)
atmega16_AVRDUDE = -p m16 -c $(or $(PROGRAMMER),usbasp) $(if $(PORT),-P $(PORT)) -B 8
atmega16_FUSES := -U hfuse:w:0xc1:m -U lfuse:w:0x3f:m

uno_CHIP := atmega328p
uno_FLASH := 32256
uno_RAM := 2048
uno_AVRDUDE = -p m328p -c $(or $(PROGRAMMER),arduino) -P $(or $(PORT),/dev/ttyACM0) -D

# RAM that has to be left beside the variables and the deepest stack.
SPARE_BYTES := 64

# The part that touches no chip, and so also compiles for the host.
FIRMWARE_PORTABLE := $(wildcard firmware/*.c firmware/link/*.c firmware/port/*.c)
FIRMWARE_SOURCES := $(FIRMWARE_PORTABLE) $(wildcard firmware/avr/*.[cS] core/midi/*.c)
FIRMWARE_HEADERS := $(call below,firmware core,*.h)

# r2 to r11 are the interrupt handlers': see firmware/avr/chip.h. -Os is too slow at 8 MHz, and
# induction variables cost more in saved registers than they gain. Frames are read through casts.
AVR_CFLAGS := -std=gnu11 -I. -O2 -fno-ivopts -fno-strict-aliasing -flto -mrelax -fshort-enums \
	      -ffunction-sections -fdata-sections -Wl,--gc-sections $(WARNINGS) \
	      $(foreach n,2 3 4 5 6 7 8 9 10 11,-ffixed-r$(n))
AVRDUDE ?= avrdude

# An image's file name is its board's, in whichever folder.
.SECONDEXPANSION:
$(BUILD)/firmware/%.elf: $(FIRMWARE_SOURCES) $$($$(*F)_SOURCES) $(FIRMWARE_HEADERS) mk/firmware.mk
	$(call step,AVR-CC)
	$(Q)avr-gcc -mmcu=$($(*F)_CHIP) -DBOARD_HEADER='"firmware/boards/$(*F).h"' $(AVR_CFLAGS) \
		-o $@ $(filter %.c %.S,$^)
	$(Q)firmware/fits $@ $($(*F)_FLASH) $$(($($(*F)_RAM) - $(SPARE_BYTES)))

COPY_FLASH = avr-objcopy -j .text -j .data $< $@

$(BUILD)/firmware/%.hex: $(BUILD)/firmware/%.elf
	$(call step,HEX)
	$(Q)$(COPY_FLASH) -O ihex

$(BUILD)/firmware/%.bin: $(BUILD)/firmware/%.elf
	$(Q)$(COPY_FLASH) -O binary

.PHONY: firmware flash sim
firmware: $(BOARDS:%=$(BUILD)/firmware/%.hex) ## build the firmware of both boards

flash: $(filter $(BOARDS:%=$(BUILD)/firmware/%.hex),$(BUILD)/firmware/$(BOARD).hex) ## write BOARD's firmware with avrdude; PROGRAMMER and PORT choose how
	$(if $<,,$(error there is no board '$(BOARD)': choose one of $(BOARDS)))
	$(AVRDUDE) $($(BOARD)_AVRDUDE) -U flash:w:$<:i $($(BOARD)_FUSES)

SIMAVR_CFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I simavr))
SIM_LIB := $(BUILD)/obj/libdinmidi-sim.a
SIM_LIBS = $(call libs,simavr)
SIM_OBJECTS := $(call objects,$(wildcard sim/*.c))

$(SIM_OBJECTS): HOST_CFLAGS += $(SIMAVR_CFLAGS)
$(SIM_LIB): $(SIM_OBJECTS) $(BUILD)/obj/sim/images.o

$(BUILD)/obj/sim/images.o: sim/images.S $(BOARDS:%=$(BUILD)/firmware/%.bin)
	$(call step,AS)
	$(Q)$(CC) $(CFLAGS) -Wa,-I$(BUILD)/firmware -c -o $@ $<

$(BUILD)/dinmidi-sim: $(call objects,$(wildcard sim/program/*.c)) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS)

sim: $(BUILD)/dinmidi-sim ## build dinmidi-sim

# The rig is the driver's core and a simulated board, with a serial line between them.
RIG_LIB := $(BUILD)/obj/tests/firmware/lib.a
$(RIG_LIB): $(call objects,$(wildcard tests/firmware/lib/*.c) tests/lib/computer.c)

$(BUILD)/tests/firmware/%: $(BUILD)/obj/tests/firmware/%.o $(RIG_LIB) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS)

# Each end of the link meets the other's release. The frozen core/ goes ahead of today's, for its
# own files and for the one that uses them.
RELEASE_FIRMWARE := tests/release/1/firmware
RELEASE_CORE := $(call objects,$(wildcard $(RELEASE_FIRMWARE)/core/*.c))
$(RELEASE_CORE) $(BUILD)/obj/tests/firmware/release_computer.o: \
	HOST_CFLAGS += -iquote $(RELEASE_FIRMWARE)

$(BUILD)/tests/firmware/release_board $(BUILD)/tests/firmware/release_computer: $(BUILD)/%: \
		$(BUILD)/obj/%.o $(call objects,tests/firmware/release/pair_tests.c) \
		$$(if $$(findstring computer,$$*),$(RELEASE_CORE)) $(RIG_LIB) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS)

# Only a board that speaks more than version 1 can show that it negotiates.
$(BUILD)/firmware/version-3/uno.elf: AVR_CFLAGS += -DLINK_VERSION=3
$(BUILD)/tests/firmware/protocol: | $(BUILD)/firmware/version-3/uno.hex

HOST_TESTS += $(call test_programs,tests/firmware/*.c) $(wildcard tests/firmware/*.sh)

# Expanded late, since mk/test.mk is read after this file.
check: $$(if $$(call chosen,$(wildcard tests/firmware/*.sh)),firmware sim)
