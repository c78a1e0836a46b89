/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What is known of one instrument: the content of its file in instruments/.
 * Documentation/internals/adding-an-instrument.md describes each key. Offsets in a message
 * count from its F0. Slots count from 0 here, and from 1 wherever people see them.
 */
#ifndef DINMIDI_SYSEX_INSTRUMENT_INSTRUMENT_H
#define DINMIDI_SYSEX_INSTRUMENT_INSTRUMENT_H

#include "sysex/instrument/pause_rule.h"
#include "sysex/instrument/template.h"
#include "util/bytes.h"
#include "util/error.h"

#define INSTRUMENT_KINDS_MAX	8
#define INSTRUMENT_FORMS_MAX	32
#define INSTRUMENT_AREAS_MAX	8
#define INSTRUMENT_REQUESTS_MAX	16
#define INSTRUMENT_PAUSES_MAX	16
#define INSTRUMENT_SOURCES_MAX	8
#define KIND_PARTS_MAX		16
#define KIND_NAME_MAX		32
#define FORM_HOLDS_MAX		4
#define REQUEST_SENDS_MAX	4
#define BYTE_LIST_MAX		16

struct byte_list {
	unsigned int count;
	uint8_t bytes[BYTE_LIST_MAX];
};

struct extent {
	unsigned int at;
	unsigned int length;
};

/**
 * struct patch_kind - [patch ID]: one kind of patch, such as a voice or a performance
 * @id: the word for it
 * @size: its bytes once unpacked, or 0 if a layout finds that out
 * @name: where its name stands in those; no length if it has none
 * @alphabet: the characters of the lowest codes, or NULL; all others are ASCII
 * @name_ends_at_zero: what follows a 00 in the name is left over from an older one
 * @name_is_lost: the instrument does not keep a name that it is sent
 * @slots: how many a bank holds
 * @first_slot: the value of pp for the first of them
 * @banks: the values of bb that a backup of everything takes; never empty
 * @other_banks: those of cards and presets, which it leaves out
 * @parts: in a memory, the pieces that make one, counted from its address
 * @part_count: how many those are
 */
struct patch_kind {
	const char *id;
	unsigned int size;
	struct extent name;
	const char *alphabet;
	bool name_ends_at_zero;
	bool name_is_lost;
	unsigned int slots;
	unsigned int first_slot;
	struct byte_list banks;
	struct byte_list other_banks;
	struct extent parts[KIND_PARTS_MAX];
	unsigned int part_count;
};

/* How 8-bit data is carried in 7-bit bytes. */
enum packing {
	PACKING_PLAIN,
	PACKING_NIBBLES,
	PACKING_NIBBLES_HIGH_FIRST,
	PACKING_SEVEN_IN_EIGHT,
	PACKING_PACKETS,	/* each is a count in two bytes, nibbles, and a checksum */
};

enum checksum_rule {
	CHECKSUM_NONE,
	CHECKSUM_ZERO_SUM,
	CHECKSUM_SUM,
	CHECKSUM_SUM_OR_7F,
	CHECKSUM_SUM_OF_NIBBLE_PAIRS,
	CHECKSUM_EACH_PATCH_A5,
	CHECKSUM_EACH_PACKET,
	CHECKSUM_K5000,
};

/* How a message holds a patch, where that is not simply the patch's bytes. */
enum layout_rule {
	LAYOUT_SAME,
	LAYOUT_DX7_BANK,
	LAYOUT_FOUR_OPERATOR_BANK,
	LAYOUT_ALPHA_JUNO_BANK,
	LAYOUT_K5000,
	LAYOUT_K5000_BANK,
};

enum form_meaning {
	MEANS_DATA,
	MEANS_STORE,	/* store the edit buffer in the slot pp */
	MEANS_DONE,	/* the instrument has taken a dump */
	MEANS_ERROR,	/* it has refused a dump or a request */
};

/**
 * struct message_form - [message ID]: one kind of message
 * @id: its name in the file
 * @instrument: whose it is
 * @head: how it starts, from the F0 up to its address or its data
 * @length: with F0 and F7, or 0 for any
 * @meaning: what it says
 * @text: for an error, its cause in words
 * @packing: of the data
 * @checksum: the rule
 * @checksum_from: the first byte that it covers
 * @checksum_doubtful: the rule is used for writing, but no message is called wrong by it
 * @checksum_at_any_length: it is judged even in a message that has lost bytes
 * @address_bytes: if not 0, an address follows @head, and the data goes into a memory
 * @holds: the runs of patches in the unpacked data, each with the offset of its first
 * @hold_count: how many those are
 * @layout: of each patch
 * @part: if it has a length, the message holds only this part of a patch
 * @leads: that part belongs to the patch whose message comes next
 * @only_sent: the instrument sends this, but does not take it
 * @confirmed: the instrument answers this with a message that means done, or an error
 * @bare: files hold its data alone, which --instrument wraps
 * @unended: the instrument sends no F7 after it
 * @next: private to the catalog
 */
struct message_form {
	const char *id;
	const struct instrument *instrument;
	struct template head;
	unsigned int length;
	enum form_meaning meaning;
	const char *text;
	enum packing packing;
	enum checksum_rule checksum;
	unsigned int checksum_from;
	bool checksum_doubtful;
	bool checksum_at_any_length;
	unsigned int address_bytes;
	struct patch_run {
		const struct patch_kind *kind;
		unsigned int count;
		unsigned int at;
	} holds[FORM_HOLDS_MAX];
	unsigned int hold_count;
	enum layout_rule layout;
	struct extent part;
	bool leads;
	bool only_sent;
	bool confirmed;
	bool bare;
	bool unended;
	const struct message_form *next;
};

/**
 * struct memory_area - [memory ID]: where patches lie, in an instrument with addresses
 * @id: its name in the file
 * @kind: of the patches
 * @address: of the first, as a number: each byte of an address has 7 bits
 * @step: from one to the next
 * @count: how many there are
 * @edit_buffers: if not 0, they are so many edit buffers, and have no slots
 * @padded: bytes between the patches mean nothing
 * @message_bytes: the most data that one message may take there
 */
struct memory_area {
	const char *id;
	const struct patch_kind *kind;
	unsigned int address;
	unsigned int step;
	unsigned int count;
	unsigned int edit_buffers;
	bool padded;
	unsigned int message_bytes;
};

enum request_scope {
	SCOPE_EVERYTHING,
	SCOPE_BANK,
	SCOPE_PATCH,
	SCOPE_EDIT,
};

/**
 * struct instrument_request - [request SCOPE KIND]: how to get a dump
 * @scope: of what
 * @kind: of which patches; the first kind unless the section names one
 * @sends: whole messages, all sent before the answer is awaited
 * @send_count: how many those are; 0 if only the panel can start the dump
 * @panel: what to do on the panel, if there is nothing to send or no answer comes; or NULL
 * @note: something that the user should be told, or NULL
 * @answers: a bit for each of the instrument's forms that counts towards @messages
 * @extras: the same for those that belong to the dump, in any number
 * @last: if not NULL, the dump is whole only once this has come
 * @messages: how many @answers make it whole, or 0 if @bytes says
 * @bytes: how much data, less addresses and checksums, makes it whole, or 0
 * @every: a request with pp is repeated for each so many slots of a bank
 * @area: it is repeated for each part of a patch there, and aa and ss say which; or NULL
 * @may_be_empty: a slot that holds nothing gives no answer
 * @by_handshake: the answer comes by the instrument's handshake
 */
struct instrument_request {
	enum request_scope scope;
	const struct patch_kind *kind;
	struct template sends[REQUEST_SENDS_MAX];
	unsigned int send_count;
	const char *panel;
	const char *note;
	uint32_t answers;
	uint32_t extras;
	const struct message_form *last;
	unsigned int messages;
	unsigned int bytes;
	unsigned int every;
	const struct memory_area *area;
	bool may_be_empty;
	bool by_handshake;
};

enum instrument_handshake {
	INSTRUMENT_NO_HANDSHAKE,
	INSTRUMENT_ROLAND,	/* F0 41 device model operation */
	INSTRUMENT_ROLAND_OLD,	/* F0 41 operation channel model */
	INSTRUMENT_CASIO,	/* inside one open SysEx in each direction */
};

/* A later one wins over an earlier one. The daemon knows none that is a user's. */
enum instrument_origin {
	ORIGIN_BUILT_IN,
	ORIGIN_SYSTEM,
	ORIGIN_USER,
};

struct instrument_pauses {
	unsigned int count;
	struct pause_rule rules[INSTRUMENT_PAUSES_MAX];
};

/**
 * struct instrument - one file
 * @id: the file's name, less its ending
 * @path: of the file, or NULL if it is built in
 * @origin: whose file it is
 * @format: the version of the file's format
 * @name: maker and models
 * @also: other IDs with spaces between them, or NULL
 * @sources: where its facts come from
 * @source_count: how many those are
 * @checked: which real dump it was checked against, or NULL
 * @second_choice: its dumps cannot be told from another's, which is assumed
 * @device: the device number, or the channel less 1, as it leaves the factory
 * @any_device: one that every unit answers to, or -1
 * @search: a message that makes it name its device number; may have no length
 * @handshake: which it knows
 * @pauses: for every command
 * @restore_pauses: for those that go by the instrument's rules; see pauses.h
 * @strings: private: the room for all the texts
 */
struct instrument {
	const char *id;
	const char *path;
	enum instrument_origin origin;
	unsigned int format;
	const char *name;
	const char *also;
	const char *sources[INSTRUMENT_SOURCES_MAX];
	unsigned int source_count;
	const char *checked;
	bool second_choice;
	unsigned int device;
	int any_device;
	struct template search;
	enum instrument_handshake handshake;
	struct instrument_pauses pauses;
	struct instrument_pauses restore_pauses;
	struct bytes strings;

	unsigned int kind_count, form_count, area_count, request_count;
	struct patch_kind kinds[INSTRUMENT_KINDS_MAX];
	struct message_form forms[INSTRUMENT_FORMS_MAX];
	struct memory_area areas[INSTRUMENT_AREAS_MAX];
	struct instrument_request requests[INSTRUMENT_REQUESTS_MAX];
};

/* These return NULL if there is none. */
const struct patch_kind *instrument_kind(const struct instrument *instrument, const char *id);
const struct message_form *instrument_form(const struct instrument *instrument, const char *id);
const struct memory_area *instrument_area(const struct instrument *instrument, const char *id);
const struct instrument_request *instrument_request(const struct instrument *instrument,
						    enum request_scope scope,
						    const struct patch_kind *kind);
/* The first form with an address, by which its memory is written. */
const struct message_form *instrument_memory_form(const struct instrument *instrument);

/* The highest device number that its messages have room for: 15, 127, or 0 with none. */
unsigned int instrument_device_max(const struct instrument *instrument);

/* Its bit in a request's @answers and @extras. */
static inline uint32_t form_bit(const struct message_form *form)
{
	return 1u << (form - form->instrument->forms);
}

/* People count a kind's banks from 1: first @banks, and then @other_banks. */
static inline unsigned int kind_bank_count(const struct patch_kind *kind)
{
	return kind->banks.count + kind->other_banks.count;
}

/* The value of bb for the bank at @index, which counts from 0. */
uint8_t kind_bank_value(const struct patch_kind *kind, unsigned int index);
/* The reverse, or -1. */
int kind_bank_index(const struct patch_kind *kind, int value);
/* Fails with ERR_USAGE unless there is such a bank and such a slot. Both count from 0. */
int kind_check_place(const struct instrument *instrument, const struct patch_kind *kind,
		     unsigned int bank, unsigned int slot, struct error *err);

void instrument_free(struct instrument *instrument);

#endif
