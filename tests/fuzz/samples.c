// SPDX-License-Identifier: GPL-2.0-or-later
/* The messages of Sample Dump and File Dump, and rules for pauses: what is encoded decodes alike. */
#include "sysex/instrument/pauses.h"
#include "sysex/standard/file_dump.h"
#include "sysex/standard/sample_dump.h"
#include "tests/fuzz/lib/fuzz.h"

static void read_anything(const uint8_t *data, size_t size)
{
	char error[SAMPLE_ERROR_MAX], name[FILE_NAME_MAX + 1];
	struct bytes content = { 0 };
	struct file_header header;
	struct sample sample;

	if (sample_dump_decode(&sample, data, size, error)) {
		for (size_t i = 0; i < sample.loop_count; i++)
			CHECK(sample.loops[i].first < sample.loops[i].last &&
			      sample.loops[i].last < sample.length);
		CHECK(sample_rate_hz(sample.period_ns));
		free(sample.words);
	}
	if (file_dump_decode(&header, &content, data, size)) {
		file_dump_safe_name(name, &header);
		CHECK(name[0] && name[0] != '.' && name[0] != '-' && !strchr(name, '/'));
	}
	bytes_free(&content);
}

/* What follows a good dump reaches the decoder's depths, which bare input seldom does. */
static void read_with_tail(struct bytes *dump, const uint8_t *data, size_t size)
{
	bytes_append(dump, data, size);
	read_anything(dump->data, dump->length);
	bytes_free(dump);
}

/* Each ends at another word, so that none repeats another. */
static void add_loops(struct sample *sample, struct script script)
{
	size_t wanted = script_byte(&script) % (SAMPLE_LOOPS_MAX + 1);

	for (uint32_t last = sample->length - 1; last && sample->loop_count < wanted; last--)
		sample->loops[sample->loop_count++] = (struct sample_loop){
			.first = script_byte(&script) % last, .last = last, .type = last % 2,
		};
}

static void sample_round_trip(const uint8_t *data, size_t size)
{
	struct sample back, sample = {
		.bits = SAMPLE_BITS_MIN + size % 21, .period_ns = 1 + size, .length = size / 4,
		.device = size % 128, .number = size * 37 % (SAMPLE_NUMBER_MAX + 1),
	};
	char error[SAMPLE_ERROR_MAX];
	struct bytes dump = { 0 };

	if (!sample.length)
		return;
	sample.words = malloc(size);
	memcpy(sample.words, data, size);
	for (uint32_t i = 0; i < sample.length; i++)
		sample.words[i] &= UINT32_MAX << (32 - sample.bits);
	sample_set_name(&sample, (const char *)data, size);
	add_loops(&sample, (struct script){ data, size });

	sample_dump_encode(&dump, &sample);
	CHECK(is_valid_midi(dump.data, dump.length));
	CHECK(sample_dump_decode(&back, dump.data, dump.length, error));
	CHECK(back.length == sample.length && back.bits == sample.bits);
	CHECK(!memcmp(back.words, sample.words, sample.length * sizeof(*back.words)));
	CHECK(back.device == sample.device && back.number == sample.number);
	CHECK(back.period_ns == sample.period_ns && !strcmp(back.name, sample.name));
	CHECK(back.loop_count == sample.loop_count);
	for (size_t i = 0; i < sample.loop_count; i++)
		CHECK(back.loops[i].first == sample.loops[i].first &&
		      back.loops[i].last == sample.loops[i].last &&
		      back.loops[i].type == sample.loops[i].type);
	free(back.words);
	free(sample.words);
	read_with_tail(&dump, data, size);
}

static void file_round_trip(const uint8_t *data, size_t size)
{
	struct file_header back, header = { .type = "BIN ", .size = size };
	struct bytes dump = { 0 }, content = { 0 };

	memcpy(header.name, data, size < FILE_NAME_MAX ? size : FILE_NAME_MAX);
	file_dump_encode(&dump, &header, data);
	CHECK(is_valid_midi(dump.data, dump.length));
	CHECK(dump.length == 15 + strlen(header.name) + file_dump_encoded_length(size));
	CHECK(file_dump_decode(&back, &content, dump.data, dump.length));
	CHECK(bytes_are(&content, data, size) && !strcmp(back.type, header.type));
	CHECK(!is_printable(header.name) || !strcmp(back.name, header.name));
	bytes_free(&content);
	read_with_tail(&dump, data, size);
}

static void read_rule(const uint8_t *data, size_t size)
{
	static struct pause_table table;
	char *key = strndup((const char *)data, size), *value = strchr(key, '=');

	table.count = 0;
	if (value) {
		*value++ = '\0';
		if (!pause_table_add(&table, key, value))
			CHECK(pause_for(&table, data, size).gap_ms <= PAUSE_GAP_MAX_MS);
	}
	free(key);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	read_anything(data, size);
	sample_round_trip(data, size);
	file_round_trip(data, size);
	read_rule(data, size);
	return 0;
}
