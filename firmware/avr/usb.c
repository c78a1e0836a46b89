// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ATmega32U4's USB controller. Its handlers only wake the main loop and mask
 * their cause. Each function that finds nothing to do unmasks what it waits for.
 */
#include <avr/boot.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "firmware/avr/led.h"
#include "firmware/avr/reset.h"
#include "firmware/hal/usb.h"

#define ENDPOINTS	7
#define SIZE_BITS(size)	(__builtin_ctz((size) / 8) << EPSIZE0)

/* In the signature row: the lot, the wafer and the place on it. */
#define CHIP_ID_ADDRESS	0x0e

/* Caterina stays after the watchdog's reset if it finds this. Later builds look at RAM's end. */
#define BOOT_KEY		0x7777
#define BOOT_KEY_ADDRESS	0x0800
#define LATER_BOOT_KEY_ADDRESS	(RAMEND - 1)

ISR(USB_GEN_vect)
{
	UDIEN = 0;
	USBCON &= ~_BV(VBUSTE);
	fixed_set(NO_EVENTS, 0);
}

static void start_clock(void)
{
	/* The PLL wants 8 MHz, which is half the crystal's. */
	PLLCSR = _BV(PINDIV) | _BV(PLLE);
	while (!(PLLCSR & _BV(PLOCK)))
		;
	USBCON = _BV(USBE) | _BV(OTGPADE);
}

void link_init(void)
{
	/* This resets the controller, which a boot loader leaves on. */
	USBCON = _BV(FRZCLK);
	UHWCON = _BV(UVREGE);
	USBCON = _BV(USBE) | _BV(FRZCLK) | _BV(OTGPADE);
	start_clock();
}

static void select(u8 endpoint)
{
	UENUM = endpoint & ~USB_IN;
}

static void configure(u8 endpoint, u8 type, u8 size_bits)
{
	select(endpoint);
	UECONX = _BV(EPEN);
	UECFG0X = type << EPTYPE0 | (endpoint & USB_IN ? _BV(EPDIR) : 0);
	UECFG1X = size_bits | _BV(ALLOC);
}

void usb_open(u8 endpoint, u8 type)
{
	configure(endpoint, type, SIZE_BITS(USB_PACKET));
	usb_discard(endpoint);
	usb_resume(endpoint);
}

/* From the top, since freeing one's memory moves that of the next. */
void usb_close_all(void)
{
	u8 number;

	for (number = ENDPOINTS - 1; number; number--) {
		select(number);
		UEIENX = 0;
		UECONX = 0;
		UECFG1X = 0;
	}
}

bool usb_was_reset(void)
{
	if (!(UDINT & _BV(EORSTI)))
		return false;
	UDINT = (u8)~_BV(EORSTI);
	usb_close_all();
	configure(0, 0, SIZE_BITS(USB_CONTROL_PACKET));
	return true;
}

bool usb_has_power(void)
{
	return USBSTA & _BV(VBUS);
}

/* A board with a supply of its own must not pull up a bus that has none. */
static bool follow_vbus(void)
{
	bool powered;

	USBINT = 0;
	powered = usb_has_power();
	UDCON = powered ? 0 : _BV(DETACH);
	USBCON |= _BV(VBUSTE);
	return powered;
}

/* The chip clears each of these flags as it sets the other. */
static bool is_suspended(void)
{
	return (UDINT & (_BV(SUSPI) | _BV(WAKEUPI))) == _BV(SUSPI);
}

bool usb_is_idle(void)
{
	if (!follow_vbus() || is_suspended())
		return true;
	UDIEN = _BV(EORSTE) | (UDINT & _BV(SUSPI) ? 0 : _BV(SUSPE));
	return false;
}

void usb_sleep(void)
{
	bool powered;

	cli();
	wdt_disable();
	led_off();
	din_stop();
	TIMSK0 = 0;
	USBCON |= _BV(FRZCLK);
	PLLCSR = _BV(PINDIV);
	set_sleep_mode(SLEEP_MODE_PWR_DOWN);
	while (!(powered = follow_vbus()) || is_suspended()) {
		UDIEN = powered ? _BV(WAKEUPE) : 0;
		asm volatile("sei\n\tsleep\n\tcli" : : : "memory");
	}
	watchdog_start();
	start_clock();
	UDINT = (u8)~(_BV(WAKEUPI) | _BV(SUSPI));
	clock_init();
	din_init();
	sei();
}

void usb_prepare_address(u8 address)
{
	UDADDR = address;
}

void usb_use_address(void)
{
	UDADDR |= _BV(ADDEN);
}

void usb_halt(u8 endpoint)
{
	select(endpoint);
	UECONX = _BV(STALLRQ) | _BV(EPEN);
}

bool usb_is_halted(u8 endpoint)
{
	select(endpoint);
	return UECONX & _BV(STALLRQ);
}

void usb_resume(u8 endpoint)
{
	select(endpoint);
	UECONX = _BV(STALLRQC) | _BV(RSTDT) | _BV(EPEN);
}

/* A flag's mask has the same bit. */
static bool has_flag(u8 endpoint, u8 flag)
{
	select(endpoint);
	if (UEINTX & flag)
		return true;
	UEIENX |= flag;
	return false;
}

bool usb_receive_setup(void *setup)
{
	u8 *at = setup, i;

	if (!has_flag(0, _BV(RXSTPI)))
		return false;
	for (i = 0; i < USB_SETUP_SIZE; i++)
		*at++ = UEDATX;
	/* The status stage of the request before may not have been seen to. */
	UEINTX = (u8)~(_BV(RXSTPI) | _BV(RXOUTI));
	return true;
}

s8 usb_receive(u8 endpoint, u8 *bytes, u8 size)
{
	u8 length, i;

	/* A SETUP takes the place of whatever was in the endpoint. */
	if (!has_flag(endpoint, _BV(RXOUTI)) || (UEINTX & _BV(RXSTPI)))
		return -1;
	length = UEBCLX;
	if (length > size)
		length = size;
	for (i = 0; i < length; i++)
		*bytes++ = UEDATX;
	UEINTX = (u8)~_BV(RXOUTI);
	if (endpoint)
		UEINTX = (u8)~_BV(FIFOCON);
	return length;
}

bool usb_can_send(u8 endpoint)
{
	return has_flag(endpoint, _BV(TXINI)) && !(UEINTX & _BV(RXSTPI));
}

void usb_put(u8 byte)
{
	UEDATX = byte;
}

void usb_send(void)
{
	if (!UENUM) {
		UEINTX = (u8)~_BV(TXINI);
		return;
	}
	/* In an IN endpoint, a 1 in the place of RXOUTI would kill the packet. */
	UEINTX = (u8)~(_BV(TXINI) | _BV(RXOUTI));
	UEINTX = (u8)~(_BV(FIFOCON) | _BV(RXOUTI));
}

void usb_discard(u8 endpoint)
{
	UERST = 1 << (endpoint & ~USB_IN);
	UERST = 0;
}

u8 usb_chip_id(u8 index)
{
	u8 byte;

	cli();
	byte = boot_signature_byte_get(CHIP_ID_ADDRESS + index);
	sei();
	return byte;
}

void usb_enter_boot_loader(void)
{
	cli();
	UDCON = _BV(DETACH);
	*(volatile u16 *)BOOT_KEY_ADDRESS = BOOT_KEY;
	*(volatile u16 *)LATER_BOOT_KEY_ADDRESS = BOOT_KEY;
	reset_now();
}
