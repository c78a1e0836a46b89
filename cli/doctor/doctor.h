/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef DINMIDI_CLI_DOCTOR_DOCTOR_H
#define DINMIDI_CLI_DOCTOR_DOCTOR_H

#include "cli/cli.h"
#include "cli/doctor/finding.h"
#include "cli/shared/holders.h"
#include "cli/shared/known.h"
#include "lib/alsa/endpoint.h"

void examine_module(void);
void examine_discipline(void);
void examine_daemon(struct known *known);
/* Returns whether the sound devices may be used. */
bool examine_permission(void);

/* @settings are those that it has or would get; @ours is false if it is not enrolled. */
void examine_adapter(const struct adapter *adapter, const struct settings *settings, bool ours);
/* For a card from a serial-midi node, which has no adapter. */
void examine_serdev(const struct dinmidi_status *status);
/* Examines the card, and this one of its ports. */
void examine_card(const struct endpoint *endpoint, const struct dinmidi_status *status);
void examine_port(const struct endpoint *endpoint, const struct dinmidi_status *status);
void examine_timing(const struct endpoint *endpoint, const struct dinmidi_status *status,
		    struct dinmidi_port_info info);
void examine_subdevices(const struct endpoint *endpoint, const struct raw_holders sides[RAW_SIDES]);
/* Looks for devices of ours whose tty a program has taken from the kernel. */
void examine_usb(void);

#endif
