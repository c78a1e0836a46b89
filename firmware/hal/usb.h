/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A USB device controller at full speed. An endpoint goes by its address, and holds
 * one packet. Whenever one of these says "not yet", the change will be an event.
 */
#ifndef DINMIDI_FIRMWARE_HAL_USB_H
#define DINMIDI_FIRMWARE_HAL_USB_H

#include "core/types.h"

#define USB_IN			0x80
#define USB_CONTROL_PACKET	16
#define USB_PACKET		64	/* of all other endpoints */

/* As in an endpoint's descriptor. */
#define USB_BULK		2
#define USB_INTERRUPT		3

/* Whether the bus was reset since the last call. Only endpoint 0 is open then, at address 0. */
bool usb_was_reset(void);
/* Whether a computer or a charger is at the other end of the cable. */
bool usb_has_power(void);
/* Whether the bus is suspended, or the cable is out. */
bool usb_is_idle(void);
/* Stops the whole chip until that is over. MIDI OUT has to be still. */
void usb_sleep(void);

/* The first goes before the request's status stage, and the second after it. */
void usb_prepare_address(u8 address);
void usb_use_address(void);

/* Endpoints are opened in the order of their numbers, and closed all at once. */
void usb_open(u8 endpoint, u8 type);
void usb_close_all(void);
/* Makes it answer STALL. Endpoint 0 does so until its next SETUP. */
void usb_halt(u8 endpoint);
bool usb_is_halted(u8 endpoint);
/* Ends a halt, and starts its data toggle afresh. */
void usb_resume(u8 endpoint);

#define USB_SETUP_SIZE	8

bool usb_receive_setup(void *setup);
/* Returns the length of the packet, or -1 if none waits. What exceeds @size is dropped. */
s8 usb_receive(u8 endpoint, u8 *bytes, u8 size);

/* When this is true, any number of usb_put() make a packet, and usb_send() hands it over. */
bool usb_can_send(u8 endpoint);
void usb_put(u8 byte);
void usb_send(void);
/* Takes back a packet that the computer has not fetched. */
void usb_discard(u8 endpoint);

/* A number that the maker gave this chip alone. */
#define USB_CHIP_ID_SIZE	10
u8 usb_chip_id(u8 index);

/* Leaves the bus, and starts the boot loader. */
__attribute__((__noreturn__)) void usb_enter_boot_loader(void);

#endif
