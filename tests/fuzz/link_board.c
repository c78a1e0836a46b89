// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The firmware's portable code, with a computer that says anything. This file
 * is the chip. The board sends only good frames, plays nothing before a
 * greeting, ends its notes when the computer falls silent, and can always be
 * greeted again.
 *
 * runs: 1500
 */
#include "core/protocol/frame.h"
#include "firmware/hal/din.h"
#include "firmware/hal/eeprom.h"
#include "firmware/hal/link.h"
#include "firmware/interface.h"
#include "firmware/link/report.h"
#include "firmware/link/routes.h"
#include "firmware/port/player.h"
#include "tests/fuzz/lib/fuzz.h"

enum action { NOISE, FRAME, HELLO, NEXT_IN_SEQUENCE, MIDI_IN, WAIT, PANIC, ACTIONS };

const struct board board = { 1 << LINK_SPEED_38400 | 1 << LINK_SPEED_250000, 0, "fuzz" };

static struct {
	u16 ticks;
	u8 speed;
	struct script line, din_in;
	u8 din_in_port;
	struct link_decoder to_board, from_board;
	u8 realtime_coming;		/* that frame's first byte, or 0 */
	bool asked_to_gather;
	bool greeted;
	int welcomed_nonce;
	struct out {
		bool offered;
		u8 offer;
		u16 offer_start;
		struct receiver instrument;
	} outs[PORTS];
	u8 eeprom[512];
} chip;

u16 clock_ticks(void)
{
	return chip.ticks;
}

bool events_pending(void)
{
	return chip.line.size || chip.din_in.size;
}

void events_clear(void)
{
}

/* A frame that was on its way is given up with the old speed. */
static void set_speed(u8 speed)
{
	CHECK(board.speeds & 1 << speed);
	chip.speed = speed;
	chip.from_board = (struct link_decoder){};
}

void link_await_greeting(void)
{
	set_speed(LINK_SPEED_38400);
}

bool link_begin_session(u8 speed)
{
	set_speed(speed);
	return true;
}

bool link_receive(u8 *byte)
{
	const u8 *body = chip.to_board.body;

	if (!chip.line.size)
		return false;
	*byte = script_byte(&chip.line);
	if (link_without_port(*byte) == LINK_REALTIME)
		chip.realtime_coming = *byte;
	if (link_frame_decode(&chip.to_board, *byte) <= 0)
		return true;
	chip.greeted |= body[0] == LINK_HELLO;
	chip.asked_to_gather |= link_without_port(body[0]) == LINK_OPTIONS &&
				(body[2] & LINK_OPTION_GATHER);
	return true;
}

/* Noise can fool the real one too. */
bool link_realtime_coming(void)
{
	return chip.realtime_coming;
}

u8 link_realtime_port(void)
{
	return link_port_of(chip.realtime_coming);
}

void link_realtime_clear(void)
{
	chip.realtime_coming = 0;
}

bool link_can_send(void)
{
	return true;
}

void link_send(u8 byte)
{
	const u8 *body = chip.from_board.body;
	int length = link_frame_decode(&chip.from_board, byte);

	CHECK(chip.greeted && length != LINK_FRAME_DAMAGED);
	if (length && PORTS > 1 && chip.asked_to_gather)
		CHECK(link_port_of(body[0]) < PORTS && link_without_port(body[0]) >= LINK_WELCOME &&
		      link_without_port(body[0]) <= LINK_GATHERED_IN);
	else if (length)
		CHECK(body[0] >= LINK_WELCOME && body[0] <= LINK_REPLY);
	if (!length || body[0] != LINK_WELCOME)
		return;
	chip.welcomed_nonce = body[1];
	/* A session begins with a status byte: the board answers for no notes made without one. */
	for (int port = 0; port < PORTS; port++) {
		/* A panic's note off may be under way, and the board finishes it. */
		if (player_merging(port_at(port)))
			continue;
		chip.outs[port].instrument.running = false;
		chip.outs[port].instrument.missing = 0;
	}
}

u8 link_overruns(void)
{
	return 0;
}

u16 din_out_offer(u8 port, u8 byte, u16 start)
{
	CHECK(chip.greeted && !chip.outs[port].offered && (s16)(start - chip.ticks) <= 2048);
	chip.outs[port].offered = true;
	chip.outs[port].offer = byte;
	chip.outs[port].offer_start = tick_later(start, chip.ticks + 1);
	return chip.outs[port].offer_start;
}

bool din_out_taken(u8 port)
{
	return !chip.outs[port].offered;
}

bool din_out_withdraw(u8 port)
{
	bool offered = chip.outs[port].offered;

	chip.outs[port].offered = false;
	return offered;
}

bool din_in_receive(u8 port, u8 *byte)
{
	if (!chip.din_in.size || port != chip.din_in_port)
		return false;
	*byte = script_byte(&chip.din_in);
	return true;
}

u16 din_in_start(u8 port)
{
	return chip.ticks - BYTE_TICKS;
}

u8 din_in_framing_errors(u8 port)
{
	return 0;
}

u8 din_in_overruns(u8 port)
{
	return 0;
}

u8 eeprom_get(u16 address)
{
	CHECK(address < sizeof(chip.eeprom));
	return chip.eeprom[address];
}

void eeprom_put(u16 address, u8 byte)
{
	CHECK(address < sizeof(chip.eeprom));
	chip.eeprom[address] = byte;
}

/* For @ticks, and until the board has taken all that waits for it. */
static void run_for(long ticks)
{
	while (ticks > 0 || events_pending()) {
		struct out *out;
		u16 nap;

		interface_step();
		if (command_waiting())
			routes_obey(command_waiting());
		nap = events_pending() ? 0 : timer.nap;
		for (out = chip.outs; out < chip.outs + PORTS; out++)
			if (out->offered && tick_before(out->offer_start, chip.ticks + nap))
				nap = out->offer_start - chip.ticks;
		nap += !nap;
		chip.ticks += nap;
		ticks -= nap;
		for (out = chip.outs; out < chip.outs + PORTS; out++) {
			if (!out->offered || tick_before(chip.ticks, out->offer_start))
				continue;
			receiver_take(&out->instrument, out->offer);
			out->offered = false;
		}
	}
}

static void send_bytes(struct script *input, const u8 *bytes, size_t length)
{
	*input = (struct script){ bytes, length };
	run_for(0);
}

static void send_frame(const void *body, size_t length)
{
	u8 frame[1 + LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)] = { LINK_END };

	send_bytes(&chip.line, frame, 1 + link_frame_encode(frame + 1, body, length));
}

static void greet(u8 nonce, u8 speeds)
{
	struct link_hello hello = { LINK_HELLO, LINK_MAGIC, nonce, LINK_VERSION, speeds };

	send_frame(&hello, sizeof(hello));
	run_for(MS_TO_TICKS(1));
}

static void act(struct script *script)
{
	u8 bytes[LINK_BODY_MAX], choice = script_byte(script), port = choice / ACTIONS % PORTS;

	switch (choice % ACTIONS) {
	case NOISE:
		send_bytes(&chip.line, bytes, script_bytes(script, bytes, sizeof(bytes)));
		break;
	case FRAME:
		send_frame(bytes, script_bytes(script, bytes, sizeof(bytes)));
		break;
	case HELLO:
		greet(0, script_byte(script));
		break;
	case NEXT_IN_SEQUENCE:
		bytes[0] = link_with_port(LINK_DATA + script_byte(script) % 8, port);
		bytes[1] = report_next_sequence();
		send_frame(bytes, 2 + script_bytes(script, bytes + 2, sizeof(bytes) - 2));
		break;
	case MIDI_IN:
		chip.din_in_port = port;
		send_bytes(&chip.din_in, bytes, script_bytes(script, bytes, sizeof(bytes)));
		break;
	case PANIC:
		interface_panic();
		break;
	default:
		run_for(script_byte(script) * 32L);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct script script = { data, size };

	memset(&chip, 0, sizeof(chip));
	chip.ticks = script_byte(&script) << 8;
	interface_init(LINK_RESET_POWER);
	while (script.size)
		act(&script);

	/* After a HELLO the silence counts from the WELCOME, which can wait as long again. */
	for (int ms = 0; ms < 2 * LINK_SILENCE_MS + 20 && ports_have_computer(); ms++)
		run_for(MS_TO_TICKS(1));
	CHECK(!ports_have_computer() && chip.speed == LINK_SPEED_38400);
	chip.welcomed_nonce = -1;
	for (int tries = 0; tries < 12 && chip.welcomed_nonce < 0; tries++) {
		greet(0x5a, 1 << LINK_SPEED_38400);
		run_for(chip.welcomed_nonce < 0 ? MS_TO_TICKS(250) : 0);
	}
	CHECK(chip.welcomed_nonce == 0x5a);
	for (struct out *out = chip.outs; out < chip.outs + PORTS; out++)
		CHECK(!out->instrument.in_sysex && receiver_is_silent(&out->instrument));
	return 0;
}
