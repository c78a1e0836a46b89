// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/protocol/frame.h"

static u8 *put_escaped(u8 *at, u8 byte)
{
	if (link_needs_escape(byte)) {
		*at++ = LINK_ESCAPE;
		byte ^= LINK_ESCAPE_FLIP;
	}
	*at++ = byte;
	return at;
}

u8 link_frame_encode(u8 *frame, const u8 *body, u8 length)
{
	u16 crc = LINK_CRC_START;
	u8 *at = frame;

	while (length--) {
		crc = link_crc(crc, *body);
		at = put_escaped(at, *body++);
	}
	at = put_escaped(at, crc);
	at = put_escaped(at, crc >> 8);
	*at++ = LINK_END;
	return at - frame;
}
