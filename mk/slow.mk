# SPDX-License-Identifier: GPL-2.0-or-later
# The proofs that are too slow, or need too much, for `make test`.

.PHONY: cross test-arm64 test-install test-roots soak

# $(call cross,ARCH,TRIPLET,TARGETS): a build as Buildroot would make it, against Debian's libraries.
cross = root=$$(scripts/fetch root-$(1)) && kernel=$$(scripts/fetch 6.12-$(1)) && \
	PKG_CONFIG_SYSROOT_DIR=$$root PKG_CONFIG_LIBDIR=$$root/usr/lib/$(2)/pkgconfig \
	$(PARALLEL_MAKE) BUILD=$(BUILD)/$(1) WERROR=1 ARCH=$(1:hf=) CROSS_COMPILE=$(2)- \
	KDIR=$$kernel/build CFLAGS="-O2 -g --sysroot=$$root" $(3)

cross: deps ## build the module and the programs for arm64 and 32-bit ARM, with warnings as errors
	+$(Q)$(call cross,arm64,aarch64-linux-gnu,programs module)
	+$(Q)$(call cross,armhf,arm-linux-gnueabihf,programs module)

test-arm64: cross ## play on an arm64 guest whose device tree has the port
	+$(Q)$(call cross,arm64,aarch64-linux-gnu, \
		$(addprefix $(BUILD)/arm64/,tests/machine/far_end tests/machine/udev_socket demo/song.mid \
		kernel/6.12-arm64/initramfs kernel/6.12-arm64/$(MODULE)))
	$(Q)KERNELS=6.12-arm64 BUILD=$(abspath $(BUILD)/arm64) tests/run tests/guest/slow/arm64.sh

test-install: deps ## install, play with real clients and remove, in a guest that boots systemd
	+$(Q)$(PARALLEL_MAKE) machine KERNEL=$(OLDEST_KERNEL) $(BUILD)/demo/song.mid
	$(Q)$(if $(filter %packages.sh %guides.sh,$(INSTALL_TESTS)),$(MAKE) deb)
	$(Q)scripts/fetch root-systemd > /dev/null
	$(Q)KERNELS=$(OLDEST_KERNEL) $(RUN_TESTS) $(INSTALL_TESTS)

INSTALL_TESTS = $(call chosen,$(addprefix tests/guest/slow/,packages.sh clone.sh clients.sh \
	guides.sh))

ROOTS ?= debian-13 no-apt debian-12

test-roots: deps ## follow the README in each of the bare ROOTS; T=WORD shortens make test there
	$(Q)T='$(T)' tests/roots/run $(ROOTS)

soak: ## all that CI leaves out; it takes hours
	$(Q)$(MAKE) test KERNELS='$(OFFERED_KERNELS) debug' MATRIX=1
	$(Q)$(MAKE) test-debug T='driver_storm driver_staying' LONG=1
	$(Q)$(MAKE) test KERNELS=6.12 T='driver_soak driver_dumps driver_link driver_notes patching' LONG=1 MATRIX=1
	$(Q)$(MAKE) check T=stage LONG=1
	$(Q)$(MAKE) test-rt
	$(Q)$(MAKE) test-long
	$(Q)$(MAKE) fuzz
	$(Q)$(MAKE) test-arm64
	$(Q)$(MAKE) test-built-in
	$(Q)$(MAKE) test-install
	$(Q)$(MAKE) test-roots
