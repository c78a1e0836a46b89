// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/param.h>

#include "tests/firmware/lib/box.h"

#define BYTE_NS	(MIDI_BYTE_US * SIM_US)

static void port_byte(void *context, unsigned int port, u8 byte, u64 start_ns)
{
	trace_add(&((struct box *)context)->outs[port], byte, start_ns);
}

bool box_start(struct box *box, const char *table)
{
	struct sim_config config = { .board = "mega", .eeprom = box->eeprom };
	struct rig rig = { .config = config };
	struct error err;
	bool stored;

	memset(box->eeprom, 0xff, sizeof(box->eeprom));
	stored = rig_connect(&rig) && !routes_write(&rig, table);
	rig_free(&rig);
	config.context = box;
	config.port_byte = port_byte;
	box->sim = sim_new(&config, &err);
	if (box->sim)
		box_run(box, 100 * SIM_MS);
	return stored && box->sim;
}

void box_free(struct box *box)
{
	sim_free(box->sim);
	for (int port = 0; port < BOX_PORTS; port++)
		trace_free(&box->outs[port]);
}

void box_run(struct box *box, u64 ns)
{
	sim_run(box->sim, sim_now(box->sim) + ns);
}

void box_send_hex(struct box *box, unsigned int port, const char *hex)
{
	u8 bytes[256];

	sim_port_write(box->sim, port, bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

const struct box_message box_messages[] = {
	{ "90 3C 7F", "90 3C 7F" }, { "3C 00", "90 3C 00" }, { "C0 05", "C0 05" }, { "06", "C0 06" },
	{ "F8", "F8" }, { "F2 01 02", "F2 01 02" }, { "F0 01 02 03 F7", "F0 01 02 03 F7" }, { }
};

u64 box_worst_delay_ns(struct box *box, const struct box_message *message, unsigned int count)
{
	u64 worst_ns = 0;

	while (count--) {
		u64 ended_ns = sim_now(box->sim) + (strlen(message->sent) + 1) / 3 * BYTE_NS;

		for (int port = 0; port < BOX_PORTS; port++)
			box->outs[port].length = 0;
		box_send_hex(box, count % BOX_PORTS, message->sent);
		box_run(box, 5037 * SIM_US);
		for (const struct trace *out = box->outs; out < box->outs + BOX_PORTS; out++) {
			if (strcmp(message->expected, trace_hex(out)))
				return SIM_S;
			worst_ns = MAX(worst_ns, out->ns[out->length - 1] + BYTE_NS - ended_ns);
		}
	}
	return worst_ns;
}
