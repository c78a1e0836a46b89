# SPDX-License-Identifier: GPL-2.0-or-later
# libFuzzer's programs: tests/fuzz/NAME.c becomes build/fuzz/NAME.
# Documentation/internals/fuzzing.md has more.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 300
FUZZ_FLAGS := -O1 -g $(SANITIZE)
FUZZERS := $(patsubst tests/fuzz/%.c,$(BUILD)/fuzz/%,$(wildcard tests/fuzz/*.c))
FUZZ_LIB := $(BUILD)/fuzz/obj/lib.a

FUZZ_SOURCES := $(LIB_SOURCES) $(wildcard tests/fuzz/lib/*.c) tests/lib/computer.c
fuzz_objects = $(patsubst %.c,$(BUILD)/fuzz/obj/%.o,$(1))

# The warnings are chosen for gcc, which builds the same files. clang also objects to gaps that
# are meant to be zero in initialisers.
FUZZ_COMPILE = $(FUZZ_CC) -std=gnu11 -I. $(DEFINES) $(WARNINGS) -Wno-missing-field-initializers \
	       $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(BUILD)/fuzz/obj/%.o: %.c
	$(call step,CLANG)
	$(Q)$(FUZZ_COMPILE)

$(BUILD)/fuzz/obj/%.mega.o: %.c
	$(call step,CLANG)
	$(Q)$(FUZZ_COMPILE) -DPORTS=3

$(FUZZ_LIB): $(call fuzz_objects,$(FUZZ_SOURCES)) $(call folders,$(FUZZ_SOURCES))

$(FUZZERS): $(BUILD)/fuzz/%: $(BUILD)/fuzz/obj/tests/fuzz/%.o $(FUZZ_LIB)
	$(call step,LD)
	$(Q)$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(FUZZ_LIB) \
		$(call libs,$(DAEMON_PACKAGES))

$(BUILD)/fuzz/link_board: $(call fuzz_objects,$(FIRMWARE_PORTABLE))
$(BUILD)/fuzz/link_mega: $(FIRMWARE_PORTABLE:%.c=$(BUILD)/fuzz/obj/%.mega.o)

.PHONY: fuzzers fuzzers-if-possible fuzz
fuzzers: $(FUZZERS)

fuzzers-if-possible:
	+$(Q)! $(DEPS) --check clang 2> /dev/null || $(MAKE) -s fuzzers

fuzz: $(call chosen,$(FUZZERS)) ## fuzz each parser for FUZZ_SECONDS (300); T=WORD chooses some
	$(if $^,,$(error no fuzzer's name holds "$(T)"))
	$(Q)for fuzzer in $^; do \
		tests/fuzz/lib/run $$fuzzer $$fuzzer.corpus -max_total_time=$(FUZZ_SECONDS) || exit; \
	done

HOST_TESTS += tests/fuzz/briefly.sh
tests/fuzz/briefly.sh: | fuzzers-if-possible

-include $(shell find $(BUILD)/fuzz/obj -name '*.d' 2> /dev/null)
