// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A slot is two pages of the 24LC16B, and a power cut can spoil either. So a
 * new preset goes first to a journal in the chip's own EEPROM. One byte then
 * commits it, and is cleared only when the 24LC16B has been read back. A cut in
 * the write of that byte may leave any value in it, and both meanings are safe.
 */
#include "firmware/hal/eeprom.h"
#include "firmware/panel/memory.h"
#include "firmware/panel/store.h"
#include "firmware/panel/wait.h"

#define FORMAT		1
#define ERASED		0xff
#define COMMITTED	0xa5
#define SLOT_PAGES	2

/* Address 0 is left out: a brown-out's stray write is likeliest there. */
enum own_address {
	AT_FORMAT = 1,
	AT_FORMAT_INVERTED,	/* so that a spoilt write does not look like a later format */
	AT_THRU,
	AT_LAST_SLOT,
	AT_JOURNAL_STATE,
	AT_JOURNAL_SLOT,
	AT_JOURNAL_PAGES,
};

static bool is_later_format(void)
{
	u8 format = eeprom_get(AT_FORMAT);

	return format > FORMAT && (u8)(format + eeprom_get(AT_FORMAT_INVERTED)) == 0xff;
}

static bool is_committed(void)
{
	return eeprom_get(AT_JOURNAL_STATE) == COMMITTED;
}

static OWN_FRAME u8 replay_page(u8 page, u8 from)
{
	u8 bytes[MEMORY_PAGE_SIZE], i;

	for (i = 0; i < MEMORY_PAGE_SIZE; i++)
		bytes[i] = eeprom_get(from + i);
	if (!memory_write(page, bytes) || !memory_read(page, bytes))
		return LINK_RESULT_NO_MEMORY;
	for (i = 0; i < MEMORY_PAGE_SIZE; i++)
		if (bytes[i] != eeprom_get(from + i))
			return LINK_RESULT_NOT_WRITTEN;
	return LINK_RESULT_OK;
}

u8 store_replay(void)
{
	u8 page, result;

	if (is_later_format())
		return LINK_RESULT_NO_MEMORY;
	if (!is_committed())
		return LINK_RESULT_OK;
	page = eeprom_get(AT_JOURNAL_SLOT) % PRESET_SLOTS * SLOT_PAGES;
	result = replay_page(page, AT_JOURNAL_PAGES) ?:
		 replay_page(page + 1, AT_JOURNAL_PAGES + MEMORY_PAGE_SIZE);
	if (result != LINK_RESULT_NO_MEMORY)
		eeprom_put(AT_JOURNAL_STATE, ERASED);
	return result;
}

static bool label_is_valid(const u8 *label)
{
	u8 i;

	for (i = 0; i < PRESET_LABEL_MAX; i++)
		if (!preset_label_can_show(label[i]))
			return false;
	return true;
}

/* Not inlined, or its parser would lie on the stack while the 24LC16B is read. */
static OWN_FRAME bool message_is_valid(const u8 *message, u8 length)
{
	return preset_message_is_valid(message, length);
}

static bool read_page(u8 page, u8 bytes[MEMORY_PAGE_SIZE])
{
	return !is_later_format() && !is_committed() && memory_read(page, bytes);
}

u8 store_read_label(u8 slot, u8 label[PRESET_LABEL_MAX])
{
	if (!read_page(slot * SLOT_PAGES, label))
		return LINK_RESULT_NO_MEMORY;
	return label_is_valid(label) ? LINK_RESULT_OK : LINK_RESULT_EMPTY;
}

u8 store_read_message(u8 slot, u8 message[PRESET_MESSAGE_MAX], u8 *length)
{
	if (!read_page(slot * SLOT_PAGES + 1, message))
		return LINK_RESULT_NO_MEMORY;
	*length = PRESET_MESSAGE_MAX;
	while (*length && message[*length - 1] == MIDI_FILLER)
		message[--*length] = 0;
	return message_is_valid(message, *length) ? LINK_RESULT_OK : LINK_RESULT_EMPTY;
}

/* Returns LINK_RESULT_NOT_WRITTEN if the page holds something else. */
static OWN_FRAME u8 compare_page(u8 page, const u8 *wanted)
{
	u8 bytes[MEMORY_PAGE_SIZE];

	if (!read_page(page, bytes))
		return LINK_RESULT_NO_MEMORY;
	return memcmp(bytes, wanted, MEMORY_PAGE_SIZE) ? LINK_RESULT_NOT_WRITTEN : LINK_RESULT_OK;
}

u8 store_write(struct link_preset *preset)
{
	u8 page = preset->slot * SLOT_PAGES, result, i;

	if (!preset->length) {
		memset(preset->label, ERASED, sizeof(preset->label));
		memset(preset->message, ERASED, sizeof(preset->message));
	} else if (label_is_valid(preset->label) &&
		   message_is_valid(preset->message, preset->length)) {
		memset(preset->message + preset->length, MIDI_FILLER,
		       PRESET_MESSAGE_MAX - preset->length);
	} else {
		return LINK_RESULT_INVALID;
	}
	result = compare_page(page, preset->label) ?: compare_page(page + 1, preset->message);
	if (result != LINK_RESULT_NOT_WRITTEN)
		return result;

	eeprom_put(AT_FORMAT, FORMAT);
	eeprom_put(AT_FORMAT_INVERTED, (u8)~FORMAT);
	eeprom_put(AT_JOURNAL_SLOT, preset->slot);
	for (i = 0; i < MEMORY_PAGE_SIZE; i++) {
		eeprom_put(AT_JOURNAL_PAGES + i, preset->label[i]);
		eeprom_put(AT_JOURNAL_PAGES + MEMORY_PAGE_SIZE + i, preset->message[i]);
	}
	eeprom_put(AT_JOURNAL_STATE, COMMITTED);
	return store_replay();
}

bool store_thru(void)
{
	return eeprom_get(AT_THRU) == 1;
}

void store_set_thru(bool on)
{
	eeprom_put(AT_THRU, on);
}

u8 store_last_slot(void)
{
	u8 slot = eeprom_get(AT_LAST_SLOT);

	return slot < PRESET_SLOTS ? slot : 0;
}

void store_set_last_slot(u8 slot)
{
	eeprom_put(AT_LAST_SLOT, slot);
}
