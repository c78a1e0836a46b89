// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Plays an instrument against each kind of transfer. The input is a list of
 * moves, so that it gets past checksums. Whatever they are, the transfer ends,
 * and sends only valid MIDI. A sender succeeds only when all has gone out in
 * order, and a receiver only with the data that was played.
 */
#include "sysex/file/dump.h"
#include "sysex/standard/file_dump.h"
#include "sysex/standard/sample_dump.h"
#include "sysex/transfer/transfer.h"
#include "tests/fuzz/lib/fuzz.h"

#define STEPS_MAX 2000

struct game {
	struct script script;
	struct bytes dump, request, sent;
	struct transfer *transfer;
	uint64_t now_us;
	size_t next;
	bool forged;	/* it played what no checksum can tell from the dump */
};

static uint8_t content[256 * 5];
static int32_t words[256 * 2];

static uint8_t take(struct game *game)
{
	return script_byte(&game->script);
}

static bool is_whole(const struct bytes *bytes)
{
	return is_valid_midi(bytes->data, bytes->length);
}

static void make_dump(struct game *game, uint32_t kind)
{
	uint8_t size = take(game);

	for (size_t i = 0; i < ARRAY_SIZE(content); i++)
		content[i] = i % 251;
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		words[i] = i << 16;
	if (kind >= TRANSFER_FILE_SEND) {
		struct file_header header = { 0, 1, "BIN ", size * 5, "name" };

		file_dump_encode(&game->dump, &header, content);
		if (size & 1)
			file_dump_request(&game->request, &header);
	} else if (kind >= TRANSFER_SAMPLE_SEND) {
		struct sample sample = { 0, 1, 16, 1000, 1 + size * 2, words, .name = "name" };

		sample_dump_encode(&game->dump, &sample);
		if (size & 1)
			sample_dump_request(&game->request, 0, 1);
	} else {
		for (size %= 32; size; size--)
			bytes_add(&game->dump, take(game));
		if (kind == TRANSFER_REQUEST)
			bytes_append(&game->request, game->dump.data, game->dump.length);
	}
}

static void step(struct game *game)
{
	struct transfer *transfer = game->transfer;

	if (transfer->out_length) {
		bytes_append(&game->sent, transfer->out, transfer->out_length);
		transfer_sent(transfer, game->now_us);
	} else if (!transfer_over(transfer)) {
		CHECK(transfer->deadline_us != TRANSFER_NEVER);
		if (game->now_us < transfer->deadline_us)
			game->now_us = transfer->deadline_us;
		transfer_expire(transfer, game->now_us);
	}
}

/* Gives the dump's next message, or passes over it. @damage changes one of its bytes. */
static void play_message(struct game *game, bool skip, uint8_t place, uint8_t damage)
{
	uint8_t message[256];
	size_t length;

	if (game->next == game->dump.length)
		return;
	length = dump_message_length(game->dump.data + game->next, game->dump.length - game->next);
	if (!length)
		return;
	memcpy(message, game->dump.data + game->next, length);
	message[place % length] ^= damage;
	game->forged |= damage && (!game->next || damage & 0x80);
	if (!skip)
		transfer_input(game->transfer, message, length, game->now_us);
	game->next += damage ? 0 : length;
}

static void move(struct game *game)
{
	uint8_t choice = take(game), argument = choice / 8, bytes[32];

	switch (choice % 8) {
	case 0:
		step(game);
		break;
	case 1:
		for (int i = 0; i < argument; i++)
			bytes[i] = take(game);
		game->forged |= argument;
		transfer_input(game->transfer, bytes, argument, game->now_us);
		break;
	case 2:
		handshake_make(bytes, 0, HANDSHAKE_END_OF_FILE + argument % 5, take(game));
		transfer_input(game->transfer, bytes, HANDSHAKE_LENGTH, game->now_us);
		break;
	case 3:
		play_message(game, argument == 31, 0, 0);
		break;
	case 4:
		play_message(game, false, argument, take(game));
		break;
	case 5:
		game->now_us += take(game) << argument / 2;
		transfer_expire(game->transfer, game->now_us);
		break;
	case 6:
		game->next = 0;
		break;
	default:
		if (argument != 31)
			break;
		/* As a job's io does, close what is open. */
		if (!is_whole(&game->sent))
			bytes_add(&game->sent, MIDI_SYSEX_END);
		transfer_abort(game->transfer, ERR_CANCELLED, "cancelled", 0, game->now_us);
	}
}

/* Packets may go more than once, and from further back. */
static void check_all_was_sent(const struct game *game)
{
	const uint8_t *at = game->sent.data, *end = at + game->sent.length;

	for (size_t next = 0, length; next < game->dump.length; next += length, at += length) {
		length = dump_message_length(game->dump.data + next, game->dump.length - next);
		at = memmem(at, end - at, game->dump.data + next, length);
		CHECK(at);
	}
}

static void check_result(const struct game *game, uint32_t kind)
{
	const struct bytes *got = &game->transfer->received;
	char error[SAMPLE_ERROR_MAX];
	struct file_header header;
	struct bytes file = { 0 };
	struct sample sample;

	CHECK(is_printable(game->transfer->text));
	if (game->transfer->result) {
		CHECK(game->transfer->text[0]);
		return;
	}
	CHECK(is_whole(got));
	if (kind == TRANSFER_SEND) {
		CHECK(bytes_are(&game->sent, game->dump.data, game->dump.length));
	} else if (transfer_sends(kind)) {
		check_all_was_sent(game);
	} else if (kind == TRANSFER_SAMPLE_RECEIVE) {
		CHECK(sample_dump_decode(&sample, got->data, got->length, error));
		CHECK(!sample.words_missing);
		CHECK(game->forged || !memcmp(sample.words, words, sample.length * sizeof(*words)));
		free(sample.words);
	} else if (kind == TRANSFER_FILE_RECEIVE) {
		CHECK(file_dump_decode(&header, &file, got->data, got->length));
		CHECK(!header.size || file.length == header.size);
		CHECK(game->forged || bytes_are(&file, content, header.size));
		bytes_free(&file);
	} else {
		CHECK(got->length);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct pause_table pauses;
	struct game game = { .script = { data, size } };
	struct transfer_options options = { .timeout_ms = 5000, .silence_ms = 1000 };
	const struct bytes *payload;

	options.kind = 1 + take(&game) % 7;
	options.flags = take(&game) & TRANSFER_FLAGS & ~TRANSFER_SCRIPTED;
	options.pause.chunk_bytes = take(&game) % 8;
	options.count = take(&game) % 4;
	make_dump(&game, options.kind);
	payload = transfer_sends(options.kind) ? &game.dump : &game.request;
	game.transfer = transfer_new(&options, &pauses, payload->data, payload->length);
	transfer_start(game.transfer, 0);

	while (game.script.size && !transfer_over(game.transfer))
		move(&game);
	for (int steps = 0; !transfer_over(game.transfer); steps++) {
		CHECK(steps < STEPS_MAX);
		step(&game);
	}
	check_result(&game, options.kind);
	CHECK(is_whole(&game.sent));

	transfer_free(game.transfer);
	bytes_free(&game.dump);
	bytes_free(&game.request);
	bytes_free(&game.sent);
	return 0;
}
