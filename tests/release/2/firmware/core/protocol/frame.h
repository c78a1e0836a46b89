/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The link's frames: a body, its CRC, escapes and an end byte. */
#ifndef DINMIDI_CORE_PROTOCOL_FRAME_H
#define DINMIDI_CORE_PROTOCOL_FRAME_H

#include "core/protocol/layouts.h"

/* The most bytes that a body of this length can take on the line. */
#define LINK_FRAME_SIZE_MAX(length)	(2 * ((length) + LINK_CRC_SIZE) + 1)

#define LINK_CRC_START	0xffff

/* CRC-16/MCRF4XX: x^16 + x^12 + x^5 + 1, lowest bit first, with no table. */
static inline u16 link_crc(u16 crc, u8 byte)
{
	u8 folded = byte ^ (u8)crc, top, low, high;

	/* By bytes, which takes the board half as long as by words. */
	folded ^= (u8)(folded << 4);
	top = folded >> 4;
	low = (u8)(crc >> 8) ^ (u8)(folded << 3) ^ top;
	high = folded ^ (u8)(top >> 1);
	return (u16)high << 8 | low;
}

static inline bool link_needs_escape(u8 byte)
{
	return byte == LINK_END || byte == LINK_ESCAPE;
}

/* Returns the number of bytes put in @frame. */
u8 link_frame_encode(u8 *frame, const u8 *body, u8 length);

/* All zero is a decoder that waits for a frame's first byte. */
struct link_decoder {
	u16 crc;	/* inverted, so that it starts at zero */
	u8 length;
	bool escaped;
	u8 body[LINK_BODY_MAX + LINK_CRC_SIZE];
};

#define LINK_FRAME_DAMAGED	(-1)

/*
 * Takes one byte. At the end of a good frame, returns the length of its body,
 * which stays in @decoder until the next call. Otherwise returns 0, or
 * LINK_FRAME_DAMAGED at the end of anything else. Inline, since the board has
 * only 160 cycles for each byte.
 */
static inline s8 link_frame_decode(struct link_decoder *decoder, u8 byte)
{
	u8 length = decoder->length;

	if (byte == LINK_END) {
		/* A body and its own CRC have the CRC 0. */
		bool good = decoder->crc == LINK_CRC_START && !decoder->escaped &&
			    length > LINK_CRC_SIZE && length <= sizeof(decoder->body);

		decoder->crc = 0;
		decoder->length = 0;
		decoder->escaped = false;
		if (good)
			return length - LINK_CRC_SIZE;
		return length ? LINK_FRAME_DAMAGED : 0;
	}
	if (decoder->escaped) {
		decoder->escaped = false;
		byte ^= LINK_ESCAPE_FLIP;
	} else if (byte == LINK_ESCAPE) {
		decoder->escaped = true;
		return 0;
	}
	if (length < sizeof(decoder->body)) {
		decoder->body[length] = byte;
		decoder->crc = link_crc(decoder->crc ^ LINK_CRC_START, byte) ^ LINK_CRC_START;
	}
	if (length <= sizeof(decoder->body))
		decoder->length = length + 1;
	return 0;
}

#endif
