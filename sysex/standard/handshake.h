/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What Sample Dump and File Dump share: the start of their messages, and the handshakes. */
#ifndef DINMIDI_SYSEX_STANDARD_HANDSHAKE_H
#define DINMIDI_SYSEX_STANDARD_HANDSHAKE_H

#include "core/midi/midi.h"
#include "sysex/instrument/maker.h"
#include "util/bytes.h"

/* Places in F0 7E device sub1 sub2. A handshake has its packet number for a sub2. */
#define UNIVERSAL_DEVICE	2
#define UNIVERSAL_SUB1		3
#define UNIVERSAL_SUB2		4

#define HANDSHAKE_END_OF_FILE	0x7b
#define HANDSHAKE_WAIT		0x7c
#define HANDSHAKE_CANCEL	0x7d
#define HANDSHAKE_NAK		0x7e
#define HANDSHAKE_ACK		0x7f
#define HANDSHAKE_LENGTH	6

/* Packets are numbered modulo this. */
#define PACKET_NUMBERS		128
/* How often one packet may be sent before the transfer is given up. */
#define PACKET_TRIES_MAX	8

static inline bool devices_match(uint8_t one, uint8_t other)
{
	return one == other || one == SYSEX_ALL_DEVICES || other == SYSEX_ALL_DEVICES;
}

/* The sub-ID 1 of a whole non-real-time universal message, or -1 for any other. */
int universal_sub1(const uint8_t *sysex, size_t length);
bool universal_is(const uint8_t *sysex, size_t length, uint8_t sub1, uint8_t sub2);
/* A HANDSHAKE_ value, or -1 if the message is not one. */
int handshake_kind(const uint8_t *sysex, size_t length);
void handshake_make(uint8_t message[HANDSHAKE_LENGTH], uint8_t device, uint8_t kind,
		    uint32_t packet);

/* Numbers of @digits 7-bit bytes, lowest first. */
uint32_t septets_get(const uint8_t *bytes, int digits);
void septets_add(struct bytes *out, uint32_t number, int digits);

void universal_begin(struct bytes *out, uint8_t device, uint8_t sub1);
/* Adds the checksum and the F7 to the packet that starts at @start. */
void packet_end(struct bytes *out, size_t start);

/* Gathers an incoming SysEx. One that is too long for any dump is left out. */
struct short_sysex {
	uint8_t bytes[512];
	size_t length;
};

/* True when @byte has made it whole. */
bool short_sysex_add(struct short_sysex *sysex, uint8_t byte);

#endif
