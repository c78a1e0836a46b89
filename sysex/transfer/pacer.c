// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/transfer/pacer.h"

#include "sysex/file/dump.h"

static bool user_has_rule(const struct pause_table *table, const uint8_t *sysex, size_t length)
{
	for (size_t i = 0; i < table->count; i++)
		if (pattern_match(&table->rules[i].pattern, sysex, length) == PATTERN_YES)
			return true;
	return false;
}

static struct pause pause_of(const struct pacer *pacer, const struct transfer *transfer,
			     size_t start)
{
	const struct transfer_options *options = &transfer->options;
	struct cue cue = script_cue(&transfer->script, start);
	const uint8_t *sysex = transfer->data + start;
	size_t length = transfer->length - start;
	struct pause pause = { 0 };

	if (!length || sysex[0] != MIDI_SYSEX)
		return pause;
	length = dump_message_length(sysex, length);
	if (cue.flags & CUE_PAUSE && !user_has_rule(pacer->pauses, sysex, length))
		pause = cue.pause;
	else
		pause = pause_for(pacer->pauses, sysex, length);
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
		pacer->cue = script_cue(&transfer->script, pacer->start);
		pacer->pause = pause_of(pacer, transfer, pacer->start);
	}
	length = pause_chunk_length(&pacer->pause, transfer->data + pacer->start,
				    pacer->end - pacer->start, pacer->next - pacer->start);
	transfer->out = transfer->data + pacer->next;
	transfer->out_length = length;
	pacer->next += length;
	return true;
}

void pacer_stop_after(struct pacer *pacer, struct transfer *transfer, size_t length)
{
	transfer->out_length = length;
	pacer->next = pacer->start + length;
}

void pacer_repeat(struct pacer *pacer)
{
	pacer->end = pacer->start;
	pacer->next = pacer->start;
}

uint32_t pacer_pause_ms(const struct pacer *pacer, const struct transfer *transfer)
{
	uint32_t gap_ms = pacer->pause.gap_ms;

	if (!pacer_between_messages(pacer))
		return pacer->pause.chunk_gap_ms;
	/*
	 * A program change before a dump chooses the slot that the dump goes to. The instrument
	 * needs time for that too, so it gets the pause of the dump that follows.
	 */
	if ((transfer->data[pacer->start] & 0xf0) == MIDI_PROGRAM)
		gap_ms = pause_of(pacer, transfer, pacer->end).gap_ms;
	if (gap_ms < pacer->cue.least_gap_ms && !(transfer->options.flags & TRANSFER_GAP))
		gap_ms = pacer->cue.least_gap_ms;
	return gap_ms;
}
