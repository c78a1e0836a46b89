// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The chip's UARTs, and the line to the link's. simavr's takes 11 bits for a
 * byte and queues 64 where the chip holds two, so only its interrupt vector is used.
 */
#include <stdlib.h>

#include "sim/parts.h"

/* UCSRA */
#define RXC	0x80
#define TXC	0x40
#define UDRE	0x20
#define FE	0x10
#define DOR	0x08
#define U2X	0x02

#define FRAMING_ERROR		0x100
#define BYTE_BITS		10
/* The data sheet's limit at double speed, which is the narrower. */
#define BAUD_ERROR_MAX		0.039

u32 uart_bit_cycles(const struct uart *uart)
{
	const struct sim *sim = uart->sim;
	const avr_uart_t *io = uart->io;
	u32 divisor = (avr_regbit_get(sim->avr, io->ubrrh) << 8 |
		       avr_regbit_get(sim->avr, io->ubrrl)) + 1;

	return divisor * (sim->avr->data[io->r_ucsra] & U2X ? 8 : 16);
}

static u32 board_baud(const struct sim *sim)
{
	return 1e9 / (uart_bit_cycles(&sim->uart) * sim->cycle_ns) + 0.5;
}

u8 sim_link_heard(u8 byte, u32 sent_baud, u32 heard_baud)
{
	double ratio = (double)sent_baud / heard_baud;
	u16 bits = 0x200 | byte << 1;
	u8 heard = 0;

	if (!sent_baud || (ratio > 1 - BAUD_ERROR_MAX && ratio < 1 + BAUD_ERROR_MAX))
		return byte;
	for (int i = 0; i < 8; i++) {
		unsigned int sampled = (i + 1.5) * ratio;

		heard |= (sampled >= BYTE_BITS || bits >> sampled & 1) << i;
	}
	/* The speeds are too far apart to count on this one. */
	return heard == byte ? ~byte : heard;
}

void sim_link_noise(struct sim *sim, u32 one_in, u32 seed)
{
	sim->line.noise_one_in = one_in;
	sim->line.noise_seed = seed;
}

bool uart_add_noise(struct sim *sim, u8 *byte)
{
	struct line *line = &sim->line;

	if (!line->noise_one_in || rand_r(&line->noise_seed) % line->noise_one_in)
		return true;
	*byte ^= 1 + rand_r(&line->noise_seed) % 255;
	return rand_r(&line->noise_seed) & 0x100;
}

bool uart_shift_next(struct uart *uart)
{
	uart->shifting = uart->buffered;
	uart->all_sent |= !--uart->sending_count;
	return uart->sending_count;
}

static avr_cycle_count_t byte_sent(avr_t *avr, avr_cycle_count_t when, void *context)
{
	struct sim *sim = context;
	u8 byte = sim->uart.shifting;

	if (uart_add_noise(sim, &byte))
		link_from_uart(sim, byte, board_baud(sim));
	return uart_shift_next(&sim->uart) ? when + BYTE_BITS * uart_bit_cycles(&sim->uart) : 0;
}

static void write_data(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct uart *uart = context;

	if (!avr_regbit_get(avr, uart->io->txen) || uart->sending_count == 2) {
		sim_fault(uart->sim, "UDR is written while the transmitter is off or full");
	} else if (uart->sending_count++) {
		uart->buffered = value;
	} else {
		uart->shifting = value;
		if (uart->din)
			uart_pins_send(uart);
		else
			avr_cycle_timer_register(avr, BYTE_BITS * uart_bit_cycles(uart), byte_sent,
						 uart->sim);
	}
}

static void update_interrupt(struct uart *uart)
{
	if (uart->received_count)
		avr_raise_interrupt(uart->sim->avr, &uart->io->rxc);
	else
		avr_clear_interrupt(uart->sim->avr, &uart->io->rxc);
}

static u8 read_data(avr_t *avr, avr_io_addr_t address, void *context)
{
	struct uart *uart = context;
	u8 byte = uart->received[0];

	if (uart->received_count) {
		uart->received[0] = uart->received[1];
		uart->received_count--;
	}
	uart->overrun = false;
	update_interrupt(uart);
	return byte;
}

static u8 read_status(avr_t *avr, avr_io_addr_t address, void *context)
{
	const struct uart *uart = context;

	return (avr->data[address] & U2X) | (uart->received_count ? RXC : 0) |
	       (uart->all_sent ? TXC : 0) | (uart->sending_count < 2 ? UDRE : 0) |
	       (uart->overrun ? DOR : 0) |
	       (uart->received_count && (uart->received[0] & FRAMING_ERROR) ? FE : 0);
}

static void write_status(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct uart *uart = context;

	avr->data[address] = value & U2X;
	if (value & TXC)
		uart->all_sent = false;
}

static void write_divisor(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct uart *uart = context;

	avr->data[address] = value;
	/* A byte that is on its way is spoilt. */
	uart->shifting ^= 0x55;
	uart->divisor_cycle = avr->cycle;
}

void uart_init(struct sim *sim, struct uart *uart, char name)
{
	avr_uart_t *io = chip_find(sim, "uart");

	for (avr_io_t *each = sim->avr->io_port; each; each = each->next)
		if (!strcmp(each->kind, "uart") && ((avr_uart_t *)each)->name == name)
			io = (avr_uart_t *)each;
	uart->sim = sim;
	uart->io = io;
	chip_part_on_read(sim, io->r_udr, read_data, uart);
	chip_part_on_write(sim, io->r_udr, write_data, uart);
	chip_part_on_read(sim, io->r_ucsra, read_status, uart);
	chip_part_on_write(sim, io->r_ucsra, write_status, uart);
	chip_part_on_write(sim, io->r_ucsrb, NULL, uart);
	chip_part_on_write(sim, io->ubrrl.reg, write_divisor, uart);
}

void uart_reset(struct uart *uart)
{
	if (!uart->io)
		return;
	/* simavr turns the transmitter on, and on the ATmega16 puts UCSRC's bits in UBRRH. */
	uart->sim->avr->data[uart->io->r_ucsrb] = 0;
	uart->sim->avr->data[uart->io->ubrrh.reg] = 0;
	uart->received_count = 0;
	uart->sending_count = 0;
	uart->overrun = false;
	uart->all_sent = false;
	uart->samples_left = 0;
	uart->pin_low = false;
}

void uart_receive(struct uart *uart, u8 byte, bool framing_error)
{
	struct sim *sim = uart->sim;

	if (!avr_regbit_get(sim->avr, uart->io->rxen))
		return;
	if (uart->received_count == ARRAY_SIZE(uart->received)) {
		uart->overrun = true;
		sim->stats.uart_overruns += !sim_in_boot_loader(sim);
		return;
	}
	uart->received[uart->received_count++] = byte | (framing_error ? FRAMING_ERROR : 0);
	update_interrupt(uart);
}

static double line_bit_ns(const struct sim *sim)
{
	u32 baud = sim->line.queue[sim->line.tail % SIM_QUEUE].baud;

	return baud ? 1e9 / baud : uart_bit_cycles(&sim->uart) * sim->cycle_ns;
}

/* A byte is received in the middle of its stop bit. */
static void schedule(struct sim *sim)
{
	struct line *line = &sim->line;

	line->next_ns = SIM_NEVER;
	if (line->head != line->tail)
		line->next_ns = line->start_ns + (BYTE_BITS - 0.5) * line_bit_ns(sim);
}

void uart_step(struct sim *sim)
{
	struct line *line = &sim->line;
	u32 baud = line->queue[line->tail % SIM_QUEUE].baud;
	u8 byte = line->queue[line->tail % SIM_QUEUE].byte;

	if (sim_now(sim) < line->next_ns)
		return;
	line->start_ns = line->next_ns + line_bit_ns(sim) / 2;
	line->tail++;
	schedule(sim);

	if (avr_regbit_get(sim->avr, sim->uart.io->rxen) && uart_add_noise(sim, &byte))
		uart_receive(&sim->uart, sim_link_heard(byte, baud, board_baud(sim)), false);
	/* A USB chip now has room for one more. */
	host_stir(sim);
}

size_t uart_line_backlog(const struct sim *sim)
{
	return sim->line.head - sim->line.tail;
}

size_t uart_line_write(struct sim *sim, const u8 *bytes, size_t length, u32 baud)
{
	struct line *line = &sim->line;

	length = MIN(length, SIM_QUEUE - uart_line_backlog(sim));
	for (size_t i = 0; i < length; i++, line->head++) {
		line->queue[line->head % SIM_QUEUE].byte = bytes[i];
		line->queue[line->head % SIM_QUEUE].baud = baud;
	}
	if (line->next_ns == SIM_NEVER) {
		line->start_ns = MAX(line->start_ns, (double)sim_now(sim));
		schedule(sim);
		chip_stop_by(sim, line->next_ns);
	}
	return length;
}
