// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/unit/lib/synth.h"

#include <string.h>

#define BYTE_US 320
#define LIST(...) (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })
#define NO_CHECKSUM (-1)

/**
 * struct synth_model - what differs between them
 * @name: as its file in instruments/ is called
 * @memory_length: of its stored patches
 * @mask: the bits that a byte of those may have
 * @message: takes a whole SysEx
 * @panel: dumps the bank; optional
 * @open: sees a SysEx after each byte before its F7; optional
 */
struct synth_model {
	const char *name;
	size_t memory_length;
	uint8_t mask;
	void (*message)(struct synth *synth);
	void (*panel)(struct synth *synth);
	void (*open)(struct synth *synth);
};

static void put(struct synth *synth, const uint8_t *bytes, size_t length)
{
	if (synth->script.unplugged || !length || length > sizeof(synth->out) - synth->out_length)
		return;
	memcpy(synth->out + synth->out_length, bytes, length);
	synth->out_length += length;
}

static bool is_turn_of(const struct synth *synth, uint32_t at)
{
	uint32_t every = synth->script.damage_every;

	return at && synth->said >= at && (every ? (synth->said - at) % every : synth->said - at) == 0;
}

static void say(struct synth *synth, const uint8_t *head, size_t head_length, const uint8_t *data,
		size_t length, int checksum)
{
	const struct synth_script *script = &synth->script;

	synth->said++;
	if ((script->stop_at && synth->said >= script->stop_at) || synth->said == script->skip_at)
		return;
	put(synth, head, head_length);
	if (length && !is_turn_of(synth, script->shorten_at))
		put(synth, LIST(data[0] ^ is_turn_of(synth, script->damage_at)));
	if (length)
		put(synth, data + 1, length - 1);
	if (checksum != NO_CHECKSUM)
		put(synth, LIST(checksum));
	put(synth, LIST(0xf7));
}

static void say_bare(struct synth *synth, const uint8_t *head, size_t length)
{
	say(synth, head, length, NULL, 0, NO_CHECKSUM);
}

static int zero_sum(unsigned int sum, const uint8_t *bytes, size_t length)
{
	while (length--)
		sum += *bytes++;
	return (128 - sum % 128) % 128;
}

/* Whether the SysEx starts so, and has @length bytes unless that is 0. */
static bool heard(const struct synth *synth, size_t length, const uint8_t *head, size_t head_length)
{
	return synth->heard_length >= head_length && (!length || synth->heard_length == length) &&
	       !memcmp(synth->heard, head, head_length);
}

static bool asked(const struct synth *synth, size_t length, const uint8_t *head, size_t head_length)
{
	return !synth->script.mute && heard(synth, length, head, head_length);
}

static bool store(struct synth *synth, uint8_t *to, const uint8_t *from, size_t length)
{
	if (synth->script.protect && to >= synth->memory && to < synth->memory + SYNTH_MEMORY_MAX)
		return false;
	memmove(to, from, length);
	synth->stores++;
	synth->busy_until_us = synth->now_us + synth->script.busy_ms * 1000;
	return true;
}

static void dx7_panel(struct synth *synth)
{
	say(synth, LIST(0xf0, 0x43, synth->script.device, 9, 0x20, 0), synth->memory, 4096,
	    zero_sum(0, synth->memory, 4096));
}

static void dx7_message(struct synth *synth)
{
	const uint8_t n = synth->script.device, *data = synth->heard + 6;

	if (asked(synth, 5, LIST(0xf0, 0x43, 0x20 | n, 9)))
		dx7_panel(synth);
	else if (asked(synth, 5, LIST(0xf0, 0x43, 0x20 | n, 0)))
		say(synth, LIST(0xf0, 0x43, n, 0, 1, 0x1b), synth->edit, 155,
		    zero_sum(0, synth->edit, 155));
	else if (heard(synth, 4104, LIST(0xf0, 0x43, n, 9, 0x20, 0)) && !zero_sum(0, data, 4097))
		store(synth, synth->memory, data, 4096);
	else if (heard(synth, 163, LIST(0xf0, 0x43, n, 0, 1, 0x1b)) && !zero_sum(0, data, 156))
		store(synth, synth->edit, data, 155);
}

/* Roland's operations, and the address of a D-50's stored patches. */
enum { RQ1 = 0x11, DT1, WSD = 0x40, RQD, DAT, ACK, EOD = 0x45, ERR = 0x4e, RJC };
#define D50_STORED (2 << 14)

static bool is_d50(const struct synth *synth)
{
	return synth->memory_length == 34688;
}

static void roland_say(struct synth *synth, uint8_t operation)
{
	if (is_d50(synth))
		say_bare(synth, LIST(0xf0, 0x41, synth->script.device, 0x14, operation));
	else
		say_bare(synth, LIST(0xf0, 0x41, operation, synth->script.device, 0x23));
}

static uint8_t *d50_place(struct synth *synth, size_t address, size_t length)
{
	if (address + length <= 448)
		return synth->edit + address;
	if (address >= D50_STORED && address + length <= D50_STORED + synth->memory_length)
		return synth->memory + address - D50_STORED;
	return NULL;
}

/* Says the data from @synth->at on, as much as one message takes. */
static void roland_say_data(struct synth *synth, uint8_t operation)
{
	size_t at = synth->at, length = synth->end - at < 256 ? synth->end - at : 256;
	const uint8_t *data = is_d50(synth) ? d50_place(synth, at, length) : synth->memory + at;
	const uint8_t high = at >> 14, middle = at >> 7 & 127, low = at & 127;

	if (is_d50(synth))
		say(synth, LIST(0xf0, 0x41, synth->script.device, 0x14, operation, high, middle, low),
		    data, length, zero_sum(high + middle + low, data, length));
	else
		say(synth, LIST(0xf0, 0x41, operation, synth->script.device, 0x23), data, length,
		    zero_sum(0, data, length));
	synth->last = at;
	synth->at += length;
}

/* @to is where the @length bytes of a DAT belong, or NULL if it is damaged. */
static void roland_take_data(struct synth *synth, uint8_t *to, const uint8_t *data, size_t length)
{
	if (++synth->dats == synth->script.complain_at || !to) {
		roland_say(synth, ERR);
		return;
	}
	store(synth, to, data, length);
	synth->busy_until_us = 0;
	synth->at += length;
	roland_say(synth, ACK);
}

static void roland_step(struct synth *synth, uint8_t operation)
{
	if (operation == RJC || (synth->handshake == SYNTH_ENDS && operation == ACK)) {
		synth->handshake = SYNTH_IDLE;
	} else if (synth->handshake == SYNTH_IDLE && operation == WSD) {
		synth->handshake = synth->script.protect ? SYNTH_IDLE : SYNTH_TAKES;
		roland_say(synth, synth->script.protect ? RJC : ACK);
	} else if (synth->handshake == SYNTH_TAKES && operation == EOD) {
		synth->faults += synth->at != synth->end;
		synth->handshake = SYNTH_IDLE;
		roland_say(synth, ACK);
	} else if (synth->handshake == SYNTH_SENDS && operation == ERR) {
		synth->at = synth->last;
		roland_say_data(synth, DAT);
	} else if (synth->handshake == SYNTH_SENDS && operation == ACK && synth->at < synth->end) {
		roland_say_data(synth, DAT);
	} else if (synth->handshake == SYNTH_SENDS && operation == ACK) {
		synth->handshake = SYNTH_ENDS;
		roland_say(synth, EOD);
	} else {
		synth->faults++;
	}
}

static void d50_panel(struct synth *synth)
{
	synth->handshake = SYNTH_SENDS;
	synth->at = D50_STORED;
	synth->end = D50_STORED + synth->memory_length;
	say_bare(synth, LIST(0xf0, 0x41, synth->script.device, 0x14, WSD, 2, 0, 0, 2, 0x0f, 0, 0x6d));
}

static void d50_range(struct synth *synth, uint8_t operation, size_t address, size_t size)
{
	if (!d50_place(synth, address, size) || (operation != WSD && synth->script.mute))
		return;
	synth->at = address;
	synth->end = address + size;
	if (operation == WSD) {
		roland_step(synth, WSD);
	} else if (operation == RQD) {
		synth->handshake = SYNTH_SENDS;
		roland_say_data(synth, DAT);
	} else {
		while (synth->at < synth->end)
			roland_say_data(synth, DT1);
	}
}

static void d50_message(struct synth *synth)
{
	const uint8_t *body = synth->heard + 5, operation = synth->heard[4];
	size_t address = body[0] << 14 | body[1] << 7 | body[2], length = synth->heard_length - 10;
	bool sound = synth->heard_length > 10 && !zero_sum(0, body, length + 4);
	uint8_t *to = sound ? d50_place(synth, address, length) : NULL;

	if (!heard(synth, 0, LIST(0xf0, 0x41, synth->script.device, 0x14)))
		return;
	if (synth->heard_length == 6)
		roland_step(synth, operation);
	else if (operation == DAT && synth->handshake == SYNTH_TAKES)
		roland_take_data(synth, address == synth->at ? to : NULL, body + 3, length);
	else if (operation == DT1 && to)
		store(synth, to, body + 3, length);
	else if (sound && length == 3 && (operation == RQ1 || operation == RQD || operation == WSD))
		d50_range(synth, operation, address, body[3] << 14 | body[4] << 7 | body[5]);
	else
		synth->faults++;
}

static void juno_panel(struct synth *synth)
{
	synth->handshake = SYNTH_SENDS;
	synth->at = 0;
	synth->end = synth->memory_length;
	roland_say(synth, WSD);
}

static void juno_message(struct synth *synth)
{
	const uint8_t n = synth->script.device, operation = synth->heard[2], *data = synth->heard + 5;

	if (heard(synth, 266, LIST(0xf0, 0x41, 0x37, n, 0x23, 0x20, 1, 0)) && data[3] <= 60) {
		store(synth, synth->memory + data[3] * 64, data + 4, 256);
	} else if (heard(synth, 6, LIST(0xf0, 0x41, operation, n, 0x23))) {
		if (operation == WSD) {
			synth->at = 0;
			synth->end = synth->memory_length;
		}
		roland_step(synth, operation);
	} else if (heard(synth, 263, LIST(0xf0, 0x41, DAT, n, 0x23))) {
		if (synth->handshake == SYNTH_TAKES && synth->at < synth->end)
			roland_take_data(synth, zero_sum(0, data, 257) ? NULL : synth->memory + synth->at,
					 data, 256);
		else
			synth->faults++;
	}
}

static void m1_panel(struct synth *synth)
{
	say(synth, LIST(0xf0, 0x42, 0x30 | synth->script.device, 0x19, 0x4c, 0), synth->memory, 16343,
	    NO_CHECKSUM);
}

static void m1_message(struct synth *synth)
{
	const uint8_t n = 0x30 | synth->script.device;
	uint8_t reply = 0;

	if (asked(synth, 7, LIST(0xf0, 0x42, n, 0x19, 0x1c, 0)))
		m1_panel(synth);
	else if (asked(synth, 7, LIST(0xf0, 0x42, n, 0x19, 0x1c, 1)))
		reply = 0x24;	/* it has no card */
	else if (asked(synth, 6, LIST(0xf0, 0x42, n, 0x19, 0x10)))
		say(synth, LIST(0xf0, 0x42, n, 0x19, 0x40), synth->edit, 164, NO_CHECKSUM);
	else if (heard(synth, 16350, LIST(0xf0, 0x42, n, 0x19, 0x4c, 0)))
		reply = store(synth, synth->memory, synth->heard + 6, 16343) ? 0x23 : 0x24;
	else if (heard(synth, 170, LIST(0xf0, 0x42, n, 0x19, 0x40)))
		reply = store(synth, synth->edit, synth->heard + 5, 164) ? 0x23 : 0x24;
	if (reply)
		say_bare(synth, LIST(0xf0, 0x42, n, 0x19, reply));
}

static void dw8000_message(struct synth *synth)
{
	const uint8_t n = 0x30 | synth->script.device, slot = synth->heard[5] % 64;
	bool stored;

	if (asked(synth, 4, LIST(0xf0, 0x42, 0x40 | synth->script.device))) {
		say_bare(synth, LIST(0xf0, 0x42, n, 3));
	} else if (asked(synth, 6, LIST(0xf0, 0x42, n, 3, 0x10))) {
		say(synth, LIST(0xf0, 0x42, n, 3, 0x40), synth->edit, 51, NO_CHECKSUM);
	} else if (heard(synth, 57, LIST(0xf0, 0x42, n, 3, 0x40))) {
		store(synth, synth->edit, synth->heard + 5, 51);
	} else if (heard(synth, 7, LIST(0xf0, 0x42, n, 3, 0x11))) {
		stored = store(synth, synth->memory + slot * 51, synth->edit, 51);
		say_bare(synth, LIST(0xf0, 0x42, n, 3, stored ? 0x21 : 0x22));
	}
}

static int nibbles_sum(const uint8_t *nibbles, size_t count)
{
	unsigned int sum = 0;

	for (size_t i = 0; i < count; i += 2)
		sum += nibbles[i] | nibbles[i + 1] << 4;
	return sum % 128;
}

static void matrix_say(struct synth *synth, uint8_t type, uint8_t number, const uint8_t *nibbles,
		       size_t count)
{
	say(synth, LIST(0xf0, 0x10, 6, type, number), nibbles, count, nibbles_sum(nibbles, count));
}

static void matrix_panel(struct synth *synth)
{
	static const uint8_t zeros[344];

	for (size_t slot = 0; slot < 100; slot++)
		matrix_say(synth, 1, slot, synth->memory + slot * 268, 268);
	for (int split = 0; split < 80; split++)
		matrix_say(synth, 2, split, zeros, 36);
	matrix_say(synth, 3, 3, zeros, sizeof(zeros));
}

/* It has one bank here, and keeps no name: that is the first 16 nibbles. */
static void matrix_message(struct synth *synth)
{
	const uint8_t *data = synth->heard + 5, slot = synth->heard[4] % 100;

	if (asked(synth, 7, LIST(0xf0, 0x10, 6, 4, 0)))
		matrix_panel(synth);
	else if (asked(synth, 7, LIST(0xf0, 0x10, 6, 4, 1)) && data[0] < 100)
		matrix_say(synth, 1, data[0], synth->memory + data[0] * 268, 268);
	else if (heard(synth, 275, LIST(0xf0, 0x10, 6, 1)) && nibbles_sum(data, 268) == data[268])
		store(synth, synth->memory + slot * 268 + 16, data + 16, 268 - 16);
}

static uint8_t *cz_place(struct synth *synth)
{
	uint8_t program = synth->heard[6];

	return program == 0x60 ? synth->edit : synth->memory + program % 16 * 256;
}

/* A byte that comes before the go-ahead has been said is a fault, which can crash a real one. */
static void cz_open(struct synth *synth)
{
	const uint8_t n = 0x70 | synth->script.device;
	bool fetch = asked(synth, 0, LIST(0xf0, 0x44, 0, 0, n, 0x10));

	if (!fetch && !heard(synth, 0, LIST(0xf0, 0x44, 0, 0, n, 0x20)))
		return;
	if (synth->heard_length == 7) {
		put(synth, LIST(0xf0, 0x44, 0, 0, n, 0x30));
		synth->end = synth->now_us + 7 * BYTE_US;
	} else if (synth->heard_length == 8) {
		synth->faults += synth->now_us < synth->end;
	} else if (fetch && synth->heard_length == 9 && synth->heard[8] == 0x31) {
		say(synth, NULL, 0, cz_place(synth), 256, NO_CHECKSUM);
	}
}

static void cz_message(struct synth *synth)
{
	if (heard(synth, 264, LIST(0xf0, 0x44, 0, 0, 0x70 | synth->script.device, 0x20))) {
		store(synth, cz_place(synth), synth->heard + 7, 256);
		put(synth, LIST(0xf7));
	}
}

static const struct synth_model models[] = {
	{ "dx7", 4096, 0x3f, dx7_message, dx7_panel },
	{ "d50", 34688, 0x3f, d50_message, d50_panel },
	{ "alphajuno", 4096, 0x0f, juno_message, juno_panel },
	{ "m1", 16343, 0x3f, m1_message, m1_panel },
	{ "dw8000", 64 * 51, 0x1f, dw8000_message },
	{ "matrix1000", 100 * 268, 0x0f, matrix_message, matrix_panel },
	{ "cz101", 16 * 256, 0x0f, cz_message, NULL, cz_open },
};

bool synth_init(struct synth *synth, const char *model, const struct synth_script *script)
{
	uint32_t random = script->seed;

	memset(synth, 0, sizeof(*synth));
	synth->script = *script;
	for (size_t i = 0; i < sizeof(models) / sizeof(models[0]); i++)
		if (!strcmp(model, models[i].name))
			synth->model = &models[i];
	if (!synth->model)
		return false;
	synth->memory_length = synth->model->memory_length;
	for (size_t i = 0; i < synth->memory_length; i++) {
		random = random * 1664525 + 1013904223;
		synth->memory[i] = random >> 24 & synth->model->mask;
	}
	memcpy(synth->edit, synth->memory, sizeof(synth->edit));
	return true;
}

void synth_hear(struct synth *synth, uint8_t byte, uint64_t now_us)
{
	if (byte >= 0xf8)
		return;
	synth->now_us = now_us;
	if (byte > 127 && byte != 0xf7) {
		synth->status = byte;
		synth->heard_length = 0;
		synth->too_soon = now_us < synth->busy_until_us + BYTE_US && synth->script.busy_ms;
	}
	if (byte < 64 && synth->status == (0xc0 | synth->script.device) &&
	    synth->model->message == dw8000_message)
		memcpy(synth->edit, synth->memory + byte * 51, 51);
	if (synth->status != 0xf0 || synth->heard_length == sizeof(synth->heard))
		return;
	synth->heard[synth->heard_length++] = byte;
	if (byte != 0xf7 && synth->model->open && !synth->too_soon)
		synth->model->open(synth);
	if (byte != 0xf7)
		return;
	synth->status = 0;
	if (synth->too_soon)
		synth->rushed++;
	else
		synth->model->message(synth);
}

void synth_press_panel(struct synth *synth)
{
	if (synth->model->panel)
		synth->model->panel(synth);
}
