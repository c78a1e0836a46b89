# SPDX-License-Identifier: GPL-2.0-or-later
# `make help` lists the targets. Sources are found by wildcard, and all output goes under build/.

VERSION := $(shell sed -n 's/.*define DINMIDI_VERSION.*"\(.*\)"/\1/p' util/version.h)
BUILD := build

.DEFAULT_GOAL := programs
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-builtin-rules --no-print-directory

# V=1 shows whole commands.
Q := $(if $(V),,@)
# The first line of a recipe that makes a file: $(call step,CC).
step = @mkdir -p $(@D) $(if $(findstring s,$(firstword -$(MAKEFLAGS))),,&& printf '  %-7s %s\n' $(1) $@)

# For targets that first install packages, and only then can build.
JOBS ?= $(shell nproc)
PARALLEL_MAKE = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

# T="WORD..." keeps the tests whose path holds one of the words.
chosen = $(if $(T),$(sort $(foreach test,$(1),$(foreach word,$(T), \
	 $(if $(findstring $(word),$(test)),$(test))))),$(1))

include mk/programs.mk
include mk/module.mk
include mk/test-programs.mk
include mk/firmware.mk
include mk/fuzz.mk
include mk/bench.mk
include mk/release.mk
include mk/test.mk
include mk/demo.mk
include mk/lint.mk
include mk/install.mk
include mk/slow.mk
include mk/kernel-tree.mk
include mk/tools.mk

.PHONY: clean help
clean: ## remove build/
	rm -rf $(BUILD)

help: ## print this list
	@sed -n 's/^\([a-z0-9-]*\):.*## /\1\t/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 16

-include $(shell find $(BUILD)/obj $(BUILD)/san -name '*.d' 2> /dev/null)
