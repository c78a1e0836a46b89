/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tracepoint dinmidi:dinmidi_due, for each scheduled event that comes to a steady port. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM dinmidi

#if !defined(DINMIDI_DRIVER_ALSA_SEQ_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define DINMIDI_DRIVER_ALSA_SEQ_TRACE_H

#include <linux/tracepoint.h>

#include "driver/card.h"

TRACE_EVENT(dinmidi_due,
	TP_PROTO(const struct dinmidi_port *port, u8 queue, const struct midi_block *block,
		 u64 arrival_ns, bool bad_stamp),
	TP_ARGS(port, queue, block, arrival_ns, bad_stamp),
	TP_STRUCT__entry(
		__field(u64, due_ns)
		__field(u64, arrival_ns)
		__field(int, card)
		__field(u8, port)
		__field(u8, queue)
		__field(u8, status)
		__field(bool, bad_stamp)
	),
	TP_fast_assign(
		__entry->due_ns = block->due_ns;
		__entry->arrival_ns = arrival_ns;
		__entry->card = port->card->alsa->number;
		__entry->port = port->midi.number;
		__entry->queue = queue;
		__entry->status = block->bytes[0];
		__entry->bad_stamp = bad_stamp;
	),
	TP_printk("card=%d port=%u queue=%u status=%02X due_ns=%llu arrival_ns=%llu bad_stamp=%d",
		  __entry->card, __entry->port, __entry->queue, __entry->status, __entry->due_ns,
		  __entry->arrival_ns, __entry->bad_stamp)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH driver/alsa
#define TRACE_INCLUDE_FILE seq_trace
#include <trace/define_trace.h>
