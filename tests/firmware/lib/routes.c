// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/param.h>

#include "core/protocol/frame.h"
#include "tests/firmware/lib/routes.h"

#define ROUTE_SIZE	7
#define PIECE_MAX	(LINK_ROUTES_A_COMMAND * ROUTE_SIZE)
#define TABLE_MAX	256

int routes_write(struct rig *rig, const char *hex)
{
	u8 table[TABLE_MAX], data[1 + PIECE_MAX];
	size_t length = hex_bytes(table, sizeof(table), hex);
	u16 crc = LINK_CRC_START;

	for (size_t at = 0; at < length; at += PIECE_MAX) {
		size_t piece = MIN(length - at, PIECE_MAX);
		int result;

		data[0] = at / ROUTE_SIZE;
		memcpy(data + 1, table + at, piece);
		result = rig_command(rig, LINK_ROUTES_STAGE, data, 1 + piece);
		if (result)
			return result;
	}
	for (size_t at = 0; at < length; at++)
		crc = link_crc(crc, table[at]);
	return rig_command(rig, LINK_ROUTES_COMMIT, (u8[]){ length / ROUTE_SIZE, crc, crc >> 8 }, 3);
}

const char *routes_read(struct rig *rig)
{
	const struct link_pending_command *reply = &rig_link(rig)->command;
	static char text[16];
	u8 table[TABLE_MAX];
	size_t length = 0;

	do {
		int result = rig_command(rig, LINK_ROUTES_READ, &(u8){ length / ROUTE_SIZE }, 1);

		if (result) {
			snprintf(text, sizeof(text), "result %d", result);
			return text;
		}
		memcpy(table + length, reply->data + 1, reply->length - 1);
		length += reply->length - 1;
	} while (reply->length > 1 && length / ROUTE_SIZE < reply->data[0]);
	return trace_hex(&(struct trace){ .bytes = table, .length = length });
}

void routes_leave_alone(struct rig *rig)
{
	rig->unplugged = true;
	if (sim_has_usb(rig->sim))
		sim_usb_plug(rig->sim, false);
	sim_power_cut(rig->sim);
	rig_run(rig, 100 * SIM_MS);
}
