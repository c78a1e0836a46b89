# SPDX-License-Identifier: GPL-2.0-or-later
# How the tests are built. tests/FOLDER/NAME.c becomes build/tests/FOLDER/NAME.

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SAN_LIB := $(BUILD)/san/libdinmidi.a
san_objects = $(patsubst %.c,$(BUILD)/san/%.o,$(1))

TEST_CFLAGS := -Wno-missing-prototypes

$(BUILD)/san/%.o: %.c
	$(call step,CC)
	$(Q)$(COMPILE) $(SANITIZE)

$(BUILD)/san/tests/%.o: tests/%.c
	$(call step,CC)
	$(Q)$(COMPILE) $(SANITIZE) $(TEST_CFLAGS)

$(BUILD)/obj/tests/%.o: tests/%.c
	$(call step,CC)
	$(Q)$(COMPILE) $(TEST_CFLAGS)

$(SAN_LIB): $(call san_objects,$(LIB_SOURCES)) $(call folders,$(LIB_SOURCES))

test_programs = $(patsubst %.c,$(BUILD)/%,$(wildcard $(1)))

# Other makefiles add to these three: what runs on the host, what runs in a guest, and what has to
# be built before either.
HOST_TESTS := $(call test_programs,tests/unit/*.c) $(wildcard tests/cli/*.sh)
GUEST_TESTS := $(call test_programs,tests/guest/*.c) $(wildcard tests/guest/*.sh)
TEST_TOOLS := $(call test_programs,tests/guest/tools/*.c tests/cli/tools/*.c)

UNIT_LIB := $(BUILD)/san/tests/unit/lib.a
GUEST_LIB := $(BUILD)/obj/tests/guest/lib.a
$(UNIT_LIB): $(call san_objects,$(wildcard tests/unit/lib/*.c) tests/lib/computer.c \
	tests/lib/stage.c) tests/unit/lib/
$(GUEST_LIB): $(call objects,$(wildcard tests/guest/lib/*.c)) $(wildcard tests/guest/lib/)

$(BUILD)/tests/unit/%: $(BUILD)/san/tests/unit/%.o $(UNIT_LIB) $(SAN_LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SANITIZE) $(call libs,$(ALL_PACKAGES))

$(BUILD)/tests/unit/server: $(call san_objects,daemon/server/server.c)
$(BUILD)/tests/unit/doctor: $(call san_objects,cli/shared/holders.c)
$(BUILD)/tests/unit/metronome: $(call san_objects,cli/clock/metronome.c cli/clock/order.c)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(GUEST_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(call libs,$(ALL_PACKAGES))

$(BUILD)/tests/firmware/stage: $(call objects,tests/lib/stage.c)

# The same sampler and synthesizers serve in simulated time and in the guest.
$(BUILD)/tests/guest/tools/instrument: $(call objects,tests/unit/lib/sampler.c tests/unit/lib/synth.c)
