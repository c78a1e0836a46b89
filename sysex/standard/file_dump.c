// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/standard/file_dump.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "sysex/file/dump.h"
#include "sysex/instrument/checksum.h"

#define HEADER_TYPE		6
#define HEADER_SIZE		10
#define HEADER_NAME		14
#define PACKET_COUNT		6
#define PACKET_DATA		7
#define PACKET_OVERHEAD		9
#define PACKET_SIZE_MAX		112
/* Leaves room for the endings of a partial file and of a temporary one. */
#define SAFE_NAME_MAX		200

static size_t encoded_size(size_t size)
{
	return size + (size + 6) / 7;
}

static void begin(struct bytes *out, const struct file_header *header, uint8_t sub2)
{
	universal_begin(out, header->device, FILE_DUMP);
	bytes_add(out, sub2);
	bytes_add(out, header->source);
	bytes_append(out, header->type, FILE_TYPE_LENGTH);
}

static void end_with_name(struct bytes *out, const struct file_header *header)
{
	for (const char *c = header->name; *c; c++)
		bytes_add(out, *c >= ' ' && *c <= '~' ? *c : '_');
	bytes_add(out, MIDI_SYSEX_END);
}

static void encode_packet(struct bytes *out, uint8_t device, uint32_t packet,
			  const uint8_t *content, size_t size)
{
	size_t start = out->length;

	universal_begin(out, device, FILE_DUMP);
	bytes_add(out, FILE_PACKET);
	bytes_add(out, packet % PACKET_NUMBERS);
	bytes_add(out, encoded_size(size) - 1);
	for (size_t at = 0; at < size; at += 7) {
		size_t count = size - at < 7 ? size - at : 7;
		uint8_t group[8] = { 0 };

		for (size_t i = 0; i < count; i++) {
			group[0] |= (content[at + i] & 0x80) >> (i + 1);
			group[i + 1] = content[at + i] & 0x7f;
		}
		bytes_append(out, group, count + 1);
	}
	packet_end(out, start);
}

void file_dump_encode(struct bytes *out, const struct file_header *header, const uint8_t *content)
{
	uint8_t end_of_file[HANDSHAKE_LENGTH];
	uint32_t packet = 0;

	begin(out, header, FILE_HEADER);
	septets_add(out, header->size, 4);
	end_with_name(out, header);
	for (size_t at = 0; at < header->size; at += PACKET_SIZE_MAX) {
		size_t rest = header->size - at;

		encode_packet(out, header->device, packet++, content + at,
			      rest < PACKET_SIZE_MAX ? rest : PACKET_SIZE_MAX);
	}
	handshake_make(end_of_file, header->device, HANDSHAKE_END_OF_FILE, packet);
	bytes_append(out, end_of_file, sizeof(end_of_file));
}

size_t file_dump_encoded_length(uint32_t size)
{
	size_t packets = (size + PACKET_SIZE_MAX - 1) / PACKET_SIZE_MAX;

	return encoded_size(size) + packets * PACKET_OVERHEAD + HANDSHAKE_LENGTH;
}

void file_dump_request(struct bytes *out, const struct file_header *header)
{
	begin(out, header, FILE_REQUEST);
	end_with_name(out, header);
}

bool file_dump_read_header(struct file_header *header, const uint8_t *sysex, size_t length)
{
	size_t name_length;

	if (length <= HEADER_NAME || !universal_is(sysex, length, FILE_DUMP, FILE_HEADER))
		return false;
	*header = (struct file_header){
		.device = sysex[UNIVERSAL_DEVICE],
		.source = sysex[FILE_SOURCE],
		.size = septets_get(sysex + HEADER_SIZE, 4),
	};
	memcpy(header->type, sysex + HEADER_TYPE, FILE_TYPE_LENGTH);
	name_length = length - HEADER_NAME - 1;
	memcpy(header->name, sysex + HEADER_NAME,
	       name_length < FILE_NAME_MAX ? name_length : FILE_NAME_MAX);
	return true;
}

int file_dump_packet_size(const uint8_t *sysex, size_t length)
{
	size_t encoded = length - PACKET_OVERHEAD;

	if (length <= PACKET_OVERHEAD || !universal_is(sysex, length, FILE_DUMP, FILE_PACKET) ||
	    sysex[PACKET_COUNT] + 1u != encoded || checksum_judge(sysex, length) != CHECKSUM_GOOD)
		return -1;
	return encoded - (encoded + 7) / 8;
}

bool file_dump_decode(struct file_header *header, struct bytes *content, const uint8_t *dump,
		      size_t length)
{
	size_t step = dump_message_length(dump, length), total = 0;

	if (!file_dump_read_header(header, dump, step))
		return false;
	for (size_t at = step; at < length && step; at += step) {
		const uint8_t *data = dump + at + PACKET_DATA;
		int size;

		step = dump_message_length(dump + at, length - at);
		size = file_dump_packet_size(dump + at, step);
		/* Some senders fill the last packet. */
		for (int i = 0; i < size && (!header->size || total < header->size); i++, total++) {
			const uint8_t *group = data + i / 7 * 8;

			bytes_add(content, group[i % 7 + 1] | (group[0] << (i % 7 + 1) & 0x80));
		}
	}
	return true;
}

void file_dump_safe_name(char safe[FILE_NAME_MAX + 1], const struct file_header *header)
{
	const char *name = header->name;
	size_t length = 0;

	/* Senders part folders as Unix, DOS or the Macintosh does. */
	for (const char *c = name; *c; c++) {
		if (strchr("/\\:", *c))
			name = c + 1;
	}
	for (name += strspn(name, ".- "); *name && length < SAFE_NAME_MAX; name++)
		safe[length++] = isalnum(*name) || strchr(" +-.", *name) ? *name : '_';
	while (length && safe[length - 1] == ' ')
		length--;
	safe[length] = '\0';
	if (!length)
		snprintf(safe, FILE_NAME_MAX + 1, "unnamed");
}
