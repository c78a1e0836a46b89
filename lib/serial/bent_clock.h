/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A clock is bent when the device tree overstates its rate, so that a program which asks for 38400
 * baud gets 31250. Raspberry Pi's midi-uart overlays do that. The rate alone does not show it,
 * since 61.44 MHz and the like are also the rates of true crystals.
 */
#ifndef DINMIDI_LIB_SERIAL_BENT_CLOCK_H
#define DINMIDI_LIB_SERIAL_BENT_CLOCK_H

#define DEVICE_TREE	"/sys/firmware/devicetree/base"
/* The speed that stands for another: on a bent clock, or with setserial's spd_cust. */
#define ALIAS_BAUD	38400

/*
 * The true rate of a UART's clock, as a share of the rate that the kernel believes, or 0 if the
 * clock is not seen to be bent. @tree and @uart are the folders of the root and the UART's node.
 */
double clock_bend(const char *tree, const char *uart);

#endif
