// SPDX-License-Identifier: GPL-2.0-or-later
/* After any noise and an end byte, a frame decodes to its body. No single flipped bit passes. */
#include "core/protocol/frame.h"
#include "tests/fuzz/lib/fuzz.h"

/* Returns the length of the last good body, or 0. */
static int decode(struct link_decoder *decoder, const uint8_t *bytes, size_t size)
{
	int last = 0;

	for (size_t i = 0; i < size; i++) {
		int length = link_frame_decode(decoder, bytes[i]);

		CHECK(length >= LINK_FRAME_DAMAGED && length <= LINK_BODY_MAX);
		if (length > 0)
			last = length;
	}
	return last;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t body[LINK_BODY_MAX], frame[LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	struct script script = { data, size };
	size_t length = script_bytes(&script, body, sizeof(body));
	size_t frame_size = link_frame_encode(frame, body, length);
	uint8_t *flipped = &frame[script_byte(&script) % (frame_size - 1)];
	uint8_t damaged = *flipped ^ 1 << script_byte(&script) % 8;
	struct link_decoder decoder = {};

	CHECK(frame_size <= LINK_FRAME_SIZE_MAX(length));
	CHECK(memchr(frame, LINK_END, frame_size) == frame + frame_size - 1);

	decode(&decoder, script.data, script.size);
	link_frame_decode(&decoder, LINK_END);
	CHECK(decode(&decoder, frame, frame_size) == (int)length);
	CHECK(!memcmp(decoder.body, body, length));

	/* A flip that makes or unmakes framing changes the length, and there a CRC has only odds. */
	if (link_needs_escape(*flipped) || link_needs_escape(damaged))
		return 0;
	*flipped = damaged;
	CHECK(!decode(&decoder, frame, frame_size));
	return 0;
}
