/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef DINMIDI_SIM_IMAGES_H
#define DINMIDI_SIM_IMAGES_H

#include "core/types.h"

extern const u8 sim_image_atmega16[], sim_image_atmega16_end[];
extern const u8 sim_image_uno[], sim_image_uno_end[];
extern const u8 sim_image_nano[], sim_image_nano_end[];
extern const u8 sim_image_leonardo[], sim_image_leonardo_end[];
extern const u8 sim_image_mega[], sim_image_mega_end[];

#endif
