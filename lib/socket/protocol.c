// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "lib/socket/protocol.h"

#define MAGIC			'D'
#define FIELD_HEADER_SIZE	6
#define NUMBER_SIZE		8

static uint64_t get_le(const uint8_t *bytes, size_t size)
{
	uint64_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

static void put_le(uint8_t *bytes, size_t size, uint64_t value)
{
	for (size_t i = 0; i < size; i++, value >>= 8)
		bytes[i] = value;
}

static int refuse_size(struct error *err)
{
	return error_set(err, ERR_LIMIT, "a packet is over the limit of %d MiB or %d fields",
			 PACKET_MAX >> 20, PACKET_FIELDS_MAX);
}

int packet_size(const uint8_t *header, size_t *size, struct error *err)
{
	uint64_t total = PACKET_HEADER_SIZE + get_le(header + 4, 4);

	if (header[0] != MAGIC)
		return error_set(err, ERR_FAILED, "what came is not dinmidi's protocol");
	if (header[1] != PROTOCOL_VERSION)
		return error_set(err, ERR_UNSUPPORTED,
				 "protocol version %d came where %d is spoken: restart dinmidid",
				 header[1], PROTOCOL_VERSION);
	if (total > PACKET_MAX)
		return refuse_size(err);
	*size = total;
	return 0;
}

int packet_decode(const uint8_t *bytes, size_t size, struct packet *packet, struct error *err)
{
	size_t stated = 0, at = PACKET_HEADER_SIZE;

	if (size >= PACKET_HEADER_SIZE && packet_size(bytes, &stated, err))
		return err->code;
	if (!stated || stated != size)
		return error_set(err, ERR_FAILED, "a packet is not as long as it says");
	for (unsigned int count = 0; at < size; count++) {
		if (count == PACKET_FIELDS_MAX)
			return refuse_size(err);
		if (size - at < FIELD_HEADER_SIZE ||
		    get_le(bytes + at + 2, 4) > size - at - FIELD_HEADER_SIZE)
			return error_set(err, ERR_FAILED, "a field runs past the end of its packet");
		at += FIELD_HEADER_SIZE + get_le(bytes + at + 2, 4);
	}
	packet->type = get_le(bytes + 2, 2);
	packet->fields = bytes + PACKET_HEADER_SIZE;
	packet->length = size - PACKET_HEADER_SIZE;
	return 0;
}

const uint8_t *packet_bytes(const struct packet *packet, unsigned int tag, size_t *length)
{
	for (size_t at = 0; at < packet->length; at += FIELD_HEADER_SIZE + *length) {
		*length = get_le(packet->fields + at + 2, 4);
		if (get_le(packet->fields + at, 2) == tag)
			return packet->fields + at + FIELD_HEADER_SIZE;
	}
	*length = 0;
	return NULL;
}

int64_t packet_number(const struct packet *packet, unsigned int tag, int64_t missing)
{
	size_t length;
	const uint8_t *bytes = packet_bytes(packet, tag, &length);

	return length == NUMBER_SIZE ? (int64_t)get_le(bytes, NUMBER_SIZE) : missing;
}

bool packet_text(const struct packet *packet, unsigned int tag, char *text, size_t size)
{
	size_t length;
	const uint8_t *bytes = packet_bytes(packet, tag, &length);
	size_t kept = length < size ? length : size - 1;

	if (bytes)
		memcpy(text, bytes, kept);
	text[kept] = '\0';
	return bytes && strlen(text) == length;
}

int packet_error(const struct packet *packet, struct error *err)
{
	int64_t code = packet_number(packet, ERROR_FIELD_CODE, ERR_FAILED);

	/* A newer daemon's code passes, as long as it can be an exit code. */
	err->code = code > 0 && code < 126 ? code : ERR_FAILED;
	packet_text(packet, ERROR_FIELD_TEXT, err->text, sizeof(err->text));
	return err->code;
}

void draft_start(struct draft *draft, unsigned int type)
{
	uint8_t header[PACKET_HEADER_SIZE] = { MAGIC, PROTOCOL_VERSION };

	*draft = (struct draft){ .bytes.ceiling = PACKET_MAX };
	put_le(header + 2, 2, type);
	bytes_append(&draft->bytes, header, sizeof(header));
}

void draft_bytes(struct draft *draft, unsigned int tag, const void *bytes, size_t length)
{
	uint8_t header[FIELD_HEADER_SIZE];

	if (length > PACKET_MAX || draft->bytes.length + sizeof(header) + length > PACKET_MAX ||
	    ++draft->field_count > PACKET_FIELDS_MAX)
		draft->too_large = true;
	if (draft->too_large)
		return;
	put_le(header, 2, tag);
	put_le(header + 2, 4, length);
	bytes_append(&draft->bytes, header, sizeof(header));
	bytes_append(&draft->bytes, bytes, length);
}

void draft_number(struct draft *draft, unsigned int tag, int64_t number)
{
	uint8_t bytes[NUMBER_SIZE];

	put_le(bytes, sizeof(bytes), number);
	draft_bytes(draft, tag, bytes, sizeof(bytes));
}

void draft_text(struct draft *draft, unsigned int tag, const char *text)
{
	draft_bytes(draft, tag, text, strlen(text));
}

void draft_error(struct draft *draft, const struct error *error)
{
	draft_start(draft, PACKET_ERROR);
	draft_number(draft, ERROR_FIELD_CODE, error->code);
	draft_text(draft, ERROR_FIELD_TEXT, error->text);
}

int draft_finish(struct draft *draft, struct error *err)
{
	if (draft->too_large)
		return refuse_size(err);
	if (draft->bytes.failed)
		return error_no_memory(err);
	put_le(draft->bytes.data + 4, 4, draft->bytes.length - PACKET_HEADER_SIZE);
	return 0;
}

void draft_free(struct draft *draft)
{
	bytes_free(&draft->bytes);
}
