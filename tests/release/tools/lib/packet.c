// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <sys/socket.h>

#include "tests/release/tools/lib/packet.h"

#define HEADER_SIZE		8
#define FIELD_HEADER_SIZE	6

static size_t little_endian(const uint8_t *bytes, size_t size)
{
	size_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

unsigned int raw_version(const struct raw_packet *packet)
{
	return packet->bytes[1];
}

unsigned int raw_type(const struct raw_packet *packet)
{
	return little_endian(packet->bytes + 2, 2);
}

bool raw_is_last(const struct raw_packet *packet)
{
	return raw_type(packet) == TYPE_DONE || raw_type(packet) == TYPE_ERROR;
}

bool raw_next_field(const struct raw_packet *packet, struct raw_field *field)
{
	const uint8_t *at = field->value ? field->value + field->length : packet->bytes + HEADER_SIZE;
	size_t left = packet->bytes + packet->size - at;

	if (!left)
		return false;
	if (left < FIELD_HEADER_SIZE || little_endian(at + 2, 4) > left - FIELD_HEADER_SIZE)
		errx(TOOL_FAILED, "a field runs past the end of its packet");
	field->tag = little_endian(at, 2);
	field->length = little_endian(at + 2, 4);
	field->value = at + FIELD_HEADER_SIZE;
	return true;
}

bool raw_receive(int fd, struct raw_packet *packet)
{
	size_t length;

	if (recv(fd, packet->bytes, HEADER_SIZE, MSG_WAITALL) != HEADER_SIZE)
		return false;
	length = little_endian(packet->bytes + 4, 4);
	if (packet->bytes[0] != 'D' || length > sizeof(packet->bytes) - HEADER_SIZE)
		errx(TOOL_FAILED, "what came is no packet, or too large a one");
	if (length && recv(fd, packet->bytes + HEADER_SIZE, length, MSG_WAITALL) != (ssize_t)length)
		errx(TOOL_FAILED, "a packet is cut short");
	packet->size = HEADER_SIZE + length;
	return true;
}

void raw_send(int fd, const struct raw_packet *packet)
{
	if (send(fd, packet->bytes, packet->size, MSG_NOSIGNAL) != (ssize_t)packet->size)
		err(TOOL_FAILED, "cannot send a packet");
}

FILE *open_or_end(const char *path, const char *mode)
{
	FILE *file = fopen(path, mode);

	if (!file)
		err(TOOL_FAILED, "%s", path);
	return file;
}

void put_hex(FILE *out, const uint8_t *bytes, size_t length)
{
	while (length--)
		fprintf(out, "%02x", *bytes++);
}

char transcript_read(FILE *transcript, struct raw_packet *packet)
{
	char line[3 * sizeof(packet->bytes)];
	const char *at = line + 1;
	int used;

	if (!fgets(line, sizeof(line), transcript))
		return 0;
	for (packet->size = 0; packet->size < sizeof(packet->bytes); packet->size++, at += used)
		if (sscanf(at, "%2hhx%n", &packet->bytes[packet->size], &used) != 1)
			break;
	if (packet->size < HEADER_SIZE)
		errx(TOOL_FAILED, "a line of a transcript holds no packet");
	return line[0];
}

void transcript_write(FILE *transcript, char direction, const struct raw_packet *packet)
{
	struct raw_field field = { 0 };

	fprintf(transcript, "%c ", direction);
	put_hex(transcript, packet->bytes, HEADER_SIZE);
	while (raw_next_field(packet, &field)) {
		fputs("  ", transcript);
		put_hex(transcript, field.value - FIELD_HEADER_SIZE, FIELD_HEADER_SIZE);
		if (field.length)
			fputc(' ', transcript);
		put_hex(transcript, field.value, field.length);
	}
	fputc('\n', transcript);
	fflush(transcript);
}
