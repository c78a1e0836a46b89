/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ways in which 8-bit data is carried in the 7-bit bytes of a SysEx. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PACKING_H
#define DINMIDI_SYSEX_INSTRUMENT_PACKING_H

#include "sysex/instrument/instrument.h"

/* A packet of PACKING_PACKETS has this count before its nibbles, and a checksum after them. */
#define PACKET_COUNT_BYTES 2

/* Both append to @out. PACKING_PACKETS makes one packet, with 0 for its checksum. */
void packing_unpack(struct bytes *out, enum packing packing, const uint8_t *packed, size_t length);
void packing_pack(struct bytes *out, enum packing packing, const uint8_t *data, size_t length);

/* How many bytes packing_pack() makes of @length. */
size_t packing_length(enum packing packing, size_t length);

/* Where the packed data of a message of @form starts, and how many bytes follow the data. */
size_t form_data_start(const struct message_form *form);
size_t form_trailer_length(const struct message_form *form);

#endif
