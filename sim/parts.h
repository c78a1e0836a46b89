/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The inside of a simulated board. Each part has a file of its name. */
#ifndef DINMIDI_SIM_PARTS_H
#define DINMIDI_SIM_PARTS_H

#include <avr_eeprom.h>
#include <avr_timer.h>
#include <avr_twi.h>
#include <avr_uart.h>
#include <avr_watchdog.h>
#include <sim_avr.h>
#include <sim_core.h>
#include <sys/param.h>

#include "sim/board.h"
#include "sim/usb/usb.h"

#define SIM_NEVER	UINT64_MAX
#define SIM_QUEUE	4096	/* bytes that each input can queue; a power of two */

/* Registers, from a port's PIN on. */
#define DDR		1
#define PORT		2

/* The flags of a reset's cause, which every chip here has in the same place. */
#define MCUSR		0x54
#define PORF		0x01
#define EXTRF		0x02
#define BORF		0x04
#define WDRF		0x08
#define RESET_FLAGS	0x0f

/* The wiring is written down here anew, so that a slip in firmware/boards/ shows. */
struct sim_model {
	const char *name;
	const char *chip;
	u32 clock_hz;
	const u8 *image, *image_end;
	/* Ports go by the address of their PIN register, which DDR and PORT follow. */
	struct sim_pins {
		u16 out_port;
		u8 out_bit;
		u16 in_port;
		u8 in_bit;
		char uart;	/* the digit in its name, or 0 for pins that timer 1 serves */
	} din[SIM_PORTS_MAX];
	u8 ports;
	u8 led_port, led_bit;
	/* From port A on, the pins that nothing outside the chip is sure to hold high or low. */
	struct {
		u16 port;
		u8 pins;
	} open[12];
	/* The bits that choose how to sleep, and their value for idle mode. */
	u8 sleep_register, sleep_mask, sleep_idle;
	/* What an ATmega16U2 on this board calls itself, if not an Uno. */
	u16 usb_product;
	const char *usb_name;
	bool panel;
	bool plain_watchdog;	/* it has no interrupt */
	bool usb;		/* of its own, which leaves the UART for MIDI */
};

struct chip {
	avr_timer_t *timers[2];
	avr_io_read_t read_count;
	u64 stop_cycle;
	u64 held_until_ns;
	bool slept;
};

struct flash {
	u32 program_size;	/* the room below the boot loader */
	bool caterina;
	u8 signature[32];
};

struct watchdog {
	avr_watchdog_t *io;
	u64 fed_cycle, open_until_cycle;
	bool interrupted;
	bool resets;		/* the chip, as soon as the instruction is over */
};

/* The serial line to the link's UART. */
struct line {
	struct {
		u8 byte;
		u32 baud;
	} queue[SIM_QUEUE];
	size_t head, tail;
	double start_ns;	/* of the byte at the tail */
	u64 next_ns;

	u32 noise_one_in;
	unsigned int noise_seed;
};

struct uart {
	struct sim *sim;
	avr_uart_t *io;		/* NULL if the board does not use this one */
	struct din *din;	/* on its pins, or NULL for the link's */

	u16 received[2];	/* with a ninth bit for a framing error */
	u8 received_count;
	bool overrun;
	u8 shifting, buffered, sending_count;
	bool all_sent;

	/* With MIDI on its pins. */
	u64 divisor_cycle;
	u8 bits_sent, samples_left;
	u16 sampled;
	bool pin_low;
};

/* Stretches of low and high, by turns. */
struct din_shape {
	u8 count;
	float ns[10];
};

struct din {
	struct sim *sim;
	const struct sim_pins *pins;
	struct uart uart;

	struct din_shape queue[SIM_QUEUE];
	size_t head, tail;
	u8 stretch;
	double in_edge_ns;
	double bit_ns, rise_delay_ns;
	bool in_level, looped;

	bool out_level;
	u64 out_start_ns;
	u64 out_done_ns;	/* SIM_NEVER between bytes */
	u16 out_bits;
};

struct eeprom {
	avr_eeprom_t *io;
	u64 enabled_cycle;
	u64 busy_until_ns;
	u16 address;
};

#define I2C_PAGE 16

struct i2c {
	avr_twi_t *io;
	u8 status;
	bool bus_taken;
	u8 state;
	u16 address;
	u8 page[I2C_PAGE];
	u16 page_mask;		/* the bytes of it that are being written */
	u64 busy_until_ns;
	u8 clocks_owed;		/* until the 24LC16B lets go of SDA */
};

struct lcd {
	u8 pins;
	u64 rise_ns, busy_until_ns;
	u8 wakes;
	bool four_bits, two_lines, on, have_high;
	u8 high, address;
	char ram[128];
};

struct buttons {
	u64 closes_ns[SIM_BUTTONS], opens_ns[SIM_BUTTONS];
	u64 jtd_cycle;
	bool jtag_off;
};

struct sim {
	struct sim_config config;
	const struct sim_model *model;
	avr_t *avr;
	double cycle_ns;
	u64 until_ns;
	struct sim_stats stats;
	unsigned int seed;
	u64 vcd_time;

	struct chip chip;
	struct flash flash;
	struct watchdog watchdog;
	struct line line;
	struct uart uart;	/* the link's */
	struct din din[SIM_PORTS_MAX];
	struct eeprom eeprom;
	struct i2c i2c;
	struct lcd lcd;
	struct buttons buttons;
	struct usb_host usb;
	struct acm_driver acm;
	struct controller controller;
	struct caterina caterina;
	struct bridge bridge;
	u8 own_eeprom[SIM_EEPROM_SIZE];
};

__printf(2, 3) void sim_fault(struct sim *sim, const char *format, ...);
/* Resets the chip. @cause is a flag of MCUSR. */
void parts_reset(struct sim *sim, u8 cause, u64 hold_ns);

int chip_init(struct sim *sim, struct error *err);
void chip_free(struct sim *sim);
void chip_power_up(struct sim *sim);
void chip_run(struct sim *sim, u64 until_ns);
void chip_stop_by(struct sim *sim, u64 ns);
/* One of simavr's peripherals. */
void *chip_find(struct sim *sim, const char *kind);
/* These put a function in the place of simavr's. It gets the struct sim. */
void chip_on_read(struct sim *sim, avr_io_addr_t address, avr_io_read_t read);
void chip_on_write(struct sim *sim, avr_io_addr_t address, avr_io_write_t write);
/* The same for a part of which there are several. The function gets @part. */
void chip_part_on_read(struct sim *sim, avr_io_addr_t address, avr_io_read_t read, void *part);
void chip_part_on_write(struct sim *sim, avr_io_addr_t address, avr_io_write_t write, void *part);

int flash_init(struct sim *sim, struct error *err);
bool flash_is_blank(const struct sim *sim);

void watchdog_init(struct sim *sim);
void watchdog_reset(struct sim *sim);

/* Takes over the UART with that digit in its name. A chip's only one may have any. */
void uart_init(struct sim *sim, struct uart *uart, char name);
void uart_reset(struct uart *uart);
void uart_step(struct sim *sim);
u32 uart_bit_cycles(const struct uart *uart);
void uart_receive(struct uart *uart, u8 byte, bool framing_error);
/* A byte has been sent. Returns whether another follows it. */
bool uart_shift_next(struct uart *uart);
/* The line to the link's UART, as sim_link_write() describes it. */
size_t uart_line_write(struct sim *sim, const u8 *bytes, size_t length, u32 baud);
size_t uart_line_backlog(const struct sim *sim);
/* Returns false if the byte is dropped. */
bool uart_add_noise(struct sim *sim, u8 *byte);

/* The transmitter has been given a byte while it was idle. */
void uart_pins_send(struct uart *uart);
void uart_pins_fell(struct uart *uart);

void link_from_uart(struct sim *sim, u8 byte, u32 baud);

void din_init(struct sim *sim);
void din_reset(struct sim *sim);
void din_out_changed(struct din *din);
u64 din_next_ns(const struct sim *sim);
void din_step(struct sim *sim);

enum vcd_signal { VCD_OUT, VCD_IN };
void vcd_begin(struct sim *sim);
void vcd_change(const struct din *din, enum vcd_signal signal, bool level);

/* The rest are the ATmega16's, with the reference board's wiring. */
#define PORT_B	0x36
#define PORT_C	0x33

void eeprom_init(struct sim *sim);
void eeprom_store(struct sim *sim, unsigned int address, u8 byte);
void eeprom_power_cut(struct sim *sim);

void i2c_init(struct sim *sim);
void i2c_reset(struct sim *sim);
void i2c_power_cut(struct sim *sim);
/* SCL is bit 0 and SDA bit 1. */
u8 i2c_pins(const struct sim *sim);

void lcd_init(struct sim *sim);
void lcd_power_up(struct sim *sim);

void buttons_init(struct sim *sim);

#endif
