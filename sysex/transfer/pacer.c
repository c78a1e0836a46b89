// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/transfer/pacer.h"

#include "sysex/file/dump.h"

static struct pause pause_of(const struct pacer *pacer, const struct transfer *transfer,
			     size_t start)
{
	const struct transfer_options *options = &transfer->options;
	struct pause pause = { 0 };

	if (start == transfer->length || transfer->data[start] != MIDI_SYSEX)
		return pause;
	pause = pause_for(pacer->pauses, transfer->data + start, transfer->length - start);
	if (options->flags & TRANSFER_GAP)
		pause.gap_ms = options->pause.gap_ms;
	if (options->flags & TRANSFER_CHUNKS) {
		pause.chunk_bytes = options->pause.chunk_bytes;
		pause.chunk_gap_ms = options->pause.chunk_gap_ms;
	}
	return pause;
}

bool pacer_next(struct pacer *pacer, struct transfer *transfer)
{
	size_t length;

	if (pacer->next == transfer->length)
		return false;
	if (pacer_between_messages(pacer)) {
		pacer->start = pacer->next;
		pacer->end += dump_message_length(transfer->data + pacer->start,
						  transfer->length - pacer->start);
		pacer->pause = pause_of(pacer, transfer, pacer->start);
	}
	length = pause_chunk_length(&pacer->pause, transfer->data + pacer->start,
				    pacer->end - pacer->start, pacer->next - pacer->start);
	transfer->out = transfer->data + pacer->next;
	transfer->out_length = length;
	pacer->next += length;
	return true;
}

uint32_t pacer_pause_ms(const struct pacer *pacer, const struct transfer *transfer)
{
	if (!pacer_between_messages(pacer))
		return pacer->pause.chunk_gap_ms;
	/* A program change chooses where the dump after it goes, and that takes time too. */
	if ((transfer->data[pacer->start] & 0xf0) == MIDI_PROGRAM)
		return pause_of(pacer, transfer, pacer->end).gap_ms;
	return pacer->pause.gap_ms;
}
