/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A simulated board: the real firmware image under simavr, and the parts around
 * the chip. It reads no clock. Time is in nanoseconds from the first power-up,
 * by a true clock, and passes only in sim_run().
 */
#ifndef DINMIDI_SIM_BOARD_H
#define DINMIDI_SIM_BOARD_H

#include <stdio.h>

#include "sim/bus.h"
#include "util/error.h"

#define SIM_US	1000ULL
#define SIM_MS	1000000ULL
#define SIM_S	1000000000ULL

/* The 24LC16B, then the first 512 bytes of the chip's own EEPROM. New ones hold FF. */
#define SIM_24LC16B_SIZE	2048
#define SIM_CHIP_EEPROM_SIZE	512
#define SIM_EEPROM_SIZE		(SIM_24LC16B_SIZE + SIM_CHIP_EEPROM_SIZE)

#define SIM_CHIP_ID_SIZE	10

/* A port is one MIDI IN and one MIDI OUT. Their numbers start at 0. */
#define SIM_PORTS_MAX	3

#define SIM_LCD_ROWS	2
#define SIM_LCD_COLUMNS	16

struct sim;

/* Only @board is needed. The functions may call any below, but for sim_run() and the resets. */
struct sim_config {
	const char *board;
	const char *hex_path;		/* another image than the one built in */
	bool blank;			/* no image at all */
	const char *boot_loader;	/* a hex file, or "caterina" for a model of that one */
	const char *usb_chip;		/* "16u2", "ch340" or "ft232", in front of the UART */
	u32 usb_poll_ns;		/* how often the computer serves an endpoint; 0 for 50 µs */
	const char *chip_id;		/* SIM_CHIP_ID_SIZE bytes of the signature row */
	double clock_error_ppm;		/* above 0, the board's clock is fast */
	u8 *eeprom;			/* SIM_EEPROM_SIZE bytes, written in place */
	bool no_24lc16b;
	FILE *vcd;			/* gets the signals midi_out and midi_in */

	void *context;
	/* From the board's UART, at the end of the stop bit. Through USB, @baud is 0. */
	void (*link_byte)(void *context, u8 byte, u32 baud);
	/*
	 * sim_usb_layout() has changed. Without this function, the board's USB serial port is
	 * opened as it appears, and carries the bytes of link_byte() and sim_link_write().
	 */
	void (*usb_changed)(void *context);
	/* From port 0's MIDI OUT, in the middle of the stop bit. */
	void (*din_byte)(void *context, u8 byte, u64 start_ns);
	/* The same for every port. */
	void (*port_byte)(void *context, unsigned int port, u8 byte, u64 start_ns);
	/* A byte of an EEPROM, by its index in @eeprom, has begun to be written. */
	void (*eeprom_write)(void *context, unsigned int address);
};

struct sim_stats {
	/* Times that the firmware broke a data sheet's rule. Each is told on standard error. */
	unsigned int faults;
	/* These two leave a boot loader's out. The first counts each time that it ran out. */
	unsigned int watchdog_resets;
	unsigned int uart_overruns;
	unsigned int out_framing_errors;
	/* The furthest that an edge of MIDI OUT lay from a multiple of 32 µs after its start bit. */
	u64 worst_edge_ns;
	u64 awake_ns;
};

/* Returns NULL on failure. */
struct sim *sim_new(const struct sim_config *config, struct error *err);
void sim_free(struct sim *sim);

u64 sim_now(const struct sim *sim);
/* Stops within an instruction of @until_ns, and never before it unless told to. */
void sim_run(struct sim *sim, u64 until_ns);
/* For the functions of struct sim_config: makes sim_run() return by then. */
void sim_stop_by(struct sim *sim, u64 ns);

/* Pulls the reset pin for that long. A power cut also spoils RAM, and any EEPROM write. */
void sim_reset(struct sim *sim, u64 hold_ns);
void sim_power_cut(struct sim *sim);
/* The supply sags for a moment, far enough for the chip's detector and no further. */
void sim_brown_out(struct sim *sim);
/* Puts the program in an endless loop, with interrupts on. Returns false if it has none. */
bool sim_hang(struct sim *sim);
/* Leaves only the boot loader in the flash, and cuts the power. */
void sim_erase(struct sim *sim);

/* Whether it has a USB cable, for the functions of bus.h. */
bool sim_has_usb(const struct sim *sim);
/* Whether the LED that is marked L is lit. */
bool sim_led(const struct sim *sim);
bool sim_in_boot_loader(const struct sim *sim);
/* Whether the chip is in its deepest sleep. */
bool sim_powered_down(const struct sim *sim);

/* Makes the trace complete up to now. */
void sim_vcd_flush(struct sim *sim);
struct sim_stats *sim_stats(struct sim *sim);
/* The RAM between the data and the deepest stack since power-up. */
unsigned int sim_spare_ram(const struct sim *sim);

/*
 * Queues bytes for the board's UART, and returns how many there was room for.
 * They follow each other at @baud, and are garbled if the board has another
 * speed. A @baud of 0 is whichever speed the board has.
 */
size_t sim_link_write(struct sim *sim, const u8 *bytes, size_t length, u32 baud);
size_t sim_link_backlog(const struct sim *sim);
size_t sim_link_room(const struct sim *sim);
/* What a UART at @heard_baud makes of a byte sent at @sent_baud, which is 0 for any. */
u8 sim_link_heard(u8 byte, u32 sent_baud, u32 heard_baud);
/* Damages or drops one byte in @one_in, each way. 0 turns that off. */
void sim_link_noise(struct sim *sim, u32 one_in, u32 seed);

unsigned int sim_ports(const struct sim *sim);
/* Queues bytes for a port's MIDI IN, and returns how many there was room for. */
size_t sim_port_write(struct sim *sim, unsigned int port, const u8 *bytes, size_t length);
/* Queues a time with current on, then one without: a break, or a spike. It counts as one byte. */
bool sim_port_pulse(struct sim *sim, unsigned int port, u64 low_ns, u64 high_ns);
size_t sim_port_backlog(const struct sim *sim, unsigned int port);
size_t sim_port_room(const struct sim *sim, unsigned int port);
/* A cable from the port's MIDI OUT to its MIDI IN. */
void sim_port_loop(struct sim *sim, unsigned int port, bool plugged);

/* The same for port 0, which is all that most boards have. */
#define sim_din_write(sim, bytes, length)	sim_port_write(sim, 0, bytes, length)
#define sim_din_pulse(sim, low_ns, high_ns)	sim_port_pulse(sim, 0, low_ns, high_ns)
#define sim_din_backlog(sim)			sim_port_backlog(sim, 0)
#define sim_din_room(sim)			sim_port_room(sim, 0)
#define sim_din_loop(sim, plugged)		sim_port_loop(sim, 0, plugged)

/* For what is queued from now on: fast senders, and optocouplers that are slow to turn off. */
void sim_din_sender(struct sim *sim, double fast_ppm, u64 rise_delay_ns);

enum sim_button {
	SIM_BUTTON_UP,
	SIM_BUTTON_DOWN,
	SIM_BUTTON_SEND,
	SIM_BUTTONS
};

/* Whether the board has the buttons, the display and the 24LC16B. */
bool sim_has_panel(const struct sim *sim);
/* Presses a button from now on. It bounces for 5 ms as it closes, and again as it opens. */
void sim_press(struct sim *sim, enum sim_button button, u64 hold_ns);
void sim_lcd_row(const struct sim *sim, unsigned int row, char text[SIM_LCD_COLUMNS + 1]);

#endif
