# SPDX-License-Identifier: GPL-2.0-or-later
# The programs that stand in for earlier releases. Documentation/internals/releases.md describes the
# tests.

RELEASE_TOOLS := $(call test_programs,tests/release/tools/*.c tests/release/*/uapi/ioctls.c)
RELEASE_LIB := $(call objects,$(wildcard tests/release/tools/lib/*.c))
TEST_TOOLS += $(RELEASE_TOOLS)

# They link none of the product's code.
$(RELEASE_TOOLS): $(BUILD)/%: $(BUILD)/obj/%.o $(RELEASE_LIB)
	$(call step,LD)
	$(Q)$(LINK)

# Each end of the link meets the other's releases.
PAIR_TESTS := tests/firmware/release/pair_tests.c

$(BUILD)/obj/tests/firmware/release/pair_tests-boards.o: $(PAIR_TESTS)
	$(call step,CC)
	$(Q)$(COMPILE) $(TEST_CFLAGS) -DRELEASED_BOARDS

$(BUILD)/tests/firmware/release_board: $(BUILD)/obj/tests/firmware/release_board.o \
		$(BUILD)/obj/tests/firmware/release/pair_tests-boards.o $(RIG_LIB) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS)

# $(call released_computer,NUMBER): the frozen core/ goes ahead of today's, for its own files and
# for the one that uses them.
define released_computer
RELEASE_$(1)_OBJECTS := $(call objects,tests/firmware/release_$(1)_computer.c \
	$(call below,$(addprefix tests/release/$(1)/firmware/,core tests),*.c))
$$(RELEASE_$(1)_OBJECTS): HOST_CFLAGS += -iquote tests/release/$(1)/firmware

$(BUILD)/tests/firmware/release_$(1)_computer: $$(RELEASE_$(1)_OBJECTS) \
		$(call objects,$(PAIR_TESTS) tests/firmware/release/old_computer.c) \
		$(RIG_LIB) $(SIM_LIB) $(LIB)
	$$(call step,LD)
	$$(Q)$$(LINK) $$(SIM_LIBS)
endef
$(foreach number,$(notdir $(wildcard tests/release/[0-9]*)),$(eval $(call released_computer,$(number))))
