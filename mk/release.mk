# SPDX-License-Identifier: GPL-2.0-or-later
# The programs that stand in for earlier releases. Documentation/releases.md describes the tests.

RELEASE_TOOLS := $(call test_programs,tests/release/tools/*.c tests/release/*/uapi/ioctls.c)
RELEASE_LIB := $(call objects,$(wildcard tests/release/tools/lib/*.c))
TEST_TOOLS += $(RELEASE_TOOLS)

# They link none of the product's code.
$(RELEASE_TOOLS): $(BUILD)/%: $(BUILD)/obj/%.o $(RELEASE_LIB)
	$(call step,LD)
	$(Q)$(LINK)
