// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/unit/lib/sampler.h"

#include <string.h>

enum { END = 0x7b, WAIT, CANCEL, NAK, ACK };

void sampler_init(struct sampler *s, const struct sampler_script *script)
{
	memset(s, 0, sizeof(*s));
	s->script = *script;
	s->due_us = SAMPLER_IDLE;
	s->loop_type = 0x7f;
}

static void put(struct sampler *s, uint32_t value, int count)
{
	for (int i = 0; i < count; i++)
		s->out[s->out_length++] = value >> 7 * i & 127;
}

static uint32_t get(const struct sampler *s, int at, int count)
{
	uint32_t value = 0;

	for (int i = 0; i < count; i++)
		value += (uint32_t)s->heard[at + i] << 7 * i;
	return value;
}

static void put_text(struct sampler *s, const char *text)
{
	while (*text)
		put(s, *text++, 1);
}

static void open_message(struct sampler *s, uint8_t kind)
{
	s->out[s->out_length++] = 0xf0;
	put(s, 0x7e, 1);
	put(s, s->is_file && s->state == SAMPLER_SENDING ? s->peer : s->script.device, 1);
	put(s, kind, 1);
}

static void close_message(struct sampler *s)
{
	s->out[s->out_length++] = 0xf7;
}

static void handshake(struct sampler *s, uint8_t kind, uint32_t number)
{
	open_message(s, kind);
	put(s, number, 1);
	close_message(s);
}

static uint8_t parity(const uint8_t *from, const uint8_t *to)
{
	uint8_t sum = 0;

	while (from < to)
		sum ^= *from++;
	return sum;
}

static uint32_t word_size(const struct sampler *s)
{
	return s->bits <= 14 ? 2 : s->bits <= 21 ? 3 : 4;
}

static uint32_t per_packet(const struct sampler *s)
{
	return s->is_file ? 112 : 120 / word_size(s);
}

static void answer(struct sampler *s, uint8_t kind, uint8_t number, uint64_t at_us)
{
	if (s->script.mute || (s->script.stop_at && s->packets_heard >= s->script.stop_at) ||
	    s->answer_count == sizeof(s->answers) / sizeof(s->answers[0]))
		return;
	s->answers[s->answer_count].at_us = at_us + s->script.delay_ms * 1000ull;
	s->answers[s->answer_count].kind = kind;
	s->answers[s->answer_count++].number = number;
	s->due_us = s->answers[0].at_us;
}

static void hear_header(struct sampler *s, uint64_t now_us)
{
	s->is_file = s->heard[3] == 7;
	memset(s->name, 0, sizeof(s->name));
	if (s->is_file) {
		memcpy(s->type, s->heard + 6, 4);
		s->length = get(s, 10, 4);
		memcpy(s->name, s->heard + 14, s->heard_length - 15);
	} else {
		s->number = get(s, 4, 2);
		s->bits = get(s, 6, 1);
		s->period_ns = get(s, 7, 3);
		s->length = get(s, 10, 3);
		s->loop_start = get(s, 13, 3);
		s->loop_end = get(s, 16, 3);
		s->loop_type = get(s, 19, 1);
	}
	s->packet = 1;
	s->filled = 0;
	s->complete = false;
	s->state = s->script.no_room ? SAMPLER_RESTING : SAMPLER_RECEIVING;
	answer(s, s->script.no_room ? CANCEL : ACK, 0, now_us);
}

static void store(struct sampler *s, uint32_t value)
{
	if (s->filled < s->length && s->filled < SAMPLER_MEMORY)
		s->memory[s->filled++] = value;
}

static void store_packet(struct sampler *s)
{
	const uint8_t *data = s->heard + (s->is_file ? 7 : 5);

	for (int i = 0; s->is_file && i <= s->heard[6]; i++) {
		if (i % 8)
			store(s, data[i] + 128 * (data[i - i % 8] >> (7 - i % 8) & 1));
	}
	for (uint32_t i = 0; !s->is_file && i < per_packet(s); i++) {
		uint32_t word = 0;

		for (uint32_t n = 0; n < word_size(s); n++)
			word = word * 128 + *data++;
		store(s, word >> (7 * word_size(s) - s->bits));
	}
	s->complete = !s->is_file && s->filled == s->length;
}

static void hear_packet(struct sampler *s, uint64_t now_us)
{
	struct sampler_script *script = &s->script;
	const uint8_t *checksum = s->heard + s->heard_length - 2;
	uint8_t number = s->heard[s->is_file ? 5 : 4];
	uint32_t packet = s->packet;

	s->packets_heard++;
	if (s->holding) {
		s->rushed++;
		return;
	}
	if (number != (packet - 1) % 128)
		return;
	if (s->heard_length != (s->is_file ? s->heard[6] + 10u : 127) ||
	    parity(s->heard + 1, checksum) != *checksum) {
		answer(s, NAK, number, now_us);
	} else if (packet == script->cancel_at) {
		answer(s, CANCEL, number, now_us);
		s->state = SAMPLER_RESTING;
	} else if (packet == script->refuse_at && script->refusals) {
		script->refusals--;
		answer(s, NAK, number, now_us);
	} else {
		store_packet(s);
		s->packet++;
		s->holding = packet == script->wait_at;
		if (s->holding)
			answer(s, WAIT, number, now_us);
		if (s->holding ? script->wait_ms != SAMPLER_FOREVER : packet != script->lose_ack_at)
			answer(s, ACK, number, now_us + s->holding * script->wait_ms * 1000ull);
	}
}

static void hear_extension(struct sampler *s)
{
	if (get(s, 5, 2) != s->number)
		return;
	if (s->heard[4] == 1 && get(s, 7, 2) == 1) {
		s->second_loop[0] = get(s, 9, 1);
		s->second_loop[1] = get(s, 10, 3);
		s->second_loop[2] = get(s, 13, 3);
	} else if (s->heard[4] == 3) {
		memcpy(s->name, s->heard + 9 + s->heard[7], s->heard[8 + s->heard[7]]);
	} else if (s->heard[4] == 2 && s->second_loop[2]) {
		open_message(s, 5);
		put(s, 1, 1);
		put(s, s->number, 2);
		put(s, 1, 2);
		put(s, s->second_loop[0], 1);
		put(s, s->second_loop[1], 3);
		put(s, s->second_loop[2], 3);
		close_message(s);
	} else if (s->heard[4] == 4 && s->name[0]) {
		open_message(s, 5);
		put(s, 3, 1);
		put(s, s->number, 2);
		put(s, 2, 1);
		put_text(s, "en");
		put(s, strlen(s->name), 1);
		put_text(s, s->name);
		close_message(s);
	}
}

/* The wait starts when what is in @out has been played. */
static void wait_after_sending(struct sampler *s, uint32_t ms, uint64_t now_us)
{
	s->due_us = now_us + s->out_length * 320 + (s->closed_loop ? 5000 : ms) * 1000ull;
}

void sampler_dump(struct sampler *s, uint64_t now_us)
{
	s->state = SAMPLER_SENDING;
	s->packet = 0;
	s->complete = false;
	s->closed_loop = false;
	open_message(s, s->is_file ? 7 : 1);
	if (s->is_file) {
		put(s, 1, 1);
		put(s, s->script.device, 1);
		put_text(s, s->type);
		put(s, s->length, 4);
		put_text(s, s->name);
	} else {
		put(s, s->number, 2);
		put(s, s->bits, 1);
		put(s, s->period_ns, 3);
		put(s, s->length, 3);
		put(s, s->loop_start, 3);
		put(s, s->loop_end, 3);
		put(s, s->loop_type, 1);
	}
	close_message(s);
	wait_after_sending(s, s->is_file ? 200 : 2000, now_us);
}

static void put_file_data(struct sampler *s, uint32_t first)
{
	uint32_t count = s->length - first < 112 ? s->length - first : 112;
	uint8_t *top_bits = NULL;

	put(s, count + (count - 1) / 7, 1);
	for (uint32_t i = 0; i < count; i++) {
		if (i % 7 == 0) {
			top_bits = s->out + s->out_length;
			put(s, 0, 1);
		}
		*top_bits += s->memory[first + i] / 128 * (64 >> i % 7);
		put(s, s->memory[first + i], 1);
	}
}

static void put_sample_data(struct sampler *s, uint32_t first)
{
	for (uint32_t i = first; i < first + per_packet(s); i++) {
		/* The filler can be anything. */
		uint32_t word = i < s->length ? s->memory[i] : 0x55;

		word <<= 7 * word_size(s) - s->bits;
		for (int n = word_size(s) - 1; n >= 0; n--)
			put(s, word >> 7 * n, 1);
	}
}

static void send_packet(struct sampler *s, uint32_t packet, uint64_t now_us)
{
	struct sampler_script *script = &s->script;
	const uint8_t *start = s->out + s->out_length;
	uint32_t first;
	bool damaged;

	if (packet == script->skip_at) {
		script->skip_at = 0;
		packet++;
	} else if (script->repeat_at && packet == script->repeat_at + 1) {
		script->repeat_at = 0;
		packet--;
	}
	s->packet = packet;
	s->due_us = SAMPLER_IDLE;
	first = (packet - 1) * per_packet(s);
	if (first >= s->length || packet == script->cancel_at || packet == script->stop_at) {
		s->complete = first >= s->length;
		if (packet == script->cancel_at || (s->complete && s->is_file))
			handshake(s, s->complete ? END : CANCEL, packet - 1);
		s->state = SAMPLER_RESTING;
		return;
	}

	open_message(s, s->is_file ? 7 : 2);
	if (s->is_file)
		put(s, 2, 1);
	put(s, packet - 1, 1);
	(s->is_file ? put_file_data : put_sample_data)(s, first);
	damaged = packet == script->damage_at && script->damages;
	script->damages -= damaged;
	put(s, parity(start + 1, s->out + s->out_length) ^ damaged, 1);
	close_message(s);
	wait_after_sending(s, s->is_file ? 50 : 20, now_us);
}

static void hear_handshake(struct sampler *s, uint64_t now_us)
{
	uint32_t behind = (s->packet - 1 - s->heard[4]) % 128;

	if (s->heard[3] == END)
		s->complete = s->is_file && s->filled == s->length;
	if (s->script.mute)
		return;
	if (s->heard[3] == CANCEL) {
		s->cancels++;
		s->state = SAMPLER_RESTING;
		s->holding = false;
	}
	if (s->state != SAMPLER_SENDING)
		return;
	s->closed_loop = true;
	if (s->heard[3] == ACK && (!behind || !s->packet))
		s->due_us = now_us + s->script.delay_ms * 1000ull;
	else if (s->heard[3] == NAK && behind < s->packet)
		send_packet(s, s->packet - behind, now_us);
}

static void hear_message(struct sampler *s, uint64_t now_us)
{
	int kind = s->heard[3] == 7 ? s->heard[4] : s->heard[3];
	bool file = s->heard[3] == 7;

	if (s->heard_length < 6 || s->heard[1] != 0x7e ||
	    (s->heard[2] != s->script.device && s->heard[2] != 0x7f))
		return;
	if (kind == 1 && (file ? s->heard_length >= 15 : s->heard_length == 21)) {
		hear_header(s, now_us);
	} else if (kind == 2 && s->state == SAMPLER_RECEIVING) {
		hear_packet(s, now_us);
	} else if (kind == 3 && s->length && file == s->is_file) {
		s->peer = s->heard[5];
		if (file || get(s, 4, 2) == s->number)
			sampler_dump(s, now_us);
	} else if (kind == 5) {
		hear_extension(s);
	} else if (kind >= END) {
		hear_handshake(s, now_us);
	}
}

void sampler_hear(struct sampler *s, uint8_t byte, uint64_t now_us)
{
	if (byte == 0xf0)
		s->heard_length = 0;
	else if (byte >= 0xf8 || !s->heard_length || s->heard_length == sizeof(s->heard))
		return;
	s->heard[s->heard_length++] = byte;
	if (byte == 0xf7)
		hear_message(s, now_us);
	if (byte > 127 && byte != 0xf0)
		s->heard_length = 0;
}

void sampler_act(struct sampler *s, uint64_t now_us)
{
	if (now_us < s->due_us)
		return;
	s->due_us = SAMPLER_IDLE;
	if (s->state == SAMPLER_SENDING) {
		send_packet(s, s->packet + 1, now_us);
	} else if (s->answer_count) {
		handshake(s, s->answers[0].kind, s->answers[0].number);
		if (s->answers[0].kind == ACK)
			s->holding = false;
		memmove(s->answers, s->answers + 1, --s->answer_count * sizeof(s->answers[0]));
		if (s->answer_count)
			s->due_us = s->answers[0].at_us;
	}
}
