# SPDX-License-Identifier: GPL-2.0-or-later
obj-m := snd-dinmidi.o
ccflags-y := -I$(src)

snd-dinmidi-y := \
	core/line/board_clock.o core/protocol/frame.o core/midi/held.o core/port/input.o core/line/link_in.o core/line/link_out.o \
	core/line/link_session.o core/port/output.o core/midi/parser.o core/port/port.o core/line/paced_uart.o core/port/writer.o \
	driver/card.o driver/controls.o driver/ldisc.o driver/module.o driver/pump.o \
	driver/queue.o driver/readers.o driver/status.o driver/writers.o

# These faces exist where the kernel has what they need.
snd-dinmidi-$(CONFIG_SND_SEQ_MIDI_EVENT:m=y) += driver/sequencer.o
snd-dinmidi-$(CONFIG_SND_HWDEP:m=y) += driver/hwdep.o
snd-dinmidi-$(CONFIG_SERIAL_DEV_BUS:m=y) += driver/serdev.o
