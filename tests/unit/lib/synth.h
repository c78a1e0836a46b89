/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Models of a few synthesizers, written from their message formats. They share no code with
 * the product, and read no instrument's file. They do no I/O, so they serve in simulated time
 * and in the guest. No real instrument was compared with them.
 */
#ifndef TESTS_SYNTH_H
#define TESTS_SYNTH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SYNTH_MEMORY_MAX	34688
#define SYNTH_EDIT_MAX		448

/**
 * struct synth_script - how it behaves; all zero is a sound one. Messages count from 1.
 * @device: its device number, or its channel less 1
 * @seed: its first patches follow from this
 * @mute: it answers no request
 * @unplugged: nothing that it says arrives
 * @protect: it stores nothing
 * @busy_ms: it loses a message that starts so soon after a dump that it took
 * @stop_at: it falls silent before this one of all the messages that it says
 * @skip_at: it leaves this one out
 * @damage_at: it changes a byte of this one
 * @shorten_at: it leaves out a byte of this one
 * @damage_every: those two happen again after so many messages
 * @complain_at: it answers this one of the DATs that it hears with an ERR
 */
struct synth_script {
	uint32_t device, seed, mute, unplugged, protect, busy_ms;
	uint32_t stop_at, skip_at, damage_at, shorten_at, damage_every, complain_at;
};

/**
 * struct synth - one instrument
 * @script: may be changed at any time
 * @memory: its stored patches, as their bytes stand in its messages
 * @memory_length: how many of those it has
 * @edit: its edit buffer, likewise
 * @stores: how many messages have changed either
 * @rushed: how many it lost to @script.busy_ms
 * @faults: how often the other side broke a handshake
 * @out: what it has to say; the caller takes it, and clears @out_length
 * @out_length: how many bytes that is
 * @model: the rest is private
 * @heard: the SysEx that is coming in
 * @heard_length: how much of it has come
 * @too_soon: it began while the instrument was busy
 * @status: of the last channel message
 * @now_us: when the last byte came
 * @busy_until_us: see @script.busy_ms
 * @said: how many messages it has said, or meant to
 * @dats: how many DATs it has heard
 * @handshake: its part in one that is under way
 * @at: where that has got to in @memory
 * @last: where its last DAT began
 * @end: where the handshake ends
 */
struct synth {
	struct synth_script script;
	uint8_t memory[SYNTH_MEMORY_MAX];
	size_t memory_length;
	uint8_t edit[SYNTH_EDIT_MAX];
	unsigned int stores, rushed, faults;
	uint8_t out[1 << 16];
	size_t out_length;

	const struct synth_model *model;
	uint8_t heard[17000];
	size_t heard_length;
	bool too_soon;
	uint8_t status;
	uint64_t now_us, busy_until_us;
	uint32_t said, dats;
	enum { SYNTH_IDLE, SYNTH_SENDS, SYNTH_ENDS, SYNTH_TAKES } handshake;
	size_t at, last, end;
};

/* False unless @model is dx7, d50, alphajuno, m1, dw8000, matrix1000 or cz101. */
bool synth_init(struct synth *synth, const char *model, const struct synth_script *script);
/* @now_us is when the byte's stop bit ended. */
void synth_hear(struct synth *synth, uint8_t byte, uint64_t now_us);
/* Starts the dump of its bank, as from its panel. */
void synth_press_panel(struct synth *synth);

#endif
