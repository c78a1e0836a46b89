// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/transfer/script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SCRIPT_VERSION	1
#define WAIT_MAX_MS	(3600 * 1000)

uint64_t script_add_reply(struct transfer_script *script, enum reply_kind kind, const struct pattern *pattern,
			  const char *text)
{
	struct reply *reply = script->replies;
	size_t i;

	for (i = 0; i < script->reply_count; i++, reply++)
		if (reply->kind == kind && !memcmp(&reply->pattern, pattern, sizeof(*pattern)))
			return UINT64_C(1) << i;
	if (i == SCRIPT_REPLIES_MAX)
		return 0;
	*reply = (struct reply){ .kind = kind, .pattern = *pattern };
	for (size_t n = 0; text && text[n] && n < REPLY_TEXT_MAX; n++)
		reply->text[n] = text[n] >= ' ' && text[n] <= '~' ? text[n] : '?';
	script->reply_count++;
	return UINT64_C(1) << i;
}

void script_add_cue(struct transfer_script *script, const struct cue *cue)
{
	bytes_append(&script->cues, cue, sizeof(*cue));
}

void script_free(struct transfer_script *script)
{
	bytes_free(&script->cues);
	*script = (struct transfer_script){ 0 };
}

static int compare_place(const void *at, const void *cue)
{
	size_t wanted = *(const size_t *)at, found = ((const struct cue *)cue)->at;

	return wanted < found ? -1 : wanted > found;
}

struct cue script_cue(const struct transfer_script *script, size_t at)
{
	size_t count = script_cue_count(script);
	const struct cue *cue = count ? bsearch(&at, script->cues.data, count, sizeof(*cue),
						compare_place) : NULL;

	return cue ? *cue : (struct cue){ 0 };
}

const struct reply *script_reply(const struct transfer_script *script, enum reply_kind kind,
				 const uint8_t *sysex, size_t length)
{
	for (size_t i = 0; i < script->reply_count; i++) {
		const struct reply *reply = &script->replies[i];

		if (reply->kind == kind && pattern_match(&reply->pattern, sysex, length) == PATTERN_YES)
			return reply;
	}
	return NULL;
}

static void put(struct bytes *out, uint32_t number)
{
	for (int shift = 0; shift < 32; shift += 8)
		bytes_add(out, number >> shift);
}

static void put_reply(struct bytes *out, const struct reply *reply)
{
	put(out, reply->kind);
	put(out, reply->pattern.length);
	bytes_append(out, reply->pattern.bytes, reply->pattern.length);
	bytes_append(out, reply->pattern.mask, reply->pattern.length);
	put(out, strlen(reply->text));
	bytes_append(out, reply->text, strlen(reply->text));
}

static void put_cue(struct bytes *out, const struct cue *cue)
{
	const uint32_t numbers[] = {
		cue->at, cue->flags, cue->pause.gap_ms, cue->pause.chunk_bytes,
		cue->pause.chunk_gap_ms, cue->least_gap_ms, cue->timeout_ms, cue->messages,
		cue->data_bytes, cue->overhead, cue->answers, cue->answers >> 32,
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		put(out, numbers[i]);
}

void script_encode(struct bytes *out, const struct transfer_script *script)
{
	out->failed |= script->cues.failed;
	if (!script->reply_count && !script->cues.length)
		return;
	put(out, SCRIPT_VERSION);
	put(out, script->total_bytes);
	put(out, script->reply_count);
	for (size_t i = 0; i < script->reply_count; i++)
		put_reply(out, &script->replies[i]);
	for (size_t i = 0; i < script_cue_count(script); i++)
		put_cue(out, (const struct cue *)script->cues.data + i);
}

/* After a fault, @valid stays false and every read gives 0, so only the end has to check it. */
struct reader {
	const uint8_t *bytes;
	size_t length;
	bool valid;
};

static void get_bytes(struct reader *reader, void *to, size_t length)
{
	reader->valid &= length <= reader->length;
	if (!reader->valid)
		return;
	memcpy(to, reader->bytes, length);
	reader->bytes += length;
	reader->length -= length;
}

static uint32_t get(struct reader *reader, uint32_t most)
{
	uint8_t bytes[4] = { 0 };
	uint32_t number;

	get_bytes(reader, bytes, sizeof(bytes));
	number = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
	reader->valid &= number <= most;
	return reader->valid ? number : 0;
}

static void get_reply(struct reader *reader, struct reply *reply)
{
	reply->kind = get(reader, REPLY_REFUSAL);
	reply->pattern.length = get(reader, PATTERN_MAX);
	get_bytes(reader, reply->pattern.bytes, reply->pattern.length);
	get_bytes(reader, reply->pattern.mask, reply->pattern.length);
	get_bytes(reader, reply->text, get(reader, REPLY_TEXT_MAX));
	for (const char *text = reply->text; *text; text++)
		reader->valid &= *text >= ' ' && *text <= '~';
	reader->valid &= reply->kind != 0;
}

static struct cue get_cue(struct reader *reader)
{
	struct cue cue = { 0 };

	cue.at = get(reader, UINT32_MAX);
	cue.flags = get(reader, CUE_FLAGS);
	cue.pause.gap_ms = get(reader, PAUSE_GAP_MAX_MS);
	cue.pause.chunk_bytes = get(reader, PAUSE_CHUNK_MAX);
	cue.pause.chunk_gap_ms = get(reader, PAUSE_CHUNK_GAP_MAX_MS);
	cue.least_gap_ms = get(reader, WAIT_MAX_MS);
	cue.timeout_ms = get(reader, WAIT_MAX_MS);
	cue.messages = get(reader, UINT32_MAX);
	cue.data_bytes = get(reader, UINT32_MAX);
	cue.overhead = get(reader, UINT32_MAX);
	cue.answers = get(reader, UINT32_MAX);
	cue.answers |= (uint64_t)get(reader, UINT32_MAX) << 32;
	return cue;
}

bool script_decode(struct transfer_script *script, const uint8_t *bytes, size_t length)
{
	struct reader reader = { bytes, length, true };
	int64_t last_at = -1;

	*script = (struct transfer_script){ 0 };
	if (!length)
		return true;
	if (get(&reader, SCRIPT_VERSION) != SCRIPT_VERSION)
		return false;
	script->total_bytes = get(&reader, UINT32_MAX);
	script->reply_count = get(&reader, SCRIPT_REPLIES_MAX);
	for (size_t i = 0; i < script->reply_count; i++)
		get_reply(&reader, &script->replies[i]);
	while (reader.valid && reader.length) {
		struct cue cue = get_cue(&reader);

		reader.valid &= cue.at > last_at && script_cue_count(script) < SCRIPT_CUES_MAX;
		last_at = cue.at;
		script_add_cue(script, &cue);
	}
	return reader.valid && !script->cues.failed;
}
