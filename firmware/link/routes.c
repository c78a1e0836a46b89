// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The EEPROM has two banks for a table of routes, and the lowest bit of one byte chooses
 * between them. A new table goes to the other bank, and is read back before that byte is
 * written. So whatever a power cut leaves in the byte, it chooses the old table or the new.
 * Documentation/reference/boards.md has the layout.
 */
#include "core/protocol/frame.h"
#include "core/protocol/routes.h"
#include "firmware/hal/eeprom.h"
#include "firmware/link/routes.h"
#include "firmware/port/alone.h"
#include "firmware/port/router.h"

#define FORMAT		1
#define ROUTE_SIZE	((u8)sizeof(struct midi_route))

/* The panel has the addresses before these. */
#define AT_CHOICE	64
#define AT_BANKS	128
#define BANK_SIZE	128

/* In a bank. Later formats keep these, so that this firmware can tell them from rubbish. */
enum {
	AT_CRC,		/* two bytes, of all that follows */
	AT_FORMAT = 2,
	AT_LENGTH,	/* of the routes, in bytes */
	AT_ROUTES,
};

_Static_assert(AT_ROUTES + MIDI_ROUTES_MAX * ROUTE_SIZE <= BANK_SIZE, "a table overruns its bank");

#define LATER_FORMAT	(-1)

static u16 bank_of(u8 choice)
{
	return choice & 1 ? AT_BANKS + BANK_SIZE : AT_BANKS;
}

static void read_bytes(void *to, u16 address, u8 length)
{
	u8 *byte = to;

	while (length--)
		*byte++ = eeprom_get(address++);
}

static u16 crc_of(u16 address, u8 length)
{
	u16 crc = LINK_CRC_START;

	while (length--)
		crc = link_crc(crc, eeprom_get(address++));
	return crc;
}

static u16 crc_of_bank(u16 bank, u8 length)
{
	return crc_of(bank + AT_FORMAT, AT_ROUTES - AT_FORMAT + length);
}

/* Returns 0 for a bank that is erased, or has what another program left in it. */
static s8 count_routes(u16 bank)
{
	u8 length = eeprom_get(bank + AT_LENGTH), format = eeprom_get(bank + AT_FORMAT), crc[2];

	read_bytes(crc, bank + AT_CRC, sizeof(crc));
	if (length > BANK_SIZE - AT_ROUTES || link_get16(crc) != crc_of_bank(bank, length))
		return 0;
	if (format != FORMAT)
		return format > FORMAT ? LATER_FORMAT : 0;
	return length <= MIDI_ROUTES_MAX * ROUTE_SIZE ? length / ROUTE_SIZE : 0;
}

void routes_start(bool with_thru)
{
	/* Only this first read can wait, so no computer comes between the check and the start. */
	u16 bank = bank_of(eeprom_get(AT_CHOICE)), address = bank + AT_ROUTES;
	struct midi_route route;
	s8 count;

	if (router_runs() || ports_have_computer() || alone_has_cable())
		return;
	router_start(with_thru);
	for (count = count_routes(bank); count > 0; count--, address += ROUTE_SIZE) {
		read_bytes(&route, address, ROUTE_SIZE);
		if (midi_route_is_valid(&route, PORTS))
			router_add(&route);
	}
}

static void obey_read(struct command *command, u16 bank, u8 count)
{
	u8 first = command->data[0], length = 0;

	if (!command->length) {
		command_reply(LINK_RESULT_INVALID, 0);
		return;
	}
	if (first < count)
		length = count - first < LINK_ROUTES_A_COMMAND ? count - first : LINK_ROUTES_A_COMMAND;
	length *= ROUTE_SIZE;
	command->data[0] = count;
	read_bytes(command->data + 1, bank + AT_ROUTES + first * ROUTE_SIZE, length);
	command_reply(LINK_RESULT_OK, 1 + length);
}

static u8 stage(const struct command *command, u16 spare)
{
	const u8 *bytes = command->data + 1;
	u8 first = command->data[0], length = command->length - 1, i;

	if (!command->length || length % ROUTE_SIZE || first + length / ROUTE_SIZE > MIDI_ROUTES_MAX)
		return LINK_RESULT_INVALID;
	for (i = 0; i < length; i += ROUTE_SIZE)
		if (!midi_route_is_valid((const struct midi_route *)(bytes + i), PORTS))
			return LINK_RESULT_INVALID;
	for (i = 0; i < length; i++)
		eeprom_put(spare + AT_ROUTES + first * ROUTE_SIZE + i, bytes[i]);
	return LINK_RESULT_OK;
}

static u8 commit(const struct command *command, u8 choice)
{
	const struct link_routes_commit *table = (const struct link_routes_commit *)command->data;
	u8 length = table->count * ROUTE_SIZE;
	u16 bank = bank_of(choice), crc;

	if (command->length < sizeof(*table) || table->count > MIDI_ROUTES_MAX)
		return LINK_RESULT_INVALID;
	if (crc_of(bank + AT_ROUTES, length) != link_get16(table->crc))
		return LINK_RESULT_NOT_WRITTEN;
	eeprom_put(bank + AT_FORMAT, FORMAT);
	eeprom_put(bank + AT_LENGTH, length);
	crc = crc_of_bank(bank, length);
	eeprom_put(bank + AT_CRC, crc);
	eeprom_put(bank + AT_CRC + 1, crc >> 8);
	if (count_routes(bank) != table->count)
		return LINK_RESULT_NOT_WRITTEN;
	eeprom_put(AT_CHOICE, choice);
	return eeprom_get(AT_CHOICE) == choice ? LINK_RESULT_OK : LINK_RESULT_NOT_WRITTEN;
}

/* Not inlined, or its variables would lie on the stack under all that the panel does. */
__attribute__((__noinline__)) void routes_obey(struct command *command)
{
	u8 choice = eeprom_get(AT_CHOICE) & 1;
	s8 count;

	if (command->code < LINK_ROUTES_READ || command->code > LINK_ROUTES_COMMIT) {
		command_reply(LINK_RESULT_UNKNOWN, 0);
		return;
	}
	count = count_routes(bank_of(choice));
	if (count == LATER_FORMAT)
		command_reply(LINK_RESULT_NO_MEMORY, 0);
	else if (command->code == LINK_ROUTES_READ)
		obey_read(command, bank_of(choice), count);
	else if (command->code == LINK_ROUTES_STAGE)
		command_reply(stage(command, bank_of(!choice)), 0);
	else
		command_reply(commit(command, !choice), 0);
}
