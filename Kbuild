# SPDX-License-Identifier: GPL-2.0-or-later
# An #error would come from every file, and the compiler would go on to bury it.
ifneq ($(filter 2 3 4 5 6.0,$(VERSION) $(VERSION).$(PATCHLEVEL)),)
$(error snd-dinmidi needs Linux 6.1 or later, and this is $(VERSION).$(PATCHLEVEL))
endif

# Outside a kernel tree nothing reads Kconfig, and the driver is always a module.
obj-$(if $(KBUILD_EXTMOD),m,$(CONFIG_SND_DINMIDI)) := snd-dinmidi.o
ccflags-y := -I$(src)

snd-dinmidi-y := \
	$(addprefix core/midi/,held.o parser.o) \
	core/protocol/frame.o \
	$(addprefix core/port/,block.o input.o merge.o notes.o output.o port.o ports.o room.o \
		route.o schedule.o writer.o) \
	$(addprefix core/line/,board_clock.o line.o link.o link_greeting.o link_in.o link_out.o \
		link_play.o link_session.o link_steady.o paced_uart.o port_select.o steady_delay.o \
		tty.o) \
	$(addprefix driver/,blocks.o card.o card_ports.o command.o lifecycle.o module.o parameters.o \
		port.o request.o routes.o staying.o thru.o) \
	$(addprefix driver/alsa/,controls.o log.o rawmidi.o rawmidi_buffer.o rawmidi_in.o \
		rawmidi_out.o status.o) \
	$(addprefix driver/line/,ldisc.o ldisc_table.o line.o)

# These faces exist where the kernel has what they need.
snd-dinmidi-$(CONFIG_SND_SEQ_MIDI_EVENT:m=y) += \
	$(addprefix driver/alsa/,seq_queues.o seq_senders.o seq_watch.o sequencer.o)
snd-dinmidi-$(CONFIG_SND_HWDEP:m=y) += driver/alsa/hwdep.o
snd-dinmidi-$(CONFIG_SERIAL_DEV_BUS:m=y) += driver/line/serdev.o
