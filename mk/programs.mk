# SPDX-License-Identifier: GPL-2.0-or-later
# The command, the daemon and the library that they share.

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
PKG_CONFIG ?= pkg-config

# CFLAGS, CPPFLAGS and LDFLAGS are the packager's. What the code needs is kept apart from them.
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wshadow -Wvla -Wformat=2 -Wmissing-prototypes \
	    -Wstrict-prototypes -Wno-missing-field-initializers $(if $(WERROR),-Werror)
DEFINES := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64

DAEMON_PACKAGES := alsa libudev inih
ALL_PACKAGES := $(DAEMON_PACKAGES) sndfile libcjson
libs = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(1)) -lm -pthread

# core/ reads frames through casts, as the kernel may.
HOST_CFLAGS = -std=gnu11 -fno-strict-aliasing -I. $(DEFINES) $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
COMPILE = $(CC) $(HOST_CFLAGS) -MMD -MP -c -o $@ $<
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter-out %/ %.a,$^) $(filter %.a,$^)

# $(call below,FOLDERS,PATTERN): the files in the folders, and in theirs.
below = $(wildcard $(foreach folder,$(1),$(folder)/$(2) $(folder)/*/$(2)))

# The library holds nothing of daemon/ or cli/, so neither program links if it calls the other.
INSTRUMENT_FILES := $(sort $(wildcard instruments/*.conf))
LIB_SOURCES := $(call below,util core sysex lib,*.c) $(BUILD)/shipped_instruments.c
DAEMON_SOURCES := $(call below,daemon,*.c)
CLI_SOURCES := $(call below,cli,*.c)
LIB := $(BUILD)/obj/libdinmidi.a

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
# A folder changes when a source is added or removed, whatever that file's own age.
folders = $(sort $(dir $(filter-out $(BUILD)/%,$(1))))

$(BUILD)/shipped_instruments.c: scripts/embed-instruments $(INSTRUMENT_FILES) instruments/
	$(call step,EMBED)
	$(Q)$< $(INSTRUMENT_FILES) > $@

$(BUILD)/obj/%.o: %.c
	$(call step,CC)
	$(Q)$(COMPILE)

$(LIB): $(call objects,$(LIB_SOURCES)) $(call folders,$(LIB_SOURCES))

$(BUILD)/%.a:
	$(call step,AR)
	$(Q)rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

$(BUILD)/dinmidid: $(call objects,$(DAEMON_SOURCES)) $(LIB) $(call folders,$(DAEMON_SOURCES))
	$(call step,LD)
	$(Q)$(LINK) $(call libs,$(DAEMON_PACKAGES))

$(BUILD)/dinmidi: $(call objects,$(CLI_SOURCES)) $(LIB) $(call folders,$(CLI_SOURCES))
	$(call step,LD)
	$(Q)$(LINK) $(call libs,$(ALL_PACKAGES))

PROGRAMS := $(BUILD)/dinmidi $(BUILD)/dinmidid

.PHONY: programs
programs: $(PROGRAMS) ## build dinmidi and dinmidid (the default)
