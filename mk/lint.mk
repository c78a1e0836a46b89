# SPDX-License-Identifier: GPL-2.0-or-later
# Style, static checks and the compiler's warnings.

# sparse runs on every source of the module, and the kernel's extra warnings are on.
$(BUILD)/sparse/$(MODULE): $(MODULE_SOURCES) FORCE
	$(call step,SPARSE)
	$(call kbuild,$$(scripts/fetch $(MAIN_KERNEL))/build,W=1 C=2 CF=-Wsparse-error)

# It must also build for a kernel without the sequencer, hwdep or serdev, and then call none of them.
BARE := KCFLAGS='-Werror -include $(CURDIR)/tests/machine/bare.h' \
	CONFIG_SERIAL_DEV_BUS= CONFIG_SND_HWDEP= CONFIG_SND_SEQ_MIDI_EVENT=
$(BUILD)/bare/$(MODULE): $(MODULE_SOURCES)
	$(call step,KBUILD)
	$(call kbuild,$$(scripts/fetch $(OLDEST_KERNEL))/build,$(BARE))
	$(Q)! nm -u $@ | grep -E 'snd_(seq|midi_event|hwdep)|serdev'

# A folder of its own, since an object that is up to date shows no warning.
LINT_BUILD ?= $(BUILD)/lint

.PHONY: lint lint-build
lint: ## checkpatch, shellcheck, sparse, warnings as errors; F=FILES checks only those files' style
ifdef F
	$(Q)scripts/lint $(F)
else
	$(Q)$(MAKE) deps
	$(Q)scripts/lint
	+$(Q)$(PARALLEL_MAKE) -s -k BUILD=$(LINT_BUILD) WERROR=1 lint-build
endif

lint-build: test-build $(BUILD)/sparse/$(MODULE) $(BUILD)/bare/$(MODULE)
