# SPDX-License-Identifier: GPL-2.0-or-later
# The driver as a part of a kernel's source. Documentation/reference/embedded.md has the steps.

.PHONY: kernel-tree test-built-in
kernel-tree: ## copy the driver into the kernel's source at LINUX
	$(Q)scripts/add-to-kernel '$(LINUX)' Kconfig $(MODULE_SOURCES)

BUILT_IN := $(BUILD)/kernel/built-in

# The edit is that of the debug kernel in scripts/fetch, which has no TCP either.
$(BUILT_IN)/unpacked:
	$(call step,UNPACK)
	$(Q)mkdir -p $(@D)/linux
	$(Q)tar -xf "$$(scripts/fetch source)/linux.tar.xz" -I 'xz -T0' -C $(@D)/linux \
		--strip-components=1 --exclude='*/drivers/gpu/drm/amd/include'
	$(Q)sed -i 's/ request_sock\.o//' $(@D)/linux/net/core/Makefile
	$(Q)touch $@

$(BUILT_IN)/vmlinuz: $(BUILT_IN)/unpacked Kconfig $(MODULE_SOURCES) tests/machine/built-in.config
	$(call step,KERNEL)
	$(Q)$(MAKE) kernel-tree LINUX=$(@D)/linux
	$(Q)tests/machine/build-built-in $(@D)

$(BUILT_IN)/origin: $(BUILT_IN)/vmlinuz

test-built-in: export BUILD := $(BUILD)
test-built-in: deps ## build a small kernel with the driver in it, boot it and play
	+$(Q)$(PARALLEL_MAKE) $(BUILT_IN)/initramfs $(BUILD)/demo/song.mid programs \
		$(addprefix $(BUILD)/tests/machine/,far_end tsc_khz udev_socket serdev.aml)
	$(Q)KERNELS=built-in $(RUN_TESTS) tests/cli/slow/kconfig.sh tests/guest/slow/built_in.sh
