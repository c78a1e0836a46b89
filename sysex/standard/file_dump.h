/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The messages of the File Dump. */
#ifndef DINMIDI_SYSEX_STANDARD_FILE_DUMP_H
#define DINMIDI_SYSEX_STANDARD_FILE_DUMP_H

#include "sysex/standard/handshake.h"

/* Sub-ID 1, then sub-ID 2. */
#define FILE_DUMP		0x07
#define FILE_HEADER		0x01
#define FILE_PACKET		0x02
#define FILE_REQUEST		0x03

/* Places: of the sender in a header or a request, and of a packet's number. */
#define FILE_SOURCE		5
#define FILE_PACKET_NUMBER	5

#define FILE_TYPE_LENGTH	4
#define FILE_NAME_MAX		255
/* Encoded, with 137 bytes for each 112, this still fits in a job. */
#define FILE_SIZE_MAX		(48 << 20)

/**
 * struct file_header - what a header or a request says
 * @device: that it is addressed to
 * @source: the device that sends it
 * @type: such as "MIDI" or "BIN "
 * @size: in bytes; 0 if the sender does not know
 * @name: as on the wire, so to be escaped, and not to be used as a path
 */
struct file_header {
	uint8_t device;
	uint8_t source;
	char type[FILE_TYPE_LENGTH + 1];
	uint32_t size;
	char name[FILE_NAME_MAX + 1];
};

/* Appends the header, the packets of @header->size bytes, and the end of file. */
void file_dump_encode(struct bytes *out, const struct file_header *header, const uint8_t *content);
void file_dump_request(struct bytes *out, const struct file_header *header);

/* These take a whole message. */
bool file_dump_read_header(struct file_header *header, const uint8_t *sysex, size_t length);
/* How many of the file's bytes a packet holds, or -1 if it is no packet or a damaged one. */
int file_dump_packet_size(const uint8_t *sysex, size_t length);

/* The length of the dump that file_dump_encode() makes of @size bytes, but for the header. */
size_t file_dump_encoded_length(uint32_t size);

/* Appends the content of the packets in @dump, as far as they go. False with no header. */
bool file_dump_decode(struct file_header *header, struct bytes *content, const uint8_t *dump,
		      size_t length);

/* A name for a new file in a folder: never a path, a hidden file or an option. */
void file_dump_safe_name(char safe[FILE_NAME_MAX + 1], const struct file_header *header);

#endif
