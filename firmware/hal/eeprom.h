/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The chip's own EEPROM. While a write is under way, which takes up to 8.5 ms, these two
 * run the interface until it is over. So interface_step() must never call them.
 */
#ifndef DINMIDI_FIRMWARE_HAL_EEPROM_H
#define DINMIDI_FIRMWARE_HAL_EEPROM_H

#include "core/types.h"

u8 eeprom_get(u16 address);
/* Only begins the write. A power cut before its end leaves any value in that byte. */
void eeprom_put(u16 address, u8 byte);

#endif
