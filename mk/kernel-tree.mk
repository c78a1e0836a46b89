# SPDX-License-Identifier: GPL-2.0-or-later
# The driver as a part of a kernel's source. Documentation/embedded.md has the steps.

.PHONY: kernel-tree
kernel-tree: ## copy the driver into the kernel's source at LINUX
	$(Q)scripts/add-to-kernel '$(LINUX)' Kconfig $(MODULE_SOURCES)
