// SPDX-License-Identifier: GPL-2.0-or-later
/* Each port's two DIN sockets: a sender on MIDI IN, and a receiver with a true clock on MIDI OUT. */
#include <stdlib.h>

#include "core/midi/midi.h"
#include "sim/parts.h"

#define BIT_NS		(SIM_S / MIDI_BAUD)
#define BYTE_BITS	10
#define STOP_BIT	(1 << (BYTE_BITS - 1))

static void set_in(struct din *din, bool level)
{
	if (level == din->in_level)
		return;
	din->in_level = level;
	if (!din->pins->uart)
		avr_raise_irq(din->sim->chip.timers[1]->io.irq + TIMER_IRQ_IN_ICP, level);
	else if (!level)
		uart_pins_fell(&din->uart);
	vcd_change(din, VCD_IN, level);
}

static u8 read_in_port(avr_t *avr, avr_io_addr_t address, void *context)
{
	const struct din *din = context;
	u8 bit = 1 << din->pins->in_bit;

	return (avr->data[address + PORT] & ~bit) | (din->in_level ? bit : 0);
}

static void out_edge(struct din *din, bool level)
{
	struct sim *sim = din->sim;
	u64 since_ns = sim_now(sim) - din->out_start_ns;
	unsigned int bit = (since_ns + BIT_NS / 2) / BIT_NS;
	u16 later_bits;

	if (din->out_done_ns == SIM_NEVER) {
		if (level)
			return;
		din->out_start_ns = sim_now(sim);
		din->out_done_ns = din->out_start_ns + BYTE_BITS * BIT_NS - BIT_NS / 2;
		din->out_bits = 0;
		chip_stop_by(sim, din->out_done_ns);
		return;
	}
	later_bits = 0xffff << bit;
	din->out_bits = level ? din->out_bits | later_bits : din->out_bits & ~later_bits;
	sim->stats.worst_edge_ns = MAX(sim->stats.worst_edge_ns,
				       (u64)llabs((s64)(since_ns - bit * BIT_NS)));
}

/* Current flows only while the pin is driven low. */
void din_out_changed(struct din *din)
{
	avr_t *avr = din->sim->avr;
	const u8 *port = avr->data + din->pins->out_port;
	bool level = (~port[DDR] | port[PORT]) >> din->pins->out_bit & 1;

	if (din->pins->uart && avr_regbit_get(avr, din->uart.io->txen))
		level = !din->uart.pin_low;
	if (level == din->out_level)
		return;
	din->out_level = level;
	vcd_change(din, VCD_OUT, level);
	out_edge(din, level);
	if (din->looped)
		set_in(din, level);
}

static void write_out_port(avr_t *avr, avr_io_addr_t address, u8 value, void *din)
{
	avr->data[address] = value;
	din_out_changed(din);
}

unsigned int sim_ports(const struct sim *sim)
{
	return sim->model->ports;
}

void din_init(struct sim *sim)
{
	for (unsigned int port = 0; port < sim_ports(sim); port++) {
		const struct sim_pins *pins = &sim->model->din[port];
		struct din *din = &sim->din[port];

		din->sim = sim;
		din->pins = pins;
		din->in_level = true;
		din->out_level = true;
		din->out_done_ns = SIM_NEVER;
		din->uart.din = din;
		if (pins->uart)
			uart_init(sim, &din->uart, pins->uart);
		chip_part_on_read(sim, pins->in_port, read_in_port, din);
		chip_part_on_write(sim, pins->out_port + DDR, write_out_port, din);
		chip_part_on_write(sim, pins->out_port + PORT, write_out_port, din);
	}
	sim_din_sender(sim, 0, 0);
	avr_raise_irq(sim->chip.timers[1]->io.irq + TIMER_IRQ_IN_ICP, 1);
}

void din_reset(struct sim *sim)
{
	for (unsigned int port = 0; port < sim_ports(sim); port++) {
		uart_reset(&sim->din[port].uart);
		din_out_changed(&sim->din[port]);
	}
}

static u64 in_next_ns(const struct din *din)
{
	return din->head == din->tail ? SIM_NEVER : (u64)din->in_edge_ns;
}

u64 din_next_ns(const struct sim *sim)
{
	u64 next_ns = SIM_NEVER;

	for (const struct din *din = sim->din; din < sim->din + sim->model->ports; din++)
		next_ns = MIN(next_ns, MIN(in_next_ns(din), din->out_done_ns));
	return next_ns;
}

static void out_byte(struct sim *sim, unsigned int port, u8 byte, u64 start_ns)
{
	const struct sim_config *config = &sim->config;

	if (config->din_byte && !port)
		config->din_byte(config->context, byte, start_ns);
	if (config->port_byte)
		config->port_byte(config->context, port, byte, start_ns);
}

static void step_port(struct sim *sim, unsigned int port, u64 now_ns)
{
	struct din *din = &sim->din[port];

	if (now_ns >= in_next_ns(din)) {
		const struct din_shape *shape = &din->queue[din->tail % SIM_QUEUE];

		set_in(din, din->stretch % 2);
		din->in_edge_ns += shape->ns[din->stretch++];
		if (din->stretch == shape->count) {
			din->stretch = 0;
			din->tail++;
		}
	}
	if (now_ns >= din->out_done_ns) {
		din->out_done_ns = SIM_NEVER;
		if ((din->out_bits & (STOP_BIT | 1)) != STOP_BIT)
			sim->stats.out_framing_errors++;
		else
			out_byte(sim, port, din->out_bits >> 1, din->out_start_ns);
	}
}

void din_step(struct sim *sim)
{
	u64 now_ns = sim_now(sim);

	for (unsigned int port = 0; port < sim_ports(sim); port++)
		step_port(sim, port, now_ns);
}

size_t sim_port_backlog(const struct sim *sim, unsigned int port)
{
	return sim->din[port].head - sim->din[port].tail;
}

size_t sim_port_room(const struct sim *sim, unsigned int port)
{
	return SIM_QUEUE - sim_port_backlog(sim, port);
}

static bool queue_shape(struct sim *sim, unsigned int port, const struct din_shape *shape)
{
	struct din *din = &sim->din[port];

	if (!sim_port_room(sim, port))
		return false;
	if (din->head == din->tail) {
		din->in_edge_ns = MAX(din->in_edge_ns, (double)sim_now(sim));
		chip_stop_by(sim, din->in_edge_ns);
	}
	din->queue[din->head++ % SIM_QUEUE] = *shape;
	return true;
}

size_t sim_port_write(struct sim *sim, unsigned int port, const u8 *bytes, size_t length)
{
	const struct din *din = &sim->din[port];
	size_t done;

	for (done = 0; done < length; done++) {
		struct din_shape shape = { 0 };
		u16 bits = STOP_BIT | bytes[done] << 1;

		for (int i = 0; i < BYTE_BITS; i++) {
			bool level = bits >> i & 1;

			if (level == shape.count % 2)
				shape.ns[shape.count++] = din->rise_delay_ns * (level ? -1 : 1);
			shape.ns[shape.count - 1] += din->bit_ns;
		}
		if (!queue_shape(sim, port, &shape))
			break;
	}
	return done;
}

bool sim_port_pulse(struct sim *sim, unsigned int port, u64 low_ns, u64 high_ns)
{
	return queue_shape(sim, port, &(struct din_shape){ 2, { low_ns, high_ns } });
}

void sim_din_sender(struct sim *sim, double fast_ppm, u64 rise_delay_ns)
{
	for (unsigned int port = 0; port < sim_ports(sim); port++) {
		sim->din[port].bit_ns = 1e9 / (MIDI_BAUD * (1 + fast_ppm / 1e6));
		sim->din[port].rise_delay_ns = rise_delay_ns;
	}
}

void sim_port_loop(struct sim *sim, unsigned int port, bool plugged)
{
	struct din *din = &sim->din[port];

	din->looped = plugged;
	set_in(din, !plugged || din->out_level);
}
