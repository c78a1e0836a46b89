# SPDX-License-Identifier: GPL-2.0-or-later
# The kernel module. Before Linux 6.13, kbuild writes its objects beside the sources, so it is given
# a tree of links under build/.

MODULE := snd-dinmidi.ko
MODULE_SOURCES := Kbuild $(call below,core driver,*.[ch])

# $(call kbuild,KDIR,ARGUMENTS,FOLDER): run kbuild in the target's folder, on the prerequisites.
# FOLDER is where their Kbuild stands, if not at the top.
define kbuild
	$(Q)cd ./$(3) && for file in $(patsubst $(3)%,%,$(filter-out FORCE,$^)); do \
		mkdir -p $(abspath $(@D))/$$(dirname $$file) && \
		ln -sf "$$PWD/$$file" $(abspath $(@D))/$$file; \
	done
	+$(Q)kdir=$(1) && $(MAKE) $(if $(V),,-s) -C "$$kdir" M=$(abspath $(@D)) \
		CONFIG_DEBUG_INFO_BTF_MODULES= $(if $(WERROR),KCFLAGS=-Werror) $(2) modules
	$(Q)touch $@
endef

# KERNEL_SRC is Yocto's name for it.
REAL_KDIR := $(or $(KDIR),$(KERNEL_SRC),$(wildcard /lib/modules/$(shell uname -r)/build))
# Without the running kernel's headers, as in a container, build for the test machine's.
KDIR := $(or $(REAL_KDIR),$$(scripts/fetch 6.12))

# Only kbuild can tell whether the module is stale, since KDIR may have changed.
$(BUILD)/module/$(MODULE): $(MODULE_SOURCES) FORCE
	$(call step,KBUILD)
	$(call kbuild,$(KDIR))

$(BUILD)/kernel/%/$(MODULE): $(MODULE_SOURCES)
	$(call step,KBUILD)
	$(call kbuild,$$(scripts/fetch $*)/build)

.PHONY: module FORCE
module: $(BUILD)/module/$(MODULE) ## build the module against KDIR
