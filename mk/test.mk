# SPDX-License-Identifier: GPL-2.0-or-later
# Running the tests. Documentation/internals/testing.md describes the targets.

export DINMIDI_CORPUS ?= $(abspath ../shared/corpus)

RUN_TESTS := BUILD=$(abspath $(BUILD)) tests/run

.PHONY: check
check: $(call chosen,$(HOST_TESTS)) ## run the tests that need no guest; T=WORD chooses some
	$(Q)$(RUN_TESTS) $(call chosen,$(HOST_TESTS))

check: $(if $(filter %.sh,$(call chosen,$(HOST_TESTS))),programs \
	$(filter $(BUILD)/tests/cli/%,$(TEST_TOOLS)))

# KERNEL=NAME gives `make test` that kernel alone.
KERNELS ?= $(if $(filter file,$(origin KERNEL)),$(OFFERED_KERNELS),$(KERNEL))
KERNEL ?= $(MAIN_KERNEL)
NEEDS ?= atmega16

$(BUILD)/kernel/%/initramfs: tests/machine/initramfs tests/machine/init $(BUILD)/kernel/%/origin
	$(call step,CPIO)
	$(Q)$< $* > $@

$(BUILD)/kernel/%/awake/awake.ko: $(wildcard tests/machine/awake/*) $(BUILD)/kernel/%/origin
	$(call step,KBUILD)
	$(call kbuild,$$(scripts/fetch $*)/build,,tests/machine/awake/)

$(BUILD)/kernel/%/sleepy/sleepy.ko: $(wildcard tests/machine/sleepy/*) $(BUILD)/kernel/%/origin
	$(call step,KBUILD)
	$(call kbuild,$$(scripts/fetch $*)/build,,tests/machine/sleepy/)

$(BUILD)/kernel/%/rival/rival.ko: $(wildcard tests/machine/rival/*) $(BUILD)/kernel/%/origin
	$(call step,KBUILD)
	$(call kbuild,$$(scripts/fetch $*)/build,,tests/machine/rival/)

$(BUILD)/%.aml: %.asl
	$(call step,IASL)
	$(Q)iasl -we -p $(basename $@) $< > $@.log || { cat $@.log; false; }

$(BUILD)/tests/machine/%: $(BUILD)/obj/tests/machine/%.o
	$(call step,LD)
	$(Q)$(LINK)

# $(call machine,KERNELS): all that a guest needs.
machine = $(foreach kernel,$(1),$(BUILD)/kernel/$(kernel)/initramfs \
	  $(BUILD)/kernel/$(kernel)/awake/awake.ko $(BUILD)/kernel/$(kernel)/sleepy/sleepy.ko \
	  $(BUILD)/kernel/$(kernel)/rival/rival.ko $(BUILD)/kernel/$(kernel)/$(MODULE)) \
	  $(addprefix $(BUILD)/tests/machine/,far_end tsc_khz udev_socket serdev.aml) \
	  programs $(TEST_TOOLS) firmware sim

.PHONY: machine guest shell
machine: $(call machine,$(KERNEL))

guest: $(call machine,$(KERNEL)) $(call chosen,$(GUEST_TESTS)) ## run the guest tests on KERNEL
	$(Q)KERNELS='$(KERNEL)' $(RUN_TESTS) $(call chosen,$(GUEST_TESTS))

shell: deps ## get a shell in the guest, or run CMD there
	+$(Q)$(PARALLEL_MAKE) machine
	$(Q)tests/machine/boot $(KERNEL) '$(NEEDS)' $(if $(CMD),tests/machine/command.sh "$$CMD")

TESTS = $(call chosen,$(HOST_TESTS) $(GUEST_TESTS))
# MATRIX=1 runs every test on each of KERNELS, and on every transport that it has a variant for.
TEST_PLAN = $(if $(MATRIX),,tests/plan)

.PHONY: test test-build test-long test-rt test-debug
test-build: $(call machine,$(KERNELS)) $(TESTS)

test: deps ## run the host tests, and the guest tests that tests/plan gives to this system's kernels
	+$(Q)$(PARALLEL_MAKE) test-build
	$(Q)KERNELS='$(KERNELS)' MAIN_KERNEL=$(KERNEL) PLAN=$(TEST_PLAN) $(RUN_TESTS) $(TESTS)

test-long: ## play a whole real song and loop 104,016 bytes back, on both boards
	$(Q)$(MAKE) test KERNELS=$(KERNEL) T=chain LONG=1 MATRIX=1

test-rt: ## run all the guest tests on Debian's PREEMPT_RT kernel
	$(Q)$(MAKE) test KERNELS=6.12-rt HOST_TESTS= MATRIX=1

test-debug: ## run the driver's life-cycle tests on a kernel with KASAN, lockdep and the like
	$(Q)$(MAKE) test KERNELS=debug HOST_TESTS=
