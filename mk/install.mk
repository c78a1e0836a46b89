# SPDX-License-Identifier: GPL-2.0-or-later
# Installing, and Debian packages. Documentation/reference/install.md describes the targets.

prefix ?= /usr/local
bindir ?= $(prefix)/bin
sbindir ?= $(prefix)/sbin
datadir ?= $(prefix)/share
mandir ?= $(datadir)/man
udevrulesdir ?= $(prefix)/lib/udev/rules.d
systemdunitdir ?= $(prefix)/lib/systemd/system

# Each part is a list of SOURCE:DESTINATION, which install and uninstall both follow.
into = $(foreach file,$(2),$(file):$(1)/$(notdir $(file)))
FILES_programs = $(call into,$(bindir),$(BUILD)/dinmidi) $(call into,$(sbindir),$(BUILD)/dinmidid) \
		 $(call into,$(udevrulesdir),$(wildcard udev/*.rules)) \
		 $(call into,$(systemdunitdir),udev/dinmidid.service) \
		 $(call into,$(datadir)/dinmidi/instruments,$(INSTRUMENT_FILES))
FILES_manual = $(call into,$(mandir)/man1,$(BUILD)/dinmidi.1) \
	       $(call into,$(mandir)/man8,$(wildcard daemon/*.8)) \
	       $(BUILD)/dinmidi.bash:$(datadir)/bash-completion/completions/dinmidi
FILES_firmware = $(call into,$(datadir)/dinmidi/firmware,$(BOARDS:%=$(BUILD)/firmware/%.hex) \
		 $(wildcard firmware/*.conf)) \
		 $(call into,$(datadir)/dinmidi,driver/dinmidi-overlay.dts)
CONFIGURATION := /etc/dinmidi/dinmidi.conf

source = $(firstword $(subst :, ,$(1)))
destination = '$(DESTDIR)$(lastword $(subst :, ,$(1)))'
define newline


endef

# The rules and the unit name the programs where Debian has them.
relocate = sed -i 's,/usr/sbin/dinmidid,$(sbindir)/dinmidid,; s,/usr/bin/dinmidi ,$(bindir)/dinmidi ,'
install_file = $(Q)install -vD -m $(if $(filter $(PROGRAMS),$(source)),755,644) $(source) \
	       $(destination) $(if $(filter udev/%,$(source)),&& $(relocate) $(destination))
install_files = $(foreach file,$(1),$(call install_file,$(file))$(newline))

$(BUILD)/dinmidi.1: $(BUILD)/dinmidi
	$(call step,HELP)
	$(Q)$< help --man > $@

$(BUILD)/dinmidi.bash: $(BUILD)/dinmidi
	$(call step,HELP)
	$(Q)$< help --bash > $@

.PHONY: install install-programs install-manual install-firmware modules_install uninstall deb
install-programs: programs
	$(call install_files,$(FILES_programs))
	$(Q)test -e '$(DESTDIR)$(CONFIGURATION)' || \
		install -vD -m 644 daemon/dinmidi.conf '$(DESTDIR)$(CONFIGURATION)'

install-manual: $(BUILD)/dinmidi.1 $(BUILD)/dinmidi.bash
	$(call install_files,$(FILES_manual))

# dinmidi flash looks for the images beside itself in the build folder.
check: $(if $(call chosen,tests/cli/flash.sh),firmware)

install-firmware: firmware
	$(call install_files,$(FILES_firmware))

modules_install: module
	$(if $(REAL_KDIR),,$(error no headers for this kernel: install them, or give KDIR))
	+$(Q)$(MAKE) -s -C '$(KDIR)' M=$(abspath $(BUILD)/module) INSTALL_MOD_DIR=updates \
		INSTALL_MOD_PATH='$(or $(INSTALL_MOD_PATH),$(DESTDIR))' DEPMOD=true modules_install
	$(if $(DESTDIR)$(INSTALL_MOD_PATH),,$(Q)depmod -a \
		$$(modinfo -F vermagic $(BUILD)/module/$(MODULE) | cut -d ' ' -f 1))

# $(call part,TARGET,TEST,WHY NOT)
part = if $(2); then $(MAKE) $(1); else echo 'Leaving out $(1): $(strip $(3)).'; fi

install: install-programs ## install under DESTDIR and prefix all that can be built here
	+$(Q)$(call part,install-manual,$(BUILD)/dinmidi --version > /dev/null 2>&1, \
		the manual comes from dinmidi itself and that is for another processor)
	+$(Q)$(call part,install-firmware,command -v avr-gcc > /dev/null,there is no avr-gcc)
	+$(Q)$(call part,modules_install,test -n '$(REAL_KDIR)', \
		this kernel has no headers and KDIR is not given)

uninstall: ## undo make install, but keep a configuration that was changed
	$(Q)rm -vf $(foreach file,$(FILES_programs) $(FILES_manual) $(FILES_firmware), \
		$(call destination,$(file)))
	$(Q)if cmp -s daemon/dinmidi.conf '$(DESTDIR)$(CONFIGURATION)'; then \
		rm -v '$(DESTDIR)$(CONFIGURATION)'; \
	fi
	$(Q)for folder in $(addprefix $(datadir)/dinmidi/,firmware instruments) $(datadir)/dinmidi \
		$(dir $(CONFIGURATION)); do \
		rmdir '$(DESTDIR)'$$folder 2> /dev/null || true; \
	done
	$(Q)for module in '$(DESTDIR)'/lib/modules/*/updates/$(MODULE)*; do \
		test -e "$$module" || continue; \
		rm -v "$$module"; \
		test -n '$(DESTDIR)' || depmod -a $$(echo "$$module" | cut -d / -f 4); \
	done

DKMS = DESTDIR='$(DESTDIR)' scripts/dkms

.PHONY: install-module-source dkms-install dkms-uninstall
install-module-source:
	$(Q)$(DKMS) copy $(VERSION) $(MODULE_SOURCES)

dkms-install: ## have DKMS build and install the module, for today's kernels and later ones
	$(Q)$(DKMS) install $(VERSION) $(MODULE_SOURCES)

dkms-uninstall: ## undo make dkms-install
	$(Q)$(DKMS) uninstall

# dpkg writes beside the tree that it builds, so it gets a copy.
deb: deps ## build Debian packages in build/deb/, and check them if lintian is installed
	$(Q)test "$$(dpkg-parsechangelog -S Version)" = $(VERSION) || \
		{ echo 'debian/changelog does not begin with version $(VERSION)' >&2; false; }
	$(Q)rm -rf $(BUILD)/deb && mkdir -p $(BUILD)/deb/dinmidi
	$(Q)tar -c --exclude=./build --exclude='./.git*' . | tar -x -C $(BUILD)/deb/dinmidi
	$(Q)cd $(BUILD)/deb/dinmidi && \
		env -u MAKEFLAGS -u MAKELEVEL -u BUILD dpkg-buildpackage -us -uc -J$(JOBS)
	$(Q)rm -r $(BUILD)/deb/dinmidi
	$(Q)if command -v lintian > /dev/null; then \
		lintian --fail-on error,warning $(BUILD)/deb/*.changes; \
	else \
		echo 'The packages are not checked, since lintian is not installed.'; \
	fi
