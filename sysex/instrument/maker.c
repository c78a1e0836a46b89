// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "sysex/instrument/maker.h"
#include "util/macros.h"

/* The three bytes of a long ID begin with 00, so the bit above them marks it. */
#define LONG_ID(high, low) (0x10000 | (high) << 8 | (low))

static const struct {
	uint32_t id;
	const char *name;
} makers[] = {
	{ 0x01, "Sequential" },
	{ 0x04, "Moog" },
	{ 0x06, "Lexicon" },
	{ 0x07, "Kurzweil" },
	{ 0x08, "Fender" },
	{ 0x0f, "Ensoniq" },
	{ MAKER_OBERHEIM, "Oberheim" },
	{ 0x11, "Apple" },
	{ 0x13, "Digidesign" },
	{ 0x15, "JLCooper" },
	{ 0x18, "E-mu" },
	{ 0x1a, "ART" },
	{ 0x1c, "Eventide" },
	{ 0x21, "Siel" },
	{ 0x24, "Hohner" },
	{ 0x27, "Jellinghaus" },
	{ 0x29, "PPG" },
	{ 0x2f, "Elka" },
	{ 0x30, "Dynacord" },
	{ 0x31, "Viscount" },
	{ 0x33, "Clavia" },
	{ 0x35, "General Music" },
	{ 0x3a, "Steinberg" },
	{ 0x3b, "Wersi" },
	{ 0x3e, "Waldorf" },
	{ 0x3f, "Quasimidi" },
	{ MAKER_KAWAI, "Kawai" },
	{ MAKER_ROLAND, "Roland" },
	{ MAKER_KORG, "Korg" },
	{ MAKER_YAMAHA, "Yamaha" },
	{ 0x44, "Casio" },
	{ 0x47, "Akai" },
	{ 0x48, "JVC" },
	{ 0x4c, "Sony" },
	{ 0x4e, "Teac" },
	{ 0x50, "Matsushita" },
	{ 0x51, "Fostex" },
	{ 0x52, "Zoom" },
	{ 0x55, "Suzuki" },
	{ 0x7d, "Non-commercial" },
	{ MAKER_NON_REAL_TIME, "Universal non-real time" },
	{ MAKER_REAL_TIME, "Universal real time" },
	{ LONG_ID(0x00, 0x0e), "Alesis" },
	{ LONG_ID(0x00, 0x10), "DigiTech" },
	{ LONG_ID(0x00, 0x16), "Opcode" },
	{ LONG_ID(0x00, 0x1b), "Peavey" },
	{ LONG_ID(0x00, 0x1e), "dbx" },
	{ LONG_ID(0x00, 0x29), "Rocktron" },
	{ LONG_ID(0x00, 0x3b), "MOTU" },
	{ LONG_ID(0x00, 0x41), "Microsoft" },
	{ LONG_ID(0x00, 0x66), "Mackie" },
	{ LONG_ID(0x01, 0x05), "M-Audio" },
	{ LONG_ID(0x01, 0x06), "PreSonus" },
	{ LONG_ID(0x01, 0x0c), "Line 6" },
	{ LONG_ID(0x01, 0x55), "Strymon" },
	{ LONG_ID(0x01, 0x74), "Fractal Audio" },
	{ LONG_ID(0x20, 0x00), "Dream" },
	{ LONG_ID(0x20, 0x13), "Kenton" },
	{ LONG_ID(0x20, 0x1a), "Fatar" },
	{ LONG_ID(0x20, 0x1f), "TC Electronic" },
	{ LONG_ID(0x20, 0x20), "Doepfer" },
	{ LONG_ID(0x20, 0x29), "Novation" },
	{ LONG_ID(0x20, 0x31), "Emagic" },
	{ LONG_ID(0x20, 0x32), "Behringer" },
	{ LONG_ID(0x20, 0x33), "Access" },
	{ LONG_ID(0x20, 0x3c), "Elektron" },
	{ LONG_ID(0x20, 0x6b), "Arturia" },
	{ LONG_ID(0x20, 0x76), "Teenage Engineering" },
	{ LONG_ID(0x21, 0x02), "Mutable Instruments" },
	{ LONG_ID(0x21, 0x09), "Native Instruments" },
	{ LONG_ID(0x21, 0x1d), "Ableton" },
};

size_t maker_id_length(const uint8_t *id, size_t length)
{
	if (!length || id[0] & 0x80)
		return 0;
	if (id[0])
		return 1;
	return length >= 3 && !((id[1] | id[2]) & 0x80) ? 3 : 0;
}

const char *maker_name(const uint8_t *id, size_t length)
{
	uint32_t wanted;

	if (!maker_id_length(id, length))
		return NULL;
	wanted = id[0] ? id[0] : LONG_ID(id[1], id[2]);
	for (size_t i = 0; i < ARRAY_SIZE(makers); i++)
		if (makers[i].id == wanted)
			return makers[i].name;
	return NULL;
}

/* Where the maker's ID starts, or 0. A Microwave II leaves out the device byte. */
static size_t identity_head(const uint8_t *sysex, size_t length)
{
	if (length < 6 || sysex[0] != 0xf0 || sysex[1] != MAKER_NON_REAL_TIME ||
	    sysex[length - 1] != 0xf7)
		return 0;
	if (sysex[3] == 0x06 && sysex[4] == 0x02)
		return 5;
	/* A sample's packet from device 6 starts in the same way, and has 127 bytes. */
	return sysex[2] == 0x06 && sysex[3] == 0x02 && length != 127 ? 4 : 0;
}

/* Instruments send replies both shorter and longer than the standard's. */
bool identity_parse(struct identity *identity, const uint8_t *sysex, size_t length)
{
	size_t head = identity_head(sysex, length);
	uint8_t fields[8] = {};
	size_t id_length, rest;

	if (!head)
		return false;
	id_length = maker_id_length(sysex + head, length - head - 1);
	if (!id_length)
		return false;

	rest = length - head - 1 - id_length;
	memcpy(fields, sysex + head + id_length, rest < sizeof(fields) ? rest : sizeof(fields));
	*identity = (struct identity){
		.device = head == 5 ? sysex[2] : SYSEX_ALL_DEVICES,
		.maker_length = id_length,
		.maker_name = maker_name(sysex + head, id_length),
		.family = fields[0] | fields[1] << 7,
		.member = fields[2] | fields[3] << 7,
	};
	memcpy(identity->maker, sysex + head, id_length);
	memcpy(identity->version, fields + 4, sizeof(identity->version));
	return true;
}
