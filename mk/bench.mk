# SPDX-License-Identifier: GPL-2.0-or-later
# Timing: `make bench`, and the test that holds its targets. Documentation/internals/benchmarks.md
# has the method.

BENCH_LIB := $(BUILD)/obj/tests/bench/lib.a
$(BENCH_LIB): $(call objects,$(wildcard tests/bench/lib/*.c))

$(addprefix $(BUILD)/tests/bench/,alone simulated steady targets mega mega_targets): $(BUILD)/%: \
		$(BUILD)/obj/%.o $(BENCH_LIB) $(RIG_LIB) $(SIM_LIB) $(LIB)
	$(call step,LD)
	$(Q)$(LINK) $(SIM_LIBS)

$(BUILD)/tests/bench/stretch: $(call objects,tests/lib/computer.c)

HOST_TESTS += $(BUILD)/tests/bench/steady
HOST_TESTS += $(BUILD)/tests/bench/mega_targets $(BUILD)/tests/bench/targets

# Debian does not build this driver.
$(BUILD)/kernel/%/generic/snd-serial-generic.ko:
	$(call step,KBUILD)
	$(Q)source=$$(scripts/fetch source) && tar -xOf "$$source/linux.tar.xz" -I 'xz -T0' \
		--occurrence=1 --wildcards '*/sound/drivers/serial-generic.c' > $(@:.ko=.c)
	$(Q)echo 'obj-m := snd-serial-generic.o' > $(@D)/Kbuild
	+$(Q)kdir=$$(scripts/fetch $*)/build && $(MAKE) -s -C "$$kdir" M=$(abspath $(@D)) \
		$(NO_BTF) modules

BENCH_KERNEL := 6.12

.PHONY: bench bench-build
bench-build: $(addprefix $(BUILD)/tests/bench/,alone simulated mega stretch cost) \
	$(BUILD)/kernel/$(BENCH_KERNEL)/generic/snd-serial-generic.ko

bench: deps ## measure timing and cost: a table, build/bench.tsv and build/bench.svg
	+$(Q)$(PARALLEL_MAKE) machine bench-build KERNEL=$(BENCH_KERNEL)
	$(Q)BUILD=$(abspath $(BUILD)) KERNEL=$(BENCH_KERNEL) JOBS=$(JOBS) tests/bench/run
