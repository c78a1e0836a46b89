/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef DINMIDI_CORE_PROTOCOL_FIRMWARE_VERSION_H
#define DINMIDI_CORE_PROTOCOL_FIRMWARE_VERSION_H

/* Rises with each release of the firmware. dinmidi doctor calls a board with less old. */
#define FIRMWARE_VERSION	2

#endif
