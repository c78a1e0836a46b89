# SPDX-License-Identifier: GPL-2.0-or-later
obj-m := snd-dinmidi.o
ccflags-y := -I$(src)

snd-dinmidi-y := \
	$(addprefix core/midi/,held.o parser.o) \
	core/protocol/frame.o \
	$(addprefix core/port/,input.o output.o port.o writer.o) \
	$(addprefix core/line/,board_clock.o link_in.o link_out.o link_session.o paced_uart.o) \
	$(addprefix driver/,blocks.o card.o module.o pump.o) \
	$(addprefix driver/alsa/,controls.o rawmidi_in.o rawmidi_out.o status.o) \
	driver/line/ldisc.o

# These faces exist where the kernel has what they need.
snd-dinmidi-$(CONFIG_SND_SEQ_MIDI_EVENT:m=y) += driver/alsa/sequencer.o
snd-dinmidi-$(CONFIG_SND_HWDEP:m=y) += driver/alsa/hwdep.o
snd-dinmidi-$(CONFIG_SERIAL_DEV_BUS:m=y) += driver/line/serdev.o
